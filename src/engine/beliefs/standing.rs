//! The provisos, and the goals that stand beneath them, as a graph of who asked what.

use super::Beliefs;
use crate::engine::continuations::Waits;
use crate::store::{Mask, Pile, RelId, RuleNo, Tuple, Val, undoable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Asker {
    /// A question or a goal that ends with the operation.
    Passing,
    /// An if-added rule, which waits for good.
    Rule(RuleNo),
    /// A clue that reads a `complete` slot.
    Clue,
    Node(NodeId),
}

undoable! {
    /// Invariant: every node that a live node has asked is live, and a live node has heard of every change.
    pub struct Standing as StandingMark {
        nodes: Vec<(RelId, Tuple)>,
        by_goal: Pile<u64, NodeId>,
        /// A node *lapses* when nothing needs it, and starts afresh if it is asked again.
        live: Pile<NodeId, bool>,
        edges: Pile<(NodeId, Asker), ()>,
        askers: Pile<NodeId, Asker>,
        asked: Pile<NodeId, NodeId>,
        watchers: Pile<u64, NodeId>,
        watches: Pile<(u64, NodeId), ()>,
        masks: Pile<RelId, Mask>,
        /// The remainders of the if-needed rules that ran for standing goals.
        pub waits: Waits,
        undefined: Vec<Vec<NodeId>>,
    }
}

impl Standing {
    /// Then no fact rests on a proviso.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn node(&self, id: NodeId) -> (RelId, Tuple) {
        self.nodes[id.0 as usize].clone()
    }

    pub fn rel(&self, id: NodeId) -> RelId {
        self.nodes[id.0 as usize].0
    }

    pub fn is_live(&self, id: NodeId) -> bool {
        self.live.last(id) == Some(&true)
    }

    pub fn live_nodes(&self) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len() as u32).map(NodeId).filter(|&id| self.is_live(id))
    }

    pub fn lapse(&mut self, id: NodeId) {
        self.live.push(id, false);
    }

    pub fn demand(&mut self, beliefs: &mut Beliefs, rel: RelId, goal: &[Val], asker: Asker) {
        let hash = rel.hash_all(goal);
        let is_it = |id: &NodeId| matches!(&self.nodes[id.0 as usize], (its_rel, its_goal) if *its_rel == rel && **its_goal == *goal);
        let id = self.by_goal.get(hash).iter().copied().find(is_it).unwrap_or_else(|| {
            let id = NodeId(self.nodes.len() as u32);
            self.nodes.push((rel, goal.into()));
            self.by_goal.push(hash, id);
            id
        });
        beliefs.busy = true;
        if asker == Asker::Passing {
            beliefs.needed.insert(id);
        } else if self.edges.push_new((id, asker), ()) {
            self.askers.push(id, asker);
            if let Asker::Node(from) = asker {
                self.asked.push(from, id);
            }
        }
        if !self.is_live(id) {
            self.live.push(id, true);
            beliefs.to_start.push(id);
        }
    }

    pub fn askers(&self, id: NodeId) -> &[Asker] {
        self.askers.get(id)
    }

    pub fn asked(&self, id: NodeId) -> &[NodeId] {
        self.asked.get(id)
    }

    /// Has a node hear of each fact that matches a goal, as it comes and as it goes.
    pub fn watch(&mut self, id: NodeId, rel: RelId, goal: &[Val]) {
        let mask = Mask::bound(goal);
        if self.watches.push_new((rel.hash(mask, goal), id), ()) {
            self.masks.push_new(rel, mask);
            self.watchers.push(rel.hash(mask, goal), id);
        }
    }

    #[inline]
    pub fn cares_for(&self, rel: RelId) -> bool {
        !self.is_empty() && (!self.masks.get(rel).is_empty() || self.waits.is_on(rel))
    }

    /// A hash may collide, which costs only a second look.
    pub fn watchers(&self, rel: RelId, tuple: &[Val]) -> Vec<NodeId> {
        let all = self.masks.get(rel).iter().flat_map(|&mask| self.watchers.get(rel.hash(mask, tuple)));
        all.copied().filter(|&id| self.is_live(id)).collect()
    }

    /// The provisos that the last operation found to be neither true nor false.
    pub fn undefined(&self) -> &[NodeId] {
        self.undefined.last().map_or(&[], |last| last)
    }

    pub fn set_undefined(&mut self, mut nodes: Vec<NodeId>) {
        nodes.sort_unstable();
        nodes.dedup();
        if nodes != self.undefined() {
            self.undefined.push(nodes);
        }
    }
}
