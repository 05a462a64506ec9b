//! Holds a search for arguments to its limits, and lets it be interrupted.

use std::sync::Arc;

use crate::engine::{Engine, Halt, Limit, Limits, Monitor, Run};
use crate::socratic::puzzle::PuzzleSlot;

/// The number of marks and ways looked at that count as one trial.
const WORK_PER_TRIAL: usize = 400;

/// The most cells in a puzzle that is worked. A 16 by 16 sudoku has 4,096.
pub const MOST_CELLS: usize = 5_000;

/// Counts the cells of all the puzzle slots.
pub fn cell_count(engine: &Engine) -> usize {
    let size = |it: &PuzzleSlot| {
        it.sets.iter().fold(1, |size: usize, (_, set)| size.saturating_mul(set.members().len()))
    };
    PuzzleSlot::all(engine).iter().map(size).fold(0, usize::saturating_add)
}

#[derive(Clone)]
pub struct Budget {
    pub limits: Limits,
    pub monitor: Arc<Monitor>,
    work: usize,
}

impl Budget {
    pub fn of(engine: &Engine) -> Self {
        Self { limits: engine.limits(), monitor: engine.monitor(), work: 0 }
    }

    /// Allows at most this many trials, for work that is only a nicety.
    pub fn at_most(mut self, trials: usize) -> Self {
        self.limits.set(Limit::Trials, self.limits.get(Limit::Trials).min(trials) as u64);
        self
    }

    pub fn spend(&mut self, work: usize) -> Run {
        self.work += work;
        if self.monitor.is_interrupted() {
            Halt::Interrupted.stop()
        } else if self.work / WORK_PER_TRIAL > self.limits.get(Limit::Trials) {
            Halt::Limit(Limit::Trials, None).stop()
        } else {
            Ok(())
        }
    }
}
