//! Holds a statement's work against its limits.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Halt, Limit, Limits, Monitor, Run};
use crate::store::{RuleNo, Val};

/// Steps between two looks at the monitor.
const POLL: usize = 1 << 14;

#[derive(Default)]
pub struct Meter {
    pub limits: Limits,
    pub monitor: Arc<Monitor>,
    /// As last checked, for the monitor.
    facts: usize,
    steps: usize,
    goals: usize,
    sums: usize,
    numbers: FxHashSet<Val>,
}

impl Meter {
    pub fn restart(&mut self) {
        (self.goals, self.sums) = (0, 0);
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
        if self.steps < POLL { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Run {
        self.steps = 0;
        self.monitor.publish(self.facts, self.goals);
        if self.monitor.is_interrupted() { Halt::Interrupted.stop() } else { Ok(()) }
    }

    #[inline]
    pub fn fact(&mut self, stored: usize) -> Run {
        self.facts = stored;
        self.check(Limit::Facts, stored, None)?;
        self.step(1)
    }

    pub fn goal(&mut self) -> Run {
        self.goals += 1;
        self.check(Limit::Goals, self.goals, None)
    }

    pub fn sum(&mut self, result: Val, rule: RuleNo) -> Run {
        self.sums += 1;
        self.numbers.insert(result);
        self.check(Limit::Sums, self.sums, Some(rule))?;
        self.check(Limit::Numbers, self.numbers.len(), Some(rule))
    }
}
