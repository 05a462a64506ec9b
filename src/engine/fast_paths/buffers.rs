//! Room that the fast paths reuse, so that they allocate nothing for each fact.

use crate::store::{Entry, Marks, Val};

#[derive(Default)]
pub struct Buffers {
    /// Empty between walks.
    pub marks: Marks,
    pub marked: Vec<Val>,
    /// The values to go on from: first those of the errands, then the new ones.
    pub reached: Vec<Val>,
    /// The facts of one frame-slot that a withdrawal has come to.
    pub over_deleted: Vec<Entry>,
}
