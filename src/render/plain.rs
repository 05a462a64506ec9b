//! The plain format, which is stable enough for tests and scripts. Output whose wording the
//! language does not fix is printed as comments.

use std::fmt::Write;

use super::markup::Markup;
use super::text::{self, Verbosity};
use crate::session::decision::Ruling;
use crate::session::report::Topic;
use crate::session::socratic::{Socratic, Solutions};
use crate::session::{Answers, Error, Outcome, Truth};
use crate::syntax::Quoted;

/// The prefix of each line whose wording may change.
pub const COMMENT: &str = "% ";

pub fn outcome(out: &mut String, outcome: &Outcome) {
    match outcome {
        Outcome::Done(_) | Outcome::Said(_) => {}
        Outcome::Truth(found) => out.extend([truth(*found), "\n"]),
        Outcome::Answers(found) => answers(out, found),
        Outcome::Decided(decision) => match &decision.0.ruling {
            Ruling::Truth(found) => out.extend([truth(*found), "\n"]),
            Ruling::Answers(found) => answers(out, found),
            Ruling::Inconsistent => out.push_str("inconsistent\n"),
        },
        Outcome::Contradiction(_) => out.push_str("contradiction\n"),
        Outcome::Refuted(refutation) => out.extend(["refuted: ", &refutation.written, "\n"]),
        Outcome::Asked(asked) => out.extend(["asked: ", asked.literal(), "\n"]),
        Outcome::NotRefuted => out.push_str("not refuted\n"),
        Outcome::Report(report)
            if let Topic::Socratic(Socratic::Questions(dialogue)) = &*report.0 =>
        {
            let statements =
                dialogue.questions.iter().flat_map(|turned| turned.question.statements());
            statements.for_each(|(_, text)| out.extend([&text, "\n"]));
        }
        Outcome::Report(report)
            if let Topic::Socratic(Socratic::Checked(found, _)) = &*report.0 =>
        {
            out.extend(["solutions: ", solutions(found), "\n"]);
        }
        Outcome::Report(report) if let Topic::Socratic(Socratic::Solved(..)) = &*report.0 => {}
        Outcome::Report(report) if let Topic::Relevance(found) = &*report.0 => {
            for label in found.dropped.iter().filter_map(|rule| rule.label.as_deref()) {
                let _ = writeln!(out, "irrelevant: {}", Quoted(label));
            }
        }
        Outcome::Report(report) if let Topic::Locality { verdict, .. } = &*report.0 => {
            out.extend([super::locality::word(verdict), "\n"]);
        }
        Outcome::Report(report) if let Topic::Could(found) = &*report.0 => {
            out.extend([super::possibility::word(found), "\n"]);
        }
        Outcome::Report(report) if let Topic::Validity(found) = &*report.0 => {
            out.extend([super::validity::word(found), "\n"]);
        }
        Outcome::Proof(_) | Outcome::Report(_) => {
            let mut words = Markup::new();
            text::outcome(&mut words, outcome, Verbosity::Quiet);
            out.extend(words.as_str().lines().flat_map(|line| [COMMENT, line, "\n"]));
        }
    }
}

pub fn error(out: &mut String, error: &Error) {
    let _ = writeln!(out, "error[{}]", error.code());
}

pub(super) fn truth(truth: Truth) -> &'static str {
    match truth {
        Truth::Yes => "yes",
        Truth::No => "no",
        Truth::Unknown => "unknown",
    }
}

pub(super) fn solutions(solutions: &Solutions) -> &'static str {
    match solutions {
        Solutions::None(_) => "0",
        Solutions::One | Solutions::NoPuzzle => "1",
        Solutions::Several(_) => "several",
    }
}

fn answers(out: &mut String, answers: &Answers) {
    if answers.rows().len() == 0 {
        out.push_str("unknown\n");
    }
    for row in answers.rows() {
        for (place, (variable, value)) in answers.variables().iter().zip(row).enumerate() {
            out.extend([if place == 0 { "?" } else { ", ?" }, variable, " = "]);
            let _ = write!(out, "{value}");
        }
        out.push('\n');
    }
}
