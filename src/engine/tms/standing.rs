//! The provisos, and the goals that stand beneath them, as a graph of who asked what.

use super::node::{Asker, NodeId, Status};
use super::work::TmsWork;
use crate::engine::rules::waits::Waits;
use crate::store::{Mask, RelId, Tuple, UndoMultimap, Val, undoable};

undoable! {
    /// Invariant: every node that a live node has asked is live, and a live node has heard of every change.
    pub struct Standing as StandingMark {
        nodes: Vec<(RelId, Tuple)>,
        by_goal: UndoMultimap<u64, NodeId>,
        status: UndoMultimap<NodeId, Status>,
        edges: UndoMultimap<(NodeId, Asker), ()>,
        askers: UndoMultimap<NodeId, Asker>,
        asked: UndoMultimap<NodeId, NodeId>,
        watchers: UndoMultimap<u64, NodeId>,
        watches: UndoMultimap<(u64, NodeId), ()>,
        masks: UndoMultimap<RelId, Mask>,
        /// The relations that a tangled level reads.
        watched_whole: UndoMultimap<RelId, ()>,
        /// The remainders of the rules that have asked for a node.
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
        self.nodes[id.index()].clone()
    }

    pub fn rel(&self, id: NodeId) -> RelId {
        self.nodes[id.index()].0
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn status(&self, id: NodeId) -> Status {
        self.status.last(id).copied().unwrap_or(Status::Lapsed)
    }

    pub fn is_live(&self, id: NodeId) -> bool {
        self.status(id) == Status::Live
    }

    pub fn live_nodes(&self) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len()).map(NodeId::at).filter(|&id| self.is_live(id))
    }

    pub fn lapse(&mut self, id: NodeId) {
        self.status.push(id, Status::Lapsed);
    }

    pub fn make_live(&mut self, id: NodeId) {
        self.status.push(id, Status::Live);
    }

    pub fn find(&self, rel: RelId, goal: &[Val]) -> Option<NodeId> {
        self.by_goal.get(rel.hash_all(goal)).iter().copied().find(|id| {
            let (its_rel, its_goal) = &self.nodes[id.index()];
            *its_rel == rel && **its_goal == *goal
        })
    }

    /// Records who has asked a goal, and gives its node.
    fn link(&mut self, tms: &mut TmsWork, rel: RelId, goal: &[Val], asker: Asker) -> NodeId {
        let id = self.find(rel, goal).unwrap_or_else(|| {
            let id = NodeId::at(self.nodes.len());
            self.nodes.push((rel, goal.into()));
            self.by_goal.push(rel.hash_all(goal), id);
            id
        });
        tms.is_active = true;
        if asker == Asker::Passing {
            tms.needed.insert(id);
        } else if self.edges.push_new((id, asker), ()) {
            self.askers.push(id, asker);
            if let Asker::Node(from) = asker {
                self.asked.push(from, id);
            }
        }
        id
    }

    /// Makes a proviso or a goal stand.
    pub fn demand(&mut self, tms: &mut TmsWork, rel: RelId, goal: &[Val], asker: Asker) {
        let id = self.link(tms, rel, goal, asker);
        if !self.is_live(id) {
            self.make_live(id);
            tms.to_start.push(id);
        }
    }

    /// Keeps a goal that this operation runs, to be asked again later. False if the operation has kept it already.
    pub fn keep_dormant(&mut self, tms: &mut TmsWork, rel: RelId, goal: &[Val], asker: Asker) -> bool {
        let id = self.link(tms, rel, goal, asker);
        if self.status(id) == Status::Lapsed {
            self.status.push(id, Status::Dormant);
        }
        self.watch(id, rel, goal);
        tms.running.insert(id)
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

    /// Has each fact of a relation, as it comes and as it goes, mark the tangled levels that read it.
    pub fn watch_whole(&mut self, rel: RelId) {
        self.watched_whole.push_new(rel, ());
        self.masks.push_new(rel, Mask::default());
    }

    pub fn is_watched_whole(&self, rel: RelId) -> bool {
        self.watched_whole.last(rel).is_some()
    }

    #[inline]
    pub fn is_watching(&self, rel: RelId) -> bool {
        !self.is_empty() && (!self.masks.get(rel).is_empty() || self.waits.is_on(rel))
    }

    /// A hash may collide, which costs only a second look.
    pub fn watchers(&self, rel: RelId, tuple: &[Val]) -> Vec<NodeId> {
        let all = self.masks.get(rel).iter().flat_map(|&mask| self.watchers.get(rel.hash(mask, tuple)));
        all.copied().filter(|&id| self.status(id) != Status::Lapsed).collect()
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
