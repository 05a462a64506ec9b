//! Finds the words that explain why a literal holds.

use super::course::Course;
use super::judge::Judge;
use crate::engine::Run;
use crate::socratic::worked::{self, Board, Narrator, Paragraph, Step};
use crate::socratic::{ClueId, Lit};

#[derive(Clone)]
pub enum Explanation {
    Argued(Vec<Paragraph>),
    /// The literal is on the board from the start.
    Given(Lit),
    /// The first literal is on the board, and crosses out the second.
    CrossedOut(Lit, Lit),
    /// The literal holds in some solutions only.
    Undetermined(Lit),
    /// The words hold once these literals have been shown, which later steps do.
    Later(Vec<Lit>, Vec<Paragraph>),
    /// No step argues the literal, but these clues give it.
    Entailed(Vec<ClueId>, Lit),
}

pub fn narrated(course: &Course, board: &Board, step: &Step) -> Vec<Paragraph> {
    Narrator::new(&course.model, board.clone()).tell(step, None)
}

/// Explains a literal that is on the board, given the steps that have been taken.
pub fn of_known<'s>(
    course: &Course,
    board: &Board,
    lit: Lit,
    mut taken: impl Iterator<Item = (&'s Step, &'s [Paragraph])>,
) -> Explanation {
    let model = &course.model;
    let made = taken.find(|(step, _)| step.concludes(model).any(|it| it == lit));
    let rival = board.trail().iter().find(|&&it| it != lit && model.groups.implies(it, lit));
    match (made, rival) {
        (Some((_, words)), _) => Explanation::Argued(words.into()),
        (None, Some(&rival)) => Explanation::CrossedOut(rival, lit),
        (None, None) => Explanation::Given(lit),
    }
}

/// Explains a literal that follows but is not on the board, as directly as it can.
pub fn of_open(judge: &mut Judge<'_>, lit: Lit) -> Run<Explanation> {
    let (course, board) = (judge.course, judge.board);
    let model = &course.model;
    let near = match worked::plain(model, board, lit).into_iter().next() {
        None => worked::refutation(model, board, !lit, &mut judge.budget)?,
        plain => plain,
    };
    if let Some(step) = near {
        return Ok(Explanation::Argued(narrated(course, board, &step)));
    }
    let gives = |step: &Step| step.concludes(model).any(|it| model.groups.implies(it, lit));
    if let Some(later) = course.steps.iter().find(|it| gives(&it.step)) {
        let missing = later.step.uses().into_iter().filter(|&it| !board.holds(it));
        return Ok(Explanation::Later(missing.collect(), later.words.clone()));
    }
    let mut oracle = judge.oracle()?;
    oracle.allows(course.all_clues(), &[!lit])?;
    Ok(Explanation::Entailed(oracle.core(&course.all_clues(), &[]).0, lit))
}
