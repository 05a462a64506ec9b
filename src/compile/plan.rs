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

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// For an if-added rule, the first ones are its steps, position for position.
    pub ops: Vec<Op>,
    /// What is bound before each of those steps.
    pub bound_at: Vec<Bound>,
    pub conclusions: Vec<Atom>,
    /// If-added, by step; `None` where remainders are stored.
    pub entrances: Vec<Option<Entrance>>,
    /// If-needed: the goals that it serves, with `Val::SHARED` at their bound places.
    pub shape: Tuple,
    pub intake: Vec<(usize, Intake)>,
    pub guided: Option<Box<Guided>>,
}

impl Plan {
    /// The conclusions that its guide lets it store.
    #[inline(always)]
    pub fn admits(&self) -> Option<&Filter> {
        self.guided.as_ref()?.admits.as_ref()
    }
}

#[derive(Clone, Debug)]
pub enum Op {
    Match(Lookup),
    /// `check` if the variable is bound already.
    Assign {
        var: Var,
        expr: Expr,
        check: bool,
    },
    Compare {
        comparison: Comparison,
        behind: bool,
    },
    Admit(Filter),
    Jump(usize),
    Conclude,
}

#[derive(Clone, Debug)]
pub struct Lookup {
    pub rel: RelId,
    pub pattern: Pattern,
    pub probe: Probe,
    pub role: Role,
    /// It lists a set's members, which leaves out the unknowns of a closed set.
    pub lists: bool,
    /// Nothing reads what it binds, so one match is as good as all.
    pub once: bool,
    /// The rule's one binary conclusion comes next, and has the one variable that this binds on this side only.
    pub concludes_at: Option<Side>,
    /// The same for a wider literal and conclusion: the one place that has the variable.
    pub widely_at: Option<u8>,
    /// For the goal that it asks.
    pub guide: Option<GuideId>,
    /// Is read in place of the index by frame.
    pub sieve: Option<PartialIndexId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// On the way back: it only reads, and only facts that have left the queue.
    Behind { key: bool },
    /// `asks` unless it is `known`; `stored` if no way leads back from here, so that its remainder must be kept.
    Ahead { asks: bool, stored: bool },
}

/// How the rows that match a literal are found.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    Exact,
    /// A binary literal with one side bound: each entry of the group is a value for this variable.
    Pair(IndexId, Var),
    Group(IndexId),
    Scan,
}

pub(super) fn probe(facts: &mut Facts, atom: &Atom, pattern: &Pattern) -> Probe {
    match pattern.binds[..] {
        [] => Probe::Exact,
        _ if pattern.mask == Mask::default() => Probe::Scan,
        [(_, var)] if atom.args.len() == 2 => Probe::Pair(facts.index_on(atom.rel, pattern.mask), var),
        _ => Probe::Group(facts.index_on(atom.rel, pattern.mask)),
    }
}

pub fn lists_members(atom: &Atom, pattern: &Pattern) -> bool {
    atom.rel == RelId::MEMBER && !pattern.mask.has(1)
}

/// Where a fact that leaves the queue enters an if-added rule.
#[derive(Clone, Debug)]
pub struct Entrance {
    pub pattern: Pattern,
    pub lists: bool,
    pub start: usize,
}

/// What a bound place of a goal does to an if-needed rule's key.
#[derive(Clone, Copy, Debug)]
pub enum Intake {
    Bind(Var),
    Check(Arg),
}

/// What a guide adds to a plan, besides its steps.
#[derive(Clone, Debug)]
pub struct Guided {
    pub guide: GuideId,
    /// On the variables, before the first step; and on the arguments of the conclusion.
    pub entry: Option<Filter>,
    pub admits: Option<Filter>,
    pub reads_sets: bool,
}
