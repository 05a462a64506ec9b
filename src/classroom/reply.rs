//! What the tutor says to a line of the student's.

use super::course::Step;
use super::point::PointId;
use crate::explain::{Fact, Proof};
use crate::session::{Error, Notice};

/// Who made a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finder {
    Student,
    /// The student made it after a hint.
    Helped,
    Tutor,
}

pub enum Reply {
    /// This step has been added to the board.
    Taken(Box<Step>, Finder),
    /// The fact is on the board already.
    Known(Fact),
    /// The fact follows from the board, but is in no grid.
    Aside(Fact),
    /// The claim is true, but rests on something that is not on the board.
    NotYetShown,
    /// The claim is true and the board is enough for it, but this must be supposed first.
    NotYetSupposed(Fact),
    /// The claim breaks these clues. `is_plain` says whether the board is enough to see that.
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
    /// A hint of level 1 says what to use, and one of level 2 gives the argument without its end.
    Hint(usize),
    Why(Proof),
    NothingToExplain,
    Undone(Option<PointId>),
    Grid,
    Clues,
    Help,
    Quit,
    /// The line is no command, answer or literal.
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
