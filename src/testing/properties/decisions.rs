//! `decide` gives the same answers as brute force, by the Datalog route and by the SAT route.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::prelude::*;

use super::harness::{Reached, hold};
use super::theories::formula::{Element, Formula, Term};
use super::theories::models::{Models, OutOfReach, domain};
use super::theories::statement::{Facet, Statement};
use super::theories::{Case, Mix};
use crate::render::plain;
use crate::{Code, KnowledgeBase, Outcome};

/// The models over each domain. There may be several domains, since a question can add names.
type Known = BTreeMap<Vec<Element>, Result<Models, OutOfReach>>;

/// The reason that a check stopped: brute force could not judge the case, or meno was wrong.
pub enum Stop {
    OutOfReach,
    Wrong(String),
}

impl From<OutOfReach> for Stop {
    fn from(_: OutOfReach) -> Self {
        Self::OutOfReach
    }
}

/// Returns true if the declarations that the formula relies on were accepted. One may have been
/// refused, or removed by shrinking.
pub fn is_prepared(formula: &Formula, theory: &[Statement]) -> bool {
    formula.all_terms().into_iter().all(|term| match term {
        Term::Unknown(name) => theory.contains(&Statement::Unknown(name)),
        Term::Of(slot, _) => theory.iter().any(|it| {
            matches!(it, Statement::Slot(its, _, facets)
                if its == slot && matches!(facets[..], [Facet::OneToOne, ..] | [Facet::Single, Facet::Total, ..]))
        }),
        _ => true,
    })
}

/// Tells the statements, and returns those that meno accepted. Each is labelled with its position
/// among them.
pub fn tell(
    kb: &mut KnowledgeBase,
    theory: &[Statement],
    script: &mut String,
) -> Result<Vec<Statement>, String> {
    let mut taken = Vec::new();
    for statement in theory {
        if !statement.written().into_iter().all(|formula| is_prepared(formula, &taken)) {
            continue;
        }
        let text = statement.text(&format!("s{}", taken.len()));
        script.extend([&text, "\n"]);
        match kb.run(&text).map_err(|error| (error.code(), error)) {
            Ok(_) => taken.push(statement.clone()),
            Err((Code::Contradiction | Code::NotAMember, _)) => script.push_str("% refused\n"),
            Err((Code::Unsafe | Code::Arithmetic, _))
                if matches!(statement, Statement::Clue(_)) =>
            {
                script.push_str("% refused\n");
            }
            Err((_, error)) => return Err(error.to_string()),
        }
    }
    Ok(taken)
}

fn check(case: &Case, script: &mut String) -> Result<Reached, String> {
    let mut kb = KnowledgeBase::new();
    let mut reached = Reached::new();
    let mut known = Known::new();
    let theory = tell(&mut kb, &case.theory, script)?;
    for question in case.questions.iter().filter(|question| is_prepared(question, &theory)) {
        script.push_str(&format!("decide {question}.\n"));
        match check_question(&mut kb, &theory, question, &mut known, &mut reached) {
            Ok(()) if reached.contains("inconsistent") => break,
            Ok(()) => {}
            Err(Stop::OutOfReach) => drop(reached.insert("beyond brute force")),
            Err(Stop::Wrong(reason)) => return Err(reason),
        }
    }
    Ok(reached)
}

fn check_question(
    kb: &mut KnowledgeBase,
    theory: &[Statement],
    question: &Formula,
    known: &mut Known,
    reached: &mut Reached,
) -> Result<(), Stop> {
    let domain = domain(theory, question)?;
    let models = known
        .entry(domain.clone())
        .or_insert_with(|| Models::of(theory, &domain))
        .as_ref()
        .or(Err(OutOfReach))?;
    let expected = models.decide(question)?;
    reached.extend(
        ["?", "yes", "no", "unknown", "inconsistent"]
            .into_iter()
            .filter(|it| expected[0].starts_with(it)),
    );
    let outcomes =
        kb.run(&format!("decide {question}")).map_err(|error| Stop::Wrong(error.to_string()))?;
    let [outcome @ Outcome::Decided(decision)] = &outcomes[..] else {
        return Err(Stop::Wrong(format!("{outcomes:?}")));
    };
    let mut lines = String::new();
    plain::outcome(&mut lines, outcome);
    if !lines.lines().eq(&expected) {
        return Err(Stop::Wrong(format!("brute force gives {expected:?}, but meno:\n{outcome}")));
    }
    reached.insert(if decision.0.solver.is_some() { "SAT" } else { "Datalog" });
    Ok(())
}

/// Runs a check. On failure it drops statements and questions for as long as the check still fails,
/// and returns the failure as text that meno runs.
pub fn check_and_shrink(
    mut case: Case,
    check: impl Fn(&Case, &mut String) -> Result<Reached, String>,
) -> Result<Reached, String> {
    let attempt = |case: &Case| {
        let mut script = String::new();
        let result = catch_unwind(AssertUnwindSafe(|| check(case, &mut script)));
        result
            .unwrap_or_else(|_| Err("it panics".into()))
            .map_err(|reason| format!("{script}\n{reason}"))
    };
    attempt(&case).map_err(|mut failure| {
        while let Some(smaller) =
            case.smaller().find_map(|it| attempt(&it).err().map(|failure| (it, failure)))
        {
            (case, failure) = smaller;
        }
        failure
    })
}

/// Checks a random case. A theory without a model says little about answers, so it is tried again
/// with fewer statements.
fn check_until_consistent(mix: Mix, seed: u64) -> Result<Reached, String> {
    let mut case = Case::random(mix, seed);
    let mut all = Reached::new();
    loop {
        let reached = check_and_shrink(case.clone(), check)?;
        all.extend(&reached);
        if !reached.contains("inconsistent") {
            return Ok(all);
        }
        case.theory.remove((seed % case.theory.len() as u64) as usize);
    }
}

fn agree(mix: Mix, cases: u32, wanted: &[&str]) {
    let wanted = [&["?", "yes", "no"], wanted].concat();
    hold(cases, &any::<u64>().no_shrink(), &wanted, |seed| check_until_consistent(mix, seed));
}

#[test]
fn on_definitions() {
    agree(Mix::Definitions, 100, &["Datalog"]);
}

#[test]
fn on_definitions_and_other_axioms() {
    agree(Mix::Axioms, 100, &["Datalog", "SAT"]);
}

#[test]
fn on_rules_sets_facets_and_unknowns() {
    agree(Mix::Frames, 100, &["SAT"]);
}

#[test]
fn on_complete_slots() {
    agree(Mix::Complete, 100, &["Datalog", "SAT"]);
}
