//! Runs the statements of a file that set its puzzle, and skips those that would give the answer
//! away.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::engine::Engine;
use crate::session::decision::Cited;
use crate::session::{
    Action, Error, KnowledgeBase, Notice, Outcome, OutputSink, Position, Source, StatementHook,
};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Effect, Retraction, Statement};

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

/// Reads a puzzle into a base, and returns what was noted on the way.
pub fn read(
    base: &mut KnowledgeBase,
    source: &Source,
    sink: &mut ProblemSink,
) -> Result<PuzzleReader, Error> {
    sink.reader = Some(PuzzleReader::default());
    let _ = base.perform(source, sink);
    let reader = sink.reader.take().unwrap_or_default();
    sink.error.take().map_or(Ok(reader), Err)
}

/// The hook that chooses the statements of a puzzle, and notes its story and its told facts.
#[derive(Default)]
pub struct PuzzleReader {
    pub story: Vec<String>,
    /// The statements that told facts, which the engine does not keep.
    log: Vec<Logged>,
    /// Invariant: there is one for each statement that `undo` could take back if all had been run.
    changes: Vec<Change>,
    /// How many changes there were at the start of each file that is being loaded.
    files: Vec<usize>,
    open_assumptions: usize,
    /// A question has come. What is said after that is about its answer, and no part of the story.
    has_asked: bool,
}

enum Logged {
    Told(Cited),
    /// The fact with this text was retracted.
    Retracted(String),
    Reset,
}

enum Change {
    /// The statement was run when the log had this length.
    Run(usize),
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
                self.changes.push(Change::Run(self.log.len()));
                self.log.extend(Logged::of(statement));
                self.files.extend((effects.kind == Effect::Includes).then_some(self.changes.len()));
            }
            Effect::Undoes => match self.changes.pop() {
                Some(Change::Run(length)) => self.log.truncate(length),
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

impl PuzzleReader {
    /// Returns the statements that told the facts which still stand.
    pub fn told(&self) -> Vec<Cited> {
        let mut told = Vec::<Cited>::new();
        for logged in &self.log {
            match logged {
                Logged::Told(cited) => told.push(cited.clone()),
                Logged::Retracted(fact) => told.retain(|it| it.text != *fact),
                Logged::Reset => told.clear(),
            }
        }
        told
    }
}

impl Logged {
    fn of(statement: &Statement<'_>) -> Option<Self> {
        match statement {
            Statement::Tell { label, path } => {
                let text = path.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
                Some(Self::Told(Cited {
                    label: label.as_ref().map(|it| it.text.as_ref().into()),
                    text,
                    supports: None,
                }))
            }
            Statement::Retract(Retraction::Fact(literal)) => {
                Some(Self::Retracted(literal.to_string()))
            }
            Statement::Reset => Some(Self::Reset),
            _ => None,
        }
    }
}
