//! Which statements of a file set its puzzle. The rest would give the answer away, and are passed over.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::session::decision::Cited;
use crate::session::{Error, KnowledgeBase, Notice, Outcome, OutputSink, Source};
use crate::syntax::ast::{Effect, Retraction, Statement};

#[derive(Default)]
pub struct Setting {
    pub(super) story: Vec<String>,
    /// The engine keeps facts, but not the statements that told them.
    log: Vec<Logged>,
    /// One for each statement that `undo` could take back, in order.
    changes: Vec<Change>,
    /// How many changes there were before each file that is being loaded.
    files: Vec<usize>,
    open_assumptions: usize,
    /// What is said after a question is about its answer.
    has_asked: bool,
}

enum Logged {
    Told(Cited),
    /// With the text of the fact.
    Retracted(String),
    Reset,
}

enum Change {
    /// With the length of the log before it.
    Admitted(usize),
    PassedOver,
}

impl Setting {
    pub fn admits(&mut self, statement: &Statement<'_>) -> bool {
        let effect = statement.effects().kind;
        if effect.may_refute(&mut self.open_assumptions) {
            self.changes.push(Change::PassedOver);
        }
        match effect {
            Effect::Adds | Effect::Retracts | Effect::Includes | Effect::Resets => {
                self.changes.push(Change::Admitted(self.log.len()));
                self.log.extend(Logged::of(statement));
                true
            }
            Effect::Undoes => match self.changes.pop() {
                Some(Change::Admitted(length)) => {
                    self.log.truncate(length);
                    true
                }
                Some(Change::PassedOver) | None => false,
            },
            Effect::Controls => true,
            Effect::Accompanies | Effect::Replies => {
                if let (Statement::Say(text), false) = (statement, self.has_asked) {
                    self.story.push(text.text.as_ref().into());
                }
                false
            }
            Effect::Assumes | Effect::Discharges | Effect::Supposes | Effect::Reports => {
                self.has_asked = true;
                false
            }
        }
    }

    pub fn enter_file(&mut self) {
        self.files.push(self.changes.len());
    }

    /// One `undo` takes back the whole of a `load`.
    pub fn leave_file(&mut self) {
        self.changes.truncate(self.files.pop().unwrap_or(usize::MAX));
    }

    /// The statements that told the facts which still stand.
    pub(super) fn told(&self) -> Vec<Cited> {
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
            Statement::Retract(Retraction::Fact(literal)) => Some(Self::Retracted(literal.to_string())),
            Statement::Reset => Some(Self::Reset),
            _ => None,
        }
    }
}

/// Hears only what goes wrong.
#[derive(Default)]
pub(super) struct Complaints {
    pub warnings: Vec<Notice>,
    error: Option<Error>,
}

impl OutputSink for Complaints {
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
}

impl KnowledgeBase {
    pub(super) fn set_puzzle(&mut self, source: &Source, complaints: &mut Complaints) -> Result<Setting, Error> {
        self.loads.setting = Some(Setting::default());
        let _ = self.perform(source, complaints);
        let setting = self.loads.setting.take().unwrap_or_default();
        complaints.error.take().map_or(Ok(setting), Err)
    }
}
