use super::node::{NodeId, Status};
use super::provisos;
use super::standing::Standing;
use super::work::Beliefs;
use crate::compile::{Program, matches};
use crate::engine::rules::continuations::Owner;
use crate::store::{RelId, Val};

/// Whether a standing question beneath a dormant node has this fact for an answer.
fn is_heard_beneath(program: &Program, standing: &Standing, id: NodeId, rel: RelId, tuple: &[Val]) -> bool {
    let hears = |&asked: &NodeId| {
        standing.rel(asked) == rel && standing.is_live(asked) && matches(&standing.node(asked).1, tuple)
    };
    program.flags(rel).proviso || standing.asked(id).iter().any(hears)
}

/// Which way a fact moves.
#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    Comes,
    Goes,
}

/// Tells the nodes that watch a fact of its coming or its going.
pub fn mark_dirty(
    program: &Program,
    standing: &Standing,
    beliefs: &mut Beliefs,
    rel: RelId,
    tuple: &[Val],
    flow: Flow,
) {
    for id in standing.watchers(rel, tuple) {
        let must_run = match standing.status(id) {
            _ if provisos::is_proviso(program, standing, id) => {
                beliefs.changed.push(id);
                continue;
            }
            Status::Dormant if beliefs.running.contains(&id) => false,
            Status::Dormant => flow == Flow::Goes || is_heard_beneath(program, standing, id, rel, tuple),
            // When a goal's frame joins a set, the rules of that set must run.
            _ => rel == RelId::ISA,
        };
        beliefs.to_start.extend(must_run.then_some(id));
    }
    if standing.is_watched_whole(rel) {
        beliefs.changed_relations.insert(rel);
    }
    for point in standing.waits.woken(rel, tuple) {
        if let Owner::Node(id) = point.owner {
            beliefs.changed.push(id);
        }
    }
}

/// Runs every standing question again, after a change that no watch tells of: a merge, a rule or a declaration.
pub fn ask_standing_again(standing: &Standing, beliefs: &mut Beliefs) {
    beliefs.to_start.extend(standing.live_nodes());
}
