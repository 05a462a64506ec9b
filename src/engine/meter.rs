//! Counts a statement's work, checks it against the limits, and polls for an interrupt.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::halt::{Halt, Run};
use super::limits::{Limit, Limits, Monitor};
use super::watchdog::POLLS_PER_CHECK;
use crate::store::{RuleNo, Val};

/// The number of steps between two polls of the monitor.
const STEPS_PER_POLL: usize = 1 << 14;

/// The most rows that there can ever be. Rows and their notes are numbered in 29 bits, and a
/// withdrawn row keeps its number.
const MAX_ROWS: usize = 500_000_000;

/// Storing a fact or a goal takes about as long as this many steps of a join.
const STEPS_PER_STORE: usize = 12;

/// The counts of the running statement. Work is measured in *steps*, each of which is about one row
/// of a join.
#[derive(Default)]
pub struct Meter {
    pub limits: Limits,
    pub monitor: Arc<Monitor>,
    /// The most steps that may be taken, if this is a scratch engine.
    pub budget: Option<usize>,
    /// Whether the statement was stopped because no limit would have been enough.
    pub is_endless: bool,
    /// The number of stored facts at the last check, which the monitor displays.
    facts: usize,
    /// The steps since the last poll.
    steps: usize,
    goals: usize,
    /// The steps of this statement up to the last poll.
    polled: usize,
    /// The distinct values that rules have computed in this statement.
    numbers: FxHashSet<Val>,
}

impl Meter {
    /// Starts the counts afresh, for a new statement or question.
    pub fn restart(&mut self) {
        (self.goals, self.steps, self.polled, self.is_endless) = (0, 0, 0, false);
        self.monitor.publish_rows(0);
        if !self.numbers.is_empty() {
            self.numbers = FxHashSet::default();
        }
    }

    /// Fails if a count is over its limit. `rule` is the rule to blame, if there is one.
    #[inline]
    pub fn check(&self, limit: Limit, count: usize, rule: Option<RuleNo>) -> Run {
        if count > self.limits.get(limit) { Halt::Limit(limit, rule).stop() } else { Ok(()) }
    }

    /// Counts steps that are about to be taken, and polls the monitor when enough have passed. Any
    /// loop that can go on for long must call this.
    #[inline]
    pub fn step(&mut self, steps: usize) -> Run {
        self.steps += steps;
        if self.steps < STEPS_PER_POLL { Ok(()) } else { self.poll() }
    }

    /// Counts steps without polling, for code that cannot return a halt.
    #[inline]
    pub fn count(&mut self, steps: usize) {
        self.steps += steps;
    }

    /// Counts a fact that has been stored. `stored` is the number of rows now, and `ever` includes
    /// those that have been withdrawn.
    #[inline]
    pub fn fact(&mut self, stored: usize, ever: usize) -> Run {
        if ever > MAX_ROWS {
            return Halt::Limit(Limit::Facts, None).stop();
        }
        self.facts = stored;
        self.check(Limit::Facts, stored, None)?;
        self.step(STEPS_PER_STORE)
    }

    /// Counts a goal whose rules are to run.
    pub fn goal(&mut self) -> Run {
        self.goals += 1;
        self.steps += STEPS_PER_STORE;
        self.check(Limit::Goals, self.goals, None)
    }

    /// Counts a value that a rule has computed.
    ///
    /// A recursion can run away only by making new numbers out of new numbers, so only such a
    /// computation is held to `Limit::Steps`.
    pub fn sum(&mut self, result: Val, bindings: &[Val], rule: RuleNo) -> Run {
        self.steps += 2;
        if !self.numbers.insert(result) {
            return Ok(());
        }
        let over = self.check(Limit::Steps, self.polled.saturating_add(self.steps), Some(rule));
        if over.is_err() && bindings.iter().any(|val| *val != result && self.numbers.contains(val))
        {
            return over;
        }
        self.check(Limit::Numbers, self.numbers.len(), Some(rule))
    }

    #[cold]
    fn poll(&mut self) -> Run {
        self.polled = self.polled.saturating_add(std::mem::take(&mut self.steps));
        self.monitor.publish(self.facts, self.goals);
        if self.budget.is_some_and(|budget| self.polled > budget) {
            return Halt::Limit(Limit::Grounding, None).stop();
        }
        if self.monitor.poll(POLLS_PER_CHECK) { Halt::Interrupted.stop() } else { Ok(()) }
    }
}
