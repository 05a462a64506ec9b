//! What every fact of a slot must meet.
//!
//! A fact that fails is a doubt until its operation ends: a law may yet put its argument in a set, and a proviso may take it away.

use std::sync::Arc;

use super::beliefs::Doubt;
use super::built_ins::Pass;
use super::{Condition, Constraint, Engine, Run, Var, Verdict};
use crate::store::{FactId, Mask, RelId, Tuple, UndoMultimap, Val, undoable};

undoable! {
    pub struct Constraints as ConstraintsMark {
        by_rel: UndoMultimap<RelId, Arc<Constraint>>,
        /// How many of each relation's have been retracted, which are the first.
        retracted: UndoMultimap<RelId, usize>,
        /// The arguments of relations that a condition wants in a set.
        by_set: UndoMultimap<Val, (RelId, Var)>,
    }
}

impl Constraints {
    pub fn on(&self, rel: RelId) -> &[Arc<Constraint>] {
        &self.by_rel.get(rel)[self.retracted.last(rel).map_or(0, |&count| count)..]
    }

    /// Gives how many there were.
    pub fn retract(&mut self, rel: RelId) -> usize {
        let count = self.on(rel).len();
        self.retracted.push(rel, self.by_rel.get(rel).len());
        count
    }

    /// Then the order in which facts are told matters.
    pub(super) fn name_sets(&self) -> bool {
        !self.by_set.is_empty()
    }
}

impl Engine {
    /// False if it is there already.
    pub fn add_constraint(&mut self, constraint: Constraint) -> Run<bool> {
        let (rel, mut memberships) = (constraint.rel, Vec::new());
        if self.world.constraints.on(rel).iter().any(|it| it.condition == constraint.condition) {
            return Ok(false);
        }
        constraint.condition.memberships(&mut memberships);
        for (place, set) in memberships {
            self.keep_materialised(RelId::ISA, Some(set))?;
            self.world.constraints.by_set.push_new(set, (rel, place));
        }
        self.world.constraints.by_rel.push(rel, Arc::new(constraint));
        self.world.program.set_flags(rel, |flags| (flags.constrained, flags.has_built_ins) = (true, true));
        self.operate(&[], |engine| {
            engine.review(rel, Pass::Again);
            Ok(())
        })?;
        Ok(true)
    }

    /// A comparison that meets an unknown does not fail yet: the fact is stored again, and checked, when it is merged.
    fn meets(&mut self, condition: &Condition, tuple: &[Val]) -> bool {
        match condition {
            Condition::All(parts) => parts.iter().all(|part| self.meets(part, tuple)),
            Condition::Any(parts) => parts.iter().any(|part| self.meets(part, tuple)),
            Condition::Compare(comparison) => self.compare(comparison, tuple).is_ok_and(|it| it != Verdict::Fails),
            Condition::In(place, set) => {
                let (facts, coreference) = (&self.world.store.facts, &self.world.store.coreference);
                facts[RelId::ISA].has_pair(tuple[place.index()], coreference.find(*set))
            }
        }
    }

    /// The first constraint that a fact breaks, if it still holds.
    pub(super) fn breach(&mut self, fact: FactId) -> Option<Arc<Constraint>> {
        let facts = &self.world.store.facts;
        let tuple = facts.is_live(fact).then(|| Tuple::from_slice(facts.tuple(fact)))?;
        (0..self.world.constraints.on(fact.rel).len()).find_map(|at| {
            let constraint = self.world.constraints.on(fact.rel)[at].clone();
            (!self.meets(&constraint.condition, &tuple)).then_some(constraint)
        })
    }

    pub(super) fn check_constraints(&mut self, fact: FactId) {
        if self.breach(fact).is_some() {
            self.work.beliefs.doubts.push(Doubt::Breach(fact));
            self.work.beliefs.busy = true;
        }
    }

    /// Checks again the facts that may have relied on a membership which has been withdrawn.
    pub(super) fn recheck_constraints(&mut self, frame: Val, set: Val) {
        let names: Vec<_> = self.world.store.coreference.class(set);
        let uses: Vec<_> = names.into_iter().flat_map(|set| self.world.constraints.by_set.get(set)).copied().collect();
        for (rel, place) in uses {
            let facts = &mut self.world.store.facts;
            let index = facts.index_on(rel, Mask::only(place.index()));
            let rows: Vec<_> =
                facts[rel].group(index, &Tuple::from_elem(frame, facts[rel].width())).map(|it| it.row).collect();
            rows.into_iter().for_each(|row| self.check_constraints(FactId { rel, row }));
        }
    }
}
