//! The checked form of a first-order formula: the body of an axiom, a clue or a `decide`.

use super::rule::{Arg, Comparison, Expr, Var};
use crate::store::{SlotId, Val};
use crate::syntax::ast::Quantifier;

/// The most variables that may be in scope at one place. There is a limit because a pass over a
/// formula may recurse once for each.
pub const MAX_SCOPE: usize = 250;

/// A first-order formula over slots.
///
/// Invariant: a quantifier's variables are numbered after all those in scope around it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Truth(bool),
    /// A positive literal. Unlike in a rule's `Atom`, a slot without arguments has none here.
    Atom(SlotId, Vec<Expr>),
    Compare(Comparison),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Iff(Box<[Formula; 2]>),
    Quantified(Box<Quantified>),
}

/// A quantifier with its variables and its body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quantified {
    pub quantifier: Quantifier,
    /// Each variable with the set that it ranges over, or `None` if it ranges over everything.
    pub over: Vec<(Var, Option<Val>)>,
    pub body: Formula,
    /// Whether this quantifier was introduced for one or more `of`. The body is then a conjunction
    /// that gives each variable its value in turn, and whose last part uses the values.
    pub is_of_values: bool,
}

impl Formula {
    pub fn atom(slot: SlotId, args: impl IntoIterator<Item = Arg>) -> Self {
        Self::Atom(slot, args.into_iter().map(Expr::Arg).collect())
    }

    /// Returns the negation, cancelling a double one.
    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn implies(self, consequence: Self) -> Self {
        Self::Or(vec![self.negated(), consequence])
    }

    pub fn iff(self, other: Self) -> Self {
        Self::Iff(Box::new([self, other]))
    }

    pub fn quantified(
        quantifier: Quantifier,
        over: impl IntoIterator<Item = (Var, Option<Val>)>,
        body: Self,
    ) -> Self {
        let over = over.into_iter().collect();
        Self::Quantified(Box::new(Quantified { quantifier, over, body, is_of_values: false }))
    }

    /// Quantifies `body` universally over the variables numbered below `count`.
    pub fn for_all(count: usize, body: Self) -> Self {
        Self::quantified(Quantifier::ForAll, (0..count).map(|at| (Var::at(at), None)), body)
    }

    /// Splits the formula into the variables of its leading `forall`s and the body under them.
    pub fn universal(&self) -> (Vec<(Var, Option<Val>)>, &Self) {
        let (mut over, mut body) = (Vec::new(), self);
        while let Self::Quantified(it) = body
            && it.quantifier == Quantifier::ForAll
        {
            over.extend(&it.over);
            body = &it.body;
        }
        (over, body)
    }

    /// Returns the sets that the formula's quantifiers range over.
    pub fn sets(&self) -> Vec<Val> {
        let mut sets = Vec::new();
        self.walk(&mut |part| {
            if let Self::Quantified(it) = part {
                sets.extend(it.over.iter().filter_map(|&(_, set)| set));
            }
        });
        sets
    }

    /// Visits the formula and then each of its subformulas, in pre-order.
    pub fn walk<'f>(&'f self, visit: &mut impl FnMut(&'f Self)) {
        visit(self);
        match self {
            Self::Truth(_) | Self::Atom(..) | Self::Compare(_) => {}
            Self::Not(inner) => inner.walk(visit),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.walk(visit)),
            Self::Iff(sides) => sides.iter().for_each(|side| side.walk(visit)),
            Self::Quantified(it) => it.body.walk(visit),
        }
    }
}
