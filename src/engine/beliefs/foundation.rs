//! Keeps a fact from resting on itself by way of a declaration, a clue or a merge.
//!
//! The strata leave those inferences out, since they would join nearly all slots into one circle. So a withdrawn fact
//! could come back through a proviso that holds only because of that very fact. Such provisos are decided afresh.

use rustc_hash::FxHashSet;

use super::Premise;
use crate::engine::{Engine, Run};
use crate::store::{BuiltIn, FactId, Hidden, Note, RelId, Support};

impl Engine {
    /// The nearest granted provisos that these facts rest on.
    pub(super) fn provisos_beneath(&mut self, facts: Vec<FactId>) -> Run<Vec<FactId>> {
        self.search_grounds(facts, |engine, fact| engine.world.program.flags(fact.rel).proviso)
    }

    /// What an aggregate goes over, less the bindings that came later and may rest on it.
    pub fn counted(&mut self, total: FactId) -> Vec<FactId> {
        let Some(&Hidden::Fold { each, .. }) = self.words.hidden(total.rel.slot()) else { return Vec::new() };
        let (each, goal) = self.bindings_of(each.positive(), self.world.store.facts.tuple(total));
        let granted_at = self.world.store.facts.rank(total);
        let is_later_total = |engine: &Self, fact: FactId| {
            let is_total = matches!(engine.words.hidden(fact.rel.slot()), Some(Hidden::Fold { .. }));
            is_total && engine.world.store.facts.rank(fact) >= granted_at
        };
        let mut bindings: Vec<_> = self.matching(each, &goal).collect();
        bindings.retain(|&binding| {
            let stops =
                |engine: &Self, fact| engine.world.store.facts.rank(fact) < granted_at || is_later_total(engine, fact);
            let beneath = self.search_grounds(vec![binding], stops).unwrap_or_default();
            !beneath.into_iter().any(|fact| is_later_total(self, fact))
        });
        bindings
    }

    /// Goes down through the support of these facts, and gives those at which `stops`.
    fn search_grounds(&mut self, mut left: Vec<FactId>, stops: impl Fn(&Self, FactId) -> bool) -> Run<Vec<FactId>> {
        let (mut met, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(fact) = left.pop() {
            self.work.meter.step(4)?;
            if !met.insert(fact) {
            } else if stops(self, fact) {
                found.push(fact);
            } else {
                let grounds = self.grounds(fact, self.world.store.facts.support(fact));
                left.extend(grounds.into_iter().filter_map(Premise::stored));
            }
        }
        Ok(found)
    }

    /// Whether the strata leave out the inference that gave a fact, or those that it allows.
    fn is_outside_the_strata(&self, fact: FactId) -> bool {
        let facts = &self.world.store.facts;
        let shown = [BuiltIn::Member, BuiltIn::Inverse, BuiltIn::Symmetric, BuiltIn::Transitive, BuiltIn::Implies];
        match facts.note(facts.support(fact)) {
            _ if facts.support(fact) == Support::LISTED => false,
            Some(Note::BuiltIn { built_in, .. }) if !shown.contains(built_in) => true,
            Some(Note::Clue { .. }) => true,
            _ => fact.rel == RelId::SAME,
        }
    }

    /// Revokes the provisos by which a watched fact has come back, if the strata do not show that. True if there were any.
    pub(super) fn recheck_restored(&mut self) -> Run<bool> {
        let (beliefs, facts, standing) = (&mut self.work.beliefs, &self.world.store.facts, &self.world.standing);
        let from = std::mem::replace(&mut beliefs.rechecked_deleted, beliefs.deleted.len());
        if standing.is_empty() {
            return Ok(false);
        }
        let watched = beliefs.deleted.since(from).filter(|fact| standing.cares_for(fact.rel));
        let mut restored: Vec<_> = watched.filter_map(|fact| facts.find(fact.rel, facts.tuple(fact))).collect();
        restored.retain(|&fact| {
            let tuple = facts.tuple(fact);
            !standing.watchers(fact.rel, tuple).is_empty() && beliefs.rechecked.insert((fact.rel, tuple.into()))
        });
        let inferred = self.search_grounds(restored, Self::is_outside_the_strata)?;
        let mut suspects = self.provisos_beneath(inferred)?;
        suspects.retain(|&fact| !self.work.beliefs.merges.rest_on(fact));
        for &fact in &suspects {
            let goal = self.words.proviso_goal(fact.rel, self.world.store.facts.tuple(fact));
            let node = self.world.standing.find(fact.rel, &goal);
            self.work.beliefs.changed.extend(node);
            self.work.beliefs.needed.extend(node);
        }
        let any = !suspects.is_empty();
        self.withdraw(suspects).map(|()| any)
    }
}
