//! Draws what follows from `isa`, `member`, `subset` and `disjoint`.
//!
//! What is inherited is stored only for *watched* sets: those that a rule, a partition or a
//! declaration names. A question about any other set climbs the taxonomy when it is asked.

use super::{inference, partners};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::work::{Pass, Work};
use crate::engine::world::World;
use crate::store::{BuiltIn, FactId, Mask, RelId, SlotId, Store, Support, Val};
use crate::syntax::ast::Sign;

/// Draws what follows from a fact of one of the four slots of the taxonomy.
pub fn infer_from_taxonomy(
    engine: &mut Engine,
    fact: FactId,
    frame: Val,
    value: Val,
    pass: Pass,
) -> Run {
    let slot = fact.rel.slot();
    let sign = fact.rel.sign();
    let mirrored = engine.world.store.facts.support(fact) == Support::MIRRORED;
    match slot {
        SlotId::ISA | SlotId::MEMBER if !mirrored => {
            let other = if slot == SlotId::ISA { SlotId::MEMBER } else { SlotId::ISA };
            inference::derive(
                engine,
                other.signed(sign),
                &[value, frame],
                BuiltIn::Member,
                slot,
                &[],
            )?;
        }
        SlotId::DISJOINT => {
            inference::derive(engine, fact.rel, &[value, frame], BuiltIn::Symmetric, slot, &[fact])?
        }
        _ => {}
    }
    match (slot, sign) {
        (SlotId::ISA, Sign::Positive) => infer_from_isa(engine, fact, frame, value)?,
        (SlotId::SUBSET, Sign::Positive) => infer_from_subset(engine, fact, frame, value, pass)?,
        // A denial can clash only with a stored fact, so what the set inherits must be stored.
        (SlotId::ISA | SlotId::SUBSET, Sign::Negative) => {
            watch(&mut engine.world, &mut engine.work, Some(value))
        }
        (SlotId::DISJOINT, Sign::Positive) => {
            watch(&mut engine.world, &mut engine.work, Some(frame));
            for (isa, member) in stored_members(&engine.world.store, frame) {
                let not_isa = SlotId::ISA.negative();
                let premises = [isa, fact];
                inference::derive(
                    engine,
                    not_isa,
                    &[member, value],
                    BuiltIn::Disjoint,
                    slot,
                    &premises,
                )?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// Starts to store all the inherited members and subsets of a set, or of every set if `None`.
pub fn watch(world: &mut World, work: &mut Work, set: Option<Val>) {
    let World { store, built_ins, .. } = world;
    if !built_ins.watch(set) {
        return;
    }
    let Some(set) = set else { return inference::review(store, work, RelId::SUBSET, Pass::Again) };
    let facts = &mut store.facts;
    let by_superset = facts.index_on(RelId::SUBSET, Mask::only(1));
    let below = facts[RelId::SUBSET].group(by_superset, &[Val::free(0), set]);
    work.built_ins
        .extend(below.map(|entry| (FactId { rel: RelId::SUBSET, row: entry.row }, Pass::Again)));
}

/// Returns the stored members of a set, each with its `isa` fact. A member that has only its
/// `member` fact so far is left out, since its `isa` fact will go on the agenda when it is stored.
pub fn stored_members(store: &Store, set: Val) -> Vec<(FactId, Val)> {
    let facts = &store.facts;
    let isa = |member| Some((facts.find(RelId::ISA, &[member, set])?, member));
    facts[RelId::MEMBER].values(set).filter_map(|entry| isa(entry.value)).collect()
}

/// Stores the membership of a frame that a closed set lists.
pub fn list_member(engine: &mut Engine, member: Val, set: Val) -> Run {
    inference::derive(engine, RelId::ISA, &[member, set], BuiltIn::Listed, SlotId::ISA, &[])
}

/// Draws what follows from a frame's joining a set, for the declarations, the rules over slots and
/// the partitions.
fn infer_from_isa(engine: &mut Engine, fact: FactId, frame: Val, set: Val) -> Run {
    if engine.world.store.facts.support(fact) != Support::LISTED {
        inference::deny_if_virtual(engine, fact, &[frame, set])?;
        partners::find_last_member(engine, fact, frame, set)?;
    }
    climb_to_watched(engine, fact, frame, set)?;
    for (disjoint, other) in inference::facts_with_values(&engine.world.store, RelId::DISJOINT, set)
    {
        let not_isa = SlotId::ISA.negative();
        let premises = [fact, disjoint];
        inference::derive(
            engine,
            not_isa,
            &[frame, other],
            BuiltIn::Disjoint,
            SlotId::DISJOINT,
            &premises,
        )?;
    }
    for slot in engine.world.store.profiles.slots_typed_by(set).to_vec() {
        partners::find_last_partners(engine, slot, frame)?;
    }
    for &template in engine.world.templates.over(set) {
        engine.work.tms.due_templates.push((template, frame));
        engine.work.tms.is_active = true;
    }
    if engine.world.store.catalogue.partitions.names_set(set) {
        engine.world.store.requeue_frame(frame);
        engine.work.goals.invalidate_after_operation();
    }
    Ok(())
}

/// Carries an `isa` or `subset` fact up to the watched supersets of `set`.
fn climb_to_watched(engine: &mut Engine, fact: FactId, frame: Val, set: Val) -> Run {
    for (subset, superset) in inference::facts_with_values(&engine.world.store, RelId::SUBSET, set)
    {
        if engine.world.built_ins.is_watched(superset) {
            inference::derive(
                engine,
                fact.rel,
                &[frame, superset],
                BuiltIn::Inherit,
                SlotId::SUBSET,
                &[fact, subset],
            )?;
        }
    }
    Ok(())
}

/// Carries a new `subset` fact upwards, and what is below `set` up to `superset` if that is
/// watched.
fn infer_from_subset(
    engine: &mut Engine,
    fact: FactId,
    set: Val,
    superset: Val,
    pass: Pass,
) -> Run {
    if inference::record_link(&mut engine.world, fact, superset, BuiltIn::Inherit, pass) {
        climb_to_watched(engine, fact, set, superset)?;
    }
    if engine.world.built_ins.is_watched(superset) {
        let subsets = inference::links_to(&engine.world, RelId::SUBSET, set);
        let members = stored_members(&engine.world.store, set);
        for (lower, frame) in subsets.into_iter().chain(members) {
            inference::derive(
                engine,
                lower.rel,
                &[frame, superset],
                BuiltIn::Inherit,
                SlotId::SUBSET,
                &[lower, fact],
            )?;
        }
    }
    Ok(())
}
