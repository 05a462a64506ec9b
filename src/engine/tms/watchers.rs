//! Marks dirty the nodes that a change affects.

use super::node::{NodeId, Status};
use super::provisos;
use super::work::TmsWork;
use crate::compile::matches;
use crate::engine::fast_paths::switch;
use crate::engine::rules::continuations::Owner;
use crate::engine::world::World;
use crate::store::{FactId, RelId, Val};

/// What has happened to a fact.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Added,
    Removed,
}

/// Notifies the nodes that watch a fact that it has been added or removed. A proviso is marked as
/// changed, and a goal is scheduled if its rules must run.
pub fn mark_dirty(world: &World, tms: &mut TmsWork, rel: RelId, tuple: &[Val], change: Change) {
    let standing = &world.standing;
    for id in standing.watchers(rel, tuple) {
        let must_run = match standing.status(id) {
            _ if provisos::is_proviso(world, id) => {
                tms.changed.push(id);
                continue;
            }
            Status::Dormant if tms.running.contains(&id) => false,
            Status::Dormant => {
                change == Change::Removed || affects_node_beneath(world, id, rel, tuple)
            }
            // When a goal's frame joins a set, the rules of that set must run.
            _ => rel == RelId::ISA,
        };
        tms.to_start.extend(must_run.then_some(id));
    }
    if standing.is_watched_whole(rel) {
        tms.changed_facts.push((rel, tuple.into()));
    }
    for suspension in standing.waits.woken(rel, tuple) {
        if let Owner::Node(id) = suspension.owner {
            tms.changed.push(id);
        }
    }
}

/// Has the provisos that read a fact decided again, now that a merge has retired it. Its twin may
/// have been stored before, and then no new fact shows the change.
pub fn note_retired(world: &World, tms: &mut TmsWork, fact: FactId) {
    let watchers = world.standing.watchers(fact.rel, world.store.facts.tuple(fact)).into_iter();
    tms.changed.extend(watchers.filter(|&id| provisos::is_proviso(world, id)));
}

/// Schedules the live nodes that a merge, a change of rules or a declaration may have affected. No
/// watch reports those.
pub fn restart_nodes(World { standing, .. }: &mut World, tms: &mut TmsWork) {
    let renamed = std::mem::take(&mut tms.renamed);
    tms.is_active |= !standing.is_empty();
    if std::mem::take(&mut tms.must_restart_all) || !switch::fast_paths_are_on() {
        return tms.to_start.extend(standing.live_nodes());
    }
    tms.to_start.extend(standing.live_nodes_about(&renamed));
}

/// Whether a fact is a proviso, or is an answer to a live goal that a dormant node has asked.
fn affects_node_beneath(world: &World, id: NodeId, rel: RelId, tuple: &[Val]) -> bool {
    let World { program, standing, .. } = world;
    let is_answered = |&asked: &NodeId| {
        standing.rel(asked) == rel
            && standing.is_live(asked)
            && matches(&standing.node(asked).1, tuple)
    };
    program.flags(rel).proviso || standing.asked(id).iter().any(is_answered)
}
