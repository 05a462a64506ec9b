use super::continuations::{Owner, Point};
use crate::compile::PlanId;
use crate::store::{Coreference, Mask, RelId, Tuple, UndoMultimap, Val, undoable};

/// A plan, a position in it, and what it runs for.
pub type Place = (PlanId, usize, Owner);

undoable! {
    pub struct Waits as WaitsMark {
        points: Vec<Point>,
        bindings: Vec<Val>,
        by_literal: UndoMultimap<u64, u32>,
        hung: UndoMultimap<(u64, u32), ()>,
        by_content: UndoMultimap<u64, u32>,
        masks: UndoMultimap<RelId, Mask>,
        by_unknown: UndoMultimap<Val, (u32, RelId, Tuple)>,
    }
}

impl Waits {
    fn content(place: Place, bindings: &[Val]) -> u64 {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, (place, bindings))
    }

    fn find(&self, place: Place, bindings: &[Val]) -> Option<u32> {
        self.by_content.get(Self::content(place, bindings)).iter().copied().find(|&at| {
            let point = self.points[at as usize];
            (point.plan, point.op as usize, point.owner) == place && self.bindings(point).starts_with(bindings)
        })
    }

    pub fn contains(&self, place: Place, bindings: &[Val]) -> bool {
        self.find(place, bindings).is_some()
    }

    /// `bindings` has `Val::SHARED` for each variable that is not bound yet.
    pub fn add(&mut self, rel: RelId, goal: &[Val], place: Place, bindings: &[Val], coreference: &Coreference) {
        let at = match self.find(place, bindings) {
            // A constant of the literal may stand for another frame than when it was last reached.
            Some(earlier) if coreference.merges() > 0 => earlier,
            Some(_) => return,
            None => {
                let ((plan, op, owner), at) = (place, self.points.len() as u32);
                self.by_content.push(Self::content(place, bindings), at);
                self.points.push(Point { plan, op: op as u32, owner, bindings: self.bindings.len() as u32 });
                self.bindings.extend_from_slice(bindings);
                at
            }
        };
        self.hang(at, rel, goal, coreference);
    }

    fn hang(&mut self, at: u32, rel: RelId, goal: &[Val], coreference: &Coreference) {
        let mask = Mask::bound(goal);
        if self.hung.push_new((rel.hash(mask, goal), at), ()) {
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
            self.hang(at, rel, &coreference.roots(&goal), coreference);
        }
    }

    #[inline]
    pub fn is_on(&self, rel: RelId) -> bool {
        !self.masks.get(rel).is_empty()
    }

    /// Starts with the point's bindings.
    pub fn bindings(&self, point: Point) -> &[Val] {
        &self.bindings[point.bindings as usize..]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    pub fn woken(&self, rel: RelId, tuple: &[Val]) -> Vec<Point> {
        let waiting = self.masks.get(rel).iter().flat_map(|&mask| self.by_literal.get(rel.hash(mask, tuple)));
        waiting.map(|&at| self.points[at as usize]).collect()
    }

    pub fn all(&self) -> &[Point] {
        &self.points
    }
}
