//! What became of one answer.

use crate::session::Error;
use crate::textbook::{Comparison, Strength};

#[derive(Clone, Debug)]
pub enum Mark {
    Missing,
    Unreadable(Error),
    /// The formula was read as this, and there is no key to compare it with.
    Readable(String),
    Compared(Comparison),
    /// The comparison ran out of time or memory.
    Abandoned,
    Followed(Progress),
}

/// How far the questions about a puzzle got.
#[derive(Clone, Debug)]
pub struct Progress {
    /// The cells that follow from the puzzle, and are not known once it is loaded.
    pub cells: usize,
    pub found: usize,
    /// A supposition counts as one question, with all that stands between its `assume` and its
    /// `discharge`.
    pub questions: usize,
    /// The lines of the questions that could all be left out together.
    pub needless: Vec<usize>,
    /// Each question was tried for whether it could be left out.
    pub is_counted: bool,
    /// The line of an `assume` that is never discharged.
    pub open_assumption: Option<usize>,
    /// The line of a question that ran into a limit. The later ones were not asked.
    pub stopped_at: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Right,
    TooStrong,
    TooWeak,
    Different,
    Undecided,
    Unfinished,
    Unreadable,
    Missing,
    /// Only a sheet without keys gives this.
    Readable,
}

impl Mark {
    pub fn verdict(&self) -> Verdict {
        match self {
            Self::Missing => Verdict::Missing,
            Self::Unreadable(_) => Verdict::Unreadable,
            Self::Readable(_) => Verdict::Readable,
            Self::Abandoned => Verdict::Undecided,
            Self::Compared(comparison) => match comparison.strength {
                Strength::Equivalent => Verdict::Right,
                Strength::Stronger => Verdict::TooStrong,
                Strength::Weaker => Verdict::TooWeak,
                Strength::Independent => Verdict::Different,
                Strength::Undecided => Verdict::Undecided,
            },
            Self::Followed(progress) if progress.found == progress.cells => Verdict::Right,
            Self::Followed(_) => Verdict::Unfinished,
        }
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::TooStrong => "too strong",
            Self::TooWeak => "too weak",
            Self::Different => "different",
            Self::Undecided => "undecided",
            Self::Unfinished => "unfinished",
            Self::Unreadable => "unreadable",
            Self::Missing => "missing",
            Self::Readable => "readable",
        }
    }
}
