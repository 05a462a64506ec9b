//! The checked form of a rule: steps over numbered variables.
//!
//! No literal holds arithmetic. Lowering moves each computed argument into an assignment step of
//! its own, so a literal's arguments are only variables and constants.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::store::{Citation, Coreference, RelId, RuleNo, Val};
use crate::syntax::Function;
use crate::syntax::ast::{Comparator, Operator};

#[derive(Clone, Debug)]
pub struct Rule {
    pub origin: Origin,
    /// The position of the rule over slots that it comes from.
    pub template: Option<usize>,
    pub label: Option<Arc<str>>,
    pub text: Arc<str>,
    pub kind: Kind,
    /// Its `known isa` is among the steps.
    pub set: Option<Val>,
    pub steps: Vec<Step>,
    /// None at all for `false`.
    pub conclusions: Vec<Atom>,
    pub variables: Vec<Variable>,
}

impl Rule {
    /// The set that a local rule belongs to.
    pub fn local_set(&self) -> Option<&str> {
        if let Origin::Local(set) = &self.origin { Some(set) } else { None }
    }

    pub(super) fn traverses(&self) -> Option<RelId> {
        let [Step::Match { atom: reached, .. }, Step::Match { atom: edge, .. }] = &self.steps[..] else { return None };
        let [conclusion] = &self.conclusions[..] else { return None };
        let &[x @ Arg::Var(_), y @ Arg::Var(_)] = &reached.args[..] else { return None };
        let &[via, z @ Arg::Var(_)] = &edge.args[..] else { return None };
        let is_chain = via == y && conclusion.args[..] == [x, z] && x != y && y != z && z != x;
        let is_linear = conclusion.rel == reached.rel && edge.rel != reached.rel;
        (is_chain && is_linear && self.set.is_none()).then_some(edge.rel)
    }

    pub fn key(&self) -> &Atom {
        match self.kind {
            Kind::IfNeeded => self.conclusions.first(),
            Kind::IfAdded => self.steps.first().and_then(Step::atom),
        }
        .expect("lowering gives every rule its key")
    }

    /// What makes two rules the same rule.
    pub(super) fn identity(&self) -> impl std::hash::Hash + Eq {
        (&self.label, self.local_set(), self.kind, self.set, &self.steps, &self.conclusions)
    }

    pub fn constants(&self) -> Vec<Val> {
        let concluded = self.conclusions.iter().flat_map(|atom| atom.args.iter().copied());
        let args = self.steps.iter().flat_map(Step::args).chain(concluded);
        let mut constants: Vec<_> = args.filter_map(Arg::as_const).collect();
        constants.sort_unstable();
        constants.dedup();
        constants
    }

    /// A join can be run from any end, but an assignment only forwards.
    pub fn assigns(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Assign { .. }))
    }

    /// Whether a conclusion must keep its bindings: from a premise, a join alone could not find it.
    pub fn needs_witness(&self) -> bool {
        let joined: Vec<_> = self.steps.iter().filter_map(Step::atom).flat_map(|atom| &atom.args).collect();
        let is_joined = |at| joined.contains(&&Arg::Var(Var::at(at)));
        self.assigns() || !(0..self.variables.len()).all(is_joined)
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.origin, Origin::Part | Origin::Shared)
    }

    pub fn cite(&self, number: RuleNo) -> Citation {
        Citation {
            number,
            label: self.label.clone(),
            text: self.text.clone(),
            is_default: self.origin == Origin::Default,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The key is the one conclusion.
    IfNeeded,
    /// The key is the first step.
    IfAdded,
}

/// Where a rule came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Stated,
    Default,
    /// Taught by this `every` question.
    Lesson(Arc<str>),
    /// A rule of this set. It follows no access path, and its steps are all literals.
    Local(Arc<str>),
    /// A hidden part of a stated rule, whose label and text it has.
    Part,
    /// A hidden rule that any number of statements may use.
    Shared,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variable {
    Named(Box<str>),
    /// `_`
    Any,
    /// Stands for an argument that is a sum or an `of`.
    Computed,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Match { atom: Atom, known: bool },
    Assign { var: Var, expr: Expr },
    Compare(Comparison),
}

impl Step {
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Match { atom, .. } => Some(atom),
            _ => None,
        }
    }

    /// Not the variable that an `Assign` binds.
    pub fn each_arg(&mut self, visit: &mut impl FnMut(&mut Arg)) {
        match self {
            Self::Match { atom, .. } => atom.args.iter_mut().for_each(visit),
            Self::Assign { expr, .. } => expr.each_arg(visit),
            Self::Compare(comparison) => comparison.sides.iter_mut().for_each(|side| side.each_arg(visit)),
        }
    }

    pub fn args(&self) -> Vec<Arg> {
        let mut args = Vec::new();
        self.clone().each_arg(&mut |arg| args.push(*arg));
        args
    }

    pub fn is_on_terms(&self) -> bool {
        match self {
            Self::Match { .. } => false,
            Self::Assign { expr, .. } => expr.is_on_terms(),
            Self::Compare(comparison) => comparison.sides.iter().any(Expr::is_on_terms),
        }
    }

    /// The relation that the step reads: `!=` reads `not same` when it meets an unknown.
    pub fn reads(&self) -> Option<RelId> {
        match self {
            Self::Match { atom, .. } => Some(atom.rel),
            Self::Compare(Comparison { comparator: Comparator::Differ, .. }) => Some(RelId::NOT_SAME),
            _ => None,
        }
    }
}

/// Never without arguments: a literal that has none gets the shared frame.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub rel: RelId,
    pub args: SmallVec<[Arg; 3]>,
}

impl Atom {
    pub fn new(rel: RelId, args: impl IntoIterator<Item = Arg>) -> Self {
        Self { rel, args: args.into_iter().collect() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub comparator: Comparator,
    pub sides: [Expr; 2],
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Arg(Arg),
    Negate(Box<Expr>),
    Call(Function, Box<[Expr]>),
    Binary(Operator, Box<[Expr; 2]>),
    /// A compound term: its function symbol, and then its arguments.
    Term(Box<[Arg]>),
    /// An argument of a term. It has no value unless that has this symbol and arity.
    Part {
        of: Arg,
        symbol: Val,
        arity: u8,
        place: u8,
    },
}

impl Expr {
    pub fn as_const(&self) -> Option<Val> {
        if let Self::Arg(arg) = self { arg.as_const() } else { None }
    }

    pub fn is_sum(&self) -> bool {
        matches!(self, Self::Negate(_) | Self::Call(..) | Self::Binary(..))
    }

    /// Whether it builds a term, or takes one apart.
    pub fn is_on_terms(&self) -> bool {
        matches!(self, Self::Term(_) | Self::Part { .. })
    }

    pub fn each_arg(&mut self, visit: &mut impl FnMut(&mut Arg)) {
        match self {
            Self::Arg(arg) | Self::Part { of: arg, .. } => visit(arg),
            Self::Term(parts) => parts[1..].iter_mut().for_each(visit),
            Self::Negate(inner) => inner.each_arg(visit),
            Self::Call(_, args) => args.iter_mut().for_each(|arg| arg.each_arg(visit)),
            Self::Binary(_, sides) => sides.iter_mut().for_each(|side| side.each_arg(visit)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Var(Var),
    /// As written: it may since have been merged into another frame.
    Const(Val),
}

impl Arg {
    #[inline(always)]
    pub fn read(self, bindings: &[Val], coreference: &Coreference) -> Val {
        match self {
            Self::Var(var) => bindings[var.index()],
            Self::Const(val) => coreference.find(val),
        }
    }

    pub fn as_var(self) -> Option<Var> {
        if let Self::Var(var) = self { Some(var) } else { None }
    }

    pub fn as_const(self) -> Option<Val> {
        match self {
            Self::Var(_) => None,
            Self::Const(val) => Some(val),
        }
    }
}

/// Numbered in order of first appearance, so that renaming gives an equal rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

impl Var {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
