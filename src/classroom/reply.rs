//! What the tutor says to a line of the student's.

use super::course::{PointId, Step};
use crate::explain::{Fact, Proof};
use crate::session::{Error, Notice};

/// Who made a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finder {
    Student,
    /// The student, after a hint.
    Helped,
    Tutor,
}

pub enum Reply {
    /// The board has moved on by this.
    Taken(Box<Step>, Finder),
    /// It is on the board already.
    Known(Fact),
    /// It follows from the board, and is in no grid.
    Aside(Fact),
    /// It is true, but rests on something that is not on the board.
    NotYetShown,
    /// It is true, and the board is enough, but it takes a supposition: this one.
    NotYetSupposed(Fact),
    /// With the clues that it breaks, and whether the board is enough to see that.
    Wrong {
        clues: Vec<usize>,
        is_plain: bool,
    },
    NotDetermined,
    /// The supposition is false, but the board is not enough to refute it.
    NotYetRefuted,
    /// The student's question has no answer from the board.
    LeadsNowhere,
    /// The supposition fails, but this clue has no part in that.
    OtherClue,
    /// From 1: what to use, then the argument without its end.
    Hint(usize),
    Why(Proof),
    NothingToExplain,
    Undone(Option<PointId>),
    Grid,
    Clues,
    Help,
    Quit,
    /// It is no command, answer or literal.
    Unclear,
    Mistyped(Box<Notice>),
    Failed(Error),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub alone: usize,
    pub helped: usize,
    pub shown: usize,
    pub wrong: usize,
    pub early: usize,
}
