//! Compiles access paths and runs operations (Crawford & Kuipers, sections 3.2 to 3.4).
//!
//! | file | job |
//! |---|---|
//! | `lower/` | check that a path is an access path, and turn it into steps over variables |
//! | `plan`, `program` | compile rules, and index them by the frame-slot of their key |
//! | `join`, `seek` | run one plan on one fact or goal; find a rule's instances from either end |
//! | `operation`, `dispatch` | the agenda of an operation |
//! | `bulk`, `reaching` | many facts in one operation; a left recursion as one walk |
//! | `constraints`, `guidance`, `filter` | check each fact; follow a query-tree |
//! | `mentions` | the frames that local rules are applied to |
//! | `built_ins/` | what sets, facets and coreference conclude |
//! | `clues/` | write a clue out, and propagate through it |
//! | `beliefs/` | `unless`, aggregates, defaults, withdrawal, questions to the user, new frames |
//! | `path`, `aggregate`, `total`, `quantifiers` | ask or tell a path, step by step |
//! | `formula`, `datalog` | what `decide` reads, and what it runs its own rules on |

use std::sync::Arc;

use crate::engine::halt::{Halt, Run};
use crate::engine::limits::{Limit, Limits, Monitor};
use crate::engine::rollback;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::engine::work::Tally;
use crate::engine::world::{World, WorldMark};
use crate::store::Undo;

impl Engine {
    /// An empty engine with this one's limits, monitor and trace setting.
    pub fn emptied(&self) -> Self {
        let mut engine = Self::default();
        engine.work.meter.limits = self.work.meter.limits;
        engine.work.meter.monitor = self.monitor();
        engine.work.trace.on = self.work.trace.on;
        engine.replies.prepared.clone_from(&self.replies.prepared);
        engine
    }

    /// Starts the counts and the clock that limit one statement.
    pub fn begin_statement(&mut self) {
        let meter = &mut self.work.meter;
        meter.restart();
        meter.monitor.watchdog.begin_statement(&meter.limits);
    }

    /// Starts the counts afresh for a question that a statement puts itself. The statement's clock runs on.
    pub fn begin_question(&mut self) {
        self.work.meter.restart();
    }

    /// A read-only view of the facts, rules and declarations.
    #[inline]
    pub fn world(&self) -> &World {
        &self.world
    }

    /// A point that `rollback` can return to.
    #[inline]
    pub fn mark(&mut self) -> WorldMark {
        self.world.mark()
    }

    /// Gives up the means to roll back past this mark.
    pub fn commit(&mut self, mark: WorldMark) {
        self.world.commit(mark);
    }

    /// Whether a description has wanted too deep a frame since the last call.
    pub fn take_too_deep(&mut self) -> bool {
        std::mem::take(&mut self.carryover.too_deep)
    }

    /// How many facts are stored, leaving out those of hidden slots.
    #[inline]
    pub fn visible_facts(&self) -> usize {
        self.world.store.facts.visible()
    }

    pub fn limits(&self) -> Limits {
        self.work.meter.limits
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.work.meter.limits = limits;
    }

    pub fn monitor(&self) -> Arc<Monitor> {
        Arc::clone(&self.work.meter.monitor)
    }

    pub fn set_monitor(&mut self, monitor: Arc<Monitor>) {
        self.work.meter.monitor = monitor;
    }

    pub fn is_interrupted(&self) -> bool {
        self.work.meter.monitor.is_interrupted()
    }

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.work.meter.monitor.is_cancelled()
    }

    /// Whether the running statement has been found to be out of time or memory.
    #[inline]
    pub fn has_overrun(&self) -> bool {
        self.work.meter.monitor.overrun().is_some()
    }

    /// Refuses to allocate this many bytes at once, if they would pass the limit on memory.
    #[inline]
    pub fn check_memory(&self, bytes: usize) -> Run {
        if self.work.meter.monitor.watchdog.allows(bytes as u64) { Ok(()) } else { Halt::Interrupted.stop() }
    }

    /// Refuses a statement that has stored facts, if the process is over the limit on memory.
    #[inline]
    pub fn check_growth(&self) -> Run {
        if self.work.meter.monitor.watchdog.allows_growth() { Ok(()) } else { Halt::Interrupted.stop() }
    }

    /// Frees the room that a rollback has left unused, if memory is short. Otherwise it is kept for reuse.
    pub fn release_memory(&mut self) {
        if self.work.meter.monitor.watchdog.is_short_of_memory() {
            self.world.shrink();
        }
    }

    /// For long work outside an operation: an import that has read this many rows.
    #[inline]
    pub fn pulse(&self, rows: usize) -> Run {
        self.work.meter.monitor.publish_rows(rows);
        if self.is_interrupted() { Halt::Interrupted.stop() } else { Ok(()) }
    }

    /// Refuses to gather more facts than the base may hold.
    #[inline]
    pub fn check_room(&self, facts: usize) -> Run {
        self.work.meter.check(Limit::Facts, facts, None)
    }

    pub fn tally(&self) -> Tally {
        self.work.tally
    }

    /// Gives the setting as it was.
    pub fn set_tracing(&mut self, on: bool) -> bool {
        std::mem::replace(&mut self.work.trace.on, on)
    }

    /// The events since the last call, and how many more there were than the trace keeps.
    pub fn take_trace(&mut self) -> Option<(Vec<Event>, usize)> {
        self.work.trace.take()
    }

    /// Takes back all that has changed since the mark.
    #[inline]
    pub fn rollback(&mut self, mark: WorldMark) {
        rollback::rollback(self, mark)
    }
}
