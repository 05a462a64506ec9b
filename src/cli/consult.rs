//! Puts the questions of `askable` slots to the user at a terminal.

use std::io;
use std::ops::ControlFlow;

use rustyline::error::ReadlineError;

use super::console::Console;
use crate::render::consultation;
use crate::render::markup::Markup;
use crate::repl::response::{Typed, understand};
use crate::session::{Error, KnowledgeBase, Notice, Outcome, OutputSink, Question, Source};

/// What Tab offers at a question.
pub const REPLIES: &[&str] = &["no", "unknown", "why", "yes"];

const CANCEL: &str = "Ctrl-C";

/// Where replies are typed.
pub trait Keyboard {
    fn reply(&mut self, prompt: &Markup) -> rustyline::Result<String>;
}

/// Runs a text as `Console::perform` does, with a user to ask at the keyboard.
pub fn perform(
    base: &mut KnowledgeBase,
    source: &Source,
    console: &mut Console,
    keyboard: &mut dyn Keyboard,
) -> ControlFlow<()> {
    console.working(|console| {
        base.perform(
            source,
            &mut Consultation { console, keyboard, hinted: false, hinted_lists: false },
        )
    })
}

struct Consultation<'a> {
    console: &'a mut Console,
    keyboard: &'a mut dyn Keyboard,
    /// The user has been told, during the running text, what can be replied.
    hinted: bool,
    /// The same, for a question that takes several values.
    hinted_lists: bool,
}

impl OutputSink for Consultation<'_> {
    fn statement(&mut self, text: &str) {
        self.console.statement(text);
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.console.outcome(outcome)
    }

    fn takes_hints(&self) -> bool {
        self.console.takes_hints()
    }

    fn question_would_help(&mut self) {
        self.console.question_would_help();
    }

    fn warning(&mut self, warning: Notice) {
        self.console.warning(warning);
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.console.error(error)
    }

    fn can_be_consulted(&self) -> bool {
        true
    }

    fn consult(&mut self, question: &Question, complaint: Option<&str>) -> Option<String> {
        if let Some(complaint) = complaint {
            self.console.address(&consultation::refusal(complaint));
        }
        let is_first_list = question.takes_many && !std::mem::replace(&mut self.hinted_lists, true);
        if !std::mem::replace(&mut self.hinted, true) || is_first_list {
            self.console.address(&consultation::hint(question, CANCEL));
        }
        let prompt = consultation::prompt(question);
        loop {
            let line = match self.console.waiting(|| self.keyboard.reply(&prompt)) {
                Ok(line) => line,
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    String::new()
                }
                Err(_) => return None,
            };
            match understand(&line, question.wanted) {
                Typed::Reply(reply) => return Some(reply),
                Typed::Why => self.console.address(&consultation::reasons(question)),
                Typed::Help => self.console.address(&consultation::hint(question, CANCEL)),
                Typed::Quit => return None,
            }
        }
    }
}
