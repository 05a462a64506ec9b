//! Seeks: plans that find the instances of a rule from one of its premises or conclusions.
//!
//! Proofs and withdrawal use them. Unlike a `Plan`, a seek follows no access path and asks no goal,
//! so it can read the stored facts in the cheapest order. `seek_planner` builds them.

use super::pattern::Pattern;
use super::plan::Probe;
use super::rule::{Arg, Atom, Comparison, Expr, Kind, Rule, Step, Var};
use crate::store::{IndexId, RelId, Val};

/// A plan that finds the instances of a rule in which one literal, the seed, is a given fact.
pub struct Seek {
    /// The seed literal, against which the fact is matched.
    pub entrance: Pattern,
    /// The other steps, in the order in which they are run.
    pub hops: Vec<SeekOp>,
}

/// The literal of a rule from which a seek starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seed {
    /// The step at this position.
    Premise(usize),
    /// The conclusion at position `at`. `whole` is set only if no decimal is involved, so that
    /// adding or subtracting a constant can be undone exactly.
    Conclusion { at: usize, whole: bool },
}

/// One operation of a seek.
///
/// Invariant: a `Choose` or a `Meet` is the last hop of its list, since each of its alternatives
/// holds all the remaining steps.
pub enum SeekOp {
    /// Matches any literal.
    Match {
        rel: RelId,
        pattern: Pattern,
        probe: Probe,
        /// Whether the literal may be a virtual fact.
        may_be_virtual: bool,
        /// Whether the rule itself reaches the literal with an argument unbound. Fewer virtual
        /// facts answer such a goal, and the seek must find no more than the rule would.
        open: bool,
        /// Whether the literal is a proviso, which is requested if it is missing.
        proviso: bool,
        /// Whether nothing else in the rule reads what it binds, so that one match is enough.
        once: bool,
    },
    /// A common case of `Match`: a binary literal, neither virtual nor a proviso, in which `key` is
    /// bound and `value` is not.
    Pair { rel: RelId, index: IndexId, key: Var, value: Var },
    /// The other common case of `Match`: such a literal with both sides bound.
    Has { rel: RelId, frame: Var, value: Var },
    /// Binds a variable, or compares it with the value if `check` is set.
    Assign { var: Var, expr: Expr, check: bool },
    /// Tests a comparison.
    Compare(Comparison),
    /// Alternative orders for the remaining steps, each of which starts with a literal. The one
    /// whose first literal has the fewest rows to try is chosen at run time.
    Choose(Vec<Vec<SeekOp>>),
    /// A `Choose` between two `Pair` hops that bind the same variable.
    Meet(Box<Intersection>),
}

/// Two orders that start with `Pair` hops for the same variable, as for the middle node of a path.
/// The seek intersects the two groups, going through the smaller one.
pub struct Intersection {
    pub var: Var,
    /// The relation, index and key of each `Pair`.
    pub sides: [(RelId, IndexId, Var); 2],
    /// The two alternatives, each of which starts with its `Pair`.
    pub hops: [Vec<SeekOp>; 2],
}

/// A rule in which each constant is replaced by a further variable. One seek can then run with the
/// constants as written, or with the frames that they have been merged into.
///
/// Invariant: the variable numbered `variables + n` stands for `constants[n]`.
pub struct ParameterisedRule {
    pub(super) kind: Kind,
    pub steps: Vec<Step>,
    pub conclusions: Vec<Atom>,
    /// The number of the rule's own variables.
    pub variables: usize,
    pub constants: Vec<Val>,
}

impl ParameterisedRule {
    pub fn new(rule: &Rule) -> Self {
        let variables = rule.variables.len();
        let constants = rule.constants();
        let mut steps = rule.steps.clone();
        let mut conclusions = rule.conclusions.clone();
        let mut open = |arg: &mut Arg| {
            if let Some(Ok(at)) = arg.as_const().map(|val| constants.binary_search(&val)) {
                *arg = Arg::Var(Var::at(variables + at));
            }
        };
        steps.iter_mut().for_each(|step| step.each_arg(&mut open));
        conclusions.iter_mut().flat_map(|atom| &mut atom.args).for_each(open);
        Self { kind: rule.kind, steps, conclusions, variables, constants }
    }
}
