//! Grants and revokes provisos, and draws what follows from that.

use super::node::{Level, NodeId};
use super::standing::Standing;
use super::strata::Recursion;
use super::work::TmsWork;
use super::{levels, merges, provisos, readings, requests, restoration, withdrawal};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::engine::{agenda, insertion};
use crate::store::{FactId, Support, Tuple};

/// A cycle is suspected once a proviso has changed this many more times than there are nodes.
pub const SPARE_CHANGES: usize = 20;

/// Gives provisos that are in no cycle the facts that they should have.
pub fn decide(engine: &mut Engine, nodes: &[NodeId]) -> Run {
    let mut revoked = Vec::new();
    let mut granted = Vec::new();
    let mut changed = Vec::new();
    for &id in nodes {
        if !provisos::is_proviso(&engine.world, id) || !engine.world.standing.is_live(id) {
            continue;
        }
        let has = provisos::granted_fact(&mut engine.world, id);
        let wants = readings::wanted_fact(engine, id)?;
        if has.map(|fact| engine.world.store.facts.tuple(fact)) != wants.as_deref() {
            revoked.extend(has);
            granted.extend(wants.map(|tuple| (id, tuple)));
            changed.push(id);
        }
    }
    count_changes(&engine.world.standing, &mut engine.work.tms, &changed);
    revise_beneath_merges(engine, revoked, &granted)
}

/// Decides the dirty provisos below a level, as far as they are in no recursion. Returns true if
/// none is left.
pub fn settle_beneath(engine: &mut Engine, level: Level) -> Run<bool> {
    loop {
        levels::sort_changed(engine);
        let Some(lowest) = engine.work.tms.lowest_dirty_level().filter(|&it| it < level) else {
            return Ok(true);
        };
        let is_recursive = levels::current_strata(engine).recursion(lowest) != Recursion::None;
        if is_recursive || engine.work.tms.is_one_component {
            return Ok(false);
        }
        let (nodes, _) = levels::take_dirty(engine, lowest);
        decide(engine, &nodes)?;
    }
}

/// Revokes and grants provisos all at once, and does the monotone work that follows.
pub fn revise(engine: &mut Engine, revoked: Vec<FactId>, granted: &[(NodeId, Tuple)]) -> Run {
    withdrawal::withdraw(engine, revoked)?;
    for (id, tuple) in granted {
        let rel = engine.world.standing.rel(*id);
        let store = &engine.world.store;
        // No rule asks about a merged frame under its old name, so no proviso is granted under one.
        if store.coreference.are_roots(tuple)
            && !store.facts[rel].contains(tuple)
            && engine.world.standing.is_live(*id)
        {
            engine.work.trace.record(|| Event::Granted((rel, tuple.clone())));
            insertion::store_fact(engine, rel, tuple, Support::GRANTED, false)?;
        }
    }
    agenda::drain(engine)
}

/// Does what `revise` does, where a merge may rest on a revoked proviso. Such a merge stays if the
/// new facts give it too, as when the merge only raises a count that had to be above zero.
pub fn revise_beneath_merges(
    engine: &mut Engine,
    revoked: Vec<FactId>,
    granted: &[(NodeId, Tuple)],
) -> Run {
    if !revoked.iter().any(|&fact| engine.work.tms.merges.rest_on(fact)) {
        return revise(engine, revoked, granted);
    }
    engine.work.tms.merges.set_renewing(true);
    revise(engine, revoked, granted)?;
    restore_all(engine)?;
    engine.work.tms.merges.set_renewing(false);
    Ok(())
}

/// Brings back the withdrawn conclusions that no standing question would bring back, and does the
/// monotone work that follows. Returns true if there were any.
pub fn restore_all(engine: &mut Engine) -> Run<bool> {
    let mut any = false;
    while restoration::restore_deleted(engine)? || requests::restore_created(engine)? {
        any = true;
        agenda::drain(engine)?;
    }
    Ok(any)
}

/// Counts a change of each proviso. One that keeps changing is in a cycle that the strata do not
/// show, such as one through a clue, so all provisos are then decided together.
pub fn count_changes(standing: &Standing, tms: &mut TmsWork, provisos: &[NodeId]) {
    for &id in provisos {
        let count = tms.changes.entry(id).or_default();
        *count += 1;
        if *count > standing.len() + SPARE_CHANGES {
            merges::make_one_component(standing, tms);
        }
    }
}
