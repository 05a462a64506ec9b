//! The reports of `slots`, `sets` and `find`.

use super::cut::Cut;
use crate::explain::{Fact, Value};

#[derive(Clone, Debug)]
pub enum Overview {
    Slots(Cut<SlotLine>),
    /// The sets that lie within no other, each with those below it.
    Sets(Cut<SetTree>),
    Found(Found),
}

#[derive(Clone, Debug)]
pub struct SlotLine {
    /// The slot with its sets and facets: `holds(people, positions): one_to_one`.
    pub declaration: String,
    /// The number of stored facts, of either sign.
    pub facts: usize,
    /// The number of rules and defaults that conclude the slot.
    pub rules: usize,
}

#[derive(Clone, Debug)]
pub struct SetLine {
    pub set: Value,
    /// The number of different members, including those of its subsets.
    pub members: usize,
    pub closed: bool,
}

#[derive(Clone, Debug)]
pub struct SetTree {
    pub line: SetLine,
    pub below: Below,
}

#[derive(Clone, Debug)]
pub enum Below {
    Subsets(Cut<SetTree>),
    /// The set is within several, and its subsets are listed at another place of the tree.
    Elsewhere,
    /// The set is one of its own ancestors in the tree, so those on the way are all equal.
    Cycle,
}

#[derive(Clone, Debug)]
pub struct Found {
    pub text: String,
    pub slots: Cut<SlotLine>,
    pub names: Cut<FoundName>,
}

#[derive(Clone, Debug)]
pub struct FoundName {
    pub name: Value,
    /// The stored facts that have the name. Those that point at it come first.
    pub facts: Cut<Fact>,
}
