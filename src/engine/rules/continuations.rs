//! Rules that have reached a literal and want the facts that come after.
//!
//! A *listener* lasts for one operation. A *wait* is the paper's closure (section 3.4.5) and lasts for
//! good, but is stored only where a plan cannot find it again by going back to the key.

use crate::compile::{PlanId, Program};
use crate::engine::goals::GoalId;
use crate::engine::tms::node::NodeId;
use crate::store::Val;

/// What a rule is running for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// It is an if-added rule.
    Nobody,
    Goal(GoalId),
    Node(NodeId),
}

/// A place that a rule has reached, kept so that it can be checked for still being reachable.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub plan: PlanId,
    pub op: usize,
    pub bindings: Box<[Val]>,
}

/// A point in a plan, with where its bindings are kept.
#[derive(Clone, Copy, Debug)]
pub struct Suspension {
    pub plan: PlanId,
    pub op: u32,
    pub owner: Owner,
    /// Where its bindings start, in the table that holds it.
    pub bindings: u32,
}

impl Suspension {
    /// Copies the join out of its table. `saved` starts with its bindings.
    #[inline]
    pub fn snapshot(self, program: &Program, saved: &[Val]) -> Snapshot {
        let width = program.compiled(self.plan.rule).rule.variables.len();
        Snapshot { plan: self.plan, op: self.op as usize, bindings: saved[..width].into() }
    }
}
