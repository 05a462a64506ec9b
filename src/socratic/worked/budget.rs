//! Holds a search for arguments to its limits, and lets it be interrupted.

use std::sync::Arc;

use crate::engine::{Engine, Halt, Limit, Limits, Monitor, Run};

/// The number of marks and ways looked at that count as one trial.
const WORK_PER_TRIAL: usize = 400;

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
