//! The memory that the fast paths reuse, so that they allocate nothing for each fact.

use crate::store::{Entry, FrameSet, Val};

/// Scratch space. Invariant: every buffer is empty between two uses.
#[derive(Default)]
pub struct Buffers {
    /// The set of values that have been met.
    pub marks: FrameSet,
    /// Values that are in `marks`, listed so that clearing it costs only what was marked.
    pub marked: Vec<Val>,
    /// The queue of a traversal: first the values of its agenda items, and then the new ones.
    pub reached: Vec<Val>,
    /// The facts of one frame-slot that an over-deletion has reached.
    pub over_deleted: Vec<Entry>,
}
