//! What `solution` gives back: a puzzle, argued step by step.

use super::decision::Cited;
use super::goal::GoalQuestion;
use super::grid::Grid;
use crate::explain::Fact;
use crate::socratic::worked::Paragraph;

/// One step of a worked solution.
#[derive(Clone, Debug)]
pub struct WorkedStep {
    pub(crate) number: usize,
    /// A question that leads to its first conclusion, without giving that away.
    pub(crate) question: String,
    pub(crate) words: Vec<Paragraph>,
    /// The clues that it needs, each with its number.
    pub(crate) clues: Vec<(usize, Cited)>,
    pub(crate) uses: Vec<Fact>,
    pub(crate) concludes: Vec<Fact>,
    /// How many things it supposes or cases it opens.
    pub(crate) suppositions: usize,
    /// How deeply those nest.
    pub(crate) depth: usize,
}

impl WorkedStep {
    /// Returns the whole argument as one paragraph.
    pub fn text(&self) -> String {
        self.words.iter().map(|it| &*it.text).collect::<Vec<_>>().join(" ")
    }

    /// Returns the statement that takes this step.
    pub fn statement(&self) -> String {
        let numbers: Vec<_> = self.clues.iter().map(|(number, _)| format!(" {number}")).collect();
        format!("consider{}.", numbers.join(","))
    }
}

/// A puzzle, argued step by step.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The cells that the declarations and the unlabelled facts give.
    pub(crate) given: Vec<Fact>,
    /// The open assumptions, which the steps take for granted.
    pub(crate) assumed: Vec<Fact>,
    pub(crate) steps: Vec<WorkedStep>,
    /// The cells of the goal as the steps leave them.
    pub(crate) grids: Vec<Grid>,
    pub(crate) answers: Vec<GoalQuestion>,
    /// More may follow than the steps reach.
    pub(crate) is_partial: bool,
}
