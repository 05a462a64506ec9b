use crate::store::RuleNo;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Nothing needs it. It starts afresh if it is asked again.
    Lapsed,
    /// It is a goal that an if-added rule has led to, and runs no rule until it is woken.
    Dormant,
    Live,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Asker {
    /// A question or a goal that ends with the operation.
    Passing,
    /// An if-added rule, which waits for good.
    Rule(RuleNo),
    /// A clue that reads a `complete` slot.
    Clue,
    Node(NodeId),
}

pub type Level = usize;
