//! Reads an instance of a clue against the store. Truth values go up from its literals, and what is
//! forced comes back down to them.

use super::ground::Ground;
use super::state::{Clues, InstanceId};
use crate::engine::halt::{Clash, Halt, Run, SignedTuple};
use crate::engine::insertion;
use crate::engine::state::Engine;
use crate::engine::tms::premises::{self, Premise};
use crate::engine::tms::work::Conflict;
use crate::engine::trace::Event;
use crate::engine::work::Work;
use crate::engine::world::World;
use crate::store::{FactId, Hidden, Note, RelId, Store, Val, Vocabulary};

/// A literal that is forced, with the facts that force it.
type Forced = (SignedTuple, Vec<FactId>);

/// Reads an instance, and stores the literals that it forces. A false instance is a contradiction.
pub fn propagate(engine: &mut Engine, id: InstanceId) -> Run {
    let (clue, ground) = engine.world.clues.instance(id).clone();
    engine.work.meter.step(1 + ground.parts().len())?;
    let mut forced = Vec::new();
    match clue_value(&engine.world, &ground) {
        _ if !engine.world.clues.is_in_force(clue) => {}
        Some(true) => {}
        Some(false) if !engine.world.standing.is_empty() => {
            engine.work.tms.conflicts.push(Conflict::Clue(id))
        }
        Some(false) => {
            return clue_clash(&engine.world, id)
                .map_or(Ok(()), |clash| Halt::Contradiction(clash).stop());
        }
        None => force(&engine.world, &ground, true, &mut Vec::new(), &mut forced),
    }
    for ((rel, tuple), premises) in forced {
        let facts = &mut engine.world.store.facts;
        if !facts[rel].contains(&tuple) {
            engine.work.meter.step(premises.len())?;
            let support = facts.add_note(Note::Clue { clue, premises: distinct(premises) });
            engine.work.trace.record(|| {
                Event::Clued(engine.world.clues.get(clue).clone(), (rel, tuple.clone()))
            });
            insertion::store_fact(engine, rel, &tuple, support, false)?;
        }
    }
    Ok(())
}

/// Schedules the instances that may read a fact which has been added or removed.
pub fn mark_clues_dirty(
    words: &Vocabulary,
    clues: &Clues,
    work: &mut Work,
    rel: RelId,
    tuple: &[Val],
) {
    let slot = if let Some(Hidden::Absent(of)) = words.hidden(rel.slot()) {
        of.slot()
    } else {
        rel.slot()
    };
    work.clues.add(clues.readers_of(slot, tuple));
}

/// Returns the contradiction, if the known facts make an instance false.
pub fn clue_clash(world: &World, id: InstanceId) -> Option<Clash> {
    let (clue, ground) = world.clues.instance(id);
    let mut premises = Vec::new();
    (clue_value(world, ground) == Some(false)).then(|| {
        add_reasons(world, ground, false, &mut premises);
        Clash::Clue { clue: *clue, premises: distinct(premises) }
    })
}

/// Returns the value of a ground formula, if the known facts settle it.
pub fn clue_value(world: &World, ground: &Ground) -> Option<bool> {
    match ground {
        Ground::Truth(value) => Some(*value),
        Ground::Literal(rel, tuple) => clue_reading(world, *rel, tuple).map(|(value, _)| value),
        Ground::Iff(sides) => Some(clue_value(world, &sides[0])? == clue_value(world, &sides[1])?),
        Ground::AtLeast(count, parts) => {
            // These count the true parts, and the false parts, that would settle the formula.
            let mut wanted = *count;
            let mut spare = parts.len() + 1 - count;
            parts.iter().filter_map(|part| clue_value(world, part)).find(|&value| {
                let left = if value { &mut wanted } else { &mut spare };
                *left -= 1;
                *left == 0
            })
        }
    }
}

/// Returns whether a clue takes a literal to be true or false, with the stored fact that shows it.
/// A virtual fact has none.
pub fn clue_reading(world: &World, rel: RelId, written: &[Val]) -> Option<(bool, Option<FactId>)> {
    let store = &world.store;
    let slot = rel.slot();
    let tuple = store.coreference.roots(written);
    let stored =
        |of: RelId| store.facts.find(of, &tuple).map(|fact| (of == slot.positive(), Some(fact)));
    let virtual_fact =
        |of: RelId| store.virtual_fact(of, &tuple).map(|_| (of == slot.positive(), None));
    let (holds, fact) = stored(slot.positive())
        .or_else(|| stored(slot.negative()))
        .or_else(|| virtual_fact(slot.negative()))
        .or_else(|| virtual_fact(slot.positive()))
        .or_else(|| world.clues.absence(slot).and_then(stored))?;
    Some((holds == (rel == slot.positive()), fact))
}

/// Adds to `forced` the literals that must hold for a formula to have this value. The formula has
/// no value yet, and `premises` are the facts that require this one.
fn force(
    world: &World,
    ground: &Ground,
    value: bool,
    premises: &mut Vec<FactId>,
    forced: &mut Vec<Forced>,
) {
    let given = premises.len();
    match ground {
        Ground::Truth(_) => {}
        Ground::Literal(rel, tuple) => {
            let rel = if value { *rel } else { rel.opposite() };
            // Only what is told, and its own rules, can add to a `complete` slot, so a clue does
            // not.
            if rel != rel.slot().positive() || world.clues.absence(rel.slot()).is_none() {
                add_merge_links(&world.store, tuple, premises);
                forced.push(((rel, world.store.coreference.roots(tuple)), premises.clone()));
            }
        }
        Ground::Iff(sides) => {
            if let Some((at, known)) =
                (0..2).find_map(|at| Some((at, clue_value(world, &sides[at])?)))
            {
                add_reasons(world, &sides[at], known, premises);
                force(world, &sides[1 - at], known == value, premises, forced);
            }
        }
        Ground::AtLeast(count, parts) => {
            let values: smallvec::SmallVec<[_; 16]> =
                parts.iter().map(|part| clue_value(world, part)).collect();
            let with = |wanted| {
                parts.iter().zip(&values).filter(move |(_, its)| **its == wanted).map(|(it, _)| it)
            };
            let may_differ = if value { parts.len() - count } else { count - 1 };
            if with(Some(!value)).count() == may_differ {
                with(Some(!value)).for_each(|part| add_reasons(world, part, !value, premises));
                with(None).for_each(|part| force(world, part, value, premises, forced));
            }
        }
    }
    premises.truncate(given);
}

/// Adds the `same` facts that lead from each frame, as it was written, to its root.
fn add_merge_links(store: &Store, written: &[Val], into: &mut Vec<FactId>) {
    let links = written
        .iter()
        .flat_map(|&val| premises::merge_links(store, val, store.coreference.find(val)));
    into.extend(links.filter_map(Premise::stored));
}

/// Adds the facts that give a formula this value.
fn add_reasons(world: &World, ground: &Ground, value: bool, into: &mut Vec<FactId>) {
    match ground {
        Ground::Truth(_) => {}
        Ground::Literal(rel, tuple) => {
            into.extend(clue_reading(world, *rel, tuple).and_then(|(_, fact)| fact));
            add_merge_links(&world.store, tuple, into);
        }
        Ground::Iff(sides) => {
            let left = clue_value(world, &sides[0]) == Some(true);
            add_reasons(world, &sides[0], left, into);
            add_reasons(world, &sides[1], left == value, into);
        }
        Ground::AtLeast(count, parts) => {
            let those = parts.iter().filter(|part| clue_value(world, part) == Some(value));
            let enough = if value { *count } else { parts.len() + 1 - count };
            those.take(enough).for_each(|part| add_reasons(world, part, value, into));
        }
    }
}

/// Drops the repeats from a list of facts, and keeps their order.
fn distinct(mut facts: Vec<FactId>) -> Box<[FactId]> {
    let mut met = rustc_hash::FxHashSet::default();
    facts.retain(|&fact| met.insert(fact));
    facts.into()
}
