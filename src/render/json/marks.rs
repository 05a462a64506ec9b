//! The JSON form of the results of `meno test`.

use serde::Serialize;

use super::{Problem, problem, write};
use crate::session::Error;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Matched,
    /// The line was expected, but not printed.
    Missing,
    /// The line was printed, but not expected.
    Unexpected,
}

#[derive(Serialize)]
pub struct Line<'a> {
    pub status: Standing,
    pub text: &'a str,
    /// The statement that printed the line.
    pub statement: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Event<'a> {
    File {
        file: &'a str,
        passed: bool,
        matched: usize,
        missing: usize,
        unexpected: usize,
        expected: Vec<&'a str>,
        printed: Vec<&'a str>,
        lines: &'a [Line<'a>],
        errors: Vec<Problem<'a>>,
    },
    Summary {
        passed: usize,
        failed: usize,
    },
}

pub fn file<'a>(
    out: &mut String,
    file: &str,
    passed: bool,
    lines: &[Line<'_>],
    errors: impl Iterator<Item = &'a Error>,
) {
    let count = |status| lines.iter().filter(|line| line.status == status).count();
    let all_but =
        |status| lines.iter().filter(|line| line.status != status).map(|line| line.text).collect();
    let event = Event::File {
        file,
        passed,
        matched: count(Standing::Matched),
        missing: count(Standing::Missing),
        unexpected: count(Standing::Unexpected),
        expected: all_but(Standing::Unexpected),
        printed: all_but(Standing::Missing),
        lines,
        errors: errors
            .map(|error| problem(Some(error.code().to_string()), &error.notice))
            .collect(),
    };
    write(out, &event);
}

pub fn summary(out: &mut String, passed: usize, failed: usize) {
    write(out, &Event::Summary { passed, failed });
}
