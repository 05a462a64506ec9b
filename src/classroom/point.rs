//! The things that a course establishes, and the groups that they fall into.

use std::ops::Range;

use crate::explain::{Fact, Reason};
use crate::session::socratic::Leading;

/// The position of a point in its course. The cells of the grids come first, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PointId(pub usize);

/// A cell, or a fact outside the grids that a supposition teaches.
pub struct Point {
    /// The fact that the point does not hold, and the fact that it does.
    pub(super) facts: [Fact; 2],
    /// Whether the point holds, or `None` if the puzzle leaves it open.
    pub value: Option<bool>,
    /// The true statement about the point, with `___` for its last argument, and the cells that
    /// could fill that in.
    pub blank: Option<(String, Range<usize>)>,
    /// The supposition that teaches the point, if one does.
    pub leading: Option<Leading>,
    pub(super) derived: Option<Derived>,
    pub(super) groups: Vec<usize>,
    /// No step rests on the point, and it needs no step of its own.
    pub(super) is_spare: bool,
}

impl Point {
    pub fn fact(&self, holds: bool) -> &Fact {
        &self.facts[usize::from(holds)]
    }

    pub fn truth(&self) -> &Fact {
        self.fact(self.value != Some(false))
    }
}

/// How the engine derived a point from other points.
pub(super) struct Derived {
    /// The position of the point's step in the whole proof.
    pub root: usize,
    pub needs: Vec<PointId>,
    pub size: usize,
    pub supposes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bound {
    AtMostOne,
    AtLeastOne,
}

/// A row, a column or a box. Groups are applied to the board itself, since the engine's order is
/// not the student's.
pub(super) struct Group {
    pub bound: Bound,
    pub reason: Reason,
    pub cells: Vec<PointId>,
}
