//! Takes facts away, with all that rests on them (the first half of "delete and rederive").
//!
//! Only the support that a row keeps is followed. That has no circles, so facts cannot keep each other alive.

use std::ops::ControlFlow::Continue;

use smallvec::SmallVec;

use super::{Flow, Item};
use crate::compile::RuleKey;
use crate::compile::Use;
use crate::compile::{copied, fill};
use crate::engine::{Engine, Run};
use crate::engine::{Seed, seek::Among};
use crate::store::{Basis, FactId, Facts, Note, PREFETCH_BATCH, RelId, RuleNo, Support, Tuple, Val};

/// What a rule concludes from a falling fact, each with that fact.
type Suspects = Vec<(RelId, Tuple, FactId)>;

/// Adds those that rest on it. Each loop is short, so that its cache misses overlap.
fn convict(facts: &Facts, suspects: &mut Suspects, support: Support, falling: &mut Vec<FactId>) {
    if let [(rel, ..), _, ..] = suspects[..] {
        facts[rel].prefetch(&suspects.iter().map(|(_, tuple, _)| tuple[0]).collect::<SmallVec<[_; PREFETCH_BATCH]>>());
    }
    let found = suspects.iter().filter_map(|(rel, tuple, premise)| Some((facts.find(*rel, tuple)?, *premise)));
    for (fact, premise) in found.collect::<SmallVec<[_; PREFETCH_BATCH]>>() {
        let is_later =
            if fact.rel == premise.rel { fact.row > premise.row } else { facts.rank(fact) > facts.rank(premise) };
        if facts.support(fact) == support && is_later {
            falling.push(fact);
        }
    }
    suspects.clear();
}

impl Engine {
    /// Withdraws facts, whatever their support. No queue is run.
    pub fn retract(&mut self, facts: Vec<FactId>) -> Run {
        self.operate(&[], |engine| engine.withdraw(facts))
    }

    /// This reads the relations that the rules conclude.
    pub fn retract_rules(&mut self, rules: &[RuleNo]) -> Run {
        let (program, facts) = (&mut self.world.program, &self.world.store.facts);
        rules.iter().for_each(|&rule| program.retract(rule));
        let mut rels: Vec<_> =
            rules.iter().flat_map(|&rule| &program.rule(rule).conclusions).map(|atom| atom.rel).collect();
        rels.sort_unstable();
        rels.dedup();
        let is_theirs = |fact: &FactId| match (facts.support(*fact), facts.note(facts.support(*fact))) {
            (Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. })) => program.is_retracted(rule),
            (_, Some(Note::Refuted(kept))) => {
                kept.0.iter().any(|it| matches!(&it.basis, Basis::Rule(cited) if rules.contains(&cited.number)))
            }
            _ => false,
        };
        let concluded = rels.into_iter().flat_map(|rel| facts[rel].rows().map(move |row| FactId { rel, row }));
        let noted = self.world.dependents.all().iter().map(|&(fact, _)| fact).filter(|&fact| !facts.is_gone(fact));
        let theirs = concluded.chain(noted).filter(is_theirs).collect();
        self.work.goals.forget();
        self.operate(&[], |engine| {
            // A circle may have been broken.
            engine.work.renamed |= !engine.world.standing.is_empty();
            engine.withdraw(theirs)
        })
    }

    /// The agendas are empty.
    pub(super) fn withdraw(&mut self, mut falling: Vec<FactId>) -> Run {
        if falling.is_empty() {
            return Ok(());
        }
        self.index_dependents();
        self.work.beliefs.busy = true;
        self.work.goals.distrust();
        self.work.meter.step(falling.len())?;
        let (from, mut parted) = (self.work.beliefs.deleted.len(), Vec::new());
        let mut wave = Vec::new();
        while !falling.is_empty() {
            std::mem::swap(&mut wave, &mut falling);
            falling.clear();
            wave.retain(|&fact| !self.world.store.facts.is_gone(fact));
            for facts in wave.chunk_by(|a, b| a.rel == b.rel) {
                if self.over_delete_traversals(facts)? {
                    continue;
                }
                self.find_concluded(facts, &mut falling)?;
                facts.iter().for_each(|&fact| self.over_delete(fact, &mut falling, &mut parted));
            }
        }
        self.restore_at_once(from, &parted)?;
        if self.world.constraints.name_sets() {
            let facts = &self.world.store.facts;
            let memberships = self.work.beliefs.deleted.since(from).filter(|fact| fact.rel == RelId::ISA);
            for tuple in memberships.map(|fact| copied(facts.tuple(fact))).collect::<Vec<_>>() {
                self.recheck_constraints(tuple[0], tuple[1]);
            }
        }
        Ok(())
    }

    /// Adds what rules have made of these facts of one relation. They must still be stored,
    /// so that an instance with two falling premises is found from the first.
    fn find_concluded(&mut self, premises: &[FactId], falling: &mut Vec<FactId>) -> Run {
        self.seek_hooked(Use::Premise, premises, |engine, (rule, step), _, premises| {
            let support = Support::Rule(engine.world.program.compiled(rule).number);
            let mut suspects = Suspects::with_capacity(PREFETCH_BATCH / 2);
            engine.seek_each(rule, Seed::Premise(step), premises, Among::Rows, |at, seeker| {
                let (facts, coreference) = (&seeker.store.facts, &seeker.store.coreference);
                for atom in &seeker.rule.conclusions {
                    suspects.push((atom.rel, fill(&atom.args, seeker.bindings, coreference), premises[at]));
                }
                if suspects.len() >= PREFETCH_BATCH {
                    convict(facts, &mut suspects, support, falling);
                }
                Continue(())
            })?;
            convict(&engine.world.store.facts, &mut suspects, support, falling);
            Ok(())
        })
    }

    /// Visits each rule that some facts of one relation meet, with as many of them at once as meet the same
    /// rules, and the position of the first of those.
    #[inline]
    pub(super) fn seek_hooked(
        &mut self,
        purpose: Use,
        facts: &[FactId],
        mut visit: impl FnMut(&mut Self, (RuleKey, usize), usize, &[FactId]) -> Run,
    ) -> Run {
        let Some(&FactId { rel, .. }) = facts.first() else { return Ok(()) };
        let flags = self.world.program.flags(rel);
        let size = if flags.hooks(purpose).name_constants() { 1 } else { facts.len() };
        for (at, facts) in facts.chunks(size).enumerate() {
            for hooked in self.hooked(purpose, rel, flags, self.world.store.facts.tuple(facts[0])) {
                visit(self, hooked, at * size, facts)?;
            }
        }
        Ok(())
    }

    /// Removes one fact, and adds those whose notes name it.
    #[inline]
    fn over_delete(&mut self, fact: FactId, falling: &mut Vec<FactId>, parted: &mut Vec<Val>) {
        let facts = &self.world.store.facts;
        if facts.is_gone(fact) {
            return;
        }
        let tuple = copied(facts.tuple(fact));
        for (dependent, support) in self.world.dependents.of(fact) {
            falling.extend((facts.support(dependent) == support).then_some(dependent));
        }
        if let Some(mirror) = fact.rel.mirror().and_then(|mirror| facts.find(mirror, &[tuple[1], tuple[0]])) {
            falling.extend((facts.support(mirror) == Support::MIRRORED).then_some(mirror));
        }
        if self.world.standing.cares_for(fact.rel) {
            self.mark_dirty(fact.rel, &tuple, Flow::Goes);
        }
        let store = &mut self.world.store;
        self.work.beliefs.deleted.push(fact, store.facts[fact.rel].is_parked(fact.row));
        store.facts.remove(fact);
        for &frame in tuple.iter().filter(|_| fact.rel == RelId::SAME) {
            if store.coreference.link(frame).is_some_and(|link| link.because == fact) {
                store.coreference.part(frame);
                parted.push(frame);
            }
        }
    }

    #[inline]
    pub fn has_losses_to_take(&self) -> bool {
        !self.world.lost.is_empty()
    }

    /// The facts that have been withdrawn, and not restored, since this was last called.
    pub fn take_losses(&mut self) -> Vec<FactId> {
        std::mem::take(&mut self.world.lost)
    }

    /// Those of them that are still missing.
    pub fn missing<'a>(&'a self, lost: &'a [FactId]) -> impl Iterator<Item = Item> {
        let facts = &self.world.store.facts;
        lost.iter()
            .filter(|&&fact| !facts[fact.rel].contains(facts.tuple(fact)))
            .map(|&fact| (fact.rel, facts.tuple(fact).into()))
    }
}
