//! The questions of a `goal`, with their answers.

use crate::explain::{Fact, Value};

#[derive(Clone, Debug)]
pub struct GoalQuestion {
    pub label: String,
    /// The answers, in the order in which `ask` gives them. There are none if it finds nothing.
    pub answers: Vec<GoalAnswer>,
    pub coverage: Coverage,
    /// It has no variable, so it asks for a yes or a no.
    pub is_ground: bool,
}

/// Whether a question could have other answers than those that were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// It reads only cells that are decided.
    Whole,
    /// It reads a cell that is still open.
    OpenCells,
    /// It reads something other than cells and closed sets.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct GoalAnswer {
    /// The value of each variable, which is all that a question such as a count has to show.
    pub values: Vec<(String, Value)>,
    /// The facts of the path, without the steps that only go through the members of a set.
    pub facts: Vec<Fact>,
}
