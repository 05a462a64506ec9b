//! Decides provisos bottom up, so that each comes after those that it depends on.
//!
//! Provisos that may depend on each other form a component, which goes to `alternation`.

use rustc_hash::FxHashSet;

use super::best_first::Attempt;
use super::bounds::Component;
use super::components::Growth;
use super::influence::{self, Influence};
use super::node::{Level, NodeId};
use super::revision::{self, SPARE_CHANGES};
use super::standing::Standing;
use super::strata::Recursion;
use super::work::{Changes, TmsWork};
use super::{alternation, best_first, components, levels, need, provisos};
use crate::engine::halt::{Cycle, Halt, Run};
use crate::engine::state::Engine;
use crate::sorting::Sort;
use crate::store::{AgendaItem, Pending};

/// Decides the provisos of the lowest level that has changed. Returns true if there was anything to
/// do.
pub fn settle_provisos(engine: &mut Engine) -> Run<bool> {
    if engine.world.standing.is_empty() {
        return Ok(false);
    }
    if dequeue_proviso_triggers(engine) {
        return Ok(true);
    }
    levels::sort_changed(engine);
    let Some(level) = engine.work.tms.lowest_dirty_level() else { return Ok(false) };
    if engine.work.tms.is_one_component {
        let all = components::needed_provisos(engine, None);
        count_alternation(&engine.world.standing, &mut engine.work.tms, &all)?;
        alternation::alternate(engine, all, Component::new(Level::MAX))?;
    } else if !engine.work.tms.undefined.is_empty() {
        // What has changed may rest on something undefined, which only the alternating fixpoint
        // shows.
        let undefined = engine.work.tms.undefined.clone();
        revision::count_changes(&engine.world.standing, &mut engine.work.tms, &undefined[..1]);
        alternation::alternate(engine, undefined, Component::new(Level::MAX))?;
    } else {
        settle_level(engine, level)?;
    }
    Ok(true)
}

/// Moves to the agenda the queued items that a proviso may depend on. Returns true if the agenda
/// then has any.
///
/// The question beneath a proviso ignores partitions, so what could answer it must not stay queued.
fn dequeue_proviso_triggers(engine: &mut Engine) -> bool {
    if engine.work.is_everywhere() {
        return false;
    }
    levels::current_strata(engine);
    let (store, Some(strata)) = (&mut engine.world.store, &engine.carryover.strata) else {
        return false;
    };
    if !std::mem::take(&mut engine.carryover.must_search_queues)
        && strata.proviso_triggers.iter().all(|&rel| store.facts[rel].parked() == 0)
    {
        return false;
    }
    for item in store
        .queued_items()
        .filter(|item| strata.proviso_triggers.contains(&item.fact.rel))
        .collect::<Vec<_>>()
    {
        if store.is_due(item) {
            match item {
                AgendaItem { fact, rule: None } => store.facts.unflag(fact),
                AgendaItem { fact, rule: Some(rule) } => {
                    store.queues.set_pending(rule, fact, Pending::Done)
                }
            }
            engine.work.agenda.push_back(item);
        }
    }
    !engine.work.agenda.is_empty()
}

/// Counts an alternating fixpoint over all provisos, and fails after too many. One should leave
/// nothing to do, so if it keeps being needed the operation would never end.
fn count_alternation(standing: &Standing, tms: &mut TmsWork, all: &[NodeId]) -> Run {
    let Some(&first) = all.first() else { return Ok(()) };
    let count = tms.changes.entry(first).or_default();
    *count += 1;
    if *count <= SPARE_CHANGES {
        return Ok(());
    }
    Halt::Unstratified(Cycle::through(standing.node(first))).stop()
}

/// Decides the dirty provisos of one level, by the method that its kind of recursion needs.
fn settle_level(engine: &mut Engine, level: Level) -> Run {
    let (mut nodes, mut changes) = levels::take_dirty(engine, level);
    let recursion = levels::current_strata(engine).recursion(level);
    if recursion == Recursion::None {
        return revision::decide(engine, &nodes);
    }
    let mut changes = changes.pop().map_or(Changes::Any, |it| it.1);
    if let Some(objective) = best_first::objective(engine, level) {
        let Attempt::GaveUp(left) = best_first::settle(engine, nodes, level, objective)? else {
            return Ok(());
        };
        (nodes, changes) = (left, Changes::Any);
    }
    match recursion {
        Recursion::Opaque => settle_opaque(engine, nodes, changes, level),
        _ => decide_in_order(engine, nodes, level),
    }
}

/// Decides the provisos of an opaque level that these nodes and changes may affect.
fn settle_opaque(engine: &mut Engine, nodes: Vec<NodeId>, changes: Changes, level: Level) -> Run {
    let provisos = match influence::of(engine, &nodes, changes, level)? {
        Influence::Unknown => components::opaque_component(engine, level),
        Influence::Cyclic(mut provisos) => {
            components::watch_inputs(engine, level);
            provisos.retain(|&id| need::keep_if_needed(engine, id));
            provisos
        }
        Influence::Acyclic(provisos) => {
            components::watch_inputs(engine, level);
            let dirty = nodes.into_iter().filter(|&id| provisos::is_proviso(&engine.world, id));
            engine.work.tms.dirty.extend(dirty.map(|id| (level, id)));
            for (rel, goal) in provisos {
                if !revision::settle_beneath(engine, level)? {
                    break;
                }
                if let Some(id) = engine.world.standing.find(rel, &goal)
                    && engine.work.tms.dirty.remove(&(level, id))
                    && need::keep_if_needed(engine, id)
                {
                    revision::decide(engine, &[id])?;
                }
            }
            return Ok(());
        }
    };
    let first = &provisos[..provisos.len().min(1)];
    revision::count_changes(&engine.world.standing, &mut engine.work.tms, first);
    let mut component = Component::new(level);
    component.opaque_levels.insert(level);
    alternation::alternate(engine, provisos, component)
}

/// Decides the components of a level in order. It goes up from the nodes that changed through all
/// that asked them, so that one pass carries a change to the top.
fn decide_in_order(engine: &mut Engine, roots: Vec<NodeId>, level: Level) -> Run {
    let mut pending = components::components_from(engine, &roots, level, true, |_| true)?;
    pending.reverse();
    let mut undecided: FxHashSet<_> = pending.iter().flatten().copied().collect();
    let (mut growth, mut grown) = (Growth::from_now(engine, level), FxHashSet::default());
    let mut known = engine.world.standing.len();
    engine.work.tms.dirty.extend(roots.into_iter().map(|root| (level, root)));
    while let Some(members) = pending.pop() {
        if !engine.work.tms.undefined.is_empty() || !revision::settle_beneath(engine, level)? {
            break;
        }
        let nodes = engine.world.standing.len();
        undecided.extend((std::mem::replace(&mut known, nodes)..nodes).map(NodeId::at));
        grown.extend(growth.askers(engine));
        if !undecided.contains(&members[0]) {
            continue;
        }
        if members.iter().any(|it| grown.contains(it)) {
            // The component has asked more since it was found, so it is split afresh with that.
            let is_undecided = |id| undecided.contains(&id);
            let parts = components::components_from(engine, &members, level, false, is_undecided)?;
            let askers = parts.iter().flatten().filter(|it| grown.remove(it));
            engine.work.tms.dirty.extend(askers.map(|&id| (level, id)));
            pending.extend(parts.into_iter().rev());
        } else {
            members.iter().for_each(|it| _ = undecided.remove(it));
            decide_component(engine, members, level)?;
        }
    }
    // What these have asked since they were decided may have closed a cycle.
    grown.extend(growth.askers(engine));
    engine.work.tms.changed.extend(grown);
    Ok(())
}

/// Decides a strongly connected component of the standing graph, if any of its nodes is dirty.
fn decide_component(engine: &mut Engine, nodes: Vec<NodeId>, level: Level) -> Run {
    let dirty = nodes.iter().filter(|&&id| engine.work.tms.dirty.remove(&(level, id))).count();
    let mut provisos = nodes.clone();
    provisos.retain(|&id| dirty > 0 && provisos::is_proviso(&engine.world, id));
    provisos.arrange();
    if nodes.len() == 1 || provisos.is_empty() {
        return revision::decide(engine, &provisos);
    }
    revision::count_changes(&engine.world.standing, &mut engine.work.tms, &provisos[..1]);
    alternation::alternate(engine, provisos, Component::closed(engine, nodes, level))
}
