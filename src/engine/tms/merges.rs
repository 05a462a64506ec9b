//! Decides when the two frames of a `same` fact are merged, since that fact may rest on provisos.
//!
//! A merge changes what every question finds, so it could bring about its own support. Such a
//! `same` fact therefore waits until the provisos are settled with the two frames apart. Merges are
//! made inside the alternating fixpoint only if a merge then takes its own support away, or the
//! fact is undefined.

use super::premises;
use super::standing::Standing;
use super::work::TmsWork;
use crate::engine::built_ins::coreference;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::store::FactId;

/// If a frame is merged more often than this in one operation, its merge is taken to undo itself.
const MOST_MERGES: usize = 6;

/// Merges the two frames of a `same` fact: now, once the rules have run, or once the provisos are
/// settled.
pub fn merge_or_defer(engine: &mut Engine, same: FactId) -> Run {
    if let Some(waiting) = &mut engine.work.waiting_merges {
        waiting.push(same);
        return Ok(());
    }
    if !engine.world.store.facts.is_live(same) {
        return Ok(());
    }
    let may_defer = !engine.world.standing.is_empty()
        && !engine.work.tms.is_one_component
        && !engine.work.is_materialising;
    let provisos =
        if may_defer { premises::provisos_beneath(engine, vec![same])? } else { Vec::new() };
    let merges = &mut engine.work.tms.merges;
    if provisos.is_empty() || merges.is_renewal(engine.world.store.facts.tuple(same)) {
        merges.add_provisos(provisos);
        return merge_now(engine, same);
    }
    merges.defer(same);
    Ok(())
}

/// Makes the merges that waited for the provisos to be settled. Returns true if there were any.
pub fn make_deferred_merges(engine: &mut Engine) -> Run<bool> {
    let mut deferred = engine.work.tms.merges.take_deferred();
    deferred.retain(|&same| engine.world.store.facts.is_live(same));
    if !engine.work.tms.is_one_component {
        let provisos = premises::provisos_beneath(engine, deferred.clone())?;
        engine.work.tms.merges.add_provisos(provisos);
    }
    for &same in &deferred {
        // An earlier merge in this loop may have retired the fact.
        if engine.world.store.facts.is_live(same) {
            merge_now(engine, same)?;
        }
    }
    Ok(!deferred.is_empty())
}

/// Has all provisos decided together for the rest of this operation, whatever the strata say.
pub fn make_one_component(standing: &Standing, tms: &mut TmsWork) {
    if !std::mem::replace(&mut tms.is_one_component, true) {
        tms.changes.clear();
        tms.merges.forget_provisos();
    }
    tms.changed.extend(standing.live_nodes());
}

/// Merges the two frames of a `same` fact, unless there is nothing to merge.
fn merge_now(engine: &mut Engine, same: FactId) -> Run {
    let store = &engine.world.store;
    let &[a, b] = store.facts.tuple(same) else { unreachable!("`same` is binary") };
    let Some((loser, winner)) = store.coreference.order(a, b) else { return Ok(()) };
    if !engine.world.standing.is_empty() {
        let count = engine.work.tms.merges.count(loser);
        if count > MOST_MERGES && !engine.work.tms.is_one_component {
            make_one_component(&engine.world.standing, &mut engine.work.tms);
        }
    }
    coreference::merge_frames(engine, same, loser, winner)
}
