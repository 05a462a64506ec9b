//! The syntax tree of formulas, which `axiom`, `clue`, `constraint` and `decide` take.

use std::convert::Infallible;

use super::{Comparison, Literal, Member, Name, Span, Term, TermKind, Test};

#[derive(Clone, Debug)]
pub enum Formula<'a> {
    Truth(bool),
    /// A literal. A `not` directly before it is held as the literal's sign.
    Literal(Literal<'a>),
    Compare(Comparison<'a>),
    Test(Test<'a>),
    /// `different{A, B, ...}`, which says that no two of the terms are the same.
    Different(Vec<Term<'a>>),
    Not(Box<Formula<'a>>),
    /// A conjunction. Like `Or`, it has at least two parts.
    And(Vec<Formula<'a>>),
    Or(Vec<Formula<'a>>),
    Implies(Box<[Formula<'a>; 2]>),
    Iff(Box<[Formula<'a>; 2]>),
    Quantified(Box<Quantified<'a>>),
}

impl Formula<'_> {
    /// Returns the free variables in order of first appearance. The search stops once it has found
    /// more than `most`.
    pub fn free_variables(&self, most: usize) -> Vec<&str> {
        let mut search = FreeVariables { bound: Vec::new(), found: Vec::new(), most };
        search.formula(self);
        search.found
    }
}

struct FreeVariables<'s> {
    bound: Vec<&'s str>,
    found: Vec<&'s str>,
    most: usize,
}

impl<'s> FreeVariables<'s> {
    fn formula(&mut self, formula: &'s Formula<'_>) {
        match formula {
            Formula::Truth(_) => {}
            Formula::Literal(literal) => literal.args.iter().for_each(|term| self.term(term)),
            Formula::Compare(it) => {
                [&it.left, &it.right].into_iter().for_each(|term| self.term(term))
            }
            Formula::Different(terms) | Formula::Test(Test { args: terms, .. }) => {
                terms.iter().for_each(|term| self.term(term))
            }
            Formula::Not(inner) => self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().for_each(|part| self.formula(part))
            }
            Formula::Implies(sides) | Formula::Iff(sides) => {
                sides.iter().for_each(|side| self.formula(side))
            }
            Formula::Quantified(it) => {
                let outer = self.bound.len();
                self.bound
                    .extend(it.over.iter().take(self.most).map(|(variable, _)| &*variable.text));
                self.formula(&it.body);
                self.bound.truncate(outer);
            }
        }
    }

    fn term(&mut self, term: &'s Term<'_>) {
        match &term.kind {
            TermKind::Variable(name)
                if self.found.len() <= self.most && !self.bound.contains(&&**name) =>
            {
                let name: &str = name;
                if !self.found.contains(&name) {
                    self.found.push(name);
                }
            }
            TermKind::Negate(inner) => self.term(inner),
            TermKind::Call(_, args) => args.iter().for_each(|arg| self.term(arg)),
            TermKind::Binary(_, sides) => sides.iter().for_each(|side| self.term(side)),
            TermKind::Of(of) => of.1.iter().for_each(|owner| self.term(owner)),
            _ => {}
        }
    }
}

#[derive(Clone, Debug)]
pub struct Quantified<'a> {
    pub quantifier: Quantifier<Count<'a>>,
    /// The quantified variables, without their `?`, each with the set after its `in`. There is at
    /// least one.
    pub over: Vec<(Name<'a>, Option<Range<'a>>)>,
    pub body: Formula<'a>,
}

/// What follows the `in` of a quantified variable.
#[derive(Clone, Debug)]
pub enum Range<'a> {
    Named(Name<'a>),
    /// A variable whose value is a set, without its `?`.
    Variable(Name<'a>),
    /// A set that is written in place, such as `{0..3}`.
    Listed(Vec<Member<'a>>, Span),
}

/// The number after `exactly`, `atleast` or `atmost`.
#[derive(Clone, Debug)]
pub enum Count<'a> {
    Fixed(u64),
    /// A variable, without its `?`.
    Variable(Name<'a>),
}

/// A quantifier. Those with a count `N` count tuples of values of all their variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier<N> {
    ForAll,
    Exists,
    Exactly(N),
    AtLeast(N),
    AtMost(N),
}

impl<N> Quantifier<N> {
    pub fn count(&self) -> Option<&N> {
        match self {
            Self::ForAll | Self::Exists => None,
            Self::Exactly(count) | Self::AtLeast(count) | Self::AtMost(count) => Some(count),
        }
    }

    /// Returns the same quantifier with its count converted, if it has one.
    pub fn try_map<M, E>(
        &self,
        convert: impl FnOnce(&N) -> Result<M, E>,
    ) -> Result<Quantifier<M>, E> {
        Ok(match self {
            Self::ForAll => Quantifier::ForAll,
            Self::Exists => Quantifier::Exists,
            Self::Exactly(count) => Quantifier::Exactly(convert(count)?),
            Self::AtLeast(count) => Quantifier::AtLeast(convert(count)?),
            Self::AtMost(count) => Quantifier::AtMost(convert(count)?),
        })
    }

    pub fn map<M>(&self, convert: impl FnOnce(&N) -> M) -> Quantifier<M> {
        let Ok(converted) = self.try_map(|count| Ok::<_, Infallible>(convert(count)));
        converted
    }
}

/// An axiom or a clue.
#[derive(Clone, Debug)]
pub struct Sentence<'a> {
    pub label: Option<Name<'a>>,
    pub formula: Formula<'a>,
}
