//! A puzzle as something to teach. Clues propagate as soon as they are stated, so the engine knows more than a student
//! has been shown; what has been shown is kept apart, on a `Board`.
//!
//! | file | job |
//! |---|---|
//! | `setting` | reads a puzzle without its own questions |
//! | `preparing` | solves it in a scratch world, and keeps one proof of all its cells |
//! | `course` | picks the simplest step that a board allows |
//! | `sitting`, `trying` | a student's way through a course, and what they try of their own |

mod course;
mod preparing;
mod setting;
mod sitting;
#[cfg(test)]
mod tests;
mod trying;

pub use course::{Course, Ending, PointId, Step};
pub(super) use setting::Setting;
pub use sitting::{Finder, Reply, Sitting, Tally};
