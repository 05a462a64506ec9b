use super::carryover::Memory;
use super::node::{Level, NodeId};
use super::standing::Standing;
use super::strata::{Shape, Strata};
use super::{need, provisos};
use crate::engine::state::Engine;
use crate::store::Vocabulary;

pub fn shape_of(engine: &mut Engine, id: NodeId) -> Shape {
    current_strata(engine);
    let level = level_of(&engine.words, &engine.world.standing, &engine.memory, id);
    current_strata(engine).shape(level)
}

pub fn current_strata(engine: &mut Engine) -> &Strata {
    let strata =
        engine.memory.strata.take().filter(|strata| strata.is_of(&engine.words, &engine.world)).unwrap_or_else(|| {
            engine.memory.unsearched = true;
            let strata = Strata::new(&engine.words, &engine.world);
            // Levels are numbered afresh, and a new if-added rule can close a circle before any fact has started it.
            let beliefs = &mut engine.work.beliefs;
            beliefs.changed.extend(std::mem::take(&mut beliefs.dirty).into_iter().map(|(_, id)| id));
            beliefs.dirty_levels = strata.tangled_levels().collect();
            strata
        });
    engine.memory.strata.insert(strata)
}

pub fn level_of(words: &Vocabulary, standing: &Standing, memory: &Memory, id: NodeId) -> Level {
    let (rel, goal) = standing.node(id);
    memory.strata.as_ref().map_or(0, |strata| strata.level(words, rel, &goal))
}

pub fn sort_changed(engine: &mut Engine) {
    current_strata(engine);
    for id in std::mem::take(&mut engine.work.beliefs.changed) {
        let level = level_of(&engine.words, &engine.world.standing, &engine.memory, id);
        // A goal matters only as a part of a circle.
        if provisos::is_proviso(&engine.world.program, &engine.world.standing, id)
            || current_strata(engine).shape(level) != Shape::Plain
        {
            engine.work.beliefs.dirty.insert((level, id));
        }
    }
    for rel in std::mem::take(&mut engine.work.beliefs.changed_relations) {
        let levels = current_strata(engine).tangled_readers(rel).to_vec();
        engine.work.beliefs.dirty_levels.extend(levels);
    }
}

/// Takes the dirty nodes up to a level that are still needed, and the tangled levels that are dirty.
pub fn take_dirty(engine: &mut Engine, reach: Level) -> (Vec<NodeId>, Vec<Level>) {
    sort_changed(engine);
    let (mut nodes, mut tangled) = (Vec::new(), Vec::new());
    while let Some(&(level, id)) = engine.work.beliefs.dirty.first().filter(|&&(level, _)| level <= reach) {
        engine.work.beliefs.dirty.pop_first();
        if current_strata(engine).shape(level) == Shape::Tangled {
            engine.work.beliefs.dirty_levels.insert(level);
        }
        nodes.push(id);
    }
    while engine.work.beliefs.dirty_levels.first().is_some_and(|&level| level <= reach) {
        tangled.extend(engine.work.beliefs.dirty_levels.pop_first());
    }
    nodes.retain(|&id| need::keep_if_needed(engine, id));
    (nodes, tangled)
}
