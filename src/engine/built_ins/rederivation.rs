//! When a fact is withdrawn, has the laws look again at whatever else could give it.
//!
//! The world was closed under the laws, so all that they find again was there before.

use super::{coreference, inference, partners, taxonomy};
use crate::engine::clues::propagation;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::work::{Pass, Work};
use crate::store::{BuiltIn, FactId, Mask, RelId, Side, SlotId, Store, Tuple, Val};
use crate::syntax::ast::Sign;

fn recall(store: &Store, work: &mut Work, rel: RelId, tuple: &[Val]) {
    work.built_ins.extend(store.facts.find(rel, tuple).map(|fact| (fact, Pass::Again)));
}

/// Each fact of a relation that has this frame at one place, or with `just_one` only the first.
fn recall_with(store: &mut Store, work: &mut Work, rel: RelId, place: usize, frame: Val, just_one: bool) {
    let facts = &mut store.facts;
    let (index, relation) = (facts.index_on(rel, Mask::only(place)), &facts[rel]);
    let rows =
        relation.group(index, &Tuple::from_elem(frame, relation.width())).filter(|entry| relation.is_live(entry.row));
    let rows = rows.take(if just_one { 1 } else { usize::MAX });
    work.built_ins.extend(rows.map(|entry| (FactId { rel, row: entry.row }, Pass::Again)));
}

/// Looks for a way to `end` through some other value of the frame.
fn rechain(engine: &mut Engine, rel: RelId, then: RelId, built_in: BuiltIn, frame: Val, end: Val) -> Run {
    let (facts, values) = (&engine.world.store.facts, inference::facts_with_values(&engine.world.store, rel, frame));
    engine.work.meter.step(values.len())?;
    let way = values.into_iter().find_map(|(first, middle)| Some([first, facts.find(then, &[middle, end])?]));
    way.map_or(Ok(()), |premises| inference::derive(engine, rel, &[frame, end], built_in, then.slot(), &premises))
}

pub fn rederive_by_built_ins(engine: &mut Engine, deleted: FactId) -> Run {
    for twin in engine.world.store.coreference.twins(deleted).to_vec() {
        if engine.world.store.facts[twin.rel].is_retired(twin.row) {
            coreference::rewrite(engine, twin)?;
        }
    }
    let (rel, slot, store) = (deleted.rel, deleted.rel.slot(), &engine.world.store);
    let tuple = store.coreference.roots(store.facts.tuple(deleted));
    if engine.world.program.flags(rel).clued {
        propagation::mark_clues_dirty(&engine.words, &engine.world.clues, &mut engine.work, rel, &tuple);
    }
    let &[frame, value] = &tuple[..] else { return Ok(()) };
    for source in
        engine.world.store.profiles.slots_implying(slot).to_vec().into_iter().filter(|_| rel.sign() == Sign::Positive)
    {
        recall(&engine.world.store, &mut engine.work, source.positive(), &tuple);
    }
    if let Some(mirror) = rel.mirror() {
        recall(&engine.world.store, &mut engine.work, mirror, &[value, frame]);
    }
    match rel {
        RelId::ISA => recall_isa(engine, frame, value),
        RelId::SUBSET => rechain(engine, rel, rel, BuiltIn::Climb, frame, value),
        _ if slot == SlotId::SAME || slot == SlotId::DISJOINT => {
            recall(&engine.world.store, &mut engine.work, rel, &[value, frame]);
            let mentions =
                tuple.iter().filter(|_| rel == RelId::SAME).flat_map(|&it| engine.world.store.coreference.mentions(it));
            engine.work.built_ins.extend(mentions.map(|&fact| (fact, Pass::Again)));
            Ok(())
        }
        _ if rel == SlotId::ISA.negative() => {
            recall_with(&mut engine.world.store, &mut engine.work, RelId::ISA, 0, frame, false);
            Ok(())
        }
        _ => recall_facets(engine, rel, frame, value),
    }
}

fn recall_isa(engine: &mut Engine, frame: Val, set: Val) -> Run {
    let catalogue = &engine.world.store.catalogue;
    if catalogue.closed_sets.get(&set).is_some_and(|closed| closed.lists(frame)) {
        return taxonomy::list_member(engine, frame, set);
    }
    let typed = engine
        .world
        .store
        .profiles
        .slots_typed_by(set)
        .iter()
        .filter_map(|slot| Some((*slot, catalogue.slots.get(slot)?.clone())));
    for (slot, declared) in typed.collect::<Vec<_>>() {
        for (place, _) in declared.sets.iter().flatten().enumerate().filter(|&(_, &its_set)| its_set == Some(set)) {
            recall_with(&mut engine.world.store, &mut engine.work, slot.positive(), place, frame, true);
        }
    }
    rechain(engine, RelId::ISA, RelId::SUBSET, BuiltIn::Climb, frame, set)
}

fn recall_facets(engine: &mut Engine, rel: RelId, frame: Val, value: Val) -> Run {
    let (slot, pair) = (rel.slot(), [frame, value]);
    let Some(profile) = engine.world.store.profiles.get(slot).cloned() else { return Ok(()) };
    let declared = &profile.own().declared;
    declared
        .inverses
        .iter()
        .for_each(|inverse| recall(&engine.world.store, &mut engine.work, inverse.signed(rel.sign()), &[value, frame]));
    if rel.sign() == Sign::Positive {
        if declared.transitive {
            rechain(engine, rel, rel, BuiltIn::Transitive, frame, value)?;
        }
        return Side::BOTH
            .into_iter()
            .try_for_each(|side| partners::find_last_partner(engine, &profile, side, pair[side.place()]));
    }
    if declared.asymmetric {
        recall(&engine.world.store, &mut engine.work, slot.positive(), &[value, frame]);
    }
    for side in Side::BOTH.into_iter().filter(|&side| profile.own().denies(side).is_some()) {
        if engine.world.store.coreference.has_unknowns() {
            recall_with(
                &mut engine.world.store,
                &mut engine.work,
                slot.positive(),
                side.place(),
                pair[side.place()],
                false,
            );
        }
    }
    partners::materialise_denial(engine, &profile, &pair)?;
    // It may have been a premise of the last partner, and be evident still.
    Side::BOTH.into_iter().try_for_each(|side| partners::find_last_partner(engine, &profile, side, pair[side.place()]))
}
