//! The syntax tree of formulas, which `axiom`, `clue`, `constraint` and `decide` take.

use super::{Comparison, Literal, Name, Term, TermKind};

#[derive(Clone, Debug)]
pub enum Formula<'a> {
    Truth(bool),
    /// A literal. A `not` directly before it is held as the literal's sign.
    Literal(Literal<'a>),
    Compare(Comparison<'a>),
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
            TermKind::Of(of) => self.term(&of.1),
            _ => {}
        }
    }
}

#[derive(Clone, Debug)]
pub struct Quantified<'a> {
    pub quantifier: Quantifier,
    /// The quantified variables, without their `?`, each with the set after its `in`. There is at
    /// least one.
    pub over: Vec<(Name<'a>, Option<Name<'a>>)>,
    pub body: Formula<'a>,
}

/// A quantifier. Those with a number count tuples of values of all their variables.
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
