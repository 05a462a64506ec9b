//! The checked form of the access path of a question or a `tell`.
//!
//! A path is run once, a step at a time, so unlike a rule it is not compiled to a plan. It can also
//! tell facts, and nest other paths in an aggregate, an `every` or a description.

use super::rule::{Arg, Atom, Comparison, Expr, Rule, Var};
use crate::store::{Hidden, Vocabulary};
use crate::syntax::ast::{Direction, Fold};

/// A checked question or `tell`.
///
/// Invariant: the moves are an access path, and every variable is below `width`.
#[derive(Clone, Debug)]
pub struct Path {
    pub moves: Vec<PathStep>,
    /// The number of variables, reported or not.
    pub width: usize,
    /// The variables that the answers show, with their names. A `tell` has none.
    pub reported: Vec<(String, Var)>,
    /// The hidden rules that must be added before the path is run.
    pub helpers: Vec<Rule>,
}

impl Path {
    /// Returns the literals that it asks, without those of `unless` and of aggregates.
    pub fn visible_atoms(&self, words: &Vocabulary) -> Vec<Atom> {
        let asked = self.moves.iter().filter_map(|step| match step {
            PathStep::Ask { atom, .. } => Some(atom),
            _ => None,
        });
        asked.filter(|atom| words.hidden(atom.rel.slot()).is_none()).cloned().collect()
    }

    /// Returns the literals under `unless`, and those in the steps that hold paths.
    pub fn inner_atoms(&self, words: &Vocabulary) -> Vec<Atom> {
        let of_helpers = self.helpers.iter().flat_map(|it| &it.steps).filter_map(|it| it.atom());
        let mut atoms: Vec<_> = of_helpers.cloned().collect();
        let mut left: Vec<_> = self.moves.iter().map(|it| (it, false)).collect();
        while let Some((step, is_inner)) = left.pop() {
            match step {
                PathStep::Ask { atom, .. }
                    if is_inner || words.hidden(atom.rel.slot()).is_some() =>
                {
                    atoms.push(atom.clone())
                }
                PathStep::Fold { moves, .. } | PathStep::Optional { moves, .. } => {
                    left.extend(moves.iter().map(|it| (it, true)))
                }
                PathStep::Or { branches, .. } => {
                    left.extend(branches.iter().flatten().map(|it| (it, true)))
                }
                PathStep::Every(it) => left.extend(it.moves.iter().map(|it| (it, true))),
                _ => {}
            }
        }
        for atom in &mut atoms {
            if let Some(&Hidden::Absent(of)) = words.hidden(atom.rel.slot()) {
                atom.rel = of;
            }
        }
        atoms.retain(|atom| !matches!(words.hidden(atom.rel.slot()), Some(Hidden::Exception(_))));
        atoms
    }

    /// Has the answers keep every variable of these literals, even those of `_` and `of`.
    pub fn reporting(mut self, atoms: &[Atom]) -> Self {
        for var in atoms.iter().flat_map(|atom| &atom.args).filter_map(|arg| arg.as_var()) {
            if self.reported.iter().all(|&(_, reported)| reported != var) {
                self.reported.push((String::new(), var));
            }
        }
        self
    }

    /// Whether running the path may tell a fact.
    pub fn tells(&self) -> bool {
        self.moves.iter().any(|step| matches!(step, PathStep::Tell(_) | PathStep::Describe(_)))
    }
}

/// How the answers of a path are reported. The columns are the path's reported variables.
#[derive(Clone, Debug)]
pub struct Layout {
    /// How many of the first columns are shown. The others are only sorted by.
    pub shown: usize,
    pub by: Vec<(usize, Direction)>,
    pub first: Option<usize>,
}

/// A step of a question or of a `tell`.
#[derive(Clone, Debug)]
pub enum PathStep {
    /// Matches a literal, and asks it as a goal unless it is `known`. It is `ground` if it was
    /// written without variables, other than those of an enclosing `every`; then its opposite is
    /// asked too, so that the answer can be no.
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
    /// An aggregate: binds `var` to the `fold` over the distinct bindings that `moves` gives to the
    /// variables in `over`.
    Fold {
        var: Var,
        fold: Fold,
        over: Vec<Var>,
        moves: Vec<PathStep>,
        /// It was saved in format 1, where `min` and `max` take no dates.
        numbers_only: bool,
    },
    /// Follows each branch. Of the variables that they bind, only those in `binds` are kept.
    Or {
        branches: Vec<Vec<PathStep>>,
        binds: Vec<Var>,
    },
    /// Follows `moves`, and keeps a binding for which they fail. The variables in `binds` then hold
    /// `Val::SHARED`. `origin` is a variable for the step's own use.
    Optional {
        origin: Var,
        moves: Vec<PathStep>,
        binds: Vec<Var>,
    },
    /// Keeps the bindings in which a variable of an `optional` has a value.
    HasValue(Var),
    Every(Box<Every>),
    Describe(Box<Description>),
}

/// An `every` step, which succeeds if `moves` succeeds with each member of `set` as `var`.
#[derive(Clone, Debug)]
pub struct Every {
    pub var: Var,
    pub set: Arg,
    pub moves: Vec<PathStep>,
    /// What is learned if the answer is yes. Its texts still contain the variables in `outer`,
    /// whose values are substituted when the step is run.
    pub lesson: LearnedRules,
    /// The variables that the step mentions and that are bound before it, with their names.
    pub outer: Vec<(String, Var)>,
}

/// The text of an `every` question, and of the rules that are learned if the answer is yes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LearnedRules {
    pub question: String,
    pub rules: Vec<String>,
}

/// A `some` or `the` in a `tell`, which finds matching frames or else creates them.
#[derive(Clone, Debug)]
pub struct Description {
    /// The described variables.
    pub vars: Vec<Var>,
    /// The moves that look for a match.
    pub find: Vec<PathStep>,
    /// The moves that tell the description of the new frames, if there was no match.
    pub state: Vec<PathStep>,
    /// For `the`, the hidden fact whose rule makes every other match the same as this one.
    pub unique: Option<Atom>,
}

impl PathStep {
    /// Whether the step may read a variable.
    pub fn may_read(&self, var: Var) -> bool {
        let any = |moves: &[Self]| moves.iter().any(|it| it.may_read(var));
        match self {
            Self::Ask { atom, .. } | Self::Tell(atom) => atom.args.contains(&Arg::Var(var)),
            Self::Assign { var: assigned, expr } => *assigned == var || expr.reads(var),
            Self::Compare(comparison) => comparison.sides.iter().any(|it| it.reads(var)),
            Self::Fold { over, moves, .. } => over.contains(&var) || any(moves),
            Self::Or { branches, .. } => branches.iter().any(|it| any(it)),
            Self::Optional { moves, .. } => any(moves),
            Self::HasValue(its) => *its == var,
            Self::Every(_) | Self::Describe(_) => true,
        }
    }
}
