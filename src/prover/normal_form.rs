//! Negation normal form and miniscoping, which push negations and quantifiers inward.

use super::wff::{Mode, Variable, Wff};

/// How much a rewrite may add to a sentence, in the units of `Wff::size`.
const MAX_GROWTH: usize = 2_000_000;

/// The size that a rewrite may still produce before it gives up.
pub struct SizeBudget(usize);

impl SizeBudget {
    pub fn to_rewrite(wff: &Wff) -> Self {
        Self(wff.size() + MAX_GROWTH)
    }

    /// Pays for one connective or atom, but not for its subformulas. Returns `None` if the budget
    /// is used up.
    pub fn take(&mut self, wff: &Wff) -> Option<()> {
        self.0.checked_sub(1 + wff.terms().len()).map(|left| self.0 = left)
    }
}

/// Rewrites a formula so that `Not` stands only on atoms, and `Iff` only between formulas without
/// quantifiers. Every quantifier is then in a positive position.
///
/// Any other `Iff` is expanded, which doubles its size. Returns `None` if that exceeds the budget.
pub fn negation_normal(wff: &Wff, positive: bool, budget: &mut SizeBudget) -> Option<Wff> {
    budget.take(wff)?;
    let mut signed = |wff, positive: bool| negation_normal(wff, positive, budget);
    Some(match wff {
        Wff::Atom(..) => wff.clone().signed(positive),
        Wff::Not(inner) => signed(inner, !positive)?,
        Wff::Join(mode, parts) => {
            let parts: Option<Vec<_>> = parts.iter().map(|part| signed(part, positive)).collect();
            Wff::join(mode.signed(positive), parts?)
        }
        Wff::Bind(mode, variable, body) => {
            Wff::bind(mode.signed(positive), *variable, signed(body, positive)?)
        }
        Wff::Iff(sides) if wff.has(&|wff| matches!(wff, Wff::Bind(..))) => {
            let mut unless = |sign: bool| {
                Some(Wff::join(
                    Mode::Any,
                    [signed(&sides[0], !sign)?, signed(&sides[1], sign == positive)?],
                ))
            };
            Wff::join(Mode::All, [unless(true)?, unless(false)?])
        }
        Wff::Iff(sides) => {
            Wff::Iff(Box::new([signed(&sides[0], true)?, signed(&sides[1], positive)?]))
        }
    })
}

/// Narrows the scopes of the quantifiers in a normal form, so that each existential depends on as
/// few universals as possible.
pub fn miniscope(wff: Wff) -> Wff {
    match wff {
        Wff::Join(mode, parts) => Wff::join(mode, parts.into_iter().map(miniscope)),
        Wff::Bind(mode, variable, body) => sink(mode, variable, miniscope(*body)),
        other => other,
    }
}

fn sink(mode: Mode, variable: Variable, body: Wff) -> Wff {
    if !body.mentions(variable) {
        return body;
    }
    match body {
        Wff::Join(inner, parts) if inner == mode => {
            Wff::join(mode, parts.into_iter().map(|part| sink(mode, variable, part)))
        }
        Wff::Join(inner, parts) => {
            let (mut with, mut without): (Vec<_>, Vec<_>) =
                parts.into_iter().partition(|it| it.mentions(variable));
            without.push(match with.len() {
                1 => sink(mode, variable, with.remove(0)),
                _ => Wff::bind(mode, variable, Wff::Join(inner, with)),
            });
            Wff::join(inner, without)
        }
        Wff::Bind(inner, other, body) if inner == mode => {
            Wff::bind(mode, other, sink(mode, variable, *body))
        }
        _ => Wff::bind(mode, variable, body),
    }
}
