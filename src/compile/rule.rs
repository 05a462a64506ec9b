//! The checked form of a rule: steps over numbered variables.
//!
//! No literal holds arithmetic. Lowering moves each computed argument into an assignment step of
//! its own, so a literal's arguments are only variables and constants.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::sorting::Sort;
use crate::store::{Callee, Citation, Coreference, Mask, RelId, RuleNo, Val};
use crate::syntax::Signature;
use crate::syntax::ast::{Comparator, Operator, Sign};

/// A checked rule: when its steps all succeed, its conclusions hold.
///
/// Invariant: the rule has a key (see `Kind`), and every variable is an index into `variables`.
/// Unless the rule is local, its steps are an access path: each literal's frame is bound by the key
/// or by an earlier step.
#[derive(Clone, Debug)]
pub struct Rule {
    pub origin: Origin,
    /// The position of the template (a rule over slots) of which this is an instance, if any.
    pub template: Option<usize>,
    /// It is set if the statement has an `or`, and so stands for several rules.
    pub branch: Option<Branch>,
    pub label: Option<Arc<str>>,
    /// The rule as it is printed in proofs and listings.
    pub text: Arc<str>,
    pub kind: Kind,
    /// The set of a rule written with `for`. The `known isa` that checks it is among the steps.
    pub set: Option<Val>,
    /// The places of an if-needed rule's key, besides its frame, that the steps take to be bound.
    /// The rule is not run for a goal that leaves one free.
    pub given: Mask,
    pub steps: Vec<Step>,
    /// The literals concluded. The list is empty in a rule that concludes `false`.
    pub conclusions: Vec<Atom>,
    /// What each variable stands for, indexed by `Var`.
    pub variables: Vec<Variable>,
}

impl Rule {
    /// Returns the name of the set of local rules that this belongs to, if it is local.
    pub fn local_set(&self) -> Option<&str> {
        if let Origin::Local(set) = &self.origin { Some(set) } else { None }
    }

    /// Returns `e` if the rule concludes `r(?x, ?z)` from `r(?x, ?y), e(?y, ?z)`, whether it is
    /// if-added or if-needed. The engine can run such a rule as a graph traversal along `e`.
    pub(super) fn traverses(&self) -> Option<RelId> {
        let [Step::Match { atom: reached, .. }, Step::Match { atom: edge, .. }] = &self.steps[..]
        else {
            return None;
        };
        let [conclusion] = &self.conclusions[..] else { return None };
        let &[x @ Arg::Var(_), y @ Arg::Var(_)] = &reached.args[..] else { return None };
        let &[via, z @ Arg::Var(_)] = &edge.args[..] else { return None };
        let is_chain = via == y && conclusion.args[..] == [x, z] && x != y && y != z && z != x;
        let is_linear = conclusion.rel == reached.rel && edge.rel != reached.rel;
        (is_chain && is_linear && self.set.is_none()).then_some(edge.rel)
    }

    /// Describes the first step, if this is an if-needed rule that starts by asking `r(?x, _, ...)`
    /// of its key's frame.
    pub(super) fn opens(&self) -> Option<Opening> {
        let Some(Step::Match { atom: first, known: false }) = self.steps.first() else {
            return None;
        };
        let key = &self.key().args;
        let are_distinct_variables = |args: &[Arg]| {
            args.iter()
                .enumerate()
                .all(|(at, it)| it.as_var().is_some() && !args[..at].contains(it))
        };
        let is_unconditional =
            self.set.is_none() && [Mask::default(), Mask::FRAME].contains(&self.given);
        let opens = self.kind == Kind::IfNeeded && first.args[0] == key[0] && is_unconditional;
        let for_every_goal = are_distinct_variables(&[&key[..], &first.args[1..]].concat());
        (opens && are_distinct_variables(&first.args))
            .then_some(Opening { rel: first.rel, for_every_goal })
    }

    /// Returns the step that reads the relation which the rule concludes, and a place of it, if the
    /// rule adds to the number at that place and does nothing else with it. Round a cycle such a
    /// rule never ends.
    pub fn accumulates(&self) -> Option<(&Atom, usize)> {
        let [conclusion] = &self.conclusions[..] else { return None };
        let read = self.steps.iter().filter_map(Step::atom).find(|it| it.rel == conclusion.rel)?;
        let assigned = self.steps.iter().filter_map(|step| match step {
            Step::Assign { var, .. } => Some(Arg::Var(*var)),
            _ => None,
        });
        let mentioned = self.steps.iter().flat_map(Step::args).chain(conclusion.args.clone());
        let args: Vec<_> = mentioned.chain(assigned).collect();
        let uses = |arg: Arg| args.iter().filter(|&&it| it == arg).count();
        let is_added_to = |&place: &usize| {
            let (old, new) = (read.args[place], conclusion.args[place]);
            let adds = |step: &Step| {
                matches!(step, Step::Assign { var, expr: Expr::Binary(Operator::Add, sides) }
                    if Arg::Var(*var) == new && sides.contains(&Expr::Arg(old)))
            };
            old.as_var().is_some()
                && uses(old) == 2
                && uses(new) == 2
                && self.steps.iter().any(adds)
        };
        // A mere counter, with no place for where it has got to, is left to the limits.
        (1..read.args.len())
            .filter(|_| read.args.len() > 2)
            .find(is_added_to)
            .map(|place| (read, place))
    }

    /// Returns the literal that triggers the rule, and under which it is indexed.
    pub fn key(&self) -> &Atom {
        match self.kind {
            Kind::IfNeeded => self.conclusions.first(),
            Kind::IfAdded => self.steps.first().and_then(Step::atom),
        }
        .expect("lowering gives every rule its key")
    }

    /// Returns the parts that decide whether two rules are the same. The text and the names of the
    /// variables are not among them.
    pub(super) fn identity(&self) -> impl std::hash::Hash + Eq {
        let statement = self.branch.as_ref().map(|it| &it.statement);
        let heading = (&self.label, statement, self.local_set(), self.kind, self.set);
        (heading, &self.steps, &self.conclusions)
    }

    /// Returns the constants in the steps and conclusions, sorted and without repeats.
    pub fn constants(&self) -> Vec<Val> {
        let concluded = self.conclusions.iter().flat_map(|atom| atom.args.iter().copied());
        let args = self.steps.iter().flat_map(Step::args).chain(concluded);
        let mut constants: Vec<_> = args.filter_map(Arg::as_const).collect();
        constants.arrange();
        constants.dedup();
        constants
    }

    /// Whether any step is an assignment. That matters because a join can be run from any end, but
    /// an assignment only forwards.
    pub fn assigns(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Assign { .. }))
    }

    /// Whether each conclusion must be stored with its bindings (its *witness*), because a join
    /// from one premise could not find it again. That is so if the rule assigns, or has a variable
    /// that is in none of its literals.
    pub fn needs_witness(&self) -> bool {
        let joined: Vec<_> =
            self.steps.iter().filter_map(Step::atom).flat_map(|atom| &atom.args).collect();
        let is_joined = |at| joined.contains(&&Arg::Var(Var::at(at)));
        self.assigns() || !(0..self.variables.len()).all(is_joined)
    }

    /// Whether lowering made this rule as a helper, so that the user never wrote it.
    pub fn is_hidden(&self) -> bool {
        matches!(self.origin, Origin::Part | Origin::Shared)
    }

    /// Whether this rule stands for its statement, where statements are listed or counted.
    pub fn is_listed(&self) -> bool {
        !self.is_hidden() && self.branch.as_ref().is_none_or(|it| it.is_first)
    }

    /// Returns what a proof shows of this rule.
    pub fn cite(&self, number: RuleNo) -> Citation {
        Citation {
            number,
            label: self.label.clone(),
            text: self.text.clone(),
            is_default: self.origin == Origin::Default,
        }
    }
}

/// The first step of a rule, where that asks for all of a frame-slot of its key's frame.
#[derive(Clone, Copy)]
pub struct Opening {
    pub rel: RelId,
    /// If false, the step asks for less when the goal binds more than the frame.
    pub for_every_goal: bool,
}

/// The place of a rule among those that one statement with an `or` stands for.
#[derive(Clone, Debug)]
pub struct Branch {
    /// The text of the statement, with its variables numbered. It keeps the rule apart from an
    /// equal one that another statement gave, and that may be retracted by itself.
    pub statement: Arc<str>,
    pub is_first: bool,
}

/// The direction in which a rule is chained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The rule chains backwards from a goal. Its key is its one conclusion.
    IfNeeded,
    /// The rule chains forwards from a new fact. Its key is its first step.
    IfAdded,
}

/// Where a rule came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user stated it as an if-added or if-needed rule.
    Stated,
    /// The user stated it as a default.
    Default,
    /// It was learned when the `every` question with this text was answered yes.
    Learned(Arc<str>),
    /// It is in the named set of local rules. It follows no access path, and its steps are all
    /// literals.
    Local(Arc<str>),
    /// It is a hidden part of a stated rule, whose label and text it has.
    Part,
    /// It is a hidden rule that any number of statements may use.
    Shared,
}

/// What a variable of a rule stands for in the source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variable {
    Named(Box<str>),
    /// A `_`, or another variable that has no name.
    Any,
    /// The value of an argument that is arithmetic, an `of`, an aggregate or a built term.
    Computed,
}

/// One step of a rule's body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Matches a literal against the facts. Unless it is `known`, it is also asked as a goal, which
    /// runs if-needed rules.
    Match { atom: Atom, known: bool },
    /// Binds a variable to the value of an expression, or tests that value if the variable is bound
    /// already.
    Assign { var: Var, expr: Expr },
    /// Tests a comparison, all of whose variables are bound.
    Compare(Comparison),
}

impl Step {
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Match { atom, .. } => Some(atom),
            _ => None,
        }
    }

    /// Visits each argument of the step. The variable that an `Assign` binds is not visited.
    pub fn each_arg(&mut self, visit: &mut impl FnMut(&mut Arg)) {
        match self {
            Self::Match { atom, .. } => atom.args.iter_mut().for_each(visit),
            Self::Assign { expr, .. } => expr.each_arg(visit),
            Self::Compare(comparison) => {
                comparison.sides.iter_mut().for_each(|side| side.each_arg(visit))
            }
        }
    }

    /// Returns the arguments that `each_arg` visits.
    pub fn args(&self) -> Vec<Arg> {
        let mut args = Vec::new();
        self.clone().each_arg(&mut |arg| args.push(*arg));
        args
    }

    /// Whether the step builds a compound term or takes one apart.
    pub fn is_on_terms(&self) -> bool {
        match self {
            Self::Match { .. } => false,
            Self::Assign { expr, .. } => expr.is_on_terms(),
            Self::Compare(comparison) => comparison.sides.iter().any(Expr::is_on_terms),
        }
    }

    /// Returns the relation that the step reads. A `!=` counts as reading `not same`, which it
    /// consults when one side is an unknown.
    pub fn reads(&self) -> Option<RelId> {
        match self {
            Self::Match { atom, .. } => Some(atom.rel),
            Self::Compare(Comparison { comparator: Comparator::Differ, .. }) => {
                Some(RelId::NOT_SAME)
            }
            _ => None,
        }
    }
}

/// A literal whose arguments are variables and constants. Its sign is part of the relation.
///
/// Invariant: `args` is not empty. A literal written without arguments gets the shared frame.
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
    /// It was saved in format 1, where an ordering does not hold between two dates.
    pub numbers_only: bool,
}

impl Comparison {
    pub fn new(comparator: Comparator, sides: [Expr; 2]) -> Self {
        Self { comparator, sides, numbers_only: false }
    }

    /// Makes the comparison that stands for a test. The call of a test gives 1 or 0, so whatever
    /// can evaluate a comparison can run a test.
    pub fn test(function: Callee, args: Vec<Expr>, sign: Sign) -> Self {
        let wanted = Val::small((sign == Sign::Positive).into()).expect("0 and 1 are small");
        Self::new(
            Comparator::Equal,
            [Expr::Call(function, args.into()), Expr::Arg(Arg::Const(wanted))],
        )
    }

    /// Returns what `test` was given, if it made this comparison.
    pub fn as_test(&self) -> Option<(Callee, &[Expr], Sign)> {
        let [Expr::Call(function, args), wanted] = &self.sides else { return None };
        let is_positive = wanted.as_const()?.as_small()? == 1;
        let sign = if is_positive { Sign::Positive } else { Sign::Negative };
        (function.signature() == Signature::Test).then_some((*function, args, sign))
    }
}

/// An expression that is evaluated once all its variables are bound.
///
/// Invariant: a `Term` or a `Part` is never an operand of arithmetic.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Arg(Arg),
    Negate(Box<Expr>),
    Call(Callee, Box<[Expr]>),
    Binary(Operator, Box<[Expr; 2]>),
    /// A compound term: its function symbol, and then its arguments.
    Term(Box<[Arg]>),
    /// The argument at `place` of the compound term `of`. It has no value unless that term has this
    /// symbol and arity.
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

    /// Returns the operands of a product or a quotient of two arguments.
    #[inline]
    pub fn factors(&self) -> Option<[Arg; 2]> {
        let Self::Binary(Operator::Multiply | Operator::Divide, sides) = self else { return None };
        let [Self::Arg(left), Self::Arg(right)] = **sides else { return None };
        Some([left, right])
    }

    pub fn reads(&self, var: Var) -> bool {
        match self {
            Self::Arg(arg) | Self::Part { of: arg, .. } => *arg == Arg::Var(var),
            Self::Negate(operand) => operand.reads(var),
            Self::Call(_, operands) => operands.iter().any(|it| it.reads(var)),
            Self::Binary(_, operands) => operands.iter().any(|it| it.reads(var)),
            Self::Term(args) => args.contains(&Arg::Var(var)),
        }
    }

    /// Whether this is an operation that takes only numbers, and gives a number.
    pub fn is_arithmetic(&self) -> bool {
        match self {
            Self::Call(function, _) => function.signature() == Signature::Numeric,
            other => matches!(other, Self::Negate(_) | Self::Binary(..)),
        }
    }

    /// Returns the outermost of the leftmost functions that the expression calls.
    pub fn first_function(&self) -> Option<Callee> {
        match self {
            Self::Call(function, _) => Some(*function),
            Self::Negate(inner) => inner.first_function(),
            Self::Binary(_, sides) => sides.iter().find_map(Self::first_function),
            Self::Arg(_) | Self::Term(_) | Self::Part { .. } => None,
        }
    }

    /// Whether the expression builds a compound term or takes one apart.
    pub fn is_on_terms(&self) -> bool {
        matches!(self, Self::Term(_) | Self::Part { .. })
    }

    /// Visits each variable and constant, apart from function symbols.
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

/// An argument of a literal or an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Var(Var),
    /// A constant as it was written. Its frame may since have been merged into another.
    Const(Val),
}

impl Arg {
    /// Returns the argument's current value: a variable's binding, or the frame into which a
    /// constant has been merged.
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

/// A variable, which is also the index of the register that holds its value.
///
/// Variables are numbered in order of first appearance, so renaming them gives an equal rule.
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
