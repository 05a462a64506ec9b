//! The built-in scripts, each a short lesson.

use super::gather::Entry;
use crate::syntax::{self, TokenKind};

pub struct Example {
    pub name: &'static str,
    /// The first line of the script is a comment that describes it.
    pub script: &'static str,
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

impl Example {
    pub fn description(&self) -> &'static str {
        self.script.lines().next().unwrap_or_default().trim_start_matches(['%', ' '])
    }
}

pub fn is_narration(entry: &Entry) -> bool {
    let first = syntax::tokens(&entry.text).into_iter().next();
    first.is_some_and(|(kind, span)| {
        kind == TokenKind::Command && &entry.text[span.start..span.end] == "say"
    })
}
