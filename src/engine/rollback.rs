//! Takes the world back to a mark, and drops whatever outside the world depended on what is undone.

use rustc_hash::FxHashSet;

use super::rules::guidance;
use super::state::Engine;
use super::tms::carryover::Carryover;
use super::world::{World, WorldMark};
use crate::store::{Undo, Vocabulary};

/// Undoes all that has changed in the world since the mark.
pub fn rollback(engine: &mut Engine, mark: WorldMark) {
    engine.world.rollback(mark);
    // Finished goals and scheduled clue instances refer to facts that may be gone.
    engine.work.goals.forget();
    while engine.work.clues.next().is_some() {}
    invalidate_carryover(&engine.words, &engine.world, &mut engine.carryover);
    guidance::roll_guides_back(&mut engine.world, &mut engine.guidance);
}

/// Clears what earlier operations have carried over, since it may refer to facts, nodes and rules
/// that a rollback removes.
fn invalidate_carryover(words: &Vocabulary, world: &World, carryover: &mut Carryover) {
    carryover.undefined.clear();
    if carryover.strata.as_ref().is_some_and(|strata| !strata.is_of(words, world)) {
        carryover.strata = None;
    }
    carryover.unsubsumed.take_if(|it| !it.is_of(world));
    carryover.must_search_queues = true;
    carryover.needed = FxHashSet::default();
}
