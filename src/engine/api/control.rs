//! Controls the engine's work: marks and rollback, limits, interruption and the trace.

use std::sync::Arc;

use crate::engine::halt::{Halt, Run};
use crate::engine::limits::{Limit, Limits, Monitor};
use crate::engine::rollback;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::engine::unordered::Unordered;
use crate::engine::work::Tally;
use crate::engine::world::{World, WorldMark};
use crate::store::Undo;

impl Engine {
    /// Makes an empty engine with this one's limits, monitor, trace setting and prepared replies.
    pub fn emptied(&self) -> Self {
        let mut engine = Self::default();
        engine.work.meter.limits = self.work.meter.limits;
        engine.work.meter.monitor = self.monitor();
        engine.work.trace.on = self.work.trace.on;
        engine.words.functions.clone_from(&self.words.functions);
        engine.replies.prepared.clone_from(&self.replies.prepared);
        engine
    }

    /// Starts the counts and the clock that limit one statement.
    pub fn begin_statement(&mut self) {
        let meter = &mut self.work.meter;
        meter.restart();
        meter.monitor.watchdog.begin_statement(&meter.limits);
    }

    /// Starts the counts afresh for a question that a statement puts itself. The statement's clock
    /// runs on.
    pub fn begin_question(&mut self) {
        self.work.meter.restart();
    }

    /// Returns a read-only view of the facts, rules and declarations.
    #[inline]
    pub fn world(&self) -> &World {
        &self.world
    }

    /// Returns a mark of the world as it is now, which `rollback` can go back to.
    #[inline]
    pub fn mark(&mut self) -> WorldMark {
        self.world.mark()
    }

    /// Gives up the means to roll back past this mark.
    pub fn commit(&mut self, mark: WorldMark) {
        self.world.commit(mark);
    }

    /// Whether, since the last call, a description has been refused a frame deeper than
    /// `MAX_DEPTH`.
    pub fn take_too_deep(&mut self) -> bool {
        std::mem::take(&mut self.carryover.too_deep)
    }

    /// Whether the last statement was stopped in a recursion that would never have ended.
    pub fn was_endless(&self) -> bool {
        self.work.meter.is_endless
    }

    /// Takes the first comparison since the last call whose sides had no order.
    #[inline]
    pub fn take_unordered(&mut self) -> Option<Unordered> {
        self.work.unordered.take()
    }

    /// Returns how many facts are stored, leaving out those of hidden slots.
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

    /// Returns the handle through which another thread can watch or interrupt the work.
    pub fn monitor(&self) -> Arc<Monitor> {
        Arc::clone(&self.work.meter.monitor)
    }

    /// Forgets an interrupt, so that statements run again.
    #[inline]
    pub fn resume(&self) {
        self.work.meter.monitor.resume();
    }

    pub fn set_monitor(&mut self, monitor: Arc<Monitor>) {
        self.work.meter.monitor = monitor;
    }

    /// Whether the running statement must stop, because of Ctrl-C or a limit on time or memory.
    pub fn is_interrupted(&self) -> bool {
        self.work.meter.monitor.is_interrupted()
    }

    /// Whether the statements after the running one must not run either, as after Ctrl-C or a
    /// timeout.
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
        if self.work.meter.monitor.watchdog.allows(bytes as u64) {
            Ok(())
        } else {
            Halt::Interrupted.stop()
        }
    }

    /// Refuses a statement that has stored facts, if the process is over the limit on memory.
    #[inline]
    pub fn check_growth(&self) -> Run {
        if self.work.meter.monitor.watchdog.allows_growth() {
            Ok(())
        } else {
            Halt::Interrupted.stop()
        }
    }

    /// Frees the room that a rollback has left unused, if memory is short. Otherwise it is kept for
    /// reuse.
    pub fn release_memory(&mut self) {
        if self.work.meter.monitor.watchdog.is_short_of_memory() {
            self.world.shrink();
        }
    }

    /// Reports that an import has read this many rows, and fails if it has been interrupted. An
    /// import is long work outside any operation, so nothing else polls for it.
    #[inline]
    pub fn report_rows(&self, rows: usize) -> Run {
        self.work.meter.monitor.publish_rows(rows);
        if self.is_interrupted() { Halt::Interrupted.stop() } else { Ok(()) }
    }

    /// Refuses to gather more facts than the base may hold.
    #[inline]
    pub fn check_room(&self, facts: usize) -> Run {
        self.work.meter.check(Limit::Facts, facts, None)
    }

    /// Returns the counts of all the work that this engine has done.
    pub fn tally(&self) -> Tally {
        self.work.tally
    }

    /// Turns the trace on or off, and returns the setting as it was.
    pub fn set_tracing(&mut self, on: bool) -> bool {
        std::mem::replace(&mut self.work.trace.on, on)
    }

    /// Takes the events since the last call, with the number of further ones that were dropped.
    pub fn take_trace(&mut self) -> Option<(Vec<Event>, usize)> {
        self.work.trace.take()
    }

    /// Takes back all that has changed since the mark.
    #[inline]
    pub fn rollback(&mut self, mark: WorldMark) {
        rollback::rollback(self, mark)
    }
}
