//! What truth maintenance carries from one operation to the next, outside the world.

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::NodeId;
use super::strata::Strata;
use crate::engine::world::{World, WorldMark};
use crate::store::{Coreference, FactId, Rank, RelId, Val};

/// State that outlasts an operation, but is not on the trail. `rollback` clears the parts of it
/// that refer to the world.
#[derive(Default)]
pub struct Carryover {
    /// The strata as they were last computed. `levels::current_strata` brings them up to date.
    pub strata: Option<Strata>,
    pub unsubsumed: Option<Unsubsumed>,
    /// What the operations of the last step of a path found to be neither true nor false.
    pub undefined: Vec<Undefined>,
    /// The nodes that the last operation needed.
    pub needed: FxHashSet<NodeId>,
    /// The arbitrary members of the `every` questions that are running.
    pub arbitrary: Vec<Val>,
    /// Whether a description has been refused a frame deeper than `MAX_DEPTH`.
    pub too_deep: bool,
    /// Whether an arithmetic error only fails its step, as it does in a scratch engine.
    pub ignores_arithmetic_errors: bool,
    /// Whether the queues may hold an item that a proviso depends on, and must be searched for it.
    pub must_search_queues: bool,
}

impl Carryover {
    /// Whether a frame is an arbitrary member, or was created for one.
    pub fn is_arbitrary(&self, frame: Val, coreference: &Coreference) -> bool {
        self.arbitrary.first().is_some_and(|&first| coreference.is_declared_since(frame, first))
    }
}

/// The relations whose open goals do not answer their narrower ones.
pub struct Unsubsumed {
    pub relations: FxHashSet<RelId>,
    version: (usize, usize, bool),
}

impl Unsubsumed {
    pub fn new(world: &World, relations: FxHashSet<RelId>) -> Self {
        Self { relations, version: Self::version_of(world) }
    }

    /// Whether the rules and declarations are still those that this was worked out from.
    pub fn is_of(&self, world: &World) -> bool {
        self.version == Self::version_of(world)
    }

    fn version_of(World { store, program, .. }: &World) -> (usize, usize, bool) {
        let changes = program.stated() + program.retractions();
        (changes, store.profiles.edition(), store.coreference.has_unknowns())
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
    /// The undefined facts. They were stored at the upper bound, and their rows can still be read.
    pub facts: Vec<FactId>,
    /// The last upper bound, to which an error can go back in order to read the cycle.
    pub upper_bound: UpperBound,
}
