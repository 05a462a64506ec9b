//! Finds the provisos that may depend on each other, and so must be decided together.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashSet;

use super::strata::{Level, Shape};
use super::{Asker, NodeId};
use crate::engine::{Engine, Run};

impl Engine {
    pub(super) fn shape(&mut self, id: NodeId) -> Shape {
        self.strata();
        let level = self.level(id);
        self.strata().shape(level)
    }

    /// The strongly connected components within a level, the lowest first: of all that has asked these
    /// nodes if `upwards`, and else of all that they have asked. Either way those of the nodes themselves are whole.
    pub(super) fn components(&mut self, roots: &[NodeId], level: Level, upwards: bool) -> Run<Vec<Vec<NodeId>>> {
        let (mut graph, mut left) = (DiGraphMap::<NodeId, ()>::new(), roots.to_vec());
        for &root in roots {
            graph.add_node(root);
        }
        while let Some(node) = left.pop() {
            self.work.meter.step(4)?;
            let standing = &self.world.standing;
            let above = standing
                .askers(node)
                .iter()
                .filter_map(|asker| if let Asker::Node(id) = asker { Some(*id) } else { None });
            let next: Vec<_> = if upwards { above.collect() } else { standing.asked(node).into() };
            for other in next.into_iter().filter(|&other| standing.is_live(other) && self.level(other) == level) {
                left.extend((!graph.contains_node(other)).then_some(other));
                let (from, to) = if upwards { (other, node) } else { (node, other) };
                graph.add_edge(from, to, ());
            }
        }
        Ok(kosaraju_scc(&graph))
    }

    /// The live provisos that are still needed, of one level or of all.
    pub(super) fn needed_provisos(&mut self, level: Option<Level>) -> Vec<NodeId> {
        let is_wanted = |&id: &NodeId| self.is_proviso(id) && level.is_none_or(|level| self.level(id) == level);
        let mut provisos: Vec<_> = self.world.standing.live_nodes().filter(is_wanted).collect();
        provisos.retain(|&id| self.keep_if_needed(id));
        provisos
    }

    /// Nothing shows which provisos of a tangled level are in a circle, so they are all taken as one component.
    pub(super) fn tangle(&mut self, level: Level) -> Vec<NodeId> {
        let provisos = self.needed_provisos(Some(level));
        if !provisos.is_empty() {
            for rel in self.strata().inputs(level).to_vec() {
                self.world.standing.watch_whole(rel);
            }
        }
        provisos
    }

    /// The nodes that the standing goals show to be in a circle with one of these.
    pub(super) fn circles_through(&mut self, nodes: &[NodeId]) -> Run<Vec<NodeId>> {
        let mut by_level = BTreeMap::<Level, Vec<NodeId>>::new();
        for &id in nodes {
            by_level.entry(self.level(id)).or_default().push(id);
        }
        let mut found = Vec::new();
        for (level, roots) in by_level {
            if self.strata().shape(level) == Shape::Recursive {
                let wanted: FxHashSet<_> = roots.iter().collect();
                let all = self.components(&roots, level, false)?.into_iter();
                found.extend(all.filter(|members| members.iter().any(|id| wanted.contains(id))).flatten());
            }
        }
        Ok(found)
    }
}
