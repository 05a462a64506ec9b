//! The standing graph: the provisos, the goals that stand beneath them, and who asked each.

use super::node::{Asker, NodeId, Status, Statuses};
use super::running_totals::RunningTotals;
use super::work::TmsWork;
use crate::engine::rules::waits::Waits;
use crate::sorting::Sort;
use crate::store::{Mask, RelId, Tuple, UndoMultimap, Val, undoable};

undoable! {
    /// The nodes that outlast an operation, with their edges and the facts that they watch.
    ///
    /// Invariant: every node that a live node has asked is live, and a live node has been notified
    /// of every change that it watches for.
    pub struct Standing as StandingMark {
        /// The relation and goal of each node. A node that lapses keeps its place.
        nodes: Vec<(RelId, Tuple)>,
        by_goal: UndoMultimap<u64, NodeId>,
        /// The nodes whose goals name each frame. Only merges need it, so it lags behind `nodes`.
        by_frame: UndoMultimap<Val, NodeId>,
        /// The last entry is how many nodes are in `by_frame`.
        indexed: Vec<usize>,
        status: Statuses,
        /// The pairs in `askers`, which keeps each from being added twice.
        edges: UndoMultimap<(NodeId, Asker), ()>,
        askers: UndoMultimap<NodeId, Asker>,
        /// The nodes that each node has asked.
        asked: UndoMultimap<NodeId, NodeId>,
        /// The nodes that watch a goal, by the hash of that goal.
        watchers: UndoMultimap<u64, NodeId>,
        /// The pairs in `watchers`, which keeps each from being added twice.
        watches: UndoMultimap<(u64, NodeId), ()>,
        /// The patterns of bound places that each relation's watched goals have.
        masks: UndoMultimap<RelId, Mask>,
        /// The relations that an opaque level reads.
        watched_whole: UndoMultimap<RelId, ()>,
        /// The remainders of the rules of standing goals, which each new fact wakes.
        pub waits: Waits,
        /// The remainders of the if-added rules that have asked for a node. They only show whether
        /// it is still needed.
        pub asking: Waits,
        pub running_totals: RunningTotals,
        /// Each set of undefined provisos that there has been. The last is the current one.
        undefined: Vec<Vec<NodeId>>,
        /// Likewise, the optima that the alternating fixpoint has left with no older term.
        unranked: Vec<Vec<NodeId>>,
    }
}

impl Standing {
    /// Whether there has never been a node, in which case no fact rests on a proviso.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// Returns the relation and goal of a node.
    pub fn node(&self, id: NodeId) -> (RelId, Tuple) {
        self.nodes[id.index()].clone()
    }

    pub fn rel(&self, id: NodeId) -> RelId {
        self.nodes[id.index()].0
    }

    /// Returns how many nodes there are, lapsed ones included.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn status(&self, id: NodeId) -> Status {
        self.status.get(id)
    }

    pub fn is_live(&self, id: NodeId) -> bool {
        self.status(id) == Status::Live
    }

    pub fn live_nodes(&self) -> impl Iterator<Item = NodeId> {
        (0..self.nodes.len()).map(NodeId::at).filter(|&id| self.is_live(id))
    }

    /// Returns, in order, the live nodes whose goals name any of these frames.
    pub fn live_nodes_about(&mut self, frames: &[Val]) -> Vec<NodeId> {
        let first = self.indexed.last().map_or(0, |&it| it);
        if first < self.nodes.len() && !frames.is_empty() {
            for (at, (_, goal)) in self.nodes.iter().enumerate().skip(first) {
                let named = goal.iter().filter(|&&it| !it.is_free() && it != Val::SHARED);
                named.for_each(|&frame| self.by_frame.push(frame, NodeId::at(at)));
            }
            self.indexed.push(self.nodes.len());
        }
        let about = frames.iter().flat_map(|&frame| self.by_frame.get(frame));
        let mut live: Vec<_> = about.copied().filter(|&id| self.is_live(id)).collect();
        live.arrange();
        live.dedup();
        live
    }

    /// Stops keeping a node up to date.
    pub fn lapse(&mut self, id: NodeId) {
        self.status.set(id, Status::Lapsed);
    }

    pub fn make_live(&mut self, id: NodeId) {
        self.status.set(id, Status::Live);
    }

    /// Returns the node for a goal, whatever its status.
    pub fn find(&self, rel: RelId, goal: &[Val]) -> Option<NodeId> {
        self.by_goal.get(rel.hash_all(goal)).iter().copied().find(|id| {
            let (its_rel, its_goal) = &self.nodes[id.index()];
            *its_rel == rel && **its_goal == *goal
        })
    }

    /// Makes a proviso or a goal stand, and schedules it to start unless it is live already.
    pub fn demand(&mut self, tms: &mut TmsWork, rel: RelId, goal: &[Val], asker: Asker) {
        let id = self.link(tms, rel, goal, asker);
        if !self.is_live(id) {
            self.make_live(id);
            tms.to_start.push(id);
        }
    }

    /// Keeps a goal of this operation as a dormant node, so that it can be asked again later.
    /// Returns false if the operation has kept it already.
    pub fn keep_dormant(
        &mut self,
        tms: &mut TmsWork,
        rel: RelId,
        goal: &[Val],
        asker: Asker,
    ) -> bool {
        let id = self.link(tms, rel, goal, asker);
        if self.status(id) == Status::Lapsed {
            self.status.set(id, Status::Dormant);
        }
        self.watch(id, rel, goal);
        tms.running.insert(id)
    }

    /// Returns all that have ever asked a node.
    pub fn askers(&self, id: NodeId) -> &[Asker] {
        self.askers.get(id)
    }

    /// Returns all the nodes that a node has ever asked.
    pub fn asked(&self, id: NodeId) -> &[NodeId] {
        self.asked.get(id)
    }

    /// Has a node notified of each fact that matches a goal, when it is added and when it is
    /// removed.
    pub fn watch(&mut self, id: NodeId, rel: RelId, goal: &[Val]) {
        let mask = Mask::bound(goal);
        if self.watches.push_new((rel.hash(mask, goal), id), ()) {
            self.masks.push_new(rel, mask);
            self.watchers.push(rel.hash(mask, goal), id);
        }
    }

    /// Has every change to a relation mark dirty the opaque levels that read it.
    pub fn watch_whole(&mut self, rel: RelId) {
        self.watched_whole.push_new(rel, ());
        self.masks.push_new(rel, Mask::default());
    }

    pub fn is_watched_whole(&self, rel: RelId) -> bool {
        self.watched_whole.last(rel).is_some()
    }

    /// Whether any node, or any rule of one, may have to be notified of a change to this relation.
    #[inline]
    pub fn is_watching(&self, rel: RelId) -> bool {
        !self.is_empty()
            && (!self.masks.get(rel).is_empty() || self.waits.is_on(rel) || self.asking.is_on(rel))
    }

    /// Returns the nodes that watch for this fact and have not lapsed. A hash may collide, which
    /// only makes a node read its question again.
    pub fn watchers(&self, rel: RelId, tuple: &[Val]) -> Vec<NodeId> {
        let all =
            self.masks.get(rel).iter().flat_map(|&mask| self.watchers.get(rel.hash(mask, tuple)));
        all.copied().filter(|&id| self.status(id) != Status::Lapsed).collect()
    }

    /// Returns the provisos that the last operation found to be neither true nor false.
    pub fn undefined(&self) -> &[NodeId] {
        self.undefined.last().map_or(&[], |last| last)
    }

    /// Replaces the set of undefined provisos. The trail grows only if the set has changed.
    pub fn set_undefined(&mut self, mut nodes: Vec<NodeId>) {
        nodes.arrange();
        nodes.dedup();
        if nodes != self.undefined() {
            self.undefined.push(nodes);
        }
    }

    pub fn unranked(&self) -> &[NodeId] {
        self.unranked.last().map_or(&[], |last| last)
    }

    pub fn set_unranked(&mut self, mut nodes: Vec<NodeId>) {
        nodes.arrange();
        nodes.dedup();
        if nodes != self.unranked() {
            self.unranked.push(nodes);
        }
    }

    /// Records who has asked a goal, and returns its node, which is added if it is new.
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
                tms.new_edges.push((from, id));
            }
        }
        id
    }
}
