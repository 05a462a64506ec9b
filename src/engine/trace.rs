//! What `trace on` records.

use crate::store::{Law, RelId, RuleNo, Scope, SlotId, Tuple};

/// The most events kept for one statement.
const KEPT: usize = 2000;

/// A fact, or a goal with free places. Not a `FactId`: the world that held it may be gone when it is read.
pub type Item = (RelId, Tuple);

#[derive(Clone, Debug)]
pub enum Event {
    Operation(Scope),
    Told(Item),
    Goal(Item, usize),
    Finished(Item),
    OutOfScope(Item, Scope),
    Fired(RuleNo, Item),
    Declared(Law, SlotId, Item),
    Queued(Item, Scope),
    Dequeued(Item),
    Waits(RuleNo, Item),
    Contradiction,
}

#[derive(Default)]
pub struct Trace {
    pub on: bool,
    events: Vec<Event>,
    dropped: usize,
}

impl Trace {
    #[inline]
    pub fn record(&mut self, event: impl FnOnce() -> Event) {
        if !self.on {
        } else if self.events.len() < KEPT {
            self.events.push(event());
        } else {
            self.dropped += 1;
        }
    }

    pub fn take(&mut self) -> Option<(Vec<Event>, usize)> {
        (!self.events.is_empty()).then(|| (std::mem::take(&mut self.events), std::mem::take(&mut self.dropped)))
    }
}
