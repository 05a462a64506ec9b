//! What `trace on` records.

use std::sync::Arc;

use super::halt::Item;
use crate::compile::Sentence;
use crate::store::{BuiltIn, Citation, Scope, SlotId, Val};

/// The most events kept for one statement.
const KEPT: usize = 2000;

/// It holds no `FactId`: the world that had the fact may be gone when this is read.
#[derive(Clone, Debug)]
pub enum Event {
    Operation(Scope),
    Told(Item),
    Goal(Item, usize),
    Finished(Item),
    OutOfScope(Item, Scope),
    Fired(Citation, Item),
    Declared(BuiltIn, SlotId, Item),
    Queued(Item, Scope),
    Dequeued(Item),
    Waits(Citation, Item),
    Clued(Arc<Sentence>, Item),
    Contradiction,
    Withdrawn(Item),
    Granted(Item),
    Created(Val),
}

#[derive(Default)]
pub struct Trace {
    pub on: bool,
    events: Vec<Event>,
    dropped: usize,
}

impl Trace {
    #[inline(always)]
    pub fn record(&mut self, event: impl FnOnce() -> Event) {
        if self.on {
            self.keep(event);
        }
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

    pub fn take(&mut self) -> Option<(Vec<Event>, usize)> {
        (!self.events.is_empty()).then(|| (std::mem::take(&mut self.events), std::mem::take(&mut self.dropped)))
    }
}
