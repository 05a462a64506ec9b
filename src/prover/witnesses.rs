//! Skolemization, with a constant in place of each ground Skolem term.

use rustc_hash::FxHashMap;

use super::normal_form::SizeBudget;
use super::wff::{Constant, Mode, Term, Wff};
use crate::compile::MAX_SCOPE;

/// Hands out constants that do not occur in the problem.
#[derive(Default)]
pub struct Witnesses(usize);

impl Witnesses {
    pub fn fresh(&mut self) -> Constant {
        self.0 += 1;
        Constant::Witness(self.0)
    }

    /// Replaces each existential of a normal form that depends on no universal by a new constant.
    /// The result has a model exactly if the sentence has one.
    pub fn name_independent(&mut self, sentence: &Wff) -> Option<Wff> {
        Skolemizer::new(self, sentence).rewrite(None)
    }
}

pub struct Skolemizer<'a> {
    witnesses: &'a mut Witnesses,
    sentence: &'a Wff,
    /// The constant for each Skolem term, keyed by the address of its existential and the values of
    /// that formula's free variables.
    named: FxHashMap<(*const Wff, Vec<Constant>), Constant>,
    /// The constant that replaces each variable, or `None` if the variable keeps its quantifier.
    values: Vec<Option<Constant>>,
}

impl<'a> Skolemizer<'a> {
    pub fn new(witnesses: &'a mut Witnesses, sentence: &'a Wff) -> Self {
        Self { witnesses, sentence, named: FxHashMap::default(), values: vec![None; MAX_SCOPE] }
    }

    /// Instantiates each universal that an existential depends on with these constants only, so
    /// that every existential can be named.
    ///
    /// The result has a model if the sentence has one, but the converse does not hold.
    pub fn instances(&mut self, constants: &[Constant]) -> Option<Wff> {
        self.rewrite(Some(constants))
    }

    fn rewrite(&mut self, constants: Option<&[Constant]>) -> Option<Wff> {
        self.part(self.sentence, constants, &mut SizeBudget::to_rewrite(self.sentence))
    }

    fn part(
        &mut self,
        wff: &Wff,
        constants: Option<&[Constant]>,
        budget: &mut SizeBudget,
    ) -> Option<Wff> {
        budget.take(wff)?;
        let mut part = |wff| self.part(wff, constants, budget);
        Some(match wff {
            Wff::Not(inner) => part(inner)?.negated(),
            Wff::Join(mode, parts) => {
                Wff::join(*mode, parts.iter().map(part).collect::<Option<Vec<_>>>()?)
            }
            Wff::Iff(sides) => Wff::Iff(Box::new([part(&sides[0])?, part(&sides[1])?])),
            Wff::Atom(predicate, terms) => {
                let value = |term: &Term| {
                    term.as_variable()
                        .and_then(|it| self.values[it.0])
                        .map_or(*term, Term::Constant)
                };
                Wff::Atom(*predicate, terms.iter().map(value).collect())
            }
            &Wff::Bind(mode, variable, ref body) => {
                let is_needed =
                    |_: &_| body.has(&|inner| inner.is_existential() && inner.mentions(variable));
                let values = match mode {
                    Mode::All => constants.filter(is_needed).map(<[_]>::to_vec),
                    Mode::Any => self.witness(wff).map(|witness| vec![witness]),
                };
                let mut with = |value| {
                    self.values[variable.0] = value;
                    self.part(body, constants, budget)
                };
                match values {
                    Some(values) => {
                        let instances: Option<Vec<_>> =
                            values.into_iter().map(Some).map(with).collect();
                        Wff::join(Mode::All, instances?)
                    }
                    None => Wff::bind(mode, variable, with(None)?),
                }
            }
        })
    }

    fn witness(&mut self, existential: &Wff) -> Option<Constant> {
        let arguments: Option<_> =
            existential.free_variables().iter().map(|it| self.values[it.0]).collect();
        Some(*self.named.entry((existential, arguments?)).or_insert_with(|| self.witnesses.fresh()))
    }
}
