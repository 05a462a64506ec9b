//! Relates the node of a proviso to its question, and to the facts that are granted for it.

use super::carryover::Carryover;
use super::node::NodeId;
use super::{defaults, matching};
use crate::engine::halt::SignedTuple;
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{FactId, Hidden, RelId, Store, Val, Vocabulary};

/// Whether a node is a proviso, and not an ordinary goal.
pub fn is_proviso(world: &World, id: NodeId) -> bool {
    world.program.flags(world.standing.rel(id)).proviso
}

/// Returns the goals whose answers settle a proviso, under the names that its frames have now.
pub fn questions_of(
    words: &Vocabulary,
    store: &Store,
    rel: RelId,
    goal: &[Val],
) -> Vec<SignedTuple> {
    let goal = &store.coreference.roots(goal);
    match words.hidden(rel.slot()) {
        Some(&Hidden::Absent(of)) => vec![(of, matching::opened(goal))],
        Some(Hidden::Fold { each, .. }) => {
            vec![matching::bindings_of(store, each.positive(), goal)]
        }
        Some(&Hidden::Prefers(of)) => {
            defaults::default_questions(words, store, of, &goal[..goal.len() - 1])
        }
        _ => Vec::new(),
    }
}

/// Returns the fact that is stored for a proviso, if it is granted.
pub fn granted_fact(world: &mut World, id: NodeId) -> Option<FactId> {
    let (rel, goal) = world.standing.node(id);
    matching::matching(&mut world.store, rel, &goal).next()
}

/// Returns all the facts that are stored for a proviso. Only an aggregate can have several, and
/// only at the upper bound of an alternating fixpoint.
pub fn all_granted(world: &mut World, id: NodeId) -> Vec<FactId> {
    let (rel, goal) = world.standing.node(id);
    matching::matching(&mut world.store, rel, &goal).collect()
}

/// Returns the `unless` goals that the last operation found an answer to, each with that answer. It
/// takes the record of them, so a second call returns nothing.
pub fn blocked_goals(
    words: &Vocabulary,
    world: &mut World,
    carryover: &mut Carryover,
) -> Vec<(SignedTuple, FactId)> {
    let mut nodes: Vec<_> = std::mem::take(&mut carryover.needed).into_iter().collect();
    nodes.arrange();
    let blockers = nodes.into_iter().filter_map(|id| {
        let (rel, goal) = world.standing.node(id);
        let &Hidden::Absent(of) = words.hidden(rel.slot())? else { return None };
        let question = matching::opened(&goal);
        let blocker = matching::matching(&mut world.store, of, &question).next()?;
        Some(((of, question), blocker))
    });
    blockers.collect()
}
