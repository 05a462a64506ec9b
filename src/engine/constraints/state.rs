//! The constraints of a world.

use std::sync::Arc;

use crate::compile::{Constraint, Var};
use crate::store::{RelId, UndoMultimap, Val, undoable};

undoable! {
    /// The constraints, indexed by their relation and by the sets that they name.
    pub struct Constraints as ConstraintsMark {
        by_rel: UndoMultimap<RelId, Arc<Constraint>>,
        /// How many of each relation's constraints have been retracted. Those are always the first
        /// ones.
        retracted: UndoMultimap<RelId, usize>,
        /// For each set, the arguments of relations that some condition requires to be in it.
        by_set: UndoMultimap<Val, (RelId, Var)>,
    }
}

impl Constraints {
    /// Returns the constraints in force on a relation.
    pub fn on(&self, rel: RelId) -> &[Arc<Constraint>] {
        &self.by_rel.get(rel)[self.retracted.last(rel).map_or(0, |&count| count)..]
    }

    /// Retracts the constraints on a relation, and returns how many there were.
    pub fn retract(&mut self, rel: RelId) -> usize {
        let count = self.on(rel).len();
        self.retracted.push(rel, self.by_rel.get(rel).len());
        count
    }

    /// Whether any constraint names a set. If so, the order in which facts are told matters.
    pub fn name_sets(&self) -> bool {
        !self.by_set.is_empty()
    }

    /// Adds a constraint, whose condition wants the arguments in `memberships` to be in those sets.
    pub fn add(&mut self, constraint: Constraint, memberships: &[(Var, Val)]) {
        for &(place, set) in memberships {
            self.by_set.push_new(set, (constraint.rel, place));
        }
        self.by_rel.push(constraint.rel, Arc::new(constraint));
    }

    /// Returns the arguments of relations that some constraint requires to be in this set.
    pub fn naming(&self, set: Val) -> &[(RelId, Var)] {
        self.by_set.get(set)
    }
}
