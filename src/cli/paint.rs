//! Turns the roles of text into colours, where colour is wanted.

use std::borrow::Cow;
use std::env;
use std::fmt::Write;
use std::io::IsTerminal;

use colored::{ColoredString, Colorize};
use console::Term;

use crate::render::markup::{Markup, Role};

/// Whether one stream gets colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paint {
    Colour,
    Bare,
}

impl Paint {
    pub fn of(stream: &impl IsTerminal) -> Self {
        if !is_capable(stream) || env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
            return Self::Bare;
        }
        // Left to itself, `colored` would decide for both streams by looking at standard output.
        colored::control::set_override(true);
        Self::Colour
    }

    pub fn markup(self, markup: &Markup) -> Cow<'_, str> {
        match self {
            Self::Colour => Cow::Owned(colour(markup.pieces())),
            Self::Bare => Cow::Borrowed(markup.as_str()),
        }
    }
}

/// Whether a stream is a terminal that understands escape sequences.
pub fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb") && takes_escapes()
}

/// A Windows console shows escape sequences as text until they are turned on, which asking does.
fn takes_escapes() -> bool {
    let has_colours = |term: Term| term.features().colors_supported();
    !cfg!(windows) || has_colours(Term::stdout()) || has_colours(Term::stderr())
}

pub fn colour<'a>(pieces: impl IntoIterator<Item = (Role, &'a str)>) -> String {
    let mut text = String::new();
    for (role, piece) in pieces {
        let _ = write!(text, "{}", styled(role, piece));
    }
    text
}

fn styled(role: Role, text: &str) -> ColoredString {
    match role {
        Role::Plain => text.normal(),
        Role::Strong => text.bold(),
        Role::Faint => text.dimmed(),
        Role::Yes => text.green().bold(),
        Role::No | Role::Error => text.red().bold(),
        Role::Unknown => text.yellow(),
        Role::Warning => text.yellow().bold(),
        Role::Narration => text.italic(),
        Role::Prompt => text.blue().bold(),
        Role::Command => text.magenta().bold(),
        Role::Keyword => text.magenta(),
        Role::Slot => text.cyan(),
        Role::Variable => text.yellow(),
        Role::Number => text.bright_blue(),
        Role::Quoted => text.green(),
    }
}
