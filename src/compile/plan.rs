//! Plans: rules compiled to lists of operations over registers. `planner` builds them, and the
//! engine's evaluator runs them.
//!
//! An if-needed rule has a plan for each shape of goal that reaches it. An if-added rule has one
//! plan: its steps in order, and for each later literal a *backward join* to the key.
//!
//! The paper (Crawford & Kuipers, section 3.4.5) closes a rule by storing its *remainder* at each
//! literal: the steps still to run, with the bindings so far. A backward join finds the same
//! remainders without storing them.

use super::filter::Filter;
use super::guide::{GuideId, PartialIndexId};
use super::pattern::{Bound, Pattern};
use super::rule::{Arg, Atom, Comparison, Expr, Var};
use crate::store::{Facts, IndexId, Mask, RelId, Side, Tuple};

/// A rule compiled for one way of being triggered. Its registers are the rule's variables.
///
/// Invariant: from its start and from each entrance, the operations lead to an `Op::Conclude`, and
/// every variable is bound before it is read.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The operations. For an if-added rule the first ones are its steps, position for position;
    /// then come `Conclude` and the backward joins.
    pub ops: Vec<Op>,
    /// The variables that are bound before each step, going forwards.
    pub bound_at: Vec<Bound>,
    pub conclusions: Vec<Atom>,
    /// For an if-added rule, the entrance at each step. It is `None` at a step that is not a
    /// literal, or whose remainders are stored.
    pub entrances: Vec<Option<Entrance>>,
    /// For an if-needed rule, the goals that the plan serves: a goal with `Val::SHARED` at each
    /// bound place.
    pub shape: Tuple,
    /// For an if-needed rule, what is done with each bound place of the goal.
    pub intake: Vec<(usize, GoalInput)>,
    /// What a guide adds, if the plan follows one.
    pub guided: Option<Box<Guided>>,
}

impl Plan {
    /// Returns the filter that a conclusion must pass to be stored, if the plan's guide sets one.
    #[inline(always)]
    pub fn admits(&self) -> Option<&Filter> {
        self.guided.as_ref()?.admits.as_ref()
    }
}

/// One operation of a plan. If it fails, the evaluator backtracks to the last `Match`.
#[derive(Clone, Debug)]
pub enum Op {
    /// Runs the rest of the plan for each fact that matches a literal.
    Match(Lookup),
    /// Binds a variable to the value of an expression. If `check` is set, the variable is bound
    /// already, and is compared with the value instead.
    Assign { var: Var, expr: Expr, check: bool },
    /// Tests a comparison. `behind` is set in a backward join, which tries bindings that the rule
    /// itself never reached, and so treats a fault as a plain failure.
    Compare { comparison: Comparison, behind: bool },
    /// Tests the bindings against a guide's filter.
    Admit(Filter),
    /// Goes on at this position. It ends a backward join.
    Jump(usize),
    /// Draws the plan's conclusions.
    Conclude,
}

/// How a plan matches one literal.
#[derive(Clone, Debug)]
pub struct Lookup {
    pub rel: RelId,
    pub pattern: Pattern,
    pub probe: Probe,
    pub role: Role,
    /// Whether the literal enumerates a set's members. That leaves out the unknowns in a closed
    /// set.
    pub lists: bool,
    /// Whether nothing later reads what the literal binds, so that the first match is enough.
    pub once: bool,
    /// Set if the literal is binary, binds one variable, and is directly followed by the rule's one
    /// conclusion, which is binary and has that variable on this side only. The evaluator then
    /// draws the conclusions in a tight loop.
    pub concludes_at: Option<Side>,
    /// Like `concludes_at`, but for a literal and a conclusion of more than two arguments. It is
    /// the one place of the conclusion that has the variable.
    pub concludes_at_place: Option<u8>,
    /// Set if the next operation tests a binary fact, of which this literal binds one side.
    pub semi_join: Option<SemiJoin>,
    /// The guide for the goal that the literal asks.
    pub guide: Option<GuideId>,
    /// The partial index that is read in place of the relation's index by frame.
    pub partial_index: Option<PartialIndexId>,
}

/// A test that the evaluator can apply to a literal's rows in a tight loop, before it binds any.
#[derive(Clone, Copy, Debug)]
pub struct SemiJoin {
    pub rel: RelId,
    pub role: Role,
    /// The side of the tested fact that the row gives, and the place in the row that has it.
    pub side: Side,
    pub place: u8,
    /// The other side, which is bound already.
    pub other: Arg,
}

/// The direction in which a plan reaches a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The literal is in a backward join. It asks no goal, and reads only facts that have left the
    /// queue. `key` is set for the rule's first step.
    Backward { key: bool },
    /// The literal is reached going forwards. It `asks` its goal unless it is `known`. `stored` is
    /// set if no backward join starts here, so that the rule's remainder must be stored.
    Forward { asks: bool, stored: bool },
}

/// How the rows that match a literal are found.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    /// Every place is bound, so the one row is looked up.
    Exact,
    /// The literal is binary with one side bound. Each entry of the index's group is a value for
    /// this variable, so the rows themselves need not be read.
    Pair(IndexId, Var),
    /// Some places are bound, and the rows that agree on them are a group of this index.
    Group(IndexId),
    /// No place is bound, so every row is read.
    Scan,
}

/// Chooses how to find the rows for a pattern, and creates the index if it does not exist.
pub(super) fn probe(facts: &mut Facts, atom: &Atom, pattern: &Pattern) -> Probe {
    match pattern.binds[..] {
        [] => Probe::Exact,
        _ if pattern.mask == Mask::default() => Probe::Scan,
        [(_, var)] if atom.args.len() == 2 => {
            Probe::Pair(facts.index_on(atom.rel, pattern.mask), var)
        }
        _ => Probe::Group(facts.index_on(atom.rel, pattern.mask)),
    }
}

/// Whether the literal enumerates a set: it is a `member` whose second argument is unbound.
pub fn lists_members(atom: &Atom, pattern: &Pattern) -> bool {
    atom.rel == RelId::MEMBER && !pattern.mask.has(1)
}

/// Where a fact that leaves the queue enters an if-added rule.
#[derive(Clone, Debug)]
pub struct Entrance {
    /// The step's literal with no variable bound, against which the fact is matched.
    pub pattern: Pattern,
    /// Whether the step enumerates a set's members when it is reached going forwards.
    pub lists: bool,
    /// The position of the operation to run once the fact has matched.
    pub start: usize,
}

/// What an if-needed rule does with the value at one bound place of a goal.
#[derive(Clone, Copy, Debug)]
pub enum GoalInput {
    /// The value binds this variable of the key.
    Bind(Var),
    /// The value must equal this constant, or this variable that an earlier place has bound.
    Check(Arg),
}

/// What a guide adds to a plan, besides the changes to its operations.
#[derive(Clone, Debug)]
pub struct Guided {
    pub guide: GuideId,
    /// The filter that the variables must pass before the first step.
    pub entry: Option<Filter>,
    /// The filter that the arguments of a conclusion must pass.
    pub admits: Option<Filter>,
    /// Whether any of the plan's filters reads `isa`, so that its goals depend on that relation.
    pub reads_sets: bool,
}
