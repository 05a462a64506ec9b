//! Sorts the nodes that have changed by their level in the strata, so that the lowest is decided
//! first.

use super::node::{Level, NodeId};
use super::strata::{Recursion, Strata};
use super::work::Changes;
use super::{need, provisos};
use crate::engine::state::Engine;

/// Returns the kind of recursion in a node's level.
pub fn recursion_of(engine: &mut Engine, id: NodeId) -> Recursion {
    current_strata(engine);
    let level = level_of(engine, id);
    current_strata(engine).recursion(level)
}

/// Returns the strata, which are computed again if the rules or declarations have changed.
pub fn current_strata(engine: &mut Engine) -> &Strata {
    let current =
        engine.carryover.strata.take().filter(|strata| strata.is_of(&engine.words, &engine.world));
    let strata = current.unwrap_or_else(|| {
        engine.carryover.must_search_queues = true;
        let strata = Strata::new(&engine.words, &engine.world);
        // The levels are numbered afresh, so the dirty nodes must be sorted again. Every opaque
        // level is dirty, since a new if-added rule can close a cycle before any fact has started
        // it.
        let tms = &mut engine.work.tms;
        tms.changed.extend(std::mem::take(&mut tms.dirty).into_iter().map(|(_, id)| id));
        tms.dirty_levels.clear();
        tms.dirty_levels.extend(strata.opaque_levels().map(|it| (it, Changes::Any)));
        strata
    });
    engine.carryover.strata.insert(strata)
}

/// Returns a node's level in the strata as they were last computed.
pub fn level_of(engine: &Engine, id: NodeId) -> Level {
    let (rel, goal) = engine.world.standing.node(id);
    engine.carryover.strata.as_ref().map_or(0, |strata| strata.level(&engine.words, rel, &goal))
}

/// Turns the changed nodes and facts into dirty nodes and levels.
pub fn sort_changed(engine: &mut Engine) {
    current_strata(engine);
    for id in std::mem::take(&mut engine.work.tms.changed) {
        let level = level_of(engine, id);
        // A goal that is no proviso matters only as a part of a cycle.
        if provisos::is_proviso(&engine.world, id)
            || current_strata(engine).recursion(level) != Recursion::None
        {
            engine.work.tms.dirty.insert((level, id));
        }
    }
    let (tms, strata) = (&mut engine.work.tms, &engine.carryover.strata);
    for fact in tms.changed_facts.drain(..) {
        for &level in strata.iter().flat_map(|it| it.opaque_readers(fact.0)) {
            let changes = tms.dirty_levels.entry(level).or_insert(Changes::Facts(Vec::new()));
            if let Changes::Facts(facts) = changes {
                facts.push(fact.clone());
            }
        }
    }
}

/// Takes the dirty nodes up to the level `reach` that are still needed, and the dirty opaque levels
/// up to there.
pub fn take_dirty(engine: &mut Engine, reach: Level) -> (Vec<NodeId>, Vec<(Level, Changes)>) {
    sort_changed(engine);
    let (mut nodes, mut opaque) = (Vec::new(), Vec::new());
    while let Some(&(level, id)) =
        engine.work.tms.dirty.first().filter(|&&(level, _)| level <= reach)
    {
        engine.work.tms.dirty.pop_first();
        if current_strata(engine).recursion(level) == Recursion::Opaque {
            engine.work.tms.dirty_levels.entry(level).or_insert(Changes::Facts(Vec::new()));
        }
        nodes.push(id);
    }
    while engine.work.tms.dirty_levels.keys().next().is_some_and(|&level| level <= reach) {
        opaque.extend(engine.work.tms.dirty_levels.pop_first());
    }
    nodes.retain(|&id| need::keep_if_needed(engine, id));
    (nodes, opaque)
}
