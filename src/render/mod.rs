//! An `Outcome`, an error or a warning as text, plain or JSON. Touches no terminal.

pub mod consultation;
mod decision;
mod grid;
pub mod help;
pub mod json;
pub mod lesson;
mod locality;
pub mod plain;
pub mod problem;
mod proof;
pub mod relevance;
mod report;
mod socratic;
pub mod teaching;
pub mod text;
mod trace;
pub mod tutorial;

#[cfg(test)]
mod tests;

use std::fmt;

use crate::explain::Proof;
pub use crate::formats::prose::{markup, words};
use crate::session::report::Report;
use crate::session::{Error, Outcome};
use markup::Markup;

/// Without the last line end, as `println!` expects.
fn display(f: &mut fmt::Formatter<'_>, write: impl FnOnce(&mut Markup)) -> fmt::Result {
    let mut out = Markup::new();
    write(&mut out);
    f.write_str(out.as_str().trim_end_matches('\n'))
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| text::outcome(out, self, text::Manner::Dialogue))
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| proof::write(out, self, ""))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| report::write(out, self, text::Manner::Dialogue))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |out| problem::error(out, self))
    }
}

impl std::error::Error for Error {}
