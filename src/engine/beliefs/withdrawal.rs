//! Takes facts away, with all that rests on them (the first half of "delete and rederive").
//!
//! Only the support that a row keeps is followed. That has no circles, so facts cannot keep each other alive.

use std::ops::ControlFlow::Continue;

use super::Item;
use crate::engine::hooks::Use;
use crate::engine::pattern::{copied, fill};
use crate::engine::seek::{Among, Seed};
use crate::engine::{Engine, Run};
use crate::store::{Basis, FactId, Note, RelId, RuleNo, Support, Val};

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
        let (from, mut parted) = (self.work.beliefs.fallen.len(), Vec::new());
        while let Some(fact) = falling.pop() {
            if !self.world.store.facts.is_gone(fact) {
                self.work.meter.step(4)?;
                self.fell(fact, &mut falling, &mut parted);
            }
        }
        self.restore_at_once(from, &parted)
    }

    /// Removes one fact, after finding what rests on it: an instance with two falling premises is found from the first.
    #[inline]
    fn fell(&mut self, fact: FactId, falling: &mut Vec<FactId>, parted: &mut Vec<Val>) {
        let (facts, traits) = (&self.world.store.facts, self.world.program.traits(fact.rel));
        let (tuple, rank) = (copied(facts.tuple(fact)), facts.rank(fact));
        let noted = self.world.dependents.of(fact).filter(|&(dependent, support)| facts.support(dependent) == support);
        falling.extend(noted.map(|(dependent, _)| dependent));
        let mirror = fact.rel.mirror().and_then(|mirror| facts.find(mirror, &[tuple[1], tuple[0]]));
        falling.extend(mirror.filter(|&mirror| facts.support(mirror) == Support::MIRRORED));
        for &(rule, at) in &self.hooked(Use::Premise, fact.rel, traits, &tuple) {
            let support = Support::Rule(self.world.program.compiled(rule).number);
            self.seek(rule, Seed::Premise(at), &tuple, Among::Rows, |seeker| {
                let (facts, coreference) = (&seeker.store.facts, &seeker.store.coreference);
                let concluded = seeker.rule.conclusions.iter();
                let concluded =
                    concluded.filter_map(|atom| facts.find(atom.rel, &fill(&atom.args, seeker.bindings, coreference)));
                falling.extend(concluded.filter(|&it| facts.support(it) == support && facts.rank(it) > rank));
                Continue(())
            });
        }
        if self.world.standing.cares_for(fact.rel) {
            self.stir(fact.rel, &tuple);
        }
        let store = &mut self.world.store;
        self.work.beliefs.fallen.push(fact, store.facts[fact.rel].is_parked(fact.row));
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
