//! Translates the facets that conclude facts into clauses.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::datalog::{Clause, Condition, Test, var};
use super::translator::{Key, Translator};
use super::{Exported, unsupported};
use crate::sorting::Sort;
use crate::store::{Declaration, RelId, Side, SlotId, Val};
use crate::syntax::ast::Sign;

impl Translator<'_> {
    pub fn declared(&self, slot: SlotId) -> Arc<Declaration> {
        self.engine.world().store.catalogue.slots.get(&slot).cloned().unwrap_or_default()
    }

    /// Returns the declared slots in a fixed order, so that the same base always gives the same
    /// file.
    pub fn declared_slots(&self) -> Vec<SlotId> {
        let mut slots: Vec<_> = self.engine.world().store.catalogue.slots.keys().copied().collect();
        slots.arrange();
        slots
    }

    /// Returns the slots that hold the same pairs as this one through `inverse`, starting with the
    /// slot itself. The flag says whether a slot has the pairs reversed.
    pub fn inverse_family(&self, slot: SlotId) -> Vec<(SlotId, bool)> {
        let profile = self.engine.world().store.profiles.get(slot);
        profile.map_or(vec![(slot, false)], |profile| {
            profile.kin.iter().map(|its| (its.slot, its.flipped)).collect()
        })
    }

    /// Returns each place of a slot with each set that is declared for it, on the slot itself or on
    /// an inverse.
    pub fn types(&self, slot: SlotId) -> Vec<(usize, Val)> {
        let mut types = Vec::new();
        let coreference = &self.engine.world().store.coreference;
        for (slot, flipped) in self.inverse_family(slot) {
            for (place, set) in self.declared(slot).sets.iter().flatten().enumerate() {
                types.extend(
                    set.map(|set| (if flipped { 1 - place } else { place }, coreference.find(set))),
                );
            }
        }
        types.arrange();
        types.dedup();
        types
    }

    /// Returns the set that is declared for the opposite side, if that set is closed.
    fn closed_range(&self, slot: SlotId, side: Side) -> Option<Val> {
        let declared = self.declared(slot);
        let set = declared.set(declared.partner_place(side))?;
        self.engine.world().store.catalogue.closed_sets.contains_key(&set).then_some(set)
    }

    /// Returns the sides on which having one partner denies all other members of a closed set, each
    /// with that set.
    fn exclusive(&self, slot: SlotId) -> Vec<(Side, Val)> {
        let sides =
            Side::BOTH.into_iter().filter(|side| self.declared(slot).at_most_one[side.place()]);
        sides.filter_map(|side| Some((side, self.closed_range(slot, side)?))).collect()
    }

    pub fn is_denied_by_a_facet(&self, slot: SlotId) -> bool {
        self.inverse_family(slot)
            .iter()
            .any(|&(slot, _)| self.declared(slot).asymmetric || !self.exclusive(slot).is_empty())
    }

    pub fn facets(&mut self, rel: RelId) -> Exported<Vec<Clause>> {
        let slot = rel.slot();
        let [x, y, z] = [0, 1, 2].map(var);
        let declared = self.declared(slot);
        let mut clauses = Vec::new();
        let source: Rc<str> = format!("a facet of {}", self.slot_source(slot)).into();
        let positive = self.rel(Key::Slot(slot.positive()));
        for inverse in
            declared.inverses.iter().copied().chain((slot == SlotId::DISJOINT).then_some(slot))
        {
            clauses.push(Clause::new(
                &[x, y],
                [self.rel(Key::Slot(inverse.signed(rel.sign()))).of(&[y, x])],
                &source,
            ));
        }
        if rel.sign() == Sign::Negative {
            if declared.asymmetric {
                clauses.push(Clause::new(&[x, y], [positive.of(&[y, x])], &source));
            }
            for (side, range) in self.exclusive(slot) {
                if declared.is_wide() {
                    clauses.push(self.other_values_denied(slot, range, &source));
                    continue;
                }
                let pair = |partner| if side == Side::Frame { [x, partner] } else { [partner, x] };
                let found = [positive.of(&pair(y)), self.rel(Key::Members(range)).of(&[z])];
                clauses.push(
                    Clause::new(&pair(z), found, &source)
                        .and(Condition::Test(Test::equal(y, z, false))),
                );
            }
            return Ok(clauses);
        }
        if Side::BOTH.into_iter().any(|side| self.may_eliminate(slot, side)) {
            let why = "it is `total` over a closed set, so a value may follow from the denial of all others";
            return Err(unsupported(&self.slot_source(slot), why));
        }
        for &narrower in self.engine.world().store.profiles.slots_implying(slot) {
            clauses.push(Clause::new(
                &[x, y],
                [self.rel(Key::Slot(narrower.positive())).of(&[x, y])],
                &source,
            ));
        }
        if declared.transitive || slot == SlotId::SUBSET {
            let source = format!("the transitivity of {}", self.slot_source(slot)).into();
            clauses.push(Clause::new(
                &[x, z],
                [positive.of(&[x, y]), positive.of(&[y, z])],
                &source,
            ));
        }
        Ok(clauses)
    }

    /// Returns the clause by which a value of a wide slot denies the other members of its range.
    fn other_values_denied(&mut self, slot: SlotId, range: Val, source: &Rc<str>) -> Clause {
        let last = self.declared(slot).partner_place(Side::Frame);
        let [value, other] = [last, last + 1].map(var);
        let with = |value| Vec::from_iter((0..last).map(var).chain([value]));
        let found = [
            self.rel(Key::Slot(slot.positive())).of(&with(value)),
            self.rel(Key::Members(range)).of(&[other]),
        ];
        Clause::new(&with(other), found, source)
            .and(Condition::Test(Test::equal(value, other, false)))
    }

    /// Whether every key of a wide slot has a told value, and all its sets are closed.
    fn is_told_for_every_key(&self, slot: SlotId) -> bool {
        let store = &self.engine.world().store;
        let last = self.declared(slot).partner_place(Side::Frame);
        let told = store.facts.live(slot.positive()).filter(|&fact| store.facts.is_told(fact));
        let keys: FxHashSet<_> = told.map(|fact| &store.facts.tuple(fact)[..last]).collect();
        let is_ordinary = |key: &&[Val]| !key.iter().any(|&it| store.coreference.is_unknown(it));
        let size = (0..last).try_fold(1_usize, |size, place| {
            size.checked_mul(store.profiles.closed_range(slot, place)?.1.members().len())
        });
        size == Some(keys.into_iter().filter(is_ordinary).count())
    }

    /// Whether `total` could conclude a fact by elimination. It cannot if a partner was told for
    /// every member of a closed domain.
    fn may_eliminate(&self, slot: SlotId, side: Side) -> bool {
        if !self.declared(slot).at_least_one[side.place()]
            || self.closed_range(slot, side).is_none()
        {
            return false;
        }
        if self.declared(slot).is_wide() {
            return !self.is_told_for_every_key(slot);
        }
        let store = &self.engine.world().store;
        let mut partnered = FxHashSet::default();
        for (slot, flipped) in self.inverse_family(slot) {
            let told = store.facts.live(slot.positive()).filter(|&fact| store.facts.is_told(fact));
            partnered
                .extend(told.map(|fact| store.facts.tuple(fact)[side.flipped(flipped).place()]));
        }
        let domain =
            self.closed_range(slot, side.other()).map(|set| &store.catalogue.closed_sets[&set]);
        domain
            .is_none_or(|domain| !domain.members().iter().all(|member| partnered.contains(member)))
    }
}
