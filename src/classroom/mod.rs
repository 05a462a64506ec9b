//! Teaches a puzzle step by step. It is a client of the session.
//!
//! Clues propagate as soon as they are stated, so the engine knows more than a student has been
//! shown. What has been shown is therefore kept apart, on a `Board`.
//!
//! | file | job |
//! |---|---|
//! | `puzzle_reader` | reads a puzzle without running its own questions |
//! | `preparation` | solves it in a scratch world, and keeps one proof of all its cells |
//! | `course`, `point`, `subproof` | pick the simplest step that a board allows |
//! | `tutor`, `reply` | follow one student through a course, and say what each line came to |
//! | `proposals` | reads and tries what the student proposes, asks or supposes |

mod course;
mod point;
mod preparation;
mod proposals;
mod puzzle_reader;
mod reply;
mod subproof;
#[cfg(test)]
mod tests;
mod tutor;

pub use course::{Course, Ending, Step};
pub use point::PointId;
pub use preparation::prepare;
pub use reply::{Finder, Reply, Tally};
pub use tutor::Tutor;
