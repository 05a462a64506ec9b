//! Creates the frames that descriptions ask for, one at a time, when nothing else can run.

use std::cmp::Reverse;

use super::created::MAX_DEPTH;
use super::matching::{self, starting_with};
use super::restoration;
use super::work::Beliefs;
use crate::engine::assertion;
use crate::engine::halt::{Cycle, Halt, Run};
use crate::engine::limits::Limit;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::store::{FactId, Hidden, Note, RelId, Tuple, Val};

/// A description that is given its frames this often in one operation takes away its own grounds.
const MAX_GRANTS: u32 = 200;

/// Catches a description that is wanted only for as long as it has no frame.
fn count_grant(beliefs: &mut Beliefs, rel: RelId, tuple: &[Val]) -> Run {
    let count = beliefs.grants.entry(rel.hash_all(tuple)).or_default();
    *count += 1;
    if *count > MAX_GRANTS { Halt::Unstratified(Cycle::through((rel, tuple.into()))).stop() } else { Ok(()) }
}

/// A new unknown, named `_1`, `_2` and so on, but never as the user has named something.
pub fn create_frame(engine: &mut Engine, depth: u32) -> Run<Val> {
    let frame = engine.world.created.create(&mut engine.words, depth);
    engine.world.store.coreference.declare(frame);
    engine.work.trace.record(|| Event::Created(frame));
    engine.work.meter.check(Limit::Frames, engine.words.frame_count(), None).map(|()| frame)
}

/// Gives descriptions that have come back the frames that they had, which an alternation took away in passing.
/// True if there were any.
pub fn restore_created(engine: &mut Engine) -> Run<bool> {
    let mut any = false;
    for deleted in if !engine.world.created.is_empty() {
        restoration::missing_deleted(&engine.world.store, &mut engine.work.beliefs)
    } else {
        Vec::new()
    } {
        let facts = &engine.world.store.facts;
        let Some(&Note::Made(former)) = facts.note(facts.support(deleted)) else { continue };
        if let Some(wish) = facts.find(former.rel, facts.tuple(former)) {
            let tuple = Tuple::from_slice(facts.tuple(deleted));
            let support = engine.world.store.facts.add_note(Note::Made(wish));
            assertion::store_as_written(engine, deleted.rel, &tuple, support)?;
            any = true;
        }
    }
    Ok(any)
}

/// True if it made anything.
pub fn grant_request(engine: &mut Engine) -> Run<bool> {
    while let Some(Reverse((rel, _, row))) = engine.work.beliefs.wishes.pop() {
        let (wish, Some(&Hidden::Request { found, made, described })) =
            (FactId { rel, row }, engine.words.hidden(rel.slot()))
        else {
            continue;
        };
        let (facts, found, made) = (&engine.world.store.facts, found.positive(), made.positive());
        let (inputs, width) = (Tuple::from_slice(facts.tuple(wish)), facts[made].width());
        if !facts.is_live(wish)
            || matching::matching(&mut engine.world.store, found, &starting_with(&inputs, width)).next().is_some()
        {
            continue;
        }
        let depth = engine.world.created.depth_of(&inputs[..described]) + 1;
        if depth > MAX_DEPTH {
            engine.memory.too_deep |= engine.world.created.refuse(rel, &inputs);
            continue;
        }
        let mut tuple = engine.world.created.granted_for(rel, &inputs).unwrap_or(&inputs).clone();
        if tuple.len() < width {
            (tuple.len()..width).try_for_each(|_| create_frame(engine, depth).map(|frame| tuple.push(frame)))?;
            engine.world.created.record_grant(rel, &inputs, tuple.clone());
        }
        count_grant(&mut engine.work.beliefs, made, &tuple)?;
        let support = engine.world.store.facts.add_note(Note::Made(wish));
        assertion::store_as_written(engine, made, &tuple, support)?;
        return Ok(true);
    }
    Ok(false)
}
