//! The proof steps that state no fact: an absence, the value of an aggregate, or a description.

use crate::explain::{Proof, ProofStep, Reason};
use crate::syntax::ast::{Comparator, Statement};
use crate::syntax::{Ending, Reader};
use crate::testing::properties::logic::{Aggregate, Atom, Frame, Step, evaluate, read_path};

/// What an earlier step gives to a later one.
pub enum Premise<'a> {
    Fact(&'a Atom),
    False,
    Absent(Vec<Step>),
    Total(Aggregate, Frame),
    Described,
}

impl<'a> Premise<'a> {
    /// Reads a step that has already been checked.
    pub fn of(step: &ProofStep, claim: Option<&'a Atom>) -> Self {
        claim.map(Self::Fact).or_else(|| read(step)).unwrap_or(Self::False)
    }

    pub fn fact(&self) -> Option<&'a Atom> {
        if let Self::Fact(fact) = self { Some(fact) } else { None }
    }
}

/// Parses a step's remark. Returns `None` if there is none, or if it does not suit the step's
/// reason.
fn read(step: &ProofStep) -> Option<Premise<'static>> {
    let text = format!("ask {}", step.remark.as_ref()?);
    if matches!(step.reason, Reason::Described) {
        return Some(Premise::Described);
    }
    let Statement::Ask(path) = Reader::new(&text, Ending::Optional).next()?.ok()?.statement else {
        return None;
    };
    match (&step.reason, &read_path(&path.path)[..]) {
        (Reason::Absent, path) if step.premises.is_empty() => Some(Premise::Absent(path.to_vec())),
        (
            Reason::Aggregate,
            [Step::Aggregate(aggregate), Step::Compare(_, Comparator::Equal, value)],
        ) => Some(Premise::Total(aggregate.clone(), evaluate(value, &Default::default()).ok()?)),
        _ => None,
    }
}

pub fn is_well_formed(step: &ProofStep) -> bool {
    read(step).is_some()
}

/// Returns the remarks that only the knowledge base can confirm, as questions, each with whether it
/// must succeed. Remarks within a refutation were about another world, and are left out.
pub fn standing_remarks(proof: &Proof) -> Vec<(&str, bool)> {
    let mut stands = vec![false; proof.steps.len() - 1];
    stands.push(true);
    let mut remarks = Vec::new();
    for (position, step) in proof.steps.iter().enumerate().rev() {
        if stands[position] && !matches!(step.reason, Reason::Refuted) {
            step.premises.iter().for_each(|&premise| stands[premise] = true);
            let remark =
                step.remark.as_deref().filter(|_| !matches!(step.reason, Reason::Described));
            remarks.extend(remark.map(|remark| (remark, matches!(step.reason, Reason::Aggregate))));
        }
    }
    remarks
}
