//! Teaches a puzzle by the steps of its worked solution. It is a client of the session.
//!
//! | file | job |
//! |---|---|
//! | `puzzle_reader` | reads a puzzle without running its own questions |
//! | `course` | the worked solution, with its story and its grids |
//! | `staircase` | the slots that a puzzle lacks for the magazines' grid |
//! | `task` | what the student is asked about a step |
//! | `tokens`, `facts`, `answer` | read the student's words as a conclusion and a reason |
//! | `judge` | decides whether a conclusion is one step away, and whether a reason gives it |
//! | `explanation` | finds the words for `why` |
//! | `tutor`, `reply` | follow one student through a course, and say what each line came to |
//! | `worksheet` | takes marks without judging them, until they are handed in |
//! | `catalogue` | the built-in puzzles, by grade |

mod answer;
pub mod catalogue;
mod course;
mod explanation;
mod facts;
mod judge;
mod puzzle_reader;
mod reply;
mod staircase;
mod task;
#[cfg(test)]
mod tests;
mod tokens;
mod tutor;
mod worksheet;

pub use course::{Course, CourseStep, Ending, Layout, prepare};
pub use explanation::Explanation;
pub use judge::Flaw;
pub use puzzle_reader::{ProblemSink, read as read_puzzle};
pub use reply::{Finder, Reply};
pub use task::{Question, Stage, Task};
pub use tutor::Tutor;
pub use tutor::pointing::Gesture;
pub use worksheet::{Verdict, Worksheet};
