//! Creates the frames that descriptions ask for, for one description at a time, when nothing else
//! can run.
//!
//! A `some` or `the` in a rule's conclusion is compiled to an *existential request*: a hidden fact
//! which says that the description must have a match. A request that has none is granted new
//! frames.

use std::cmp::Reverse;

use super::created::MAX_DEPTH;
use super::matching;
use super::work::TmsWork;
use crate::engine::assertion;
use crate::engine::halt::{Cycle, Halt, Run};
use crate::engine::limits::Limit;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::store::{FactId, Hidden, Note, RelId, Tuple, Val};

/// If a description is given its frames more often than this in one operation, it is taken to
/// remove its own support.
const MAX_GRANTS: u32 = 200;

/// Gives frames to the first request that still has no match. Returns true if there was one.
pub fn grant_request(engine: &mut Engine) -> Run<bool> {
    while let Some(Reverse((rel, _, row))) = engine.work.tms.requests.pop() {
        let request = FactId { rel, row };
        let Some(&Hidden::Request { found, made, described }) = engine.words.hidden(rel.slot())
        else {
            continue;
        };
        let facts = &engine.world.store.facts;
        let found = found.positive();
        let made = made.positive();
        let inputs = Tuple::from_slice(facts.tuple(request));
        let width = facts[made].width();
        if !facts.is_live(request)
            || matching::matching(
                &mut engine.world.store,
                found,
                &matching::starting_with(&inputs, width),
            )
            .next()
            .is_some()
        {
            continue;
        }
        let depth = engine.world.created.depth_of(&inputs[..described]) + 1;
        if depth > MAX_DEPTH {
            engine.carryover.too_deep |= engine.world.created.refuse(rel, &inputs);
            continue;
        }
        let mut tuple = engine.world.created.granted_for(rel, &inputs).unwrap_or(&inputs).clone();
        if tuple.len() < width {
            for _ in tuple.len()..width {
                tuple.push(create_frame(engine, depth)?);
            }
            engine.world.created.record_grant(rel, &inputs, tuple.clone());
        }
        count_grant(&mut engine.work.tms, made, &tuple)?;
        let support = engine.world.store.facts.add_note(Note::Made(request));
        assertion::store_as_written(engine, made, &tuple, support)?;
        return Ok(true);
    }
    Ok(false)
}

/// Creates a new unknown at this depth.
pub fn create_frame(engine: &mut Engine, depth: u32) -> Run<Val> {
    let frame = engine.world.created.create(&mut engine.words, depth);
    engine.world.store.coreference.declare(frame);
    engine.work.trace.record(|| Event::Created(frame));
    engine.work.meter.check(Limit::Frames, engine.words.frame_count(), None).map(|()| frame)
}

/// Gives back their frames to the requests that an alternating fixpoint withdrew in passing, and
/// that have returned. Returns true if there were any.
pub fn restore_created(engine: &mut Engine) -> Run<bool> {
    if engine.world.created.is_empty() {
        return Ok(false);
    }
    let mut any = false;
    for deleted in engine.work.tms.deleted.missing_facts(&engine.world.store.facts) {
        let facts = &engine.world.store.facts;
        let Some(&Note::Made(former)) = facts.note(facts.support(deleted)) else { continue };
        if let Some(request) = facts.find(former.rel, facts.tuple(former)) {
            let tuple = Tuple::from_slice(facts.tuple(deleted));
            let support = engine.world.store.facts.add_note(Note::Made(request));
            assertion::store_as_written(engine, deleted.rel, &tuple, support)?;
            any = true;
        }
    }
    Ok(any)
}

/// Counts a grant, and fails on a description that is wanted only for as long as it has no frame.
fn count_grant(tms: &mut TmsWork, rel: RelId, tuple: &[Val]) -> Run {
    let count = tms.grants.entry(rel.hash_all(tuple)).or_default();
    *count += 1;
    if *count > MAX_GRANTS {
        Halt::Unstratified(Cycle::through((rel, tuple.into()))).stop()
    } else {
        Ok(())
    }
}
