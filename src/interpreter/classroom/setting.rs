//! Which statements of a file set its puzzle. The rest would give the answer away, and are passed over.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::interpreter::decision::Cited;
use crate::interpreter::{Audience, Error, KnowledgeBase, Notice, Outcome, Source};
use crate::syntax::ast::{Retraction, Statement};

#[derive(Default)]
pub struct Setting {
    pub(super) story: Vec<String>,
    /// The engine keeps facts, but not the statements that told them.
    pub(super) told: Vec<Cited>,
    /// For each statement that `undo` could take back: `told` had this length before it, or it was passed over.
    changes: Vec<Option<usize>>,
    /// What is said after a question is about its answer.
    has_asked: bool,
}

impl Setting {
    pub fn admits(&mut self, statement: &Statement<'_>) -> bool {
        let before = self.told.len();
        match statement {
            Statement::Say(text) => {
                self.story.extend((!self.has_asked).then(|| text.text.as_ref().into()));
                return false;
            }
            Statement::Undo => {
                let undone = self.changes.pop().flatten();
                undone.into_iter().for_each(|length| self.told.truncate(length));
                return undone.is_some();
            }
            Statement::Limit { .. } | Statement::Quit => return true,
            Statement::Trace(_) => return false,
            Statement::Solve(_) | Statement::Suppose { .. } | Statement::Discharge => {
                self.has_asked = true;
                self.changes.push(None);
                return false;
            }
            Statement::Tell { label, path } => {
                let text = path.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
                self.told.push(Cited { label: label.as_ref().map(|it| it.text.as_ref().into()), text, supports: None });
            }
            Statement::Retract(Retraction::Fact(literal)) => self.told.retain(|it| it.text != literal.to_string()),
            Statement::Reset => self.told.clear(),
            Statement::Rule(_)
            | Statement::Partition { .. }
            | Statement::Set { .. }
            | Statement::Slot { .. }
            | Statement::Unknown(_)
            | Statement::Phrase { .. }
            | Statement::Constraint { .. }
            | Statement::Local(_)
            | Statement::Axiom(_)
            | Statement::Domain(_)
            | Statement::Clue(_)
            | Statement::Retract(_)
            | Statement::Load(_)
            | Statement::Import(_)
            | Statement::Use(_) => {}
            _ => {
                self.has_asked = true;
                return false;
            }
        }
        self.changes.push(Some(before));
        true
    }
}

/// Hears only what goes wrong.
#[derive(Default)]
pub(super) struct Complaints {
    pub warnings: Vec<Notice>,
    error: Option<Error>,
}

impl Audience for Complaints {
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
