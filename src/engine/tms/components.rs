//! Finds the provisos that may depend on each other, and so must be decided together.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use super::node::{Asker, Level, NodeId};
use super::strata::Recursion;
use super::{levels, need, provisos};
use crate::engine::halt::Run;
use crate::engine::state::Engine;

/// Returns the strongly connected components of the standing graph within one level, the lowest
/// first.
///
/// With `upwards` it covers all that has asked the roots, and otherwise all that they have asked.
/// Either way, the components of the roots themselves are complete, but for the nodes that are not
/// `wanted`.
pub fn components_from(
    engine: &mut Engine,
    roots: &[NodeId],
    level: Level,
    upwards: bool,
    wanted: impl Fn(NodeId) -> bool,
) -> Run<Vec<Vec<NodeId>>> {
    let mut graph = DiGraphMap::<NodeId, ()>::new();
    let mut left = roots.to_vec();
    for &root in roots {
        graph.add_node(root);
    }
    while let Some(node) = left.pop() {
        engine.work.meter.step(4)?;
        let standing = &engine.world.standing;
        let above = standing
            .askers(node)
            .iter()
            .filter_map(|asker| if let Asker::Node(id) = asker { Some(*id) } else { None });
        let next: Vec<_> = if upwards { above.collect() } else { standing.asked(node).into() };
        let is_within = |&other: &NodeId| {
            wanted(other) && standing.is_live(other) && levels::level_of(engine, other) == level
        };
        for other in next.into_iter().filter(is_within) {
            left.extend((!graph.contains_node(other)).then_some(other));
            let (from, to) = if upwards { (other, node) } else { (node, other) };
            graph.add_edge(from, to, ());
        }
    }
    Ok(kosaraju_scc(&graph))
}

/// Follows the edges that are added to the standing graph within one level. Each may close a cycle.
pub struct Growth {
    level: Level,
    seen: usize,
}

impl Growth {
    pub fn from_now(engine: &Engine, level: Level) -> Self {
        Self { level, seen: engine.work.tms.new_edges.len() }
    }

    /// Returns the nodes that have asked another of the level since the last call.
    pub fn askers<'e>(&mut self, engine: &'e Engine) -> impl Iterator<Item = NodeId> + use<'e> {
        let (edges, level) = (&engine.work.tms.new_edges, self.level);
        let is_within = move |id| levels::level_of(engine, id) == level;
        let new = edges[std::mem::replace(&mut self.seen, edges.len())..].iter();
        new.filter(move |it| is_within(it.1) && is_within(it.0)).map(|it| it.0)
    }
}

/// Returns the live provisos that are still needed, of one level or of all.
pub fn needed_provisos(engine: &mut Engine, level: Option<Level>) -> Vec<NodeId> {
    let is_wanted = |&id: &NodeId| {
        provisos::is_proviso(&engine.world, id)
            && level.is_none_or(|level| levels::level_of(engine, id) == level)
    };
    let mut provisos: Vec<_> = engine.world.standing.live_nodes().filter(is_wanted).collect();
    provisos.retain(|&id| need::keep_if_needed(engine, id));
    provisos
}

/// Returns the provisos of an opaque level, and starts to watch all that the level reads. They
/// are taken as one component where `influence` cannot show which of them are in a cycle.
pub fn opaque_component(engine: &mut Engine, level: Level) -> Vec<NodeId> {
    let provisos = needed_provisos(engine, Some(level));
    if !provisos.is_empty() {
        watch_inputs(engine, level);
    }
    provisos
}

/// Has every change to what an opaque level reads mark that level dirty.
pub fn watch_inputs(engine: &mut Engine, level: Level) {
    for rel in levels::current_strata(engine).inputs(level).to_vec() {
        engine.world.standing.watch_whole(rel);
    }
}

/// Returns the nodes that the standing graph shows to be in a component with one of these.
pub fn cycles_through(engine: &mut Engine, nodes: &[NodeId]) -> Run<Vec<NodeId>> {
    let mut by_level = BTreeMap::<Level, Vec<NodeId>>::new();
    for &id in nodes {
        by_level.entry(levels::level_of(engine, id)).or_default().push(id);
    }
    let mut found = Vec::new();
    for (level, roots) in by_level {
        if levels::current_strata(engine).recursion(level) == Recursion::ThroughGoals {
            let wanted: FxHashSet<_> = roots.iter().collect();
            let all = components_from(engine, &roots, level, false, |_| true)?.into_iter();
            found.extend(
                all.filter(|members| members.iter().any(|id| wanted.contains(id))).flatten(),
            );
        }
    }
    Ok(found)
}
