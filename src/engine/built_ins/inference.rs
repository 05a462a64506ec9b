//! The helpers that the built-in inferences share: storing a conclusion, and following chains.
//!
//! In `subset` or a transitive slot, a *link* is a fact that transitivity did not give.

use crate::engine::halt::Run;
use crate::engine::insertion;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::engine::work::{Pass, Work};
use crate::engine::world::World;
use crate::store::{BuiltIn, FactId, Note, RelId, SlotId, Store, Support, Val};

/// Stores what a built-in inference concludes, unless it is already stored. `slot` is the slot that
/// has the declaration, and there are at most two `premises`.
pub fn derive(
    engine: &mut Engine,
    rel: RelId,
    tuple: &[Val],
    built_in: BuiltIn,
    slot: SlotId,
    premises: &[FactId],
) -> Run {
    let facts = &mut engine.world.store.facts;
    if facts[rel].contains(tuple) {
        return engine.work.meter.step(1);
    }
    let support = match built_in {
        BuiltIn::Listed => Support::LISTED,
        BuiltIn::Member => Support::MIRRORED,
        _ => facts.add_note(Note::BuiltIn {
            built_in,
            slot,
            premises: [0, 1].map(|at| premises.get(at).copied()),
        }),
    };
    if built_in != BuiltIn::Member && !engine.work.is_materialising {
        engine.work.trace.record(|| Event::Declared(built_in, slot, (rel, tuple.into())));
    }
    insertion::store_fact(engine, rel, tuple, support, false).map(drop)
}

/// Stores the negation of a fact if that holds as a virtual fact, which brings out the
/// contradiction. If it is an inverse that has the declaration, this is left to the fact's own
/// inverse.
pub fn deny_if_virtual(engine: &mut Engine, fact: FactId, tuple: &[Val]) -> Run {
    match engine.world.store.virtual_fact(fact.rel.opposite(), tuple) {
        Some((_, basis)) if basis.relative == 0 => {
            derive(engine, fact.rel.opposite(), tuple, basis.built_in, fact.rel.slot(), &[])
        }
        _ => Ok(()),
    }
}

/// Puts every fact of a relation on the agenda of the built-in inferences.
pub fn review(store: &Store, work: &mut Work, rel: RelId, pass: Pass) {
    work.built_ins.extend(store.facts.live(rel).map(|fact| (fact, pass)));
}

/// Returns the live facts of a binary frame-slot, each with its value.
pub fn facts_with_values(store: &Store, rel: RelId, frame: Val) -> Vec<(FactId, Val)> {
    store.facts[rel]
        .values(frame)
        .map(|entry| (FactId { rel, row: entry.row }, entry.value))
        .collect()
}

/// Records a fact as a link of a chain, unless `built_in` made it out of other links. Returns true
/// if the fact is a link.
pub fn record_link(
    world: &mut World,
    fact: FactId,
    value: Val,
    built_in: BuiltIn,
    pass: Pass,
) -> bool {
    let facts = &world.store.facts;
    let chained = matches!(facts.note(facts.support(fact)), Some(Note::BuiltIn { built_in: by, .. }) if *by == built_in);
    if pass == Pass::AsLink || pass == Pass::First && !chained {
        world.built_ins.add_link(&facts[fact.rel], fact, value);
    }
    pass == Pass::AsLink || !chained
}

/// Returns the live links that end at a frame, each with its start.
pub fn links_to(world: &World, rel: RelId, end: Val) -> Vec<(FactId, Val)> {
    let World { store, built_ins, .. } = world;
    let relation = &store.facts[rel];
    let rows =
        built_ins.links_ending_at(rel.slot(), end).iter().filter(|&&row| relation.is_live(row));
    rows.map(|&row| (FactId { rel, row }, relation.tuple(row)[0])).collect()
}
