//! The JSON form of the result of `locality`.

use serde::Serialize;

use crate::local::{Bound, Verdict};

#[derive(Serialize)]
pub(super) struct Judged<'a> {
    verdict: &'static str,
    counterexample: Option<Counterexample<'a>>,
    bound: Option<&'static str>,
}

#[derive(Serialize)]
struct Counterexample<'a> {
    premises: &'a [String],
    conclusion: &'a str,
    terms: &'a [String],
    steps: Vec<Step<'a>>,
}

#[derive(Serialize)]
struct Step<'a> {
    fact: &'a str,
    rule: &'a str,
}

impl<'a> Judged<'a> {
    pub fn new(verdict: &'a Verdict) -> Self {
        let (counterexample, bound) = match verdict {
            Verdict::Local(_) => (None, None),
            Verdict::NotLocal(it) => {
                let steps = it.steps.iter().map(|(fact, rule)| Step { fact, rule }).collect();
                let found = Counterexample {
                    premises: &it.premises,
                    conclusion: &it.conclusion,
                    terms: &it.terms,
                    steps,
                };
                (Some(found), None)
            }
            Verdict::Undecided(Bound::Templates) => (None, Some("templates")),
            Verdict::Undecided(Bound::Symbols) => (None, Some("symbols")),
            Verdict::Undecided(Bound::Steps | Bound::Interrupted) => (None, Some("steps")),
        };
        Self { verdict: crate::render::locality::word(verdict), counterexample, bound }
    }
}
