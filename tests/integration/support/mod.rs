//! Helpers that tests of more than one subject use.

mod program;
#[cfg(unix)]
pub mod pty;

use std::path::Path;
use std::{fs, thread};

use meno::{KnowledgeBase, Outcome};
use proptest::test_runner::{Config, RngSeed};

pub use program::{Dialogue, Folder, Ran, deepest, events, meno, plain};

/// The top folder of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Reads a file of the repository, such as a page of the manual.
pub fn repository_text(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// Runs the statements, and gives the outcome of the last one.
pub fn last(base: &mut KnowledgeBase, statements: &str) -> Outcome {
    base.run(statements).unwrap_or_else(|error| panic!("{error}")).pop().unwrap()
}

/// Runs the statements, and gives the text of the last one's outcome.
pub fn said(base: &mut KnowledgeBase, statements: &str) -> String {
    last(base, statements).to_string()
}

/// The facts that a saved file tells, without the labels that say where they were imported from.
pub fn told_facts(saved: &str) -> Vec<String> {
    saved
        .lines()
        .filter_map(|line| Some(line.strip_prefix("tell ")?.split_once("\": ")?.1.to_owned()))
        .collect()
}

/// Runs `work` on a stack of 512 KiB, which a recursion over a large input would overflow.
pub fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

/// The settings for a property test that tries the same cases in every run.
pub fn seeded(seed: u64, cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() }
}

/// Writes any text as a quoted name of the language.
pub fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r")
    )
}
