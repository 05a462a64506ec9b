//! Formulas as they were written.

use super::{Comparison, Literal, Name};

#[derive(Clone, Debug)]
pub enum Formula<'a> {
    Truth(bool),
    /// A `not` directly before a literal is part of it.
    Literal(Literal<'a>),
    Compare(Comparison<'a>),
    Not(Box<Formula<'a>>),
    /// Two or more, as with `Or`.
    And(Vec<Formula<'a>>),
    Or(Vec<Formula<'a>>),
    Implies(Box<[Formula<'a>; 2]>),
    Iff(Box<[Formula<'a>; 2]>),
    Quantified(Box<Quantified<'a>>),
}

#[derive(Clone, Debug)]
pub struct Quantified<'a> {
    pub quantifier: Quantifier,
    /// At least one variable, without its `?`, each with the set after its `in`.
    pub over: Vec<(Name<'a>, Option<Name<'a>>)>,
    pub body: Formula<'a>,
}

/// Those with a number count tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    ForAll,
    Exists,
    Exactly(u64),
    AtLeast(u64),
    AtMost(u64),
}

/// An axiom or a clue.
#[derive(Clone, Debug)]
pub struct Sentence<'a> {
    pub label: Option<Name<'a>>,
    pub formula: Formula<'a>,
}
