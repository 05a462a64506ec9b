//! Adds the instances of a clue to the world, and prepares the slots that they read.
//!
//! A clue takes a *settled* slot to be false wherever it is not found. It reads that absence
//! through the same proviso as `unless` does.

use rustc_hash::FxHashSet;

use super::ground::Ground;
use super::state::InstanceId;
use crate::compile::Step;
use crate::engine::built_ins::lazy;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::tms::node::Asker;
use crate::engine::work::Work;
use crate::engine::world::World;
use crate::store::{ClueNo, RelId, SlotId};

/// Prepares a slot to be read by clues: its lazy facts are kept stored, and each change to it is
/// reported.
pub fn read_slot(engine: &mut Engine, slot: SlotId) -> Run {
    if engine.world.clues.slots().contains(&slot) {
        return Ok(());
    }
    for rel in [slot.positive(), slot.negative()] {
        lazy::keep_materialised(engine, rel, None)?;
        engine.world.program.set_flags(rel, |it| {
            (it.read_by_clues, it.has_built_ins, it.grows) = (true, true, true)
        });
    }
    engine.world.clues.add_slot(slot);
    update_absence(engine, slot);
    Ok(())
}

/// Adds an instance of a clue, and schedules its first reading.
pub fn add_instance(world: &mut World, work: &mut Work, clue: ClueNo, ground: Ground) {
    let id = world.clues.add_instance(clue, ground, &world.store.coreference);
    if world.clues.newest_names_an_unknown(id) {
        for rel in [RelId::SAME, RelId::NOT_SAME] {
            world.program.set_flags(rel, |it| it.read_by_clues = true);
        }
    }
    start_instance(world, work, id);
}

/// Whether a slot is `complete` and rests only on such slots, so that no supposition about other
/// slots can add to it.
pub fn is_settled_slot(world: &World, slot: SlotId) -> bool {
    let catalogue = &world.store.catalogue;
    let mut met = FxHashSet::from_iter([slot]);
    let mut next = vec![slot];
    while let Some(slot) = next.pop() {
        if !world.store.profiles.is_complete(slot) {
            return false;
        }
        let mut sources = world.store.catalogue.kin(slot);
        sources.extend(world.store.profiles.slots_implying(slot));
        let rules = world.program.rules().map(|(_, rule)| rule);
        let rules =
            rules.filter(|rule| rule.conclusions.iter().any(|atom| atom.rel == slot.positive()));
        for atom in rules.flat_map(|rule| rule.steps.iter().filter_map(Step::atom)) {
            let set =
                atom.args.get(usize::from(atom.rel == RelId::ISA)).and_then(|arg| arg.as_const());
            match atom.rel {
                RelId::ISA | RelId::MEMBER
                    if set.is_some_and(|set| catalogue.closed_sets.contains_key(&set)) => {}
                rel if rel == rel.slot().positive() => sources.push(rel.slot()),
                _ => return false,
            }
        }
        next.extend(sources.into_iter().filter(|&source| met.insert(source)));
    }
    true
}

/// Reads the clues again where a new rule or declaration may have changed which slots are settled.
/// With `declared` they are always read again, since a declaration may also have added virtual
/// facts.
pub fn review_clues(engine: &mut Engine, declared: bool) {
    let slots = engine.world.clues.slots().to_vec();
    if slots.into_iter().filter(|&slot| update_absence(engine, slot)).count() > 0 || declared {
        for id in engine.world.clues.ids() {
            start_instance(&mut engine.world, &mut engine.work, id);
        }
    }
}

/// Gives a slot its proviso for absence if it is settled, and takes that away if not. Returns true
/// if this changed anything.
fn update_absence(engine: &mut Engine, slot: SlotId) -> bool {
    let is_settled = is_settled_slot(&engine.world, slot);
    if is_settled == engine.world.clues.absence(slot).is_some() {
        return false;
    }
    let absent = is_settled.then(|| engine.compiler().absent(slot.positive()));
    if let Some(absent) = absent {
        engine
            .world
            .program
            .set_flags(absent, |it| (it.read_by_clues, it.has_built_ins) = (true, true));
    }
    engine.world.clues.set_absence(slot, absent);
    true
}

/// Asks the provisos that an instance reads, which then stand for good, and schedules the instance.
fn start_instance(world: &mut World, work: &mut Work, id: InstanceId) {
    let World { clues, standing, .. } = world;
    for (rel, tuple) in clues.instance(id).1.literals() {
        if let Some(absent) = clues.absence(rel.slot()) {
            standing.demand(&mut work.tms, absent, tuple, Asker::Clue);
        }
    }
    work.clues.add([id]);
}
