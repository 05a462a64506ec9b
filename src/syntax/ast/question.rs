//! The syntax tree of what follows `ask`.

use super::{Name, Step};

/// An access path, and how its answers are to be reported.
#[derive(Clone, Debug, Default)]
pub struct Question<'a> {
    pub path: Vec<Step<'a>>,
    /// It is `None` if all variables are reported, in the usual order.
    pub report: Option<Box<Report<'a>>>,
}

impl<'a> From<Vec<Step<'a>>> for Question<'a> {
    fn from(path: Vec<Step<'a>>) -> Self {
        Self { path, report: None }
    }
}

/// The parts around the path in `ask ?name: PATH by ?n descending first 10`.
#[derive(Clone, Debug)]
pub struct Report<'a> {
    /// The variables before the colon, without their `?`. An empty list stands for all.
    pub shown: Vec<Name<'a>>,
    pub by: Vec<(Name<'a>, Direction)>,
    /// It is at least 1.
    pub first: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}
