//! Marks homework against a teacher's sheet. It is a client of the session.
//!
//! A submission is parsed and never run as a file. Its formulas go to `textbook`, and its questions
//! about a puzzle to a world that is then dropped. So it can reach no file and no other student.
//!
//! | file | job |
//! |---|---|
//! | `sheet` | reads the exercises |
//! | `submission` | cuts a student's file into answers, and writes such a file |
//! | `puzzle` | follows the questions of an answer, and counts those that were not needed |
//! | `marker`, `mark` | judge each answer within its limits, and hold the result |

mod mark;
mod marker;
mod puzzle;
mod sheet;
mod submission;

pub use mark::{Mark, Progress, Verdict};
pub use marker::{Allowance, Marker};
pub use puzzle::Puzzle;
pub use sheet::{SHEETS, Sheet};
pub use submission::{read_submission, starts_an_answer, write_answer};
