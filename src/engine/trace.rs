//! Records what the engine does while `trace on` is in force.

use std::sync::Arc;

use super::halt::SignedTuple;
use crate::compile::Sentence;
use crate::store::{BuiltIn, Citation, Scope, SlotId, Val};

/// The most events kept for one statement.
const KEPT: usize = 2000;

/// One thing that the engine did. It holds no `FactId`, since the world that had the fact may be
/// gone when the event is read.
#[derive(Clone, Debug)]
pub enum Event {
    /// An operation began in this scope.
    Operation(Scope),
    Told(SignedTuple),
    /// A goal was asked, and this many rules met it.
    Goal(SignedTuple, usize),
    /// A goal was asked that an earlier operation had finished.
    Finished(SignedTuple),
    /// A goal was not run, since it lies in these partitions, outside the scope.
    OutOfScope(SignedTuple, Scope),
    /// A rule concluded a fact.
    Fired(Citation, SignedTuple),
    /// A built-in inference concluded a fact, by the declaration of this slot.
    Declared(BuiltIn, SlotId, SignedTuple),
    /// A fact was left in the queues of these partitions.
    Queued(SignedTuple, Scope),
    Dequeued(SignedTuple),
    /// An if-added rule reached a literal, and waits there for more facts.
    Waits(Citation, SignedTuple),
    /// A clue forced a fact.
    Clued(Arc<Sentence>, SignedTuple),
    Contradiction,
    Withdrawn(SignedTuple),
    /// A proviso was granted.
    Granted(SignedTuple),
    /// A new frame was created.
    Created(Val),
}

/// The events of the running statement.
#[derive(Default)]
pub struct Trace {
    pub on: bool,
    events: Vec<Event>,
    dropped: usize,
}

impl Trace {
    /// Records an event if tracing is on. The event is a closure, so that it costs nothing
    /// otherwise.
    #[inline(always)]
    pub fn record(&mut self, event: impl FnOnce() -> Event) {
        if self.on {
            self.keep(event);
        }
    }

    /// Takes the events, with the number of further ones that were dropped. Returns `None` if there
    /// are none.
    pub fn take(&mut self) -> Option<(Vec<Event>, usize)> {
        (!self.events.is_empty())
            .then(|| (std::mem::take(&mut self.events), std::mem::take(&mut self.dropped)))
    }

    #[cold]
    #[inline(never)]
    fn keep(&mut self, event: impl FnOnce() -> Event) {
        if self.events.len() < KEPT {
            self.events.push(event());
        } else {
            self.dropped += 1;
        }
    }
}
