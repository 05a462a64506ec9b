//! The wording of a lesson, which the tutor and the web page share.

use super::grid::column_title;
use super::markup::{Markup, Role};
use super::words::{code, counted};
use crate::classroom::{Course, Ending, Question};
use crate::explain::Value;
use crate::session::decision::Cited;
use crate::session::socratic::Grid;
use crate::socratic::worked::{Board, Model, name};

pub fn clue(cited: &Cited) -> Markup {
    let formula = || code(cited.text.trim_start_matches("clue "));
    cited.label.as_ref().map_or_else(formula, |label| Markup::of(Role::Plain, label))
}

/// Returns the grids on a board, each under the heading that a reader is to see.
pub fn grids(course: &Course, board: &Board) -> Vec<Grid> {
    let title = |mut grid: Grid| {
        if (1..=3).contains(&grid.sets.len()) {
            // In a staircase, each list of values stands in several grids.
            let is_beside =
                |it: &&Grid| course.staircase.is_none() || it.sets[0].0 == grid.sets[0].0;
            let beside: Vec<_> = course.solution.iter().filter(is_beside).cloned().collect();
            grid.slot = column_title(&grid, &beside);
            grid.sets[0].0 = Value::Name(name(&grid.sets[0].0).replace('_', " "));
        }
        grid
    };
    course.grids(board).into_iter().map(title).collect()
}

pub fn question(model: &Model, question: &Question) -> String {
    let clause = question.clause(model);
    match (question.blank, question.answer.is_positive()) {
        (None, _) => format!("Is it true that {clause}?"),
        (Some(_), true) => format!("Fill in the blank: {clause}."),
        (Some(_), false) => format!("Rule one out: {clause}."),
    }
}

/// Returns the warning for a puzzle that the lesson cannot take to a single solution.
pub fn caveat(ending: Ending) -> Option<String> {
    let stay = |open| {
        format!("{} {} open", counted(open, "cell"), if open == 1 { "stays" } else { "stay" })
    };
    match ending {
        Ending::Solved => None,
        Ending::Several(open) => Some(format!(
            "This puzzle has several solutions: {}. The lesson goes as far as the clues do.",
            stay(open)
        )),
        Ending::Unreached(open) => {
            Some(format!("The lesson cannot finish this puzzle: {}.", stay(open)))
        }
    }
}
