//! Decides whether a formula is valid, and explains a countermodel.

use std::sync::Arc;

use super::phrases::Phrases;
use super::reasons::reason;
use super::signature::Signature;
use super::situation::{Scene, Situation};
use crate::engine::{Halt, Limits, Monitor, Run};
use crate::prover::{GaveUp, Satisfiability, Structure, Wff, smallest_model};
use crate::syntax::ast::{Connective, TextbookFormula};

#[derive(Clone, Debug)]
pub enum Validity {
    Valid,
    /// There is no counterexample if the smallest was not found within the limits.
    Invalid(Option<Counterexample>),
    Unknown(GaveUp),
}

/// A smallest situation in which a formula is false.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub situation: Situation,
    /// The premises and the conclusion of an implication, or the sides of an equivalence. Any other
    /// formula is its own only side.
    pub sides: Vec<Side>,
}

#[derive(Clone, Debug)]
pub struct Side {
    pub formula: String,
    pub holds: bool,
    /// It may be empty.
    pub reason: String,
}

pub fn validity(
    formula: &TextbookFormula<'_>,
    limits: Limits,
    monitor: &Arc<Monitor>,
) -> Run<Validity> {
    let mut signature = Signature::default();
    let denial = signature.lower(formula).map_err(Halt::Refused)?.negated();
    Ok(match smallest_model(&denial, limits, monitor)? {
        Satisfiability::Unsatisfiable => Validity::Valid,
        Satisfiability::Satisfiable => Validity::Invalid(None),
        Satisfiability::Unknown(why) => Validity::Unknown(why),
        Satisfiability::Smallest(model) => {
            Validity::Invalid(Some(counterexample(formula, &denial, signature, &model)?))
        }
    })
}

fn counterexample(
    formula: &TextbookFormula<'_>,
    denial: &Wff,
    mut signature: Signature,
    model: &Structure,
) -> Run<Counterexample> {
    let lower = |side: &TextbookFormula<'_>| Ok((side.to_string(), signature.lower(side)?));
    let lowered: Result<Vec<_>, _> = sides(formula).into_iter().map(lower).collect();
    let phrases = Phrases::default();
    let scene = Scene::new(model, &signature, &phrases);
    let side = |(formula, wff)| Side {
        formula,
        holds: model.satisfies(&wff),
        reason: reason(&scene, &wff),
    };
    Ok(Counterexample {
        situation: scene.situation(denial.speaks_of_things()),
        sides: lowered.map_err(Halt::Refused)?.into_iter().map(side).collect(),
    })
}

fn sides<'f, 'a>(formula: &'f TextbookFormula<'a>) -> Vec<&'f TextbookFormula<'a>> {
    match formula {
        TextbookFormula::Joined(Connective::Implies, sides) => match &sides[0] {
            TextbookFormula::Joined(Connective::And, premises) => {
                premises.iter().chain(&sides[1..]).collect()
            }
            _ => sides.iter().collect(),
        },
        TextbookFormula::Joined(Connective::Iff, sides) => sides.iter().collect(),
        _ => vec![formula],
    }
}
