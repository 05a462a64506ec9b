//! Which frames have been mentioned: the terms that local rules are applied to (Givan & McAllester).
//!
//! A mention is a hidden fact, as is the shape of each mentioned term. So it starts rules, and is undone, as any fact is.

use super::{Engine, Rule, Run, Step};
use crate::store::{FactId, RelId, Support, Tuple, Val};

impl Engine {
    /// `None` if nothing ever was.
    fn mentions(&self) -> Option<RelId> {
        crate::compile::find_mentioned(&self.words)
    }

    pub fn is_mentioned(&self, frame: Val) -> bool {
        self.mentions().is_some_and(|rel| self.world.store.facts[rel].contains(&[frame]))
    }

    /// Oldest first.
    pub fn mentioned(&self) -> impl Iterator<Item = Val> {
        let facts = &self.world.store.facts;
        self.mentions().into_iter().flat_map(|rel| facts.live(rel)).map(|fact| facts.tuple(fact)[0])
    }

    /// Whether a fact or a goal of this relation may mention anything.
    #[inline(always)]
    pub(super) fn may_mention(&self, rel: RelId) -> bool {
        self.words.has_terms() || self.world.program.flags(rel).local
    }

    /// A compound term is mentioned wherever it stands; a name or a number only in a slot that local rules speak of.
    #[inline(never)]
    pub(super) fn note_mentions(&mut self, rel: RelId, args: &[Val]) {
        let is_local = self.world.program.flags(rel).local;
        for &arg in args {
            if (is_local || self.words.is_term(arg)) && !self.is_mentioned(arg) {
                self.work.mentions.push(arg);
            }
        }
    }

    /// Stores those that have been noted, with their subterms.
    pub(super) fn store_mentions(&mut self) -> Run {
        let mentioned = self.compiler().mentioned_slot();
        while let Some(frame) = self.work.mentions.pop() {
            let frame = self.world.store.coreference.find(frame);
            if frame.is_free() || frame == Val::SHARED || self.world.store.facts[mentioned].contains(&[frame]) {
                continue;
            }
            self.store_fact(mentioned, &[frame], Support::GRANTED, false)?;
            if let Some(term) = self.words.compound(frame) {
                let shape: Tuple = [frame].into_iter().chain(term.parts.iter().copied()).collect();
                self.work.mentions.extend(&shape[2..]);
                let rel = self.compiler().shape_slot(shape.len() - 2);
                self.store_fact(rel, &shape, Support::GRANTED, false)?;
            }
        }
        Ok(())
    }

    /// If this is the mention of an unknown, the term that it turned out to be is mentioned whole.
    pub(super) fn pass_on_mention(&mut self, fact: FactId) -> Run {
        if !self.words.has_terms() || self.mentions() != Some(fact.rel) {
            return Ok(());
        }
        self.work.mentions.push(self.world.store.facts.tuple(fact)[0]);
        self.store_mentions()
    }

    /// One operation that mentions some frames, and runs no queue.
    pub fn mention(&mut self, frames: &[Val]) -> Run {
        self.operate(&[], |engine| {
            engine.work.mentions.extend(frames);
            Ok(())
        })
    }

    /// For a new local rule: its ground terms count as mentioned, and so does all that its slots hold.
    pub(super) fn make_local(&mut self, rule: &Rule) -> Run {
        let always = self.compiler().always_slot();
        if self.world.store.facts[always].is_empty() {
            self.store_fact(always, &[Val::SHARED], Support::GRANTED, false)?;
        }
        for atom in rule.steps.iter().filter_map(Step::atom).chain(&rule.conclusions) {
            let args = &atom.args[if self.words.is_shape(atom.rel) { 2 } else { 0 }..];
            self.work.mentions.extend(args.iter().filter_map(|arg| arg.as_const()));
            if self.words.hidden(atom.rel.slot()).is_some() || self.world.program.flags(atom.rel).local {
                continue;
            }
            for rel in [atom.rel, atom.rel.opposite()] {
                for rel in crate::compile::find_absent(&self.words, rel).into_iter().chain([rel]) {
                    self.world.program.set_flags(rel, |flags| flags.local = true);
                    let facts = &self.world.store.facts;
                    self.work.mentions.extend(facts.live(rel).flat_map(|fact| facts.tuple(fact)));
                }
            }
        }
        Ok(())
    }
}
