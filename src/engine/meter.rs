//! Holds a statement's work against its limits.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::halt::{Halt, Run};
use super::limits::{Limit, Limits, Monitor};
use super::watchdog::POLLS_PER_CHECK;
use crate::store::{RuleNo, Val};

/// Steps between two looks at the monitor.
const STEPS_PER_POLL: usize = 1 << 14;

/// Rows and their notes are numbered in 29 bits, and a withdrawn row keeps its number.
const MAX_ROWS: usize = 500_000_000;

/// Storing a fact or a goal takes about as long as this many steps of a join.
const STEPS_PER_STORE: usize = 12;

#[derive(Default)]
pub struct Meter {
    pub limits: Limits,
    pub monitor: Arc<Monitor>,
    /// The most steps of a scratch engine.
    pub budget: Option<usize>,
    /// As last checked, for the monitor.
    facts: usize,
    steps: usize,
    goals: usize,
    /// The steps of this statement up to the last poll.
    polled: usize,
    numbers: FxHashSet<Val>,
}

impl Meter {
    pub fn restart(&mut self) {
        (self.goals, self.steps, self.polled) = (0, 0, 0);
        self.monitor.publish_rows(0);
        if !self.numbers.is_empty() {
            self.numbers = FxHashSet::default();
        }
    }

    #[inline]
    pub fn check(&self, limit: Limit, count: usize, rule: Option<RuleNo>) -> Run {
        if count > self.limits.get(limit) { Halt::Limit(limit, rule).stop() } else { Ok(()) }
    }

    /// Called wherever work can go on for long, with a measure of how much is about to be done.
    #[inline]
    pub fn step(&mut self, steps: usize) -> Run {
        self.steps += steps;
        if self.steps < STEPS_PER_POLL { Ok(()) } else { self.poll() }
    }

    /// Steps that could not stop to look at the monitor.
    #[inline]
    pub fn count(&mut self, steps: usize) {
        self.steps += steps;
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

    #[inline]
    pub fn fact(&mut self, stored: usize, ever: usize) -> Run {
        if ever > MAX_ROWS {
            return Halt::Limit(Limit::Facts, None).stop();
        }
        self.facts = stored;
        self.check(Limit::Facts, stored, None)?;
        self.step(STEPS_PER_STORE)
    }

    pub fn goal(&mut self) -> Run {
        self.goals += 1;
        self.steps += STEPS_PER_STORE;
        self.check(Limit::Goals, self.goals, None)
    }

    /// A recursion can run away only by making new numbers out of new numbers, so only that is held to `Steps`.
    pub fn sum(&mut self, result: Val, bindings: &[Val], rule: RuleNo) -> Run {
        self.steps += 2;
        if !self.numbers.insert(result) {
            return Ok(());
        }
        let over = self.check(Limit::Steps, self.polled.saturating_add(self.steps), Some(rule));
        if over.is_err() && bindings.iter().any(|val| *val != result && self.numbers.contains(val)) {
            return over;
        }
        self.check(Limit::Numbers, self.numbers.len(), Some(rule))
    }
}
