//! Decides provisos bottom up, so that each comes after those that it depends on.
//!
//! Provisos that may depend on each other form a component, which goes to `alternation`.

use super::node::{Level, NodeId};
use super::revision::{self, SPARE_CHANGES};
use super::standing::Standing;
use super::strata::Recursion;
use super::work::TmsWork;
use super::{alternation, components, levels, provisos};
use crate::engine::halt::{Cycle, Halt, Run};
use crate::engine::state::Engine;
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
        alternation::alternate(engine, all, Level::MAX)?;
    } else if !engine.work.tms.undefined.is_empty() {
        // What has changed may rest on something undefined, which only the alternating fixpoint
        // shows.
        let undefined = engine.work.tms.undefined.clone();
        revision::count_changes(&engine.world.standing, &mut engine.work.tms, &undefined[..1]);
        alternation::alternate(engine, undefined, Level::MAX)?;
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
    let (nodes, _) = levels::take_dirty(engine, level);
    match levels::current_strata(engine).recursion(level) {
        Recursion::None => revision::decide(engine, &nodes),
        Recursion::ThroughGoals => decide_in_order(engine, nodes, level),
        Recursion::Opaque => {
            let provisos = components::opaque_component(engine, level);
            let first = &provisos[..provisos.len().min(1)];
            revision::count_changes(&engine.world.standing, &mut engine.work.tms, first);
            alternation::alternate(engine, provisos, level)
        }
    }
}

/// Decides the components of a level in order. It goes up from the nodes that changed through all
/// that asked them, so that one pass carries a change to the top.
fn decide_in_order(engine: &mut Engine, roots: Vec<NodeId>, level: Level) -> Run {
    let components = components::components_from(engine, &roots, level, true)?;
    let edges = |standing: &Standing, members: &[NodeId]| -> usize {
        members.iter().map(|&id| standing.asked(id).len()).sum()
    };
    let components: Vec<_> = components
        .into_iter()
        .map(|members| (edges(&engine.world.standing, &members), members))
        .collect();
    let mut grown = Vec::<NodeId>::new();
    engine.work.tms.dirty.extend(roots.into_iter().map(|root| (level, root)));
    for (before, mut members) in components {
        // A goal that the component has asked since may have closed a cycle that these components
        // do not show, so it is decided again later.
        if edges(&engine.world.standing, &members) != before {
            grown.extend(&members);
        }
        levels::sort_changed(engine);
        if !engine.work.tms.undefined.is_empty() {
            break;
        }
        let dirty =
            members.iter().filter(|&&id| engine.work.tms.dirty.remove(&(level, id))).count();
        let in_a_cycle = members.len() > 1;
        members.retain(|&id| provisos::is_proviso(&engine.world, id));
        members.sort_unstable();
        match in_a_cycle {
            _ if dirty == 0 || members.is_empty() => {}
            true => {
                revision::count_changes(
                    &engine.world.standing,
                    &mut engine.work.tms,
                    &members[..1],
                );
                alternation::alternate(engine, members, level)?;
            }
            false => revision::decide(engine, &members)?,
        }
    }
    engine.work.tms.changed.extend(grown);
    Ok(())
}
