//! Finite structures, and the truth of a formula in one.

use std::collections::{BTreeMap, BTreeSet};

use super::wff::{Constant, Mode, Predicate, Term, Wff};

/// A member of a structure's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Thing(pub usize);

/// A domain with an interpretation.
#[derive(Clone, Debug)]
pub struct Structure {
    /// The number of things, which is at least 1.
    pub size: usize,
    pub names: BTreeMap<Constant, Thing>,
    /// The atoms that are true. All others are false.
    pub facts: BTreeSet<(Predicate, Vec<Thing>)>,
}

impl Structure {
    pub fn things(&self) -> impl Iterator<Item = Thing> + use<> {
        (0..self.size).map(Thing)
    }

    /// Returns what a term stands for. `values` has those of the variables in scope, outermost
    /// first. A name that the structure does not know stands for the first thing.
    pub fn value(&self, term: Term, values: &[Thing]) -> Thing {
        match term {
            Term::Variable(variable) => values[variable.0],
            Term::Constant(name) => self.names.get(&name).copied().unwrap_or(Thing(0)),
        }
    }

    /// Returns the most subformulas that `holds` may have to evaluate.
    pub fn cost(&self, wff: &Wff) -> usize {
        let parts = wff.parts().iter().map(|it| self.cost(it)).fold(1, usize::saturating_add);
        if matches!(wff, Wff::Bind(..)) { parts.saturating_mul(self.size) } else { parts }
    }

    pub fn satisfies(&self, sentence: &Wff) -> bool {
        self.holds(sentence, &[])
    }

    /// Whether a formula is true with these values of its free variables.
    pub fn holds(&self, wff: &Wff, values: &[Thing]) -> bool {
        match wff {
            Wff::Atom(predicate, terms) => {
                let things: Vec<_> = terms.iter().map(|&it| self.value(it, values)).collect();
                match predicate {
                    Predicate::Equal => things[0] == things[1],
                    _ => self.facts.contains(&(*predicate, things)),
                }
            }
            Wff::Not(inner) => !self.holds(inner, values),
            Wff::Iff(sides) => self.holds(&sides[0], values) == self.holds(&sides[1], values),
            Wff::Join(mode, parts) => joined(*mode, parts.iter().map(|it| self.holds(it, values))),
            Wff::Bind(mode, _, body) => {
                joined(*mode, self.things().map(|it| self.holds(body, &[values, &[it]].concat())))
            }
        }
    }
}

fn joined(mode: Mode, mut truths: impl Iterator<Item = bool>) -> bool {
    match mode {
        Mode::All => truths.all(|it| it),
        Mode::Any => truths.any(|it| it),
    }
}
