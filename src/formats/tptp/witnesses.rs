//! Skolemization, with a constant in place of each ground Skolem term.

use rustc_hash::FxHashMap;

use super::form::{Constant, Form, Mode, Term};
use super::normal::Room;
use crate::compile::MAX_SCOPE;

/// Hands out constants that the problem does not have.
#[derive(Default)]
pub struct Witnesses(usize);

impl Witnesses {
    pub fn fresh(&mut self) -> Constant {
        self.0 += 1;
        Constant::Witness(self.0)
    }

    /// Names each existential of a normal form that depends on no universal. The result has a model just if it has.
    pub fn name_independent(&mut self, sentence: &Form) -> Option<Form> {
        Skolemizer::new(self, sentence).rewrite(None)
    }
}

pub struct Skolemizer<'a> {
    witnesses: &'a mut Witnesses,
    sentence: &'a Form,
    /// By the address of the existential, and the values of its free variables.
    named: FxHashMap<(*const Form, Vec<Constant>), Constant>,
    /// `None` for a variable that keeps its quantifier.
    values: Vec<Option<Constant>>,
}

impl<'a> Skolemizer<'a> {
    pub fn new(witnesses: &'a mut Witnesses, sentence: &'a Form) -> Self {
        Self { witnesses, sentence, named: FxHashMap::default(), values: vec![None; MAX_SCOPE] }
    }

    /// Takes each universal that an existential depends on for these constants only, and so can name every existential.
    /// The result has a model if the sentence has one, but it may have one though the sentence has none.
    pub fn instances(&mut self, constants: &[Constant]) -> Option<Form> {
        self.rewrite(Some(constants))
    }

    fn rewrite(&mut self, constants: Option<&[Constant]>) -> Option<Form> {
        self.part(self.sentence, constants, &mut Room::to_rewrite(self.sentence))
    }

    fn part(&mut self, form: &Form, constants: Option<&[Constant]>, room: &mut Room) -> Option<Form> {
        room.take(form)?;
        let mut part = |form| self.part(form, constants, room);
        Some(match form {
            Form::Not(inner) => part(inner)?.negated(),
            Form::Join(mode, parts) => Form::join(*mode, parts.iter().map(part).collect::<Option<Vec<_>>>()?),
            Form::Iff(sides) => Form::Iff(Box::new([part(&sides[0])?, part(&sides[1])?])),
            Form::Atom(predicate, terms) => {
                let value =
                    |term: &Term| term.as_variable().and_then(|it| self.values[it.0]).map_or(*term, Term::Constant);
                Form::Atom(*predicate, terms.iter().map(value).collect())
            }
            &Form::Bind(mode, variable, ref body) => {
                let is_needed = |_: &_| body.has(&|inner| inner.is_existential() && inner.mentions(variable));
                let values = match mode {
                    Mode::All => constants.filter(is_needed).map(<[_]>::to_vec),
                    Mode::Any => self.witness(form).map(|witness| vec![witness]),
                };
                let mut with = |value| {
                    self.values[variable.0] = value;
                    self.part(body, constants, room)
                };
                match values {
                    Some(values) => {
                        let instances: Option<Vec<_>> = values.into_iter().map(Some).map(with).collect();
                        Form::join(Mode::All, instances?)
                    }
                    None => Form::bind(mode, variable, with(None)?),
                }
            }
        })
    }

    fn witness(&mut self, existential: &Form) -> Option<Constant> {
        let arguments: Option<_> = existential.free_variables().iter().map(|it| self.values[it.0]).collect();
        Some(*self.named.entry((existential, arguments?)).or_insert_with(|| self.witnesses.fresh()))
    }
}
