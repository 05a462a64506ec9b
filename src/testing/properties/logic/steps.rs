//! The steps of a path.

use super::{Literal, Symbol, Term};
use crate::syntax::Function;
use crate::syntax::ast::{Comparator, Fold, Sign};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Ask(Literal),
    Known(Literal),
    Unless(Literal),
    UnlessPath(Vec<Step>),
    Compare(Term, Comparator, Term),
    Test(Test),
    /// An `in` that gives a variable each member in turn.
    Among(Term, Vec<Term>),
    Or(Vec<Vec<Step>>),
    Optional(Vec<Step>),
    Aggregate(Aggregate),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub sign: Sign,
    pub predicate: Predicate,
    pub args: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Function(Function),
    /// The first argument is one of the others.
    In,
}

/// An aggregate that was lifted out of a step, which uses `result` in its place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Aggregate {
    pub result: Symbol,
    pub fold: Fold,
    pub over: Vec<Term>,
    pub path: Vec<Step>,
}

impl Step {
    pub fn literal(&self) -> Option<&Literal> {
        if let Self::Ask(literal) | Self::Known(literal) = self { Some(literal) } else { None }
    }

    /// Returns the paths that stand directly in the step.
    pub fn paths(&self) -> &[Vec<Self>] {
        match self {
            Self::Or(branches) => branches,
            Self::UnlessPath(path)
            | Self::Optional(path)
            | Self::Aggregate(Aggregate { path, .. }) => std::slice::from_ref(path),
            _ => &[],
        }
    }

    /// Returns the ways to take a step that is an `or`, or an `in` that binds.
    pub fn branches(&self) -> Vec<Vec<Self>> {
        let Self::Among(variable, members) = self else { return self.paths().into() };
        let equation = |it: &Term| Self::Compare(variable.clone(), Comparator::Equal, it.clone());
        members.iter().map(|member| vec![equation(member)]).collect()
    }

    /// Returns the step, and each one inside it.
    pub fn parts(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.paths().iter().flatten().flat_map(Self::parts)).collect()
    }

    /// Returns the variables that the rest of the path can see, in the order written.
    pub fn variables(&self) -> Vec<Symbol> {
        let of_path = |path: &Vec<Self>| path.iter().flat_map(Self::variables).collect::<Vec<_>>();
        match self {
            Self::Ask(literal) | Self::Known(literal) => literal.variables(),
            Self::Unless(_) | Self::UnlessPath(_) => Vec::new(),
            Self::Compare(left, _, right) => [left.variables(), right.variables()].concat(),
            Self::Test(test) => test.args.iter().flat_map(Term::variables).collect(),
            Self::Among(variable, _) => variable.variables(),
            Self::Or(branches) => {
                let common = |some: Vec<_>, others: Vec<_>| {
                    some.into_iter().filter(|name| others.contains(name)).collect()
                };
                branches.iter().map(of_path).reduce(common).unwrap_or_default()
            }
            Self::Optional(path) => of_path(path),
            Self::Aggregate(aggregate) => vec![aggregate.result.clone()],
        }
    }

    pub fn map(&self, leaf: &dyn Fn(&Term) -> Term) -> Self {
        let terms = |terms: &[Term]| terms.iter().map(|term| term.map(leaf)).collect();
        let steps = |path: &Vec<Self>| path.iter().map(|step| step.map(leaf)).collect();
        match self {
            Self::Ask(literal) => Self::Ask(literal.map(leaf)),
            Self::Known(literal) => Self::Known(literal.map(leaf)),
            Self::Unless(literal) => Self::Unless(literal.map(leaf)),
            Self::UnlessPath(path) => Self::UnlessPath(steps(path)),
            Self::Compare(left, comparator, right) => {
                Self::Compare(left.map(leaf), *comparator, right.map(leaf))
            }
            Self::Test(test) => Self::Test(Test { args: terms(&test.args), ..*test }),
            Self::Among(variable, members) => Self::Among(variable.map(leaf), terms(members)),
            Self::Or(branches) => Self::Or(branches.iter().map(steps).collect()),
            Self::Optional(path) => Self::Optional(steps(path)),
            Self::Aggregate(Aggregate { result, fold, over, path }) => {
                // The result may be renamed, but it stays a variable.
                let result = match leaf(&Term::Variable(result.clone())) {
                    Term::Variable(renamed) => renamed,
                    _ => result.clone(),
                };
                let (over, path) = (terms(over), steps(path));
                Self::Aggregate(Aggregate { result, fold: *fold, over, path })
            }
        }
    }
}

/// Returns the path for each choice of branches. An `or` beneath `unless` or an aggregate stays.
pub fn choices(path: &[Step]) -> Vec<Vec<Step>> {
    path.iter().fold(vec![Vec::new()], |starts, step| {
        let ends = match step {
            Step::Or(_) | Step::Among(..) => {
                step.branches().iter().flat_map(|branch| choices(branch)).collect()
            }
            _ => vec![vec![step.clone()]],
        };
        let extended = |start: Vec<_>| ends.iter().map(move |end| [&start[..], end].concat());
        starts.into_iter().flat_map(extended).collect()
    })
}
