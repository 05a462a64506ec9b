//! Rules that have reached a literal and want the facts that come after.
//!
//! A *listener* lasts for one operation. A *wait* is the paper's closure (section 3.4.5) and lasts for
//! good, but is stored only where a plan cannot find it again by going back to the key.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::beliefs::NodeId;
use super::goals::GoalId;
use crate::compile::PlanId;
use crate::store::{
    Coreference, FactId, FastPath, Mask, RelId, Row, Tuple, UndoMultimap, Val, ValMap, threshold, undoable,
};

/// An operation with more listeners than this keeps them by frame, and leaves no table for the next to clear.
const MANY: usize = threshold(256, 4);

/// What a rule is running for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// It is an if-added rule.
    Nobody,
    Goal(GoalId),
    Node(NodeId),
}

/// A place that a rule has reached, kept so that it can be checked for still being reachable.
#[derive(Clone, Debug)]
pub struct Spot {
    pub plan: PlanId,
    pub op: usize,
    pub bindings: Box<[Val]>,
}

/// A point in a plan, with where its bindings are kept.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub plan: PlanId,
    pub op: u32,
    pub owner: Owner,
    bindings: u32,
}

#[derive(Clone, Copy, Debug)]
pub enum Listener {
    /// `strayed` is as in `Join`.
    Rule { point: Point, strayed: bool },
    /// When the goal's frame joins a set, that set's rules run for it.
    SetsOfGoal(GoalId),
    /// The same, for a fact that has left the queue.
    SetsOfKey(FactId),
}

struct Link {
    listener: Listener,
    /// It read the earlier rows itself.
    since: Row,
    older: Option<u32>,
}

/// The literals of one relation that are listened for.
#[derive(Default)]
struct Literals {
    masks: SmallVec<[Mask; 2]>,
    /// For one literal of each frame-slot, its hash and its newest link. Frames that are met together tend to lie together.
    by_frame: ValMap<Option<(NonZeroU32, u32)>>,
}

fn short(hash: u64) -> NonZeroU32 {
    NonZeroU32::MIN | hash as u32
}

#[derive(Default)]
pub struct Listeners {
    /// Hashes can collide, so whoever is woken checks the fact against its literal.
    newest: FxHashMap<u64, u32>,
    literals: FxHashMap<RelId, Literals>,
    links: Vec<Link>,
    bindings: Vec<Val>,
}

impl Listeners {
    pub fn point(&mut self, plan: PlanId, op: usize, owner: Owner, bindings: &[Val]) -> Point {
        let point = Point { plan, op: op as u32, owner, bindings: self.bindings.len() as u32 };
        self.bindings.extend_from_slice(bindings);
        point
    }

    /// Starts with the point's bindings.
    pub fn bindings(&self, point: Point) -> &[Val] {
        &self.bindings[point.bindings as usize..]
    }

    pub fn add(&mut self, rel: RelId, goal: &[Val], since: Row, listener: Listener) {
        let mask = Mask::bound(goal);
        let Literals { masks, by_frame } = self.literals.entry(rel).or_default();
        if !masks.contains(&mask) {
            masks.push(mask);
        }
        let (hash, link) = (rel.hash(mask, goal), self.links.len() as u32);
        let goes_by_frame = self.links.len() > MANY
            && mask.has(0)
            && by_frame.get(goal[0]).is_none_or(|(its_hash, _)| its_hash == short(hash));
        let older = match goes_by_frame && !self.newest.contains_key(&hash) {
            true => {
                FastPath::ListenersByFrame.note();
                by_frame.entry(goal[0]).replace((short(hash), link)).map(|(_, older)| older)
            }
            false => self.newest.insert(hash, link),
        };
        self.links.push(Link { listener, since, older });
    }

    #[inline]
    fn newest(&self, literals: &Literals, frame: Val, hash: u64) -> Option<u32> {
        let by_frame = || literals.by_frame.get(frame).filter(|&(its_hash, _)| its_hash == short(hash));
        self.newest.get(&hash).copied().or_else(|| Some(by_frame()?.1))
    }

    /// What they count for against the limit on goals, since a rule may wait many times on one goal.
    #[inline]
    pub fn load(&self) -> usize {
        (self.links.len() + self.bindings.len() / 16) / 2
    }

    #[inline]
    pub fn is_listening(&self, rel: RelId) -> bool {
        !self.links.is_empty() && self.literals.contains_key(&rel)
    }

    #[inline]
    pub fn woken(&self, fact: FactId, tuple: &[Val], woken: &mut Vec<Listener>) {
        let Some(literals) = self.literals.get(&fact.rel) else { return };
        for &mask in &literals.masks {
            let mut next = self.newest(literals, tuple[0], fact.rel.hash(mask, tuple));
            while let Some(link) = next.map(|at| &self.links[at as usize]) {
                if fact.row >= link.since {
                    woken.push(link.listener);
                }
                next = link.older;
            }
        }
    }

    /// The listener that a binary fact wakes, if no other could hear of any fact in its frame-slot.
    #[inline]
    pub fn sole(&self, fact: FactId, frame: Val) -> Option<Listener> {
        let literals = self.literals.get(&fact.rel).filter(|literals| literals.masks[..] == [Mask::FRAME])?;
        let link = &self.links[self.newest(literals, frame, fact.rel.hash(Mask::FRAME, &[frame]))? as usize];
        (link.older.is_none() && fact.row >= link.since).then_some(link.listener)
    }

    pub fn all(&self) -> impl Iterator<Item = Listener> {
        self.links.iter().map(|link| link.listener)
    }

    #[inline]
    pub fn clear(&mut self) {
        // Clearing a table costs its room.
        if self.links.len() > MANY {
            *self = Self::default();
        } else if !self.links.is_empty() {
            self.newest.clear();
            self.literals.clear();
            self.links.clear();
            self.bindings.clear();
        }
    }
}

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
