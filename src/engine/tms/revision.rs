use super::node::NodeId;
use super::standing::Standing;
use super::work::TmsWork;
use super::{merges, provisos, readings, requests, restoration, withdrawal};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::engine::{agenda, insertion};
use crate::store::{FactId, Support, Tuple};

/// Brings back the withdrawn conclusions that no question stands on. True if there were any.
pub fn restore_all(engine: &mut Engine) -> Run<bool> {
    let mut any = false;
    while restoration::restore_deleted(engine)? || requests::restore_created(engine)? {
        any = true;
        agenda::drain(engine)?;
    }
    Ok(any)
}

/// Revises provisos to what they are with the frames merged. A merge that rested on the old facts stays if the new
/// ones give it too, as when it only raises a count that had to be above zero.
pub fn revise_beneath_merges(engine: &mut Engine, revoked: Vec<FactId>, granted: &[(NodeId, Tuple)]) -> Run {
    if !revoked.iter().any(|&fact| engine.work.tms.merges.rest_on(fact)) {
        return revise(engine, revoked, granted);
    }
    engine.work.tms.merges.set_renewing(true);
    revise(engine, revoked, granted)?;
    restore_all(engine)?;
    engine.work.tms.merges.set_renewing(false);
    Ok(())
}

/// How much more often than there are nodes a proviso may change before a circle is suspected.
pub const SPARE_CHANGES: usize = 20;

/// Gives provisos that are in no circle the facts that they should have.
pub fn decide(engine: &mut Engine, nodes: &[NodeId]) -> Run {
    let (mut revoked, mut granted, mut changed) = (Vec::new(), Vec::new(), Vec::new());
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

/// A proviso that keeps changing is in a circle that the strata do not show, such as one through a clue.
pub fn count_changes(standing: &Standing, tms: &mut TmsWork, provisos: &[NodeId]) {
    for &id in provisos {
        let count = tms.changes.entry(id).or_default();
        *count += 1;
        if *count > standing.len() + SPARE_CHANGES {
            merges::make_one_component(standing, tms);
        }
    }
}

/// Revokes and grants provisos all at once, and does the monotone work that follows.
pub fn revise(engine: &mut Engine, revoked: Vec<FactId>, granted: &[(NodeId, Tuple)]) -> Run {
    withdrawal::withdraw(engine, revoked)?;
    for (id, tuple) in granted {
        let (rel, store) = (engine.world.standing.rel(*id), &engine.world.store);
        // No rule asks about a frame under a name that has given way.
        if store.coreference.are_roots(tuple) && !store.facts[rel].contains(tuple) && engine.world.standing.is_live(*id)
        {
            engine.work.trace.record(|| Event::Granted((rel, tuple.clone())));
            insertion::store_fact(engine, rel, tuple, Support::GRANTED, false)?;
        }
    }
    agenda::drain(engine)
}
