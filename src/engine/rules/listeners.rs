//! What must be resumed if a matching fact is stored before the operation ends.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::continuations::{Owner, Suspension};
use crate::compile::PlanId;
use crate::engine::goals::GoalId;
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
        (self.registrations.len() + self.bindings.len() / 16) / 2
    }

    /// Whether any listener waits on this relation.
    #[inline]
    pub fn is_listening(&self, rel: RelId) -> bool {
        !self.registrations.is_empty() && self.literals.contains_key(&rel)
    }

    /// Appends to `woken` the listeners that a fact may match.
    #[inline]
    pub fn woken(&self, fact: FactId, tuple: &[Val], woken: &mut Vec<Listener>) {
        let Some(literals) = self.literals.get(&fact.rel) else { return };
        for &mask in &literals.masks {
            let mut next = self.newest(literals, tuple[0], fact.rel.hash(mask, tuple));
            while let Some(registration) = next.map(|at| &self.registrations[at as usize]) {
                if fact.row >= registration.since {
                    woken.push(registration.listener);
                }
                next = registration.older;
            }
        }
    }

    /// Returns the listener that a binary fact wakes, if no fact of its frame-slot could wake
    /// another.
    #[inline]
    pub fn sole(&self, fact: FactId, frame: Val) -> Option<Listener> {
        let literals =
            self.literals.get(&fact.rel).filter(|literals| literals.masks[..] == [Mask::FRAME])?;
        let registration = &self.registrations
            [self.newest(literals, frame, fact.rel.hash(Mask::FRAME, &[frame]))? as usize];
        (registration.older.is_none() && fact.row >= registration.since)
            .then_some(registration.listener)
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
        }
    }

    #[inline]
    fn newest(&self, literals: &Literals, frame: Val, hash: u64) -> Option<u32> {
        let by_frame =
            || literals.by_frame.get(frame).filter(|&(its_hash, _)| its_hash == short_hash(hash));
        self.newest.get(&hash).copied().or_else(|| Some(by_frame()?.1))
    }
}

/// Something that waits, for one operation, for the facts that match a literal.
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
