//! A slot's declaration beside those of its inverses, which hold of it too.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::BuiltIns;
use crate::engine::Engine;
use crate::store::{Catalogue, ClosedSet, Declaration, Mask, Side, SlotId, Tuple, Val};

/// A slot that holds the same pairs as another, perhaps the other way round.
pub struct Relative {
    pub slot: SlotId,
    pub flipped: bool,
    /// The relative whose inverse it is, one step nearer the start.
    pub via: usize,
    pub declared: Arc<Declaration>,
    /// By place, the set that is declared there if it is closed.
    pub closed: Vec<Option<(Val, Arc<ClosedSet>)>>,
}

impl Relative {
    /// Between this slot's order of arguments and that of the profile's own slot.
    pub fn turn(&self, tuple: &[Val]) -> Tuple {
        if self.flipped { tuple.iter().rev().copied().collect() } else { tuple.into() }
    }

    pub fn range(&self, side: Side) -> Option<&ClosedSet> {
        self.closed.get(side.other().place())?.as_ref().map(|(_, set)| &**set)
    }

    /// The closed set whose other members are denied, once a thing on this side has one of them.
    pub fn denies(&self, side: Side) -> Option<&ClosedSet> {
        self.range(side).filter(|_| self.declared.at_most_one[side.place()])
    }
}

/// Invariant: the slot itself comes first.
pub struct Profile {
    pub kin: Vec<Relative>,
}

impl Profile {
    fn new(catalogue: &Catalogue, slot: SlotId) -> Self {
        let relative = |slot, flipped, via| {
            let declared: Arc<Declaration> = catalogue.slots.get(&slot).cloned().unwrap_or_default();
            let closed = |set: &Option<Val>| set.and_then(|set| Some((set, catalogue.closed_sets.get(&set)?.clone())));
            Relative { slot, flipped, via, closed: declared.sets.iter().flatten().map(closed).collect(), declared }
        };
        let (mut kin, mut met, mut next) = (vec![relative(slot, false, 0)], FxHashSet::from_iter([(slot, false)]), 0);
        while let Some((declared, flipped)) = kin.get(next).map(|from| (from.declared.clone(), !from.flipped)) {
            let inverses = declared.inverses.iter().filter(|&&inverse| met.insert((inverse, flipped)));
            kin.extend(inverses.map(|&inverse| relative(inverse, flipped, next)));
            next += 1;
        }
        Self { kin }
    }

    pub fn own(&self) -> &Relative {
        &self.kin[0]
    }
}

impl BuiltIns {
    pub fn profile(&self, slot: SlotId) -> Option<&Arc<Profile>> {
        self.profiles.last(slot)
    }

    pub fn slots_implying(&self, slot: SlotId) -> &[SlotId] {
        self.implied_by.get(slot)
    }

    pub fn slots_typed_by(&self, set: Val) -> &[SlotId] {
        self.typed_by.get(set)
    }
}

impl Engine {
    /// The slot and its inverses, each once.
    pub(in crate::engine) fn kin(&self, slot: SlotId) -> Vec<SlotId> {
        let mut kin: Vec<_> = Profile::new(&self.world.store.catalogue, slot).kin.iter().map(|its| its.slot).collect();
        kin.sort_unstable();
        kin.dedup();
        kin
    }

    /// Brings what is derived from the catalogue up to date, for one slot.
    pub(in crate::engine) fn refresh_profile(&mut self, slot: SlotId) {
        let profile = Arc::new(Profile::new(&self.world.store.catalogue, slot));
        let (program, own) = (&mut self.world.program, profile.own());
        let evident = profile.kin.iter().any(|its| its.declared.irreflexive || its.closed.iter().any(Option::is_some));
        let has_lazy_facts = profile.kin.iter().any(|its| Side::BOTH.iter().any(|&side| its.denies(side).is_some()));
        for rel in [slot.positive(), slot.negative()] {
            program.set_flags(rel, |flags| {
                (flags.has_built_ins, flags.grows, flags.askable) = (true, true, own.declared.askable)
            });
        }
        program.set_flags(slot.negative(), |flags| {
            (flags.has_virtual_facts, flags.has_lazy_facts) = (evident, has_lazy_facts)
        });
        for implied in &own.declared.implies {
            program.set_flags(implied.positive(), |flags| (flags.has_built_ins, flags.grows) = (true, true));
            self.world.built_ins.implied_by.push_new(*implied, slot);
        }
        if own.declared.askable {
            self.world.built_ins.askable.push_new(slot, ());
        }
        if own.declared.at_most_one[Side::Value.place()] {
            self.world.store.facts.index_on(slot.positive(), Mask::only(1));
        }
        for &set in own.declared.sets.iter().flatten().flatten() {
            self.world.built_ins.typed_by.push_new(set, slot);
        }
        self.world.built_ins.profiles.push(slot, profile);
    }
}
