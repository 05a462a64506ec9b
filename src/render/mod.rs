//! Renders an `Outcome`, an error or a warning as text, plain lines, JSON or HTML. Nothing here
//! touches a terminal.
//!
//! | files | what they render |
//! |---|---|
//! | `text`, `plain`, `json` | an `Outcome`, in each of the three formats |
//! | `html` | the text format as HTML, for notebooks and the site |
//! | `verbosity`, `answers` | how much the text format says, and its tables of answers |
//! | `problem` | errors, warnings and lint findings |
//! | `proof` | a proof, as a tree or a numbered list |
//! | `report`, `trace`, `help`, `consultation` | listings, traces, help and questions to the user |
//! | `browse` | the slots, the taxonomy, and what `find` found |
//! | `decision`, `relevance`, `locality`, `socratic`, `grid` | the results of each paper's method |
//! | `clues`, `possibility`, `solution` | the numbered clues, the answer to `could`, and a solution |
//! | `lesson_text`, `tutorial`, `lesson` | a lesson: its wording, the tutor and the web page |
//! | `validity`, `feedback`, `gradebook` | the answer to `valid`, the mark of one answer, and those of a class |
//! | `reading` | a puzzle that was read from English |
//! | `worksheet` | the verdicts on a grid that was handed in |
//! | `drawing` | grids and steps as HTML, for the web page and the site |
//! | `mechanism` | the site's view of frames, partitions, queues and waiting rules |

mod answers;
mod browse;
mod causes;
mod clues;
pub mod consultation;
mod decision;
pub mod drawing;
pub mod feedback;
pub mod gradebook;
mod grid;
pub mod help;
pub mod html;
pub mod json;
pub mod lesson;
pub mod lesson_text;
mod locality;
pub mod mechanism;
pub mod plain;
mod possibility;
pub mod problem;
mod proof;
pub mod reading;
pub mod relevance;
mod report;
mod socratic;
mod solution;
pub mod text;
mod trace;
pub mod tutorial;
mod validity;
mod verbosity;
pub mod worksheet;

#[cfg(test)]
mod tests;

use std::fmt;

use crate::explain::Proof;
pub use crate::formats::prose::{markup, words};
use crate::session::report::Report;
use crate::session::socratic::Grid;
use crate::session::{Error, Outcome, Question, Warning};
use markup::Markup;

/// Writes markup as plain text, without the final line ending, as `println!` expects.
fn display(f: &mut fmt::Formatter<'_>, write: impl FnOnce(&mut Markup)) -> fmt::Result {
    let mut out = Markup::new();
    write(&mut out);
    f.write_str(out.as_str().trim_end_matches('\n'))
}

impl Outcome {
    /// Writes the outcome as the prompt shows it, but as a fragment of HTML with tables. It needs no
    /// style sheet or script, and all the user's text in it is escaped.
    pub fn to_html(&self) -> String {
        html::fragment(|out| text::outcome(out, self, text::Verbosity::Screen))
    }
}

impl Proof {
    /// Writes the proof as [`Outcome::to_html`] does.
    pub fn to_html(&self) -> String {
        html::fragment(|out| proof::write(out, self, ""))
    }
}

impl Grid {
    /// Writes the grid as [`Outcome::to_html`] does.
    pub fn to_html(&self) -> String {
        html::fragment(|out| grid::logic(out, std::slice::from_ref(self)))
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| grid::logic(out, std::slice::from_ref(self)))
    }
}

/// Writes the question as the prompt puts it, with its choices. A complaint comes on a line before it.
impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| {
            self.complaint().into_iter().for_each(|it| _ = out.plain(it).end());
            out.plain(consultation::prompt(self).as_str().trim_end());
        })
    }
}

impl Error {
    /// Writes the error, with its place and its help, as [`Outcome::to_html`] does.
    pub fn to_html(&self) -> String {
        html::fragment(|out| problem::error(out, self))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| text::outcome(out, self, text::Verbosity::Dialogue))
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| proof::write(out, self, ""))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| report::write(out, self, text::Verbosity::Dialogue))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| problem::error(out, self))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| problem::warning(out, &self.0))
    }
}

impl std::error::Error for Error {}
