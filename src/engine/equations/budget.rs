//! The work that writing out equations may take, in the units of the grounding limit.

use crate::engine::limits::Monitor;

const WORK_PER_POLL: usize = 1 << 12;

pub struct Budget<'m> {
    monitor: &'m Monitor,
    spent: usize,
    most: usize,
}

impl<'m> Budget<'m> {
    pub fn new(monitor: &'m Monitor, most: usize) -> Self {
        Self { monitor, spent: 0, most }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    pub(super) fn left(&self) -> usize {
        self.most.saturating_sub(self.spent)
    }

    /// Counts some work. Returns `None` if that is too much, or if the statement is interrupted.
    pub(super) fn spend(&mut self, work: usize) -> Option<()> {
        let before = self.spent;
        if work > self.left() {
            return None;
        }
        self.spent += work;
        let is_due = before / WORK_PER_POLL != self.spent / WORK_PER_POLL;
        (!is_due || !self.monitor.is_interrupted()).then_some(())
    }

    /// Runs an attempt that may spend at most `share` of what is left.
    pub(super) fn with_share<T>(
        &mut self,
        share: usize,
        attempt: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let most = self.most;
        self.most = most.min(self.spent.saturating_add(share));
        let result = attempt(self);
        self.most = most;
        result
    }
}
