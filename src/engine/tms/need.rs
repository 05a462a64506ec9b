//! Finds out whether anything still needs a node. A node that nothing needs *lapses*, and costs no
//! more work.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::{Asker, NodeId, Status};
use super::{premises, provisos};
use crate::engine::rules::continuations::Owner;
use crate::engine::rules::resumption;
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{FactId, threshold};

const ASKERS_PER_TURN: usize = threshold(4, 1);

/// Which of the askers of a node count as needing it.
#[derive(Clone, Copy, PartialEq)]
enum Askers {
    /// Any that has ever asked counts. That is quick, and at worst keeps a question standing for
    /// nothing.
    Ever,
    /// An asker counts only if its rule can still get to the step that asked.
    Waiting,
}

/// Returns true if a node is live, and a conclusion, a waiting rule or this operation needs it. A
/// node that is not needed lapses, with all the nodes above it.
pub fn keep_if_needed(engine: &mut Engine, id: NodeId) -> bool {
    // An undefined fact that nobody asks for any more must not make other answers undefined.
    let askers =
        if engine.world.standing.undefined().is_empty() { Askers::Ever } else { Askers::Waiting };
    keep_or_lapse(engine, id, askers) && engine.world.standing.is_live(id)
}

/// Does the same for a node that is about to run again on an asker's behalf. The node may be
/// dormant, and only the askers that are still waiting count.
pub fn keep_if_awaited(engine: &mut Engine, id: NodeId) -> bool {
    keep_or_lapse(engine, id, Askers::Waiting)
}

/// Searches upwards from a node for something that needs it, and returns true if there is.
/// Otherwise every node that the search met lapses.
fn keep_or_lapse(engine: &mut Engine, id: NodeId, counted: Askers) -> bool {
    if engine.world.standing.status(id) == Status::Lapsed || engine.work.tms.needed.contains(&id) {
        return engine.world.standing.status(id) != Status::Lapsed;
    }
    // Each node in `above` comes with the position of the node that it asked.
    let mut above = vec![(id, 0)];
    let mut met = FxHashSet::from_iter([id]);
    // A node may have very many askers, so the search takes a few at a time, and comes back to it.
    let mut turns = VecDeque::from([(0, 0)]);
    let mut former = FxHashMap::default();
    while let Some((at, first)) = turns.pop_front() {
        let node = above[at].0;
        let mut needed = first == 0
            && (engine.work.tms.needed.contains(&node)
                || proviso_fact(&mut engine.world, node)
                    .is_some_and(|fact| premises::has_dependents(engine, fact)));
        if counted == Askers::Waiting && !needed && first == 0 {
            former.insert(node, former_askers(engine, node));
        }
        let (standing, gone) = (&engine.world.standing, former.get(&node).map_or(&[][..], |it| it));
        let askers = &standing.askers(node)[first..];
        for &asker in
            askers.iter().take(ASKERS_PER_TURN).filter(|it| gone.binary_search(it).is_err())
        {
            match asker {
                _ if needed => break,
                Asker::Clue => needed = true,
                Asker::Rule(rule) => needed = !engine.world.program.is_retracted(rule),
                Asker::Node(asker)
                    if standing.status(asker) != Status::Lapsed && met.insert(asker) =>
                {
                    turns.push_back((above.len(), 0));
                    above.push((asker, at));
                }
                _ => {}
            }
        }
        if needed {
            let way = std::iter::successors(Some(at), |&at| (at > 0).then_some(above[at].1));
            engine.work.tms.needed.extend(way.map(|at| above[at].0));
            return true;
        }
        turns.extend((askers.len() > ASKERS_PER_TURN).then_some((at, first + ASKERS_PER_TURN)));
    }
    for (node, _) in above {
        // Nothing rests on the proviso's fact, so there is nothing else to withdraw.
        if let Some(fact) = proviso_fact(&mut engine.world, node) {
            engine.world.store.facts.remove(fact);
        }
        engine.world.standing.lapse(node);
    }
    engine.work.goals.invalidate_now();
    false
}

/// Returns the granted fact of a node, if the node is a proviso and has one.
fn proviso_fact(world: &mut World, id: NodeId) -> Option<FactId> {
    if provisos::is_proviso(world, id) { provisos::granted_fact(world, id) } else { None }
}

/// Returns, sorted, the askers of a node whose rules have lost a premise on the way to it.
fn former_askers(engine: &mut Engine, id: NodeId) -> Vec<Asker> {
    let (rel, goal) = engine.world.standing.node(id);
    let mut is_waiting = FxHashMap::<Asker, bool>::default();
    let World { program, standing, .. } = &engine.world;
    let mut remainders = Vec::new();
    for table in [&standing.waits, &standing.asking] {
        let woken = table.woken(rel, &goal).into_iter();
        remainders.extend(woken.map(|it| (it.owner, it.snapshot(program, table.bindings(it)))));
    }
    for (owner, snapshot) in remainders {
        let compiled = engine.world.program.compiled(snapshot.plan.rule);
        let asker = if let Owner::Node(node) = owner {
            Asker::Node(node)
        } else {
            Asker::Rule(compiled.number)
        };
        let waits = is_waiting.entry(asker).or_default();
        *waits = *waits || resumption::may_revisit(engine, &snapshot);
    }
    let mut former: Vec<_> =
        is_waiting.into_iter().filter(|&(_, waits)| !waits).map(|(asker, _)| asker).collect();
    former.arrange();
    former
}
