//! Applies a new declaration to the facts that are already stored, and to the rules that are
//! waiting.

use std::sync::Arc;

use super::{inference, taxonomy, wide};
use crate::engine::halt::Run;
use crate::engine::rules::installation;
use crate::engine::state::Engine;
use crate::engine::work::{Pass, Work};
use crate::engine::world::World;
use crate::store::{Mask, Profile, RelId, Side, SlotId, Tuple};

/// Applies the declarations of a slot and of its inverses afresh.
pub fn reconsider(world: &mut World, work: &mut Work, slot: SlotId) -> Run {
    let kin = world.store.catalogue.kin(slot);
    kin.iter().for_each(|&slot| refresh_profile(world, slot));
    for slot in kin {
        for rel in [slot.positive(), slot.negative()] {
            if world.program.flags(rel).may_rest_on_proviso {
                let concluded = installation::concluded_from(world, rel);
                installation::spread_lapsing(world, concluded);
            }
        }
        inference::review(&world.store, work, slot.positive(), Pass::Again);
        inference::review(&world.store, work, slot.negative(), Pass::Again);
        let declared = world.store.catalogue.slots.get(&slot).cloned().unwrap_or_default();
        let total = Side::BOTH.into_iter().filter(|side| declared.at_least_one[side.place()]);
        let places = total.flat_map(|side| declared.subject_places(side));
        for domain in places.filter_map(|place| declared.set(place)) {
            taxonomy::watch(world, work, Some(domain));
            let members = taxonomy::stored_members(&world.store, domain);
            work.built_ins.extend(members.into_iter().map(|(isa, _)| (isa, Pass::Again)));
        }
    }
    Ok(())
}

/// Stores those of the goals that a declaration has made virtual facts, so that they wake the rules
/// that wait on them. A virtual fact would start no rule otherwise.
pub fn store_virtual(engine: &mut Engine, goals: &[(RelId, Tuple)]) -> Run {
    for (rel, goal) in goals {
        let Some((tuple, basis)) = engine.world.store.virtual_fact(*rel, goal) else { continue };
        // The fact goes in the slot that has the declaration, and inverses carry it from there.
        let declaring =
            engine.world.store.profiles.get(rel.slot()).map(|profile| &profile.kin[basis.relative]);
        let (slot, tuple) = match declaring {
            Some(its) => (its.slot, its.orient(&tuple)),
            None => (rel.slot(), tuple),
        };
        inference::derive(engine, slot.negative(), &tuple, basis.built_in, slot, &[])?;
    }
    Ok(())
}

/// Brings a slot's profile and relation flags up to date with the catalogue.
fn refresh_profile(world: &mut World, slot: SlotId) {
    let World { store, program, .. } = world;
    let profile = Arc::new(Profile::new(&store.catalogue, slot));
    let declared = &profile.own().declared;
    let has_virtual_facts = profile
        .kin
        .iter()
        .any(|its| its.declared.irreflexive || its.closed.iter().any(Option::is_some));
    let has_lazy_facts =
        profile.kin.iter().any(|its| Side::BOTH.iter().any(|&side| its.denies(side).is_some()));
    for rel in [slot.positive(), slot.negative()] {
        program.set_flags(rel, |flags| {
            flags.has_built_ins = true;
            flags.grows = true;
            flags.askable = declared.askable;
        });
    }
    program.set_flags(slot.negative(), |flags| {
        flags.has_virtual_facts = has_virtual_facts;
        flags.has_lazy_facts = has_lazy_facts;
    });
    for implied in &declared.implies {
        program.set_flags(implied.positive(), |flags| {
            (flags.has_built_ins, flags.grows) = (true, true)
        });
    }
    if declared.at_most_one[Side::Value.place()] {
        store.facts.index_on(slot.positive(), Mask::only(1));
    }
    if declared.is_wide() {
        wide::build_index(store, profile.own());
    }
    store.profiles.set(profile);
}
