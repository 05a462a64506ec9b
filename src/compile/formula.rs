//! The checked form of a first-order formula: the body of an axiom, a clue or a `decide`.

use std::sync::Arc;

use super::rule::{Arg, Comparison, Expr, Var};
use crate::store::{Catalogue, ClosedSet, SlotId, Val};
use crate::syntax::ast;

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
    /// Each variable with what it ranges over. A range may depend on an earlier variable.
    pub over: Vec<(Var, Range)>,
    pub body: Formula,
    /// Whether this quantifier was introduced for one or more `of`. The body is then a conjunction
    /// that gives each variable its value in turn, and whose last part uses the values.
    pub is_of_values: bool,
}

pub type Quantifier = ast::Quantifier<Count>;

/// The number in a counting quantifier.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    Fixed(u64),
    /// A variable, with each value that it can have, as a frame and as a number. They are sorted by
    /// frame.
    Variable(Var, Arc<[(Val, u64)]>),
}

impl Count {
    /// Returns the count under these bindings, which must give a variable one of its values.
    pub fn value(&self, bindings: &[Val]) -> u64 {
        match self {
            Self::Fixed(count) => *count,
            Self::Variable(var, values) => {
                let found = values.binary_search_by_key(&bindings[var.index()], |&(val, _)| val);
                values[found.expect("lowering lists every value of a count")].1
            }
        }
    }

    pub fn greatest(&self) -> u64 {
        match self {
            Self::Fixed(count) => *count,
            Self::Variable(_, values) => values.iter().map(|&(_, count)| count).max().unwrap_or(0),
        }
    }
}

/// What a quantified variable ranges over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Range {
    Everything,
    Named(Val),
    /// The members of a set that was written in place.
    Listed(Arc<ClosedSet>),
    /// The set that is the value of a variable, with all the values that this variable can have.
    /// Each of them is a closed set.
    Variable(Var, Arc<ClosedSet>),
}

impl From<Option<Val>> for Range {
    fn from(set: Option<Val>) -> Self {
        set.map_or(Self::Everything, Self::Named)
    }
}

impl Range {
    /// Returns the named sets that the range may be.
    pub fn sets(&self) -> &[Val] {
        match self {
            Self::Everything | Self::Listed(_) => &[],
            Self::Named(set) => std::slice::from_ref(set),
            Self::Variable(_, sets) => sets.members(),
        }
    }

    /// Returns all the values that a variable with this range can have, if the range is closed.
    pub fn values(&self, catalogue: &Catalogue) -> Option<Arc<ClosedSet>> {
        match self {
            Self::Everything => None,
            Self::Named(set) => catalogue.closed_sets.get(set).cloned(),
            Self::Listed(members) => Some(members.clone()),
            Self::Variable(_, sets) => {
                let sets = sets.members().iter().filter_map(|set| catalogue.closed_sets.get(set));
                Some(Arc::new(ClosedSet::new(sets.flat_map(|it| it.members()).copied().collect())))
            }
        }
    }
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
        over: impl IntoIterator<Item = (Var, impl Into<Range>)>,
        body: Self,
    ) -> Self {
        let over = over.into_iter().map(|(var, range)| (var, range.into())).collect();
        Self::Quantified(Box::new(Quantified { quantifier, over, body, is_of_values: false }))
    }

    /// Quantifies `body` universally over the variables numbered below `count`.
    pub fn for_all(count: usize, body: Self) -> Self {
        Self::quantified(Quantifier::ForAll, (0..count).map(|at| (Var::at(at), None)), body)
    }

    /// Splits the formula into the variables of its leading `forall`s and the body under them.
    pub fn universal(&self) -> (Vec<(Var, Range)>, &Self) {
        let (mut over, mut body) = (Vec::new(), self);
        while let Self::Quantified(it) = body
            && it.quantifier == Quantifier::ForAll
        {
            over.extend_from_slice(&it.over);
            body = &it.body;
        }
        (over, body)
    }

    /// Returns the named sets that the formula's quantifiers range over.
    pub fn sets(&self) -> Vec<Val> {
        let mut sets = Vec::new();
        self.walk(&mut |part| {
            if let Self::Quantified(it) = part {
                sets.extend(it.over.iter().flat_map(|(_, range)| range.sets()));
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
