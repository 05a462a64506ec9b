//! `meno example`: the built-in scripts, played as dialogues.

use std::io;

use super::console::{Console, Format, OnError};
use super::gather::{self, Gatherer};
use super::status::Status;
use super::{prompt, replies};
use crate::render::markup::{Markup, Role};
use crate::render::text::Verbosity;
use crate::session::{KnowledgeBase, OutputSink, Source};
use crate::syntax::{self, TokenKind};

pub struct Example {
    pub name: &'static str,
    /// The first line of the script is a comment that describes it.
    script: &'static str,
}

macro_rules! examples {
    ($($name:literal),*) => {
        &[$(Example { name: $name, script: include_str!(concat!("../../scripts/", $name, ".kb")) }),*]
    };
}

pub const EXAMPLES: &[Example] = examples![
    "bank",
    "family",
    "descriptions",
    "changing-your-mind",
    "birds",
    "nixon",
    "yale",
    "diagnosis",
    "benefits",
    "deciding",
    "colouring",
    "gridworld",
    "kinship",
    "orders",
    "allen",
    "qpc",
    "rdfs",
    "travel",
    "equality",
    "lattice",
    "monotone",
    "grammar",
    "pets",
    "sudoku4",
    "jobs",
    "race",
    "knights",
    "caskets",
    "togo",
    "recital",
    "cheryl",
    "kenken",
    "magic",
    "mystery",
    "quiz",
    "money",
    "zebra",
    "sudoku",
    "queens",
    "sudoku9",
    "figure-1",
    "figure-2",
    "figure-3",
    "figure-4",
    "figure-5",
    "figure-6"
];

pub fn list() -> io::Result<Status> {
    let rows = EXAMPLES.iter().map(|example| {
        let description =
            example.script.lines().next().unwrap_or_default().trim_start_matches(['%', ' ']);
        [Markup::of(Role::Strong, example.name), Markup::of(Role::Plain, description)]
    });
    let mut out = Markup::new();
    out.table("", &rows.collect::<Vec<_>>())
        .end()
        .faint("Play one with `meno example NAME`.")
        .end();
    let mut console = Console::new(Format::Text, Verbosity::Screen, OnError::Show);
    console.print(&out);
    console.finish()
}

impl Example {
    pub fn play(&self) -> io::Result<Status> {
        let mut base = KnowledgeBase::new();
        let mut console =
            Console::new(Format::Text, Verbosity::Screen, OnError::Show).watching(&base);
        if let Err(error) = replies::prepare(&mut base, self.name, self.script) {
            let _ = console.error(error);
        }
        let mut gatherer = Gatherer::default();
        let mut narrating = None;
        for entry in gatherer.push_all(self.script).into_iter().chain(gatherer.take()) {
            let narration = is_narration(&entry);
            let mut out = Markup::new();
            // Narration stands apart from the dialogue, a paragraph for each `say`.
            if narrating.replace(narration).is_some_and(|before| before || narration) {
                out.end();
            }
            if !narration {
                let prompt = prompt::first_line(&base);
                let continuation = prompt::continuation(&prompt);
                for (place, line) in entry.text.lines().enumerate() {
                    out.append(if place == 0 { &prompt } else { &continuation }).code(line).end();
                }
            }
            console.print(&out);
            if console.perform(&mut base, &Source::typed(&entry.text)).is_break() {
                break;
            }
        }
        console.finish()
    }
}

fn is_narration(entry: &gather::Entry) -> bool {
    let first = syntax::tokens(&entry.text).into_iter().next();
    first.is_some_and(|(kind, span)| {
        kind == TokenKind::Command && &entry.text[span.start..span.end] == "say"
    })
}
