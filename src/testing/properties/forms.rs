//! Names the forms of the language that a statement uses, so that a test can require each to have
//! done some work.

use super::harness::Reached;
use super::logic::{Predicate, Step, read_path, read_rule};
use crate::syntax::ast::{Fold, Name, Statement, TermKind};

pub const OR: &str = "`or`";
pub const NESTED_OR: &str = "`or` inside another step";
pub const IN: &str = "`in`";
pub const TEST: &str = "a test";
pub const CALL: &str = "a call";
pub const AVG: &str = "`avg`";
pub const UNLESS_PATH: &str = "`unless` over a path";
pub const OPTIONAL: &str = "`optional`";

/// Returns the forms in the path of a rule or a question.
pub fn forms_in(statement: &Statement) -> Reached {
    let path = match statement {
        Statement::Rule(rule) => read_rule(rule).rest.path,
        other => read_path(other.asked_path().unwrap_or_default()),
    };
    let is_or = |step: &Step| matches!(step, Step::Or(_));
    let mut forms = Reached::new();
    for step in path.iter().flat_map(Step::parts) {
        forms.extend(step.paths().iter().flatten().any(is_or).then_some(NESTED_OR));
        forms.extend(match step {
            Step::Or(_) => Some(OR),
            Step::Among(..) => Some(IN),
            Step::Test(test) => Some(if test.predicate == Predicate::In { IN } else { TEST }),
            Step::UnlessPath(_) => Some(UNLESS_PATH),
            Step::Optional(_) => Some(OPTIONAL),
            Step::Aggregate(aggregate) if aggregate.fold == Fold::Avg => Some(AVG),
            _ => None,
        });
    }
    statement.each_term(&mut |term| {
        forms.extend(matches!(term.kind, TermKind::Call(..)).then_some(CALL))
    });
    forms
}

/// Returns the forms of a question that got answers, and what is notable about those.
pub fn answered(statement: &Statement, lines: &[String]) -> Reached {
    let (Statement::Ask(question) | Statement::WhatIf { ask: question, .. }) = statement else {
        return Reached::new();
    };
    let has = |text| lines.iter().any(|line| line.contains(text));
    if lines == ["no"] && forms_in(statement).contains(OR) {
        return ["a denied `or`"].into();
    }
    if !has("?") && lines != ["yes"] {
        return Reached::new();
    }
    let mut reached = forms_in(statement);
    reached.extend(has("= _").then_some("a missing value"));
    reached.extend(has("\"2000-").then_some("a date"));
    if let Some(report) = question.report.as_ref().filter(|_| lines.len() > 1) {
        let is_hidden = |(key, _): &(Name, _)| {
            !report.shown.is_empty() && report.shown.iter().all(|it| it.text != key.text)
        };
        reached.extend(report.by.iter().any(is_hidden).then_some("an order by a hidden variable"));
        reached.extend((report.first == Some(lines.len() as u64)).then_some("a full `first`"));
    }
    reached
}

/// What `answered` should often find in programs that have every form of question but `unless`.
pub const OF_QUESTIONS: [&str; 12] = [
    OR,
    NESTED_OR,
    IN,
    TEST,
    CALL,
    AVG,
    OPTIONAL,
    "a missing value",
    "a date",
    "a denied `or`",
    "an order by a hidden variable",
    "a full `first`",
];
