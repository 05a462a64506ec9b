//! The points that `undo` goes back to.

use std::collections::VecDeque;

use super::checkpoint::Checkpoint;
use super::context::Context;
use super::source::Source;
use crate::syntax::ast::Span;

/// At least this many changes can be undone. The oldest are forgotten when there are twice as many.
pub const KEPT: usize = 100;

/// The moment before a change, with the statement that made the change.
pub struct UndoPoint {
    pub before: Checkpoint,
    pub source: Source,
    pub span: Span,
}

/// The latest changes. Invariant: they are in order, and no assumption was open before any of them.
#[derive(Default)]
pub struct History {
    points: VecDeque<UndoPoint>,
    /// How many came before the text that is being included, which may not undo those.
    floor: usize,
}

impl History {
    #[inline]
    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.points.truncate(len);
    }

    /// Lets `undo` take back the running statement.
    #[inline(always)]
    pub fn push(&mut self, before: Checkpoint, ctx: &Context<'_>) {
        if ctx.is_included && self.points.len() >= self.floor + 2 * KEPT {
            self.points.drain(self.floor..self.floor + KEPT);
        }
        let (source, span) = ctx.as_logged();
        self.points.push_back(UndoPoint { before, source: source.into_owned(), span });
    }

    /// Removes the latest point, if the running text may undo it.
    pub fn pop(&mut self) -> Option<UndoPoint> {
        let mut point = (self.len() > self.floor).then(|| self.points.pop_back())??;
        // Older points may have been forgotten since this one was made.
        point.before.undo_points = self.len();
        Some(point)
    }

    /// Puts the first `floor` points out of reach, and returns the previous floor.
    pub fn set_floor(&mut self, floor: usize) -> usize {
        std::mem::replace(&mut self.floor, floor)
    }

    /// Drops all the points that the running text could undo.
    pub fn clear_above_floor(&mut self) {
        self.points.truncate(self.floor);
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.len() >= 2 * KEPT
    }

    /// Drops the older half of a full history, and returns the oldest checkpoint that is left.
    pub fn forget_oldest(&mut self) -> &Checkpoint {
        self.points.drain(..KEPT);
        &self.points[0].before
    }
}
