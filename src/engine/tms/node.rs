//! The small types that describe a node of the standing graph.

use crate::store::{RuleNo, Undo};

/// A node of the standing graph: a proviso, or a goal that outlasts its operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Whether a node is being kept up to date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Nothing needs the node. It starts afresh if it is asked again.
    Lapsed,
    /// The node is a goal that an if-added rule has led to, and whose answer may rest on a proviso.
    /// It runs no rule, and becomes live once an answer goes or a proviso beneath it changes.
    Dormant,
    /// The node stands: its rules keep waiting, and it is notified of every change.
    Live,
}

/// The status of each node, with a trail of the earlier ones.
#[derive(Default)]
pub struct Statuses {
    now: Vec<Status>,
    before: Vec<(NodeId, Status)>,
}

impl Statuses {
    #[inline]
    pub fn get(&self, id: NodeId) -> Status {
        self.now.get(id.index()).copied().unwrap_or(Status::Lapsed)
    }

    pub fn set(&mut self, id: NodeId, status: Status) {
        self.now.resize(self.now.len().max(id.index() + 1), Status::Lapsed);
        self.before.push((id, std::mem::replace(&mut self.now[id.index()], status)));
    }
}

impl Undo for Statuses {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.before.mark()
    }

    fn rollback(&mut self, mark: u32) {
        for (id, status) in self.before.drain(mark as usize..).rev() {
            self.now[id.index()] = status;
        }
    }
}

/// Who has asked a node, and so may need it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Asker {
    /// A question or a goal that ends with the operation.
    Passing,
    /// An if-added rule, which waits for good.
    Rule(RuleNo),
    /// A clue that reads a `complete` slot.
    Clue,
    /// Another node, through its rules or its question.
    Node(NodeId),
}

/// The number of a stratum. A level depends only on itself and on lower levels.
pub type Level = usize;
