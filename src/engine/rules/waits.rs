use super::continuations::{Owner, Suspension};
use crate::compile::PlanId;
use crate::store::{Coreference, Mask, RelId, Tuple, UndoMultimap, Val, undoable};

/// A plan, a position in it, and what it runs for.
pub type PlanPosition = (PlanId, usize, Owner);

undoable! {
    pub struct Waits as WaitsMark {
        suspensions: Vec<Suspension>,
        bindings: Vec<Val>,
        by_literal: UndoMultimap<u64, u32>,
        indexed: UndoMultimap<(u64, u32), ()>,
        by_content: UndoMultimap<u64, u32>,
        masks: UndoMultimap<RelId, Mask>,
        by_unknown: UndoMultimap<Val, (u32, RelId, Tuple)>,
    }
}

impl Waits {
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

    pub fn contains(&self, position: PlanPosition, bindings: &[Val]) -> bool {
        self.find(position, bindings).is_some()
    }

    /// `bindings` has `Val::SHARED` for each variable that is not bound yet.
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
                let ((plan, op, owner), at) = (position, self.suspensions.len() as u32);
                self.by_content.push(Self::content_hash(position, bindings), at);
                self.suspensions.push(Suspension { plan, op: op as u32, owner, bindings: self.bindings.len() as u32 });
                self.bindings.extend_from_slice(bindings);
                at
            }
        };
        self.index_under(at, rel, goal, coreference);
    }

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

    /// Has what waits on a frame that has given way wait on its root too.
    pub fn follow_merge(&mut self, loser: Val, coreference: &Coreference) {
        for (at, rel, goal) in self.by_unknown.get(loser).to_vec() {
            self.index_under(at, rel, &coreference.roots(&goal), coreference);
        }
    }

    #[inline]
    pub fn is_on(&self, rel: RelId) -> bool {
        !self.masks.get(rel).is_empty()
    }

    /// Starts with the point's bindings.
    pub fn bindings(&self, suspension: Suspension) -> &[Val] {
        &self.bindings[suspension.bindings as usize..]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.suspensions.is_empty()
    }

    pub fn woken(&self, rel: RelId, tuple: &[Val]) -> Vec<Suspension> {
        let waiting = self.masks.get(rel).iter().flat_map(|&mask| self.by_literal.get(rel.hash(mask, tuple)));
        waiting.map(|&at| self.suspensions[at as usize]).collect()
    }

    pub fn all(&self) -> &[Suspension] {
        &self.suspensions
    }
}
