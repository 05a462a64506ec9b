use rustc_hash::{FxHashMap, FxHashSet};

use super::node::NodeId;
use super::strata::Strata;
use crate::engine::world::WorldMark;
use crate::store::{Coreference, FactId, Rank, Val};

/// What lasts from one operation to the next, but belongs to no world.
#[derive(Default)]
pub struct Carryover {
    pub strata: Option<Strata>,
    /// The facts that are neither true nor false, as of the operations of the last step.
    pub undefined: Vec<Undefined>,
    /// The nodes that the last operation needed.
    pub needed: FxHashSet<NodeId>,
    /// The arbitrary members of the `every` questions that are running.
    pub arbitrary: Vec<Val>,
    /// A description wanted a frame deeper than `MAX_DEPTH`.
    pub too_deep: bool,
    /// A sum without a value only fails its step.
    pub ignores_arithmetic_errors: bool,
    /// The queues may hold something that a proviso depends on.
    pub must_search_queues: bool,
}

impl Carryover {
    /// Whether it is an arbitrary member, or was created for one.
    pub fn is_arbitrary(&self, frame: Val, coreference: &Coreference) -> bool {
        self.arbitrary.first().is_some_and(|&first| coreference.is_declared_since(frame, first))
    }
}

/// A moment at which the store held all that is possible.
pub struct UpperBound {
    pub mark: WorldMark,
    /// Only the facts below this rank were stored by then.
    pub rank: Rank,
    /// How many facts the operation had withdrawn by then.
    pub withdrawn: usize,
    /// The frames that were merged then, each with its root.
    pub roots: FxHashMap<Val, Val>,
}

/// What one operation found to be undefined.
pub struct Undefined {
    /// They were stored at the upper bound, and their rows can still be read.
    pub facts: Vec<FactId>,
    pub upper_bound: UpperBound,
}
