//! Looks for a built-in inference or a clue that still gives a withdrawn fact.
//!
//! It mostly does so by putting the possible premises back on the agenda. The world was closed
//! under these inferences, so all that they find again was there before.

use super::{coreference, inference, partners, taxonomy, wide};
use crate::engine::clues::propagation;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::work::{Pass, Work};
use crate::store::{BuiltIn, FactId, Mask, RelId, Side, SlotId, Store, Tuple, Val};
use crate::syntax::ast::Sign;

/// Derives a withdrawn fact again, or schedules the inferences and clues that could.
pub fn rederive_by_built_ins(engine: &mut Engine, deleted: FactId) -> Run {
    for twin in engine.world.store.coreference.twins(deleted).to_vec() {
        if engine.world.store.facts[twin.rel].is_retired(twin.row) {
            coreference::rewrite(engine, twin)?;
        }
    }
    let rel = deleted.rel;
    let slot = deleted.rel.slot();
    let store = &engine.world.store;
    let tuple = store.coreference.roots(store.facts.tuple(deleted));
    if engine.world.program.flags(rel).read_by_clues {
        propagation::mark_clues_dirty(
            &engine.words,
            &engine.world.clues,
            &mut engine.work,
            rel,
            &tuple,
        );
    }
    let &[frame, value] = &tuple[..] else { return wide::rederive(engine, rel, &tuple) };
    let store = &engine.world.store;
    if rel.sign() == Sign::Positive {
        for source in store.profiles.slots_implying(slot) {
            requeue(store, &mut engine.work, source.positive(), &tuple);
        }
    }
    if let Some(mirror) = rel.mirror() {
        requeue(store, &mut engine.work, mirror, &[value, frame]);
    }
    match rel {
        RelId::ISA => rederive_isa(engine, frame, value),
        RelId::SUBSET => rederive_by_chain(engine, rel, rel, BuiltIn::Inherit, frame, value),
        _ if slot == SlotId::SAME || slot == SlotId::DISJOINT => {
            requeue(store, &mut engine.work, rel, &[value, frame]);
            if rel == RelId::SAME {
                let mentions = tuple.iter().flat_map(|&it| store.coreference.mentions(it));
                engine.work.built_ins.extend(mentions.map(|&fact| (fact, Pass::Again)));
            }
            Ok(())
        }
        _ if rel == SlotId::ISA.negative() => {
            requeue_matching(
                &mut engine.world.store,
                &mut engine.work,
                RelId::ISA,
                0,
                frame,
                false,
            );
            Ok(())
        }
        _ => rederive_by_facets(engine, rel, frame, value),
    }
}

/// Puts a fact back on the agenda of the built-in inferences, if it is stored.
fn requeue(store: &Store, work: &mut Work, rel: RelId, tuple: &[Val]) {
    work.built_ins.extend(store.facts.find(rel, tuple).map(|fact| (fact, Pass::Again)));
}

/// Looks for other support for `isa(frame, set)`: the set's list, a slot's declared set, or a
/// subset.
fn rederive_isa(engine: &mut Engine, frame: Val, set: Val) -> Run {
    let Store { catalogue, profiles, .. } = &engine.world.store;
    if catalogue.closed_sets.get(&set).is_some_and(|closed| closed.lists(frame)) {
        return taxonomy::list_member(engine, frame, set);
    }
    let typed = profiles
        .slots_typed_by(set)
        .iter()
        .filter_map(|slot| Some((*slot, catalogue.slots.get(slot)?.clone())));
    for (slot, declared) in typed.collect::<Vec<_>>() {
        for (place, _) in
            declared.sets.iter().flatten().enumerate().filter(|&(_, &its_set)| its_set == Some(set))
        {
            requeue_matching(
                &mut engine.world.store,
                &mut engine.work,
                slot.positive(),
                place,
                frame,
                true,
            );
        }
    }
    rederive_by_chain(engine, RelId::ISA, RelId::SUBSET, BuiltIn::Inherit, frame, set)
}

/// Requeues each fact of a relation that has this frame at one place, or with `just_one` only the
/// first.
fn requeue_matching(
    store: &mut Store,
    work: &mut Work,
    rel: RelId,
    place: usize,
    frame: Val,
    just_one: bool,
) {
    let facts = &mut store.facts;
    let index = facts.index_on(rel, Mask::only(place));
    let relation = &facts[rel];
    let rows = relation
        .group(index, &Tuple::from_elem(frame, relation.width()))
        .filter(|entry| relation.is_live(entry.row));
    let rows = rows.take(if just_one { 1 } else { usize::MAX });
    work.built_ins.extend(rows.map(|entry| (FactId { rel, row: entry.row }, Pass::Again)));
}

/// Derives `rel(frame, end)` if there is some value with `rel(frame, value)` and
/// `then(value, end)`.
fn rederive_by_chain(
    engine: &mut Engine,
    rel: RelId,
    then: RelId,
    built_in: BuiltIn,
    frame: Val,
    end: Val,
) -> Run {
    let facts = &engine.world.store.facts;
    let values = inference::facts_with_values(&engine.world.store, rel, frame);
    engine.work.meter.step(values.len())?;
    let way = values
        .into_iter()
        .find_map(|(first, middle)| Some([first, facts.find(then, &[middle, end])?]));
    way.map_or(Ok(()), |premises| {
        inference::derive(engine, rel, &[frame, end], built_in, then.slot(), &premises)
    })
}

/// Looks for other support for a binary fact among the facets of its slot.
fn rederive_by_facets(engine: &mut Engine, rel: RelId, frame: Val, value: Val) -> Run {
    let slot = rel.slot();
    let pair = [frame, value];
    let Some(profile) = engine.world.store.profiles.get(slot).cloned() else { return Ok(()) };
    let declared = &profile.own().declared;
    for inverse in &declared.inverses {
        requeue(&engine.world.store, &mut engine.work, inverse.signed(rel.sign()), &[value, frame]);
    }
    if rel.sign() == Sign::Positive {
        if declared.transitive {
            rederive_by_chain(engine, rel, rel, BuiltIn::Transitive, frame, value)?;
        }
        return partners::find_last_partners_of_pair(engine, &profile, pair);
    }
    if declared.asymmetric {
        requeue(&engine.world.store, &mut engine.work, slot.positive(), &[value, frame]);
    }
    for side in Side::BOTH.into_iter().filter(|&side| profile.own().denies(side).is_some()) {
        if engine.world.store.coreference.has_unknowns() {
            let store = &mut engine.world.store;
            let place = side.place();
            requeue_matching(store, &mut engine.work, slot.positive(), place, pair[place], false);
        }
    }
    partners::materialise_denial(engine, &profile, &pair)?;
    // The denial may have been a premise of a last partner, and may still hold as a virtual fact.
    partners::find_last_partners_of_pair(engine, &profile, pair)
}
