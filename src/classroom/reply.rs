//! What the tutor says to a line of the student's.

use super::explanation::Explanation;
use super::judge::Flaw;
use crate::session::Error;
use crate::socratic::Lit;
use crate::socratic::worked::{Paragraph, Step};

/// How a step was found. The later kinds owe more to the tutor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finder {
    Student,
    /// The student made it after an answer that was not accepted.
    Retried,
    /// The student made it after a hint, or after being told what follows.
    Helped,
    Tutor,
}

pub enum Reply {
    /// A step has been added to the board. `skipped` has the numbers of the steps that it has left
    /// with nothing to say.
    Taken {
        words: Vec<Paragraph>,
        finder: Finder,
        skipped: Vec<usize>,
    },
    /// The student has drawn a consequence of the supposition.
    Followed(Vec<Paragraph>),
    /// The student has set a supposition of their own to be followed.
    Supposing,
    /// The student's supposition leads to no contradiction, but they may mark what follows from it.
    Exploring,
    /// The claim is one step away, and its reason is wanted.
    NeedsReason,
    /// The claim is one step away, but not for the reason that was given.
    WrongReason(Lit, Flaw),
    /// A reason came without a conclusion.
    NeedsConclusion,
    NoSuchClue(usize),
    /// The fact is on the board already.
    Known(Lit),
    /// The fact follows from the board, but is in no grid.
    Aside(Vec<Paragraph>),
    /// The claim is true, but is more than one step away.
    NotYetShown(Lit),
    /// The claim is true, but the supposition has to be followed first.
    NotYetFollowed,
    /// The claim takes the supposition no further than it has been taken.
    Restated,
    /// The claim is not one step from the supposition.
    NoConsequence(Lit),
    /// The claim is not one step from a supposition that is only being explored.
    NotImmediate(Lit),
    /// The consequences of the supposition do not go against what was named.
    NotBroken,
    Wrong(Lit),
    NotDetermined,
    /// The student's question has no answer from the board.
    LeadsNowhere,
    /// A hint of level 1 gives the clues of this argument, and one of level 2 gives its premises.
    Hint(usize, Step),
    Why(Explanation),
    NothingToExplain,
    /// A step with these conclusions has been taken back. There are none if there was no step.
    Undone(Vec<Lit>),
    /// A claim or a supposition that the student had begun has been dropped.
    Withdrawn,
    Grid,
    Clues,
    Help,
    Quit,
    Ambiguous(Vec<Lit>),
    /// The line is no command, conclusion or reason.
    Unclear,
    Failed(Error),
}

impl Reply {
    /// Whether the student answered, and was wrong.
    pub fn is_mistake(&self) -> bool {
        match self {
            Self::WrongReason(_, flaw) => *flaw != Flaw::Incomplete,
            _ => matches!(self, Self::Wrong(_) | Self::NoConsequence(_) | Self::NotBroken),
        }
    }

    /// Whether the student was right, but too soon.
    pub fn is_early(&self) -> bool {
        matches!(self, Self::NotYetShown(_) | Self::NotYetFollowed)
    }

    /// Whether the question has changed, or has scrolled away, so that it is to be put again.
    pub fn needs_question(&self) -> bool {
        match self {
            Self::Undone(lits) => !lits.is_empty(),
            Self::Taken { .. } | Self::Followed(_) | Self::Supposing => true,
            Self::Grid | Self::Clues | Self::Help | Self::Why(_) | Self::Aside(_) => true,
            _ => false,
        }
    }
}
