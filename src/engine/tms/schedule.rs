//! Decides provisos bottom up, so that each comes after those that it depends on.
//!
//! Provisos that may depend on each other form a component, which goes to `alternation`.

use super::node::{Level, NodeId};
use super::revision::{self, SPARE_CHANGES};
use super::standing::Standing;
use super::strata::Shape;
use super::work::Beliefs;
use super::{alternation, components, foundation, levels, provisos, withdrawal};
use crate::engine::halt::{Cycle, Halt, Run};
use crate::engine::state::Engine;
use crate::store::{AgendaItem, BuiltIn, FactId, Note, Pending, RelId, Store, Support};

/// Whether the strata leave out the inference that gave a fact, or those that it allows.
fn is_outside_the_strata(store: &Store, fact: FactId) -> bool {
    let facts = &store.facts;
    let shown = [BuiltIn::Member, BuiltIn::Inverse, BuiltIn::Symmetric, BuiltIn::Transitive, BuiltIn::Implies];
    match facts.note(facts.support(fact)) {
        _ if facts.support(fact) == Support::LISTED => false,
        Some(Note::BuiltIn { built_in, .. }) if !shown.contains(built_in) => true,
        Some(Note::Clue { .. }) => true,
        _ => fact.rel == RelId::SAME,
    }
}

/// Revokes the provisos by which a watched fact has come back, if the strata do not show that. True if there were any.
pub fn recheck_restored(engine: &mut Engine) -> Run<bool> {
    let (beliefs, facts, standing) = (&mut engine.work.beliefs, &engine.world.store.facts, &engine.world.standing);
    let from = std::mem::replace(&mut beliefs.rechecked_deleted, beliefs.deleted.len());
    if standing.is_empty() {
        return Ok(false);
    }
    let watched = beliefs.deleted.since(from).filter(|fact| standing.cares_for(fact.rel));
    let mut restored: Vec<_> = watched.filter_map(|fact| facts.find(fact.rel, facts.tuple(fact))).collect();
    restored.retain(|&fact| {
        let tuple = facts.tuple(fact);
        !standing.watchers(fact.rel, tuple).is_empty() && beliefs.rechecked.insert((fact.rel, tuple.into()))
    });
    let inferred =
        foundation::search_grounds(engine, restored, |engine, fact| is_outside_the_strata(&engine.world.store, fact))?;
    let mut suspects = foundation::provisos_beneath(engine, inferred)?;
    suspects.retain(|&fact| !engine.work.beliefs.merges.rest_on(fact));
    for &fact in &suspects {
        let goal = engine.words.proviso_goal(fact.rel, engine.world.store.facts.tuple(fact));
        let node = engine.world.standing.find(fact.rel, &goal);
        engine.work.beliefs.changed.extend(node);
        engine.work.beliefs.needed.extend(node);
    }
    let any = !suspects.is_empty();
    withdrawal::withdraw(engine, suspects).map(|()| any)
}

/// Decides the lowest level that has changed. True if there was one.
pub fn settle_provisos(engine: &mut Engine) -> Run<bool> {
    if engine.world.standing.is_empty() {
        return Ok(false);
    }
    if run_feeders(engine) {
        return Ok(true);
    }
    levels::sort_changed(engine);
    let Some(level) = engine.work.beliefs.lowest_dirty_level() else { return Ok(false) };
    if engine.work.beliefs.is_one_component {
        let all = components::needed_provisos(engine, None);
        count_alternation(&engine.world.standing, &mut engine.work.beliefs, &all)?;
        alternation::alternate(engine, all, Level::MAX)?;
    } else if !engine.work.beliefs.undefined.is_empty() {
        // What has changed may rest on something undefined, which shows only in the alternation.
        let undefined = engine.work.beliefs.undefined.clone();
        revision::count_changes(&engine.world.standing, &mut engine.work.beliefs, &undefined[..1]);
        alternation::alternate(engine, undefined, Level::MAX)?;
    } else {
        settle_level(engine, level)?;
    }
    Ok(true)
}

fn settle_level(engine: &mut Engine, level: Level) -> Run {
    let (nodes, _) = levels::take_dirty(engine, level);
    match levels::current_strata(engine).shape(level) {
        Shape::Plain => revision::decide(engine, &nodes),
        Shape::Recursive => decide_in_order(engine, nodes, level),
        Shape::Tangled => {
            let provisos = components::hidden_component(engine, level);
            revision::count_changes(
                &engine.world.standing,
                &mut engine.work.beliefs,
                &provisos[..provisos.len().min(1)],
            );
            alternation::alternate(engine, provisos, level)
        }
    }
}

/// The question beneath a proviso ignores partitions, so what could answer it may not stay queued.
fn run_feeders(engine: &mut Engine) -> bool {
    if engine.work.is_everywhere() {
        return false;
    }
    levels::current_strata(engine);
    let (store, Some(strata)) = (&mut engine.world.store, &engine.memory.strata) else { return false };
    if !std::mem::take(&mut engine.memory.unsearched)
        && strata.feeders.iter().all(|&rel| store.facts[rel].parked() == 0)
    {
        return false;
    }
    for item in store.queued_items().filter(|item| strata.feeders.contains(&item.fact.rel)).collect::<Vec<_>>() {
        if store.is_due(item) {
            match item {
                AgendaItem { fact, rule: None } => store.facts.unflag(fact),
                AgendaItem { fact, rule: Some(rule) } => store.queues.set_pending(rule, fact, Pending::Done),
            }
            engine.work.agenda.push_back(item);
        }
    }
    !engine.work.agenda.is_empty()
}

/// Goes up from the nodes that changed through all that asked them, so that one pass carries a change to the top.
fn decide_in_order(engine: &mut Engine, roots: Vec<NodeId>, level: Level) -> Run {
    let components = components::components_from(engine, &roots, level, true)?;
    let edges =
        |standing: &Standing, members: &[NodeId]| -> usize { members.iter().map(|&id| standing.asked(id).len()).sum() };
    let components: Vec<_> =
        components.into_iter().map(|members| (edges(&engine.world.standing, &members), members)).collect();
    let mut grown = Vec::<NodeId>::new();
    engine.work.beliefs.dirty.extend(roots.into_iter().map(|root| (level, root)));
    for (before, mut members) in components {
        // What it has asked since may have closed a circle that these components do not show.
        if edges(&engine.world.standing, &members) != before {
            grown.extend(&members);
        }
        levels::sort_changed(engine);
        if !engine.work.beliefs.undefined.is_empty() {
            break;
        }
        let dirty = members.iter().filter(|&&id| engine.work.beliefs.dirty.remove(&(level, id))).count();
        let in_a_circle = members.len() > 1;
        members.retain(|&id| provisos::is_proviso(&engine.world.program, &engine.world.standing, id));
        members.sort_unstable();
        match in_a_circle {
            _ if dirty == 0 || members.is_empty() => {}
            true => {
                revision::count_changes(&engine.world.standing, &mut engine.work.beliefs, &members[..1]);
                alternation::alternate(engine, members, level)?;
            }
            false => revision::decide(engine, &members)?,
        }
    }
    engine.work.beliefs.changed.extend(grown);
    Ok(())
}

/// An alternation over all provisos leaves nothing to do. If it keeps being needed, the operation would never end.
fn count_alternation(standing: &Standing, beliefs: &mut Beliefs, all: &[NodeId]) -> Run {
    let Some(&first) = all.first() else { return Ok(()) };
    let count = beliefs.changes.entry(first).or_default();
    *count += 1;
    if *count <= SPARE_CHANGES {
        return Ok(());
    }
    Halt::Unstratified(Cycle::through(standing.node(first))).stop()
}
