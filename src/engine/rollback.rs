use rustc_hash::FxHashSet;

use super::halt::{Halt, Run};
use super::state::Engine;
use super::world::{World, WorldMark};
use crate::engine::rules::guidance;
use crate::engine::tms::carryover::{Memory, Undefined};
use crate::engine::tms::undefined;
use crate::store::{RelId, Undo, Val, Vocabulary};

/// For after a rollback.
fn forget_strata(words: &Vocabulary, world: &World, memory: &mut Memory) {
    memory.undefined.clear();
    if memory.strata.as_ref().is_some_and(|strata| !strata.is_of(words, world)) {
        memory.strata = None;
    }
    memory.unsearched = true;
    memory.needed = FxHashSet::default();
}

/// Fails if a goal has an answer that is neither true nor false.
pub fn check_defined(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Run {
    for at in 0..engine.memory.undefined.len() {
        if let Some(fact) = undefined::undefined_answer(&mut engine.world.store, &engine.memory, at, rel, goal) {
            let Undefined { facts, upper_bound } = engine.memory.undefined.swap_remove(at);
            // The statement fails, so nothing is lost by going back to where the cycle can be read.
            rollback(engine, upper_bound.mark);
            return Halt::Unstratified(undefined::cycle_from(engine, fact, &facts.into_iter().collect())).stop();
        }
    }
    Ok(())
}

pub fn rollback(engine: &mut Engine, mark: WorldMark) {
    engine.world.rollback(mark);
    engine.work.goals.forget();
    while engine.work.clues.next().is_some() {}
    forget_strata(&engine.words, &engine.world, &mut engine.memory);
    guidance::roll_guides_back(&mut engine.world, &mut engine.guidance);
}
