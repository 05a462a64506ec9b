//! Profiles: a slot's declaration together with those of its inverses.
//!
//! An inverse holds the same pairs the other way round, so what is declared of it constrains the
//! slot too. A profile gathers those declarations once, so that no inference has to search for
//! them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::catalogue::{Catalogue, ClosedSet, Declaration, Side};
use super::ids::{SlotId, Tuple, Val};
use super::undo::{UndoMultimap, undoable};
use crate::sorting::Sort;

/// A slot with all the slots that are linked to it by a chain of `inverse` declarations.
///
/// Invariant: the slot itself comes first, and each slot appears at most once in each direction. So
/// a symmetric slot appears twice.
pub struct Profile {
    pub kin: Vec<Relative>,
}

impl Profile {
    /// Gathers the profile of a slot from the catalogue as it is now.
    pub fn new(catalogue: &Catalogue, slot: SlotId) -> Self {
        let relative = |slot, flipped, via| {
            let declared: Arc<Declaration> =
                catalogue.slots.get(&slot).cloned().unwrap_or_default();
            let closed = |set: &Option<Val>| {
                set.and_then(|set| Some((set, catalogue.closed_sets.get(&set)?.clone())))
            };
            let closed = declared.sets.iter().flatten().map(closed).collect();
            Relative { slot, flipped, via, declared, closed }
        };
        // A breadth-first search along `inverse` declarations, with `kin` as its queue.
        let mut kin = vec![relative(slot, false, 0)];
        let mut met = FxHashSet::from_iter([(slot, false)]);
        let mut next = 0;
        while let Some((declared, flipped)) =
            kin.get(next).map(|from| (from.declared.clone(), !from.flipped))
        {
            let inverses =
                declared.inverses.iter().filter(|&&inverse| met.insert((inverse, flipped)));
            kin.extend(inverses.map(|&inverse| relative(inverse, flipped, next)));
            next += 1;
        }
        Self { kin }
    }

    /// Returns the entry for the profile's own slot.
    pub fn own(&self) -> &Relative {
        &self.kin[0]
    }
}

/// A slot that holds the same pairs as the profile's own slot, perhaps the other way round.
pub struct Relative {
    pub slot: SlotId,
    /// Whether its arguments are in the opposite order to those of the profile's own slot.
    pub flipped: bool,
    /// The position in the profile of the entry whose inverse this is, which is one step nearer the
    /// profile's own slot.
    pub via: usize,
    pub declared: Arc<Declaration>,
    /// For each place, the set that is declared there and its members, if that set is closed.
    pub closed: Vec<Option<(Val, Arc<ClosedSet>)>>,
}

impl Relative {
    /// Converts a tuple between this slot's order of arguments and that of the profile's own slot,
    /// in either direction.
    pub fn orient(&self, tuple: &[Val]) -> Tuple {
        if self.flipped { tuple.iter().rev().copied().collect() } else { tuple.into() }
    }

    /// Returns the closed set from which a frame on `side` takes its partners, if one is declared.
    pub fn range(&self, side: Side) -> Option<&ClosedSet> {
        self.closed.get(self.declared.partner_place(side))?.as_ref().map(|(_, set)| &**set)
    }

    /// Returns the range if a frame on `side` has at most one partner. Once the frame has a
    /// partner, the other members of that set are denied.
    pub fn denies(&self, side: Side) -> Option<&ClosedSet> {
        self.range(side).filter(|_| self.declared.at_most_one[side.place()])
    }
}

impl Catalogue {
    /// Returns the slots in this slot's profile, sorted and each once.
    pub fn kin(&self, slot: SlotId) -> Vec<SlotId> {
        let mut kin: Vec<_> = Profile::new(self, slot).kin.iter().map(|its| its.slot).collect();
        kin.arrange();
        kin.dedup();
        kin
    }
}

undoable! {
    /// The profiles of the declared slots, with indexes over them.
    ///
    /// Invariant: between operations they agree with the catalogue.
    pub struct Profiles as ProfilesMark {
        /// Every profile that each slot has had. The last is the current one.
        by_slot: UndoMultimap<SlotId, Arc<Profile>>,
        /// For each set, the slots that declare it for an argument.
        typed_by: UndoMultimap<Val, SlotId>,
        /// For each slot, the slots that are declared to imply it.
        implied_by: UndoMultimap<SlotId, SlotId>,
        askable: UndoMultimap<SlotId, ()>,
    }
}

impl Profiles {
    pub fn get(&self, slot: SlotId) -> Option<&Arc<Profile>> {
        self.by_slot.last(slot)
    }

    /// Replaces the profile of a slot whose declaration, or an inverse's, has changed.
    pub fn set(&mut self, profile: Arc<Profile>) {
        let Relative { slot, declared, .. } = profile.own();
        for &implied in &declared.implies {
            self.implied_by.push_new(implied, *slot);
        }
        if declared.askable {
            self.askable.push_new(*slot, ());
        }
        for &set in declared.sets.iter().flatten().flatten() {
            self.typed_by.push_new(set, *slot);
        }
        self.by_slot.push(*slot, profile);
    }

    pub fn slots_implying(&self, slot: SlotId) -> &[SlotId] {
        self.implied_by.get(slot)
    }

    pub fn slots_typed_by(&self, set: Val) -> &[SlotId] {
        self.typed_by.get(set)
    }

    #[inline]
    pub fn has_askables(&self) -> bool {
        !self.askable.is_empty()
    }

    /// Returns a number that grows with each declaration, by which a cache can tell that it is
    /// stale.
    pub fn edition(&self) -> usize {
        self.by_slot.len()
    }

    /// Whether the slot, or an inverse of it, is declared `complete`.
    pub fn is_complete(&self, slot: SlotId) -> bool {
        self.get(slot).is_some_and(|profile| profile.kin.iter().any(|its| its.declared.complete))
    }

    /// Returns the closed set that a slot, or an inverse of it, declares at a place.
    pub fn closed_range(&self, slot: SlotId, place: usize) -> Option<&(Val, Arc<ClosedSet>)> {
        let mut kin = self.get(slot)?.kin.iter();
        kin.find_map(|its| its.closed.get(if its.flipped { 1 - place } else { place })?.as_ref())
    }
}
