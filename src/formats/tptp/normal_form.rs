//! Negation normal form and miniscoping, which push negations and quantifiers inward.

use super::wff::{Form, Mode, Variable};

/// How much a rewrite may add to a sentence, in the units of `Form::size`.
const MAX_GROWTH: usize = 2_000_000;

/// The size that a rewrite may still produce before it gives up.
pub struct Room(usize);

impl Room {
    pub fn to_rewrite(form: &Form) -> Self {
        Self(form.size() + MAX_GROWTH)
    }

    /// Pays for one connective or atom, but not for its subformulas. Returns `None` if the budget
    /// is used up.
    pub fn take(&mut self, form: &Form) -> Option<()> {
        self.0.checked_sub(1 + form.terms().len()).map(|left| self.0 = left)
    }
}

/// Rewrites a formula so that `Not` stands only on atoms, and `Iff` only between formulas without
/// quantifiers. Every quantifier is then in a positive position.
///
/// Any other `Iff` is expanded, which doubles its size. Returns `None` if that exceeds the budget.
pub fn negation_normal(form: &Form, positive: bool, room: &mut Room) -> Option<Form> {
    room.take(form)?;
    let mut signed = |form, positive: bool| negation_normal(form, positive, room);
    Some(match form {
        Form::Atom(..) => form.clone().signed(positive),
        Form::Not(inner) => signed(inner, !positive)?,
        Form::Join(mode, parts) => {
            let parts: Option<Vec<_>> = parts.iter().map(|part| signed(part, positive)).collect();
            Form::join(mode.signed(positive), parts?)
        }
        Form::Bind(mode, variable, body) => Form::bind(mode.signed(positive), *variable, signed(body, positive)?),
        Form::Iff(sides) if form.has(&|form| matches!(form, Form::Bind(..))) => {
            let mut unless = |sign: bool| {
                Some(Form::join(Mode::Any, [signed(&sides[0], !sign)?, signed(&sides[1], sign == positive)?]))
            };
            Form::join(Mode::All, [unless(true)?, unless(false)?])
        }
        Form::Iff(sides) => Form::Iff(Box::new([signed(&sides[0], true)?, signed(&sides[1], positive)?])),
    })
}

/// Narrows the scopes of the quantifiers in a normal form, so that each existential depends on as
/// few universals as possible.
pub fn miniscope(form: Form) -> Form {
    match form {
        Form::Join(mode, parts) => Form::join(mode, parts.into_iter().map(miniscope)),
        Form::Bind(mode, variable, body) => sink(mode, variable, miniscope(*body)),
        other => other,
    }
}

fn sink(mode: Mode, variable: Variable, body: Form) -> Form {
    if !body.mentions(variable) {
        return body;
    }
    match body {
        Form::Join(inner, parts) if inner == mode => {
            Form::join(mode, parts.into_iter().map(|part| sink(mode, variable, part)))
        }
        Form::Join(inner, parts) => {
            let (mut with, mut without): (Vec<_>, Vec<_>) = parts.into_iter().partition(|it| it.mentions(variable));
            without.push(match with.len() {
                1 => sink(mode, variable, with.remove(0)),
                _ => Form::bind(mode, variable, Form::Join(inner, with)),
            });
            Form::join(inner, without)
        }
        Form::Bind(inner, other, body) if inner == mode => Form::bind(mode, other, sink(mode, variable, *body)),
        _ => Form::bind(mode, variable, body),
    }
}
