use rustc_hash::FxHashSet;

use super::rules::guidance;
use super::state::Engine;
use super::tms::carryover::Carryover;
use super::world::{World, WorldMark};
use crate::store::{Undo, Vocabulary};

/// For after a rollback.
fn invalidate_carryover(words: &Vocabulary, world: &World, carryover: &mut Carryover) {
    carryover.undefined.clear();
    if carryover.strata.as_ref().is_some_and(|strata| !strata.is_of(words, world)) {
        carryover.strata = None;
    }
    carryover.must_search_queues = true;
    carryover.needed = FxHashSet::default();
}

pub fn rollback(engine: &mut Engine, mark: WorldMark) {
    engine.world.rollback(mark);
    engine.work.goals.forget();
    while engine.work.clues.next().is_some() {}
    invalidate_carryover(&engine.words, &engine.world, &mut engine.carryover);
    guidance::roll_guides_back(&mut engine.world, &mut engine.guidance);
}
