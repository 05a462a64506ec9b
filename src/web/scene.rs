//! All that the page shows of a puzzle after a move.

use serde::Serialize;

use super::html;
use crate::classroom::{Course, Tutor, Verdict, Worksheet};
use crate::render::{tutorial, worksheet};
use crate::socratic::Lit;
use crate::socratic::worked::Board;

/// `reply`, `setting` and `summary` are HTML, and the other texts are plain.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Scene {
    cells: Vec<Option<bool>>,
    supposition: Option<Supposition>,
    /// The cells that the question is about.
    asked: Vec<usize>,
    /// The cells that the last move marked.
    fresh: Vec<usize>,
    wrong: Vec<usize>,
    /// The mark that awaits its reason, with whether it says that its cell holds.
    pending: Option<(usize, bool)>,
    reply: String,
    /// The number of the step, under a tutor.
    step: Option<usize>,
    setting: String,
    question: String,
    options: Vec<String>,
    wants_reason: bool,
    /// The reason that is wanted is what a supposition goes against.
    is_clash: bool,
    can_undo: bool,
    /// The supposition is the student's own.
    can_drop: bool,
    /// How many cells are yet to be marked.
    left: usize,
    /// It is empty until the puzzle is finished or handed in.
    summary: String,
}

#[derive(Serialize)]
struct Supposition {
    claim: String,
    cells: Vec<Option<bool>>,
}

fn values(course: &Course, board: &Board) -> Vec<Option<bool>> {
    course.goal.iter().map(|&cell| board.value(cell)).collect()
}

fn position(course: &Course, lit: Lit) -> Option<usize> {
    course.goal.iter().position(|&cell| cell == lit.positive())
}

impl Scene {
    fn of(
        course: &Course,
        board: &Board,
        supposed: Option<(Lit, Board)>,
        pending: Option<Lit>,
    ) -> Self {
        Self {
            cells: values(course, board),
            supposition: supposed.map(|(lit, board)| Supposition {
                claim: course.model.lexicon.clause(lit),
                cells: values(course, &board),
            }),
            pending: pending.and_then(|lit| Some((position(course, lit)?, lit.is_positive()))),
            left: course.left(board),
            ..Self::default()
        }
    }

    pub fn of_tutor(tutor: &Tutor) -> Self {
        let course = &tutor.course;
        let mut scene = Self::of(course, &tutor.board, tutor.supposition(), tutor.pending());
        (scene.can_undo, scene.can_drop) = (tutor.can_undo(), tutor.has_own_supposition());
        let Some(task) = &tutor.task else {
            return Self { summary: html(|out| tutorial::summary(out, tutor)), ..scene };
        };
        let (question, options) = tutorial::asking(tutor, task);
        if tutor.is_exploring() {
            let wants_reason = tutor.pending().is_some();
            return Self { step: Some(tutor.position + 1), question, wants_reason, ..scene };
        }
        // The whole line is marked, since marking the cell itself would give the answer away.
        let line = task.question().filter(|_| tutor.pending().is_none());
        let fillings = line.into_iter().flat_map(|it| &it.fillings);
        Self {
            asked: fillings.filter_map(|&it| position(course, it)).collect(),
            step: Some(tutor.position + 1),
            setting: html(|out| tutorial::setting(out, tutor, task)),
            wants_reason: options.is_empty(),
            is_clash: options.is_empty() && tutor.pending().is_none(),
            question,
            options,
            ..scene
        }
    }

    pub fn of_worksheet(sheet: &Worksheet) -> Self {
        let (course, pending) = (&sheet.course, sheet.pending());
        let scene = Self::of(course, &sheet.board(), sheet.supposition(), pending);
        let Some(verdicts) = &sheet.verdicts else {
            let question = pending.map(|it| tutorial::how_do_you_know(&course.model, it));
            return Self {
                wants_reason: question.is_some(),
                question: question.unwrap_or_default(),
                can_undo: sheet.can_undo(),
                can_drop: scene.supposition.is_some(),
                ..scene
            };
        };
        let judged = sheet.marks().iter().zip(verdicts);
        let wrong = judged.filter(|(_, it)| matches!(it, Verdict::Wrong | Verdict::NotDetermined));
        Self {
            wrong: wrong.filter_map(|(mark, _)| position(course, mark.lit)).collect(),
            summary: html(|out| worksheet::verdicts(out, sheet, verdicts)),
            ..scene
        }
    }

    /// Adds the reply to a move, and what that move marked.
    pub fn after(self, before: &Self, reply: String) -> Self {
        let is_fresh = |&at: &usize| self.cells[at].is_some() && self.cells[at] != before.cells[at];
        Self { fresh: (0..self.cells.len()).filter(is_fresh).collect(), reply, ..self }
    }
}
