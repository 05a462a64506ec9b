//! The checked form of the access path of a question or a `tell`.
//!
//! A path is run once, a step at a time, so unlike a rule it is not compiled to a plan. It can also
//! tell facts, and nest other paths in an aggregate, an `every` or a description.

use super::rule::{Arg, Atom, Comparison, Expr, Rule, Var};
use crate::syntax::ast::Fold;

#[derive(Clone, Debug)]
pub struct Path {
    pub moves: Vec<Move>,
    /// The number of variables, reported or not.
    pub width: usize,
    pub reported: Vec<(String, Var)>,
    pub helpers: Vec<Rule>,
}

impl Path {
    pub fn tells(&self) -> bool {
        self.moves.iter().any(|step| matches!(step, Move::Tell(_) | Move::Describe(_)))
    }
}

/// A step of a question or of a `tell`.
#[derive(Clone, Debug)]
pub enum Move {
    /// `ground` if it was written without variables.
    Ask {
        atom: Atom,
        known: bool,
        ground: bool,
    },
    Tell(Atom),
    Assign {
        var: Var,
        expr: Expr,
    },
    Compare(Comparison),
    Fold {
        var: Var,
        fold: Fold,
        over: Vec<Var>,
        moves: Vec<Move>,
    },
    Every(Box<Every>),
    Describe(Box<Description>),
}

#[derive(Clone, Debug)]
pub struct Every {
    pub var: Var,
    pub set: Arg,
    pub moves: Vec<Move>,
    /// The question, and the rules that a yes teaches. Both still have the variables in `outer`.
    pub lesson: Lesson,
    pub outer: Vec<(String, Var)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lesson {
    pub question: String,
    pub rules: Vec<String>,
}

/// A `some` or `the` in a `tell`.
#[derive(Clone, Debug)]
pub struct Description {
    pub vars: Vec<Var>,
    pub find: Vec<Move>,
    pub state: Vec<Move>,
    /// For `the`: the fact that makes every other match the same.
    pub unique: Option<Atom>,
}
