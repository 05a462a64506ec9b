//! Puts the questions of `askable` slots to the user at a terminal.

use std::io;
use std::ops::ControlFlow;

use rustyline::error::ReadlineError;

use super::console::Console;
use crate::render::consultation;
use crate::render::markup::{Markup, Role};
use crate::session::{Error, KnowledgeBase, Notice, Outcome, OutputSink, Question, Source};

/// What Tab offers at a question.
pub const REPLIES: &[&str] = &["no", "unknown", "why", "yes"];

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
            self.console.address(
                Markup::of(Role::Warning, "That will not do:").plain(" ").plain(complaint).end(),
            );
        }
        let is_first_list = question.takes_many && !std::mem::replace(&mut self.hinted_lists, true);
        if !std::mem::replace(&mut self.hinted, true) || is_first_list {
            self.console.address(&consultation::hint(question));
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
                Typed::Help => self.console.address(&consultation::hint(question)),
                Typed::Quit => return None,
            }
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Typed {
    Reply(String),
    Why,
    Help,
    Quit,
}

/// Tells a reply from a command. A value that is spelled like one of the commands must be in
/// quotes.
pub fn understand(line: &str, wanted: usize) -> Typed {
    let line = line.trim().trim_end_matches(['.', '?']).trim_end();
    Typed::Reply(match (line.to_lowercase().as_str(), wanted) {
        ("why", _) => return Typed::Why,
        ("" | "help", _) => return Typed::Help,
        ("quit" | "exit", _) => return Typed::Quit,
        ("y" | "yes", 0) => "yes".into(),
        ("n" | "no", 0) => "no".into(),
        ("unknown", _) => "unknown".into(),
        _ => line.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_forms_count_only_where_they_cannot_be_values() {
        for (line, wanted, reply) in [
            (" Y ", 0, "yes"),
            ("No.", 0, "no"),
            ("N", 1, "N"),
            ("98.6.", 1, "98.6"),
            ("\"why\"", 1, "\"why\""),
        ] {
            assert_eq!(understand(line, wanted), Typed::Reply(reply.into()));
        }
        assert_eq!(
            ["Why?", "", "quit"].map(|line| understand(line, 1)),
            [Typed::Why, Typed::Help, Typed::Quit]
        );
    }
}
