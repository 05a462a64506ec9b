//! Statement in, `Outcome` out. Prints nothing.

mod outcome;
mod problem;
pub mod report;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

pub use outcome::{Answers, Change, Done, Outcome, Refutation, Truth};
pub use problem::{Error, Notice, Place};

use crate::engine::{Limit, Monitor};
use crate::explain::Fact;

/// Receives what a text gives as it runs, also from the files that it loads.
pub trait Audience {
    /// A statement of the outermost text is about to run.
    fn statement(&mut self, _text: &str) {}
    /// `Break` ends the run, as when nobody reads the output any more.
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()>;
    fn warning(&mut self, warning: Notice);
    /// A statement of the outermost text failed; `Continue` goes on with the next.
    fn error(&mut self, error: Error) -> ControlFlow<()>;
}

/// A text to run, a statement at a time.
pub struct Source;

impl Source {
    /// Text from the prompt, from `-e` or from a program: its last full stop may be left off.
    pub fn typed(_text: &str) -> Self {
        todo!()
    }
    pub fn file(_path: &Path) -> Result<Self, Error> {
        todo!()
    }
    /// A text with no path, such as standard input or a built-in script, in any encoding that a file may have.
    pub fn named(_name: &str, _bytes: Vec<u8>) -> Result<Self, Error> {
        todo!()
    }
    /// Counts lines from `line`, for a text that continues another.
    pub fn starting_at(self, _line: usize) -> Self {
        todo!()
    }
    pub fn text(&self) -> &str {
        todo!()
    }
}

/// The name and text of each library that `use` knows.
pub const LIBRARIES: &[(&str, &str)] = &[];

#[derive(Default)]
pub struct KnowledgeBase;

impl KnowledgeBase {
    pub fn new() -> Self {
        todo!()
    }
    /// Runs the text up to its first error, and gives the outcome of each statement.
    pub fn run(&mut self, _text: &str) -> Result<Vec<Outcome>, Error> {
        todo!()
    }
    pub fn set_limit(&mut self, _limit: Limit, _value: u64) {
        todo!()
    }
    /// `Break` if the audience, an interrupt or `quit` ended the run.
    pub(crate) fn perform(&mut self, _source: &Source, _audience: &mut dyn Audience) -> ControlFlow<()> {
        todo!()
    }
    pub(crate) fn monitor(&self) -> Arc<Monitor> {
        todo!()
    }
    /// The open assumptions, outermost first, each with whether its world is contradictory.
    pub(crate) fn assumptions(&self) -> Vec<(Fact, bool)> {
        todo!()
    }
    /// At most `most` slots in use whose names start with `prefix`, sorted.
    pub(crate) fn slot_names(&self, _prefix: &str, _most: usize) -> Vec<String> {
        todo!()
    }
    /// The same for frames.
    pub(crate) fn frame_names(&self, _prefix: &str, _most: usize) -> Vec<String> {
        todo!()
    }
}
