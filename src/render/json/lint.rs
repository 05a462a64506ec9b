//! The JSON form of what `meno lint` reports.

use serde::Serialize;

use super::{Problem, problem, write};
use crate::lint::Entry;

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Event<'a> {
    Finding(ProblemWithKind<'a>),
    Skipped(ProblemWithKind<'a>),
    Summary { files: usize, findings: usize, errors: usize },
}

#[derive(Serialize)]
struct ProblemWithKind<'a> {
    kind: &'static str,
    #[serde(flatten)]
    problem: Problem<'a>,
}

pub fn entry(out: &mut String, entry: &Entry) {
    match entry {
        Entry::Finding(flaw, it) => write(
            out,
            &Event::Finding(ProblemWithKind { kind: flaw.name(), problem: problem(None, it) }),
        ),
        Entry::Skipped(flaw, it) => write(
            out,
            &Event::Skipped(ProblemWithKind { kind: flaw.name(), problem: problem(None, it) }),
        ),
        Entry::Error(error) => super::error(out, error),
    }
}

pub fn summary(out: &mut String, files: usize, findings: usize, errors: usize) {
    write(out, &Event::Summary { files, findings, errors });
}
