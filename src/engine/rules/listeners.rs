//! What must be resumed if a matching fact is stored before the operation ends, or for as long as
//! the goal table keeps its listeners.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::continuations::{Owner, Suspension};
use crate::compile::PlanId;
use crate::engine::goal_graph::{GoalId, ListenerId};
use crate::store::{FactId, Mask, Optimisation, RelId, Row, Val, ValMap, threshold};

/// An operation with more listeners than this keeps them by frame, and leaves no table for the next
/// to clear.
const MANY: usize = threshold(256, 4);

/// The listeners of the running operation, indexed by the hash of their literal.
///
/// Hashes can collide, so a listener that is woken must check the fact against its literal.
#[derive(Default)]
pub struct Listeners {
    /// The newest registration for each hash, unless it is in `Literals::by_frame`.
    newest: FxHashMap<u64, u32>,
    literals: FxHashMap<RelId, Literals>,
    registrations: Vec<Registration>,
    /// The bindings of the suspended joins, end to end.
    bindings: Vec<Val>,
    /// The load that earlier operations have left.
    kept_load: usize,
    /// Whether an if-added rule has added one. Such a listener must end with its operation.
    has_ownerless: bool,
}

impl Listeners {
    /// Saves the bindings of a join, and returns the suspension that refers to them.
    pub fn suspend(
        &mut self,
        plan: PlanId,
        op: usize,
        owner: Owner,
        bindings: &[Val],
    ) -> Suspension {
        let suspension =
            Suspension { plan, op: op as u32, owner, bindings: self.bindings.len() as u32 };
        self.bindings.extend_from_slice(bindings);
        suspension
    }

    /// Returns a slice that starts with the bindings of a suspension.
    pub fn bindings(&self, suspension: Suspension) -> &[Val] {
        &self.bindings[suspension.bindings as usize..]
    }

    /// Has a listener woken by each fact that matches `goal`, from the row `since` on.
    pub fn add(&mut self, rel: RelId, goal: &[Val], since: Row, listener: Listener) {
        let mask = Mask::bound(goal);
        self.has_ownerless |= listener.goal().is_none();
        let Literals { masks, by_frame } = self.literals.entry(rel).or_default();
        if !masks.contains(&mask) {
            masks.push(mask);
        }
        let hash = rel.hash(mask, goal);
        let registration = self.registrations.len() as u32;
        let goes_by_frame = self.registrations.len() > MANY
            && mask.has(0)
            && by_frame.get(goal[0]).is_none_or(|(its_hash, _)| its_hash == short_hash(hash));
        let older = match goes_by_frame && !self.newest.contains_key(&hash) {
            true => {
                Optimisation::ListenersByFrame.note();
                by_frame
                    .entry(goal[0])
                    .replace((short_hash(hash), registration))
                    .map(|(_, older)| older)
            }
            false => self.newest.insert(hash, registration),
        };
        self.registrations.push(Registration { listener, since, older });
    }

    /// Returns what the listeners count for against the limit on goals. They must count, since
    /// rules may wait many times on one goal.
    #[inline]
    pub fn load(&self) -> usize {
        (self.registrations.len() + self.bindings.len() / 16) / 2 - self.kept_load
    }

    /// Keeps the listeners for the next operation, unless they are too many or one may not be kept.
    pub fn keep(&mut self, most: usize) -> bool {
        self.kept_load += self.load();
        !self.has_ownerless && self.kept_load <= most
    }

    pub fn get(&self, id: ListenerId) -> Listener {
        self.registrations[id.0 as usize].listener
    }

    #[inline]
    pub fn next_id(&self) -> ListenerId {
        ListenerId(self.registrations.len() as u32)
    }

    /// Whether any listener waits on this relation.
    #[inline]
    pub fn is_listening(&self, rel: RelId) -> bool {
        !self.registrations.is_empty() && self.literals.contains_key(&rel)
    }

    /// Appends to `woken` the listeners that a fact may match, and that have not read the row `row`
    /// for themselves. Those that are not `is_current` are unlinked on the way.
    #[inline]
    pub fn woken(
        &mut self,
        rel: RelId,
        (row, tuple): (Row, &[Val]),
        is_current: impl Fn(GoalId, ListenerId) -> bool,
        woken: &mut Vec<ListenerId>,
    ) {
        let Some(literals) = self.literals.get(&rel) else { return };
        for &mask in &literals.masks {
            let (mut next, mut newer) =
                (self.newest(literals, tuple[0], rel.hash(mask, tuple)), None);
            while let Some(at) = next {
                let Registration { listener, since, older } = self.registrations[at as usize];
                next = older;
                let counts = listener.goal().is_none_or(|it| is_current(it, ListenerId(at)));
                woken.extend((counts && row >= since).then_some(ListenerId(at)));
                match newer {
                    Some(newer) if !counts => self.registrations[newer as usize].older = older,
                    _ => newer = Some(at),
                }
            }
        }
    }

    /// Returns the listener that a binary fact wakes, if no fact of its frame-slot could wake
    /// another.
    #[inline]
    pub fn sole(&self, fact: FactId, frame: Val) -> Option<ListenerId> {
        let literals =
            self.literals.get(&fact.rel).filter(|literals| literals.masks[..] == [Mask::FRAME])?;
        let at = self.newest(literals, frame, fact.rel.hash(Mask::FRAME, &[frame]))?;
        let Registration { since, older, .. } = self.registrations[at as usize];
        (older.is_none() && fact.row >= since).then_some(ListenerId(at))
    }

    pub fn all(&self) -> impl Iterator<Item = Listener> {
        self.registrations.iter().map(|registration| registration.listener)
    }

    #[inline]
    pub fn clear(&mut self) {
        // Clearing a hash table takes time in proportion to its capacity, so large tables are
        // dropped.
        if self.registrations.len() > MANY {
            *self = Self::default();
        } else if !self.registrations.is_empty() {
            self.newest.clear();
            self.literals.clear();
            self.registrations.clear();
            self.bindings.clear();
            (self.kept_load, self.has_ownerless) = (0, false);
        }
    }

    #[inline]
    fn newest(&self, literals: &Literals, frame: Val, hash: u64) -> Option<u32> {
        let by_frame =
            || literals.by_frame.get(frame).filter(|&(its_hash, _)| its_hash == short_hash(hash));
        self.newest.get(&hash).copied().or_else(|| Some(by_frame()?.1))
    }
}

/// Something that waits for the facts that match a literal.
#[derive(Clone, Copy, Debug)]
pub enum Listener {
    /// A join that is suspended at the literal. `untraceable` is as in `Join`.
    Rule { suspension: Suspension, untraceable: bool },
    /// A goal, for which the rules of a set must run when its frame joins that set.
    SetsOfGoal(GoalId),
    /// A fact that has left the queue, on which the rules of a set must run when its frame joins
    /// that set.
    SetsOfKey(FactId),
}

impl Listener {
    /// Returns the goal that it works for, if any.
    #[inline]
    pub fn goal(self) -> Option<GoalId> {
        match self {
            Self::Rule { suspension: Suspension { owner: Owner::Goal(id), .. }, .. }
            | Self::SetsOfGoal(id) => Some(id),
            _ => None,
        }
    }
}

/// One entry in the linked list of the listeners for a literal.
struct Registration {
    listener: Listener,
    /// The first row that the listener has not read for itself.
    since: Row,
    older: Option<u32>,
}

/// The literals of one relation that have listeners.
#[derive(Default)]
struct Literals {
    /// The patterns of bound places that the literals have.
    masks: SmallVec<[Mask; 2]>,
    /// For one literal of each frame-slot, its hash and its newest registration. Frames that are
    /// met together tend to lie together here, which saves cache misses.
    by_frame: ValMap<Option<(NonZeroU32, u32)>>,
}

/// Shortens a hash so that an `Option` of it takes 32 bits.
fn short_hash(hash: u64) -> NonZeroU32 {
    NonZeroU32::MIN | hash as u32
}
