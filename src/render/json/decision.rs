//! The JSON form of the result of `decide`.

use serde::Serialize;

use super::{Frame, Literal, Rows, frame, literal};
use crate::render::plain;
use crate::session::decision::{Cited, Finding, Ruling};
use crate::session::report::Cut;

#[derive(Serialize)]
pub struct Decided<'a> {
    value: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    answers: Option<Rows<'a>>,
    route: &'static str,
    defined: &'a [String],
    countermodel: Option<Countermodel<'a>>,
    needed: Option<Statements<'a>>,
    minimal: Option<bool>,
}

#[derive(Serialize)]
struct Countermodel<'a> {
    facts: Vec<Literal<'a>>,
    more: usize,
    instance: Vec<(&'a str, Frame<'a>)>,
    true_side: Option<&'a str>,
    false_side: Option<&'a str>,
}

#[derive(Serialize)]
pub struct Statements<'a> {
    statements: Vec<Statement<'a>>,
    more: usize,
}

#[derive(Serialize)]
struct Statement<'a> {
    label: Option<&'a str>,
    text: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    supports: Option<Statements<'a>>,
}

impl<'a> Statements<'a> {
    pub fn new(list: &'a Cut<Cited>) -> Self {
        let statement = |it: &'a Cited| Statement {
            label: it.label.as_deref(),
            text: &it.text,
            supports: it.supports.as_ref().map(Self::new),
        };
        Self { statements: list.shown.iter().map(statement).collect(), more: list.more }
    }
}

impl<'a> Decided<'a> {
    pub fn new(finding: &'a Finding) -> Self {
        let (value, answers) = match &finding.ruling {
            Ruling::Truth(truth) => (plain::truth(*truth), None),
            Ruling::Answers(answers) => ("answers", Some(answers)),
            Ruling::Inconsistent => ("inconsistent", None),
        };
        Self {
            value,
            variables: answers.map(|it| it.variables()),
            answers: answers.map(Rows),
            route: if finding.solver.is_some() { "sat" } else { "datalog" },
            defined: &finding.defined,
            countermodel: finding.countermodel.as_ref().map(|case| Countermodel {
                facts: case.facts.shown.iter().map(literal).collect(),
                more: case.facts.more,
                instance: case
                    .instance
                    .iter()
                    .map(|(name, value)| (name.as_str(), frame(value)))
                    .collect(),
                true_side: case.sides.as_ref().map(|[side, _]| side.as_str()),
                false_side: case.sides.as_ref().map(|[_, side]| side.as_str()),
            }),
            needed: finding.needed.as_ref().map(|it| Statements::new(&it.statements)),
            minimal: finding.needed.as_ref().map(|it| it.is_minimal),
        }
    }
}
