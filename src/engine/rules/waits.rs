//! The remainders of rules that are stored, indexed by the literal that each one waits for.

use super::continuations::{Owner, Suspension};
use crate::compile::PlanId;
use crate::store::{Coreference, Mask, RelId, Tuple, UndoMultimap, Val, undoable};

undoable! {
    /// A table of suspended joins that outlast their operation.
    ///
    /// Invariant: each position is stored once with the same bindings. An entry is never removed,
    /// except by a rollback, so a join that is woken must check that its earlier steps still hold.
    pub struct Waits as WaitsMark {
        suspensions: Vec<Suspension>,
        /// The bindings of all the suspensions, end to end.
        bindings: Vec<Val>,
        /// The suspensions, by the hash of the literal that they wait for.
        by_literal: UndoMultimap<u64, u32>,
        /// The pairs in `by_literal`, which keeps each from being added twice.
        indexed: UndoMultimap<(u64, u32), ()>,
        /// The suspensions, by the hash of their position and bindings.
        by_content: UndoMultimap<u64, u32>,
        /// The patterns of bound places that each relation's literals have.
        masks: UndoMultimap<RelId, Mask>,
        /// The literals that name an unknown, which must be indexed again if it is merged.
        by_unknown: UndoMultimap<Val, (u32, RelId, Tuple)>,
    }
}

impl Waits {
    /// Whether the remainder with this position and these bindings is stored.
    pub fn contains(&self, position: PlanPosition, bindings: &[Val]) -> bool {
        self.find(position, bindings).is_some()
    }

    /// Stores a remainder that waits for facts which match `goal`, unless it is already stored.
    /// `bindings` must have `Val::SHARED` for each variable that is not bound yet.
    pub fn add(
        &mut self,
        rel: RelId,
        goal: &[Val],
        position: PlanPosition,
        bindings: &[Val],
        coreference: &Coreference,
    ) {
        let at = match self.find(position, bindings) {
            // A constant of the literal may stand for another frame than when it was last reached.
            Some(earlier) if coreference.merges() > 0 => earlier,
            Some(_) => return,
            None => {
                let (plan, op, owner) = position;
                let at = self.suspensions.len() as u32;
                self.by_content.push(Self::content_hash(position, bindings), at);
                self.suspensions.push(Suspension {
                    plan,
                    op: op as u32,
                    owner,
                    bindings: self.bindings.len() as u32,
                });
                self.bindings.extend_from_slice(bindings);
                at
            }
        };
        self.index_under(at, rel, goal, coreference);
    }

    /// Makes the remainders that wait on a merged frame wait on its root too.
    pub fn follow_merge(&mut self, loser: Val, coreference: &Coreference) {
        for (at, rel, goal) in self.by_unknown.get(loser).to_vec() {
            self.index_under(at, rel, &coreference.roots(&goal), coreference);
        }
    }

    /// Whether any remainder waits on this relation.
    #[inline]
    pub fn is_on(&self, rel: RelId) -> bool {
        !self.masks.get(rel).is_empty()
    }

    /// Returns a slice that starts with the bindings of a suspension.
    pub fn bindings(&self, suspension: Suspension) -> &[Val] {
        &self.bindings[suspension.bindings as usize..]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.suspensions.is_empty()
    }

    /// Returns the suspensions that a fact may match. Hashes can collide, so each must check the
    /// fact.
    pub fn woken(&self, rel: RelId, tuple: &[Val]) -> Vec<Suspension> {
        let waiting =
            self.masks.get(rel).iter().flat_map(|&mask| self.by_literal.get(rel.hash(mask, tuple)));
        waiting.map(|&at| self.suspensions[at as usize]).collect()
    }

    pub fn all(&self) -> &[Suspension] {
        &self.suspensions
    }

    fn content_hash(position: PlanPosition, bindings: &[Val]) -> u64 {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, (position, bindings))
    }

    fn find(&self, position: PlanPosition, bindings: &[Val]) -> Option<u32> {
        self.by_content.get(Self::content_hash(position, bindings)).iter().copied().find(|&at| {
            let suspension = self.suspensions[at as usize];
            (suspension.plan, suspension.op as usize, suspension.owner) == position
                && self.bindings(suspension).starts_with(bindings)
        })
    }

    /// Has the suspension at `at` woken by the facts that match a goal.
    fn index_under(&mut self, at: u32, rel: RelId, goal: &[Val], coreference: &Coreference) {
        let mask = Mask::bound(goal);
        if self.indexed.push_new((rel.hash(mask, goal), at), ()) {
            self.masks.push_new(rel, mask);
            self.by_literal.push(rel.hash(mask, goal), at);
            for &unknown in goal.iter().filter(|&&val| coreference.is_unknown(val)) {
                self.by_unknown.push(unknown, (at, rel, goal.into()));
            }
        }
    }
}

/// A plan, the position of an operation in it, and what the plan runs for.
pub type PlanPosition = (PlanId, usize, Owner);
