//! Runs a property from a fixed seed, and a statement through the engine.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::env;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

use super::logic::Frame;
use super::naive::{Lines, answer_line};
use crate::syntax::ast::Statement;
use crate::syntax::{Ending, Reader};
use crate::{Error, KnowledgeBase, Outcome, Truth};

/// The states of interest that one test case reached.
pub type Reached = BTreeSet<&'static str>;

/// Checks a property. Fails on a counterexample, and also if any state in `wanted` was reached by
/// fewer than one case in twenty.
pub fn hold<S: Strategy>(
    cases: u32,
    strategy: &S,
    wanted: &[&str],
    property: impl Fn(S::Value) -> Result<Reached, String>,
) {
    let setting =
        |name| env::var(name).ok().map(|text| text.parse::<u32>().expect("a setting is a number"));
    let cases = setting("PROPTEST_CASES").unwrap_or(cases);
    let seed = setting("MENO_SEED").unwrap_or(1991);
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(seed.into()),
        failure_persistence: None,
        max_shrink_iters: 2000,
        ..Config::default()
    };
    let tally = RefCell::new(BTreeMap::<_, u32>::new());
    let result = TestRunner::new(config).run(strategy, |value| {
        for state in property(value).map_err(TestCaseError::fail)? {
            *tally.borrow_mut().entry(state).or_default() += 1;
        }
        Ok(())
    });
    match result {
        Err(TestError::Fail(reason, value)) => {
            panic!("with MENO_SEED={seed}:\n{value:?}\n\n{reason}")
        }
        Err(TestError::Abort(reason)) => panic!("{reason}"),
        Ok(()) => {}
    }
    let tally = tally.into_inner();
    for state in wanted {
        let count = tally.get(state).copied().unwrap_or(0);
        assert!(count * 20 >= cases, "too few of {cases} cases reach \"{state}\": {tally:?}");
    }
}

pub fn parse(line: &str) -> Statement<'_> {
    let parsed = Reader::new(line, Ending::Optional).next().expect("the line is not empty");
    parsed.unwrap_or_else(|error| panic!("{line}: {}", error.remark.message)).statement
}

pub fn run(kb: &mut KnowledgeBase, line: &str) -> Lines {
    plain(&kb.run(line))
}

pub fn plain(result: &Result<Vec<Outcome>, Error>) -> Lines {
    match result {
        Ok(outcomes) => outcomes.iter().flat_map(lines_of).collect(),
        Err(error) => vec![format!("error[{}]", error.code())],
    }
}

pub fn is_error(lines: &Lines) -> bool {
    lines.iter().any(|line| line.starts_with("error["))
}

fn lines_of(outcome: &Outcome) -> Lines {
    let line = match outcome {
        Outcome::Answers(answers) if answers.rows().len() > 0 => {
            let frames =
                answers.rows().map(|row| row.iter().map(Frame::of_cell).collect::<Vec<_>>());
            return frames.map(|row| answer_line(answers.variables(), &row)).collect();
        }
        Outcome::Answers(_) | Outcome::Truth(Truth::Unknown) => "unknown",
        Outcome::Truth(Truth::Yes) => "yes",
        Outcome::Truth(Truth::No) => "no",
        Outcome::Contradiction(_) => "contradiction",
        Outcome::Refuted(refutation) => &format!("refuted: {}", refutation.written),
        Outcome::NotRefuted => "not refuted",
        _ => return Lines::new(),
    };
    vec![line.into()]
}

/// Returns the plain output of `decide`.
pub fn decide(
    oracle: &mut KnowledgeBase,
    question: &impl std::fmt::Display,
) -> Result<Vec<String>, String> {
    let mut lines = String::new();
    let outcomes = oracle.run(&format!("decide {question}.")).map_err(|error| error.to_string())?;
    outcomes.iter().for_each(|outcome| crate::render::plain::outcome(&mut lines, outcome));
    Ok(lines.lines().map(Into::into).collect())
}
