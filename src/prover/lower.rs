//! Lowers a sentence to meno's formulas, and asks `decide` whether it has a model over a given
//! universe of names.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::equality::{self, Equality};
use super::wff::{Constant, Mode, Predicate, Term, Variable, Wff};
use crate::compile::{Arg, Comparison, Expr, Formula, Quantifier, Var};
use crate::decide;
use crate::engine::{Limits, Monitor, Run};
use crate::store::{Mention, SlotId, Val, Vocabulary};
use crate::syntax::ast::Comparator;

/// Whether the sentence has a model over this universe. The sentence must be in normal form, and
/// the universe must hold all its constants.
///
/// True shows that the sentence has a model. False shows that it has none at all only if it has no
/// existential quantifier.
pub fn satisfiable(
    sentence: &Wff,
    universe: &BTreeSet<Constant>,
    limits: Limits,
    monitor: &Arc<Monitor>,
) -> Run<bool> {
    let Some(equality) = equality::interpretation(sentence, universe) else { return Ok(false) };
    let mut words = Vocabulary::default();
    let frames = universe
        .iter()
        .map(|&name| (name, words.name(&format!("{name:?}"), Mention::Stated)))
        .collect();
    let mut lowering =
        Lowering { words, frames, slots: BTreeMap::new(), scope: Vec::new(), equality };
    let mut sentences: Vec<_> =
        sentence.split(Mode::All).iter().map(|part| lowering.formula(part)).collect();
    if equality == Equality::Congruence {
        sentences.extend(lowering.axioms_of_equality());
    }
    decide::satisfiable(
        lowering.words,
        lowering.frames.into_values().collect(),
        sentences,
        limits,
        monitor.clone(),
    )
}

struct Lowering {
    words: Vocabulary,
    frames: BTreeMap<Constant, Val>,
    /// The slot that stands for each predicate and arity.
    slots: BTreeMap<(Predicate, usize), SlotId>,
    scope: Vec<Variable>,
    equality: Equality,
}

impl Lowering {
    fn formula(&mut self, wff: &Wff) -> Formula {
        match wff {
            Wff::Atom(Predicate::Equal, sides) if self.equality == Equality::Identity => {
                identical(self.arg(sides[0]), self.arg(sides[1]))
            }
            Wff::Atom(predicate, terms) => Formula::atom(
                self.slot(*predicate, terms.len()),
                terms.iter().map(|&term| self.arg(term)),
            ),
            Wff::Not(inner) => self.formula(inner).negated(),
            Wff::Join(mode, parts) if parts.is_empty() => Formula::Truth(*mode == Mode::All),
            Wff::Join(mode, parts) => {
                let parts = parts.iter().map(|part| self.formula(part)).collect();
                if *mode == Mode::All { Formula::And(parts) } else { Formula::Or(parts) }
            }
            Wff::Iff(sides) => self.formula(&sides[0]).iff(self.formula(&sides[1])),
            Wff::Bind(mode, ..) => {
                let outer = self.scope.len();
                let mut body = wff;
                while let Wff::Bind(inner, variable, rest) = body
                    && inner == mode
                {
                    self.scope.push(*variable);
                    body = rest;
                }
                let over = (outer..self.scope.len()).map(|at| (Var::at(at), None));
                let body = self.formula(body);
                self.scope.truncate(outer);
                Formula::quantified(
                    if *mode == Mode::All { Quantifier::ForAll } else { Quantifier::Exists },
                    over,
                    body,
                )
            }
        }
    }

    fn arg(&self, term: Term) -> Arg {
        match term {
            Term::Constant(name) => Arg::Const(self.frames[&name]),
            Term::Variable(variable) => {
                var(self.scope.iter().take_while(|&&outer| outer != variable).count())
            }
        }
    }

    fn slot(&mut self, predicate: Predicate, arity: usize) -> SlotId {
        let new = || new_slot(&mut self.words, &format!("{predicate:?}/{arity}"), arity);
        *self.slots.entry((predicate, arity)).or_insert_with(new)
    }

    fn axioms_of_equality(&mut self) -> Vec<Formula> {
        let equal = self.slot(Predicate::Equal, 2);
        let equal = |a, b| Formula::atom(equal, [var(a), var(b)]);
        let mut axioms = vec![
            Formula::for_all(1, equal(0, 0)),
            Formula::for_all(2, equal(0, 1).implies(equal(1, 0))),
        ];
        for (&(predicate, arity), &slot) in &self.slots {
            // For equality itself, substitution in one place gives transitivity, and symmetry
            // covers the other place.
            for place in usize::from(predicate == Predicate::Equal)..arity {
                let with = |it| {
                    Formula::atom(slot, (0..arity).map(|at| var(if at == place { it } else { at })))
                };
                let clause =
                    vec![with(place).negated(), equal(place, arity).negated(), with(arity)];
                axioms.push(Formula::for_all(arity + 1, Formula::Or(clause)));
            }
        }
        let object = new_slot(&mut self.words, "Object", 1);
        let object = |arg| Formula::atom(object, [arg]);
        let objects = self.frames.iter().filter(|(name, _)| name.is_object());
        axioms.extend(objects.map(|(_, &frame)| object(Arg::Const(frame))));
        let apart = [object(var(0)), object(var(1)), equal(0, 1)].map(Formula::negated);
        axioms.push(Formula::for_all(
            2,
            Formula::Or(apart.into_iter().chain([identical(var(0), var(1))]).collect()),
        ));
        axioms
    }
}

fn new_slot(words: &mut Vocabulary, name: &str, arity: usize) -> SlotId {
    let slot = words.slot(name, Mention::Stated);
    words.fix_arity(slot, arity);
    slot
}

fn var(at: usize) -> Arg {
    Arg::Var(Var::at(at))
}

fn identical(a: Arg, b: Arg) -> Formula {
    Formula::Compare(Comparison::new(Comparator::Equal, [a, b].map(Expr::Arg)))
}
