//! Runs the statements of a file that set its puzzle, and skips those that would give the answer
//! away.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::engine::Engine;
use crate::session::{
    Action, Error, KnowledgeBase, Notice, Outcome, OutputSink, Position, Source, StatementHook,
};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Effect, Statement};

/// Keeps the warnings of a run, and stops it at the first error.
#[derive(Default)]
pub struct ProblemSink {
    pub warnings: Vec<Notice>,
    error: Option<Error>,
    /// It is there while a puzzle is being read.
    reader: Option<PuzzleReader>,
}

impl OutputSink for ProblemSink {
    fn outcome(&mut self, _: Outcome) -> ControlFlow<()> {
        Continue(())
    }

    fn warning(&mut self, warning: Notice) {
        self.warnings.push(warning);
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.error = Some(error);
        Break(())
    }

    fn hook(&mut self) -> Option<&mut dyn StatementHook> {
        Some(self.reader.as_mut()?)
    }
}

/// Reads a puzzle into a base, and returns its story.
pub fn read(
    base: &mut KnowledgeBase,
    source: &Source,
    sink: &mut ProblemSink,
) -> Result<Vec<String>, Error> {
    sink.reader = Some(PuzzleReader::default());
    let _ = base.perform(source, sink);
    let reader = sink.reader.take().unwrap_or_default();
    sink.error.take().map_or(Ok(reader.story), Err)
}

/// The hook that chooses the statements of a puzzle, and notes its story.
#[derive(Default)]
struct PuzzleReader {
    story: Vec<String>,
    /// Invariant: there is one for each statement that `undo` could take back if all had been run.
    changes: Vec<Change>,
    /// How many changes there were at the start of each file that is being loaded.
    files: Vec<usize>,
    open_assumptions: usize,
    /// A question has come. What is said after that is about its answer, and no part of the story.
    has_asked: bool,
}

enum Change {
    Run,
    Skipped,
}

impl StatementHook for PuzzleReader {
    fn before(
        &mut self,
        statement: &Statement<'_>,
        _: &Position<'_>,
        _: &mut Engine,
    ) -> Result<Action, Diagnostic> {
        let effects = statement.effects();
        if effects.kind.may_refute(&mut self.open_assumptions) {
            self.changes.push(Change::Skipped);
        }
        match effects.kind {
            Effect::Adds | Effect::Retracts | Effect::Includes | Effect::Resets => {
                self.changes.push(Change::Run);
                self.files.extend((effects.kind == Effect::Includes).then_some(self.changes.len()));
            }
            Effect::Undoes => match self.changes.pop() {
                Some(Change::Run) => {}
                Some(Change::Skipped) | None => return Ok(Action::Skip),
            },
            Effect::Assumes | Effect::Discharges | Effect::Supposes | Effect::Reports => {
                self.has_asked = true
            }
            Effect::Controls | Effect::Replies | Effect::Accompanies => {}
        }
        if let (Statement::Say(text), false) = (statement, self.has_asked) {
            self.story.push(text.text.as_ref().into());
        }
        Ok(if effects.builds_the_base() { Action::Run } else { Action::Skip })
    }

    fn after(&mut self, statement: &Statement<'_>, _: bool) {
        // One `undo` takes back the whole of a `load`.
        if statement.effects().kind == Effect::Includes {
            self.changes.truncate(self.files.pop().unwrap_or(usize::MAX));
        }
    }
}
