//! Tells the facts that an import has read.

use std::sync::Arc;

use crate::engine::{Engine, Halt};
use crate::session::failure::Failure;
use crate::session::log::Log;
use crate::store::{Batch, Note};

/// How many rows or facts are prefetched at a time.
pub const AHEAD: usize = 64;

/// Tells each fact by an operation of its own, and returns how many were not stored before.
///
/// An error names the line that its fact came from.
pub fn tell_batch(engine: &mut Engine, log: &mut Log, batch: Batch) -> Result<usize, Failure> {
    engine.report_rows(0)?;
    let batch = Arc::new(batch);
    let mut new = 0;
    let support = engine.add_note(Note::Imported(batch.clone()));
    for at in 0..batch.len() {
        if at % AHEAD == 0 {
            engine
                .world()
                .store
                .facts
                .prefetch((at..batch.len()).take(AHEAD).map(|at| batch.fact(at)));
        }
        let (rel, tuple) = batch.fact(at);
        let from = |failure| Failure::Imported(batch.label(at), Box::new(failure));
        engine.schema().check_tuple(rel, tuple).map_err(|refusal| from(refusal.into()))?;
        new += usize::from(engine.tell(rel, tuple, support).map_err(|halt| match *halt {
            Halt::Ask(_) | Halt::Interrupted => halt.into(),
            _ => from(halt.into()),
        })?);
    }
    log.record_import(engine, batch);
    Ok(new)
}
