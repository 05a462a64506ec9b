//! The records of a join that has stopped at a literal.
//!
//! A *listener* is such a record that lasts for one operation, or as long as its goal. A *wait* is
//! the paper's closure (section 3.4.5) and lasts for good, but it is stored only where a plan
//! cannot find it again by joining backwards to the key.

use crate::compile::{PlanId, Program};
use crate::engine::goals::GoalId;
use crate::engine::tms::node::NodeId;
use crate::store::Val;

/// What a rule is running for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// The rule is an if-added one, so nothing asked for it.
    Nobody,
    /// The rule runs for a goal, which ends with the operation.
    Goal(GoalId),
    /// The rule runs for a standing goal, which outlasts the operation.
    Node(NodeId),
}

impl Owner {
    #[inline]
    pub fn goal(self) -> Option<GoalId> {
        if let Self::Goal(id) = self { Some(id) } else { None }
    }
}

/// A position that a join has reached, with its own copy of the bindings. It is kept in order to
/// check later whether the rule can still get that far.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub plan: PlanId,
    pub op: usize,
    pub bindings: Box<[Val]>,
}

/// A join that waits at a literal. Its bindings are in the `Listeners` or `Waits` that hold it.
#[derive(Clone, Copy, Debug)]
pub struct Suspension {
    pub plan: PlanId,
    pub op: u32,
    pub owner: Owner,
    /// Where the bindings start in that table.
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
