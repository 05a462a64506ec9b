//! All that there is to show of a puzzle: its story, its clues and its worked solution.

use std::ops::Range;

use super::puzzle_reader::{self, ProblemSink};
use super::staircase;
use crate::session::decision::Cited;
use crate::session::goal::GoalQuestion;
use crate::session::socratic::Grid;
use crate::session::{Error, Failure, KnowledgeBase, Notice, Scratch, Source};
use crate::socratic::worked::{Board, Model, Paragraph, Staircase, Step};
use crate::socratic::{self, ClueId, Lit, PuzzleSlot};
use crate::syntax::{Code, Remark};

/// The cells are bounded because a page draws them all. A 16 by 16 sudoku has 4,096.
const MOST_CELLS: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Solved,
    /// This many cells differ between the solutions.
    Several(usize),
    /// This many cells are open, and the steps may have missed some that follow.
    Unreached(usize),
}

/// Which cells a course has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// It has those of the goal's slots.
    Slots,
    /// It also has one for each two members of different lists, if the puzzle allows that.
    Staircase,
}

/// A step of the solution, with the words that `solution` has for it.
pub struct CourseStep {
    pub step: Step,
    pub words: Vec<Paragraph>,
}

/// A solved puzzle, ready to be taught.
pub struct Course {
    pub story: Vec<String>,
    /// The clues, labelled facts and rules, in the order of their numbers.
    pub clues: Vec<Cited>,
    pub model: Model,
    /// The cells of the goal, in the order of their grids. Those of a staircase follow them.
    pub goal: Vec<Lit>,
    pub steps: Vec<CourseStep>,
    /// The grids after the last step. The further cells of a staircase are only a means, and are
    /// left open here.
    pub solution: Vec<Grid>,
    pub answers: Vec<GoalQuestion>,
    pub ending: Ending,
    pub staircase: Option<Staircase>,
    /// The puzzle could be shown as a staircase, whether or not it is.
    pub allows_staircase: bool,
    /// The clues that are rules of the grid, which a reason need not name.
    pub(super) rules: Vec<ClueId>,
}

/// Reads a puzzle into a base, which is left unsolved. Returns the warnings, and the course.
pub fn prepare(
    base: &mut KnowledgeBase,
    source: &Source,
    layout: Layout,
) -> (Vec<Notice>, Result<Course, Error>) {
    let mut sink = ProblemSink::default();
    let course = puzzle_reader::read(base, source, &mut sink).and_then(|story| {
        let first = sink.warnings.len();
        let course = base.scratch("", &mut sink, |scratch| build(scratch, story, layout));
        // These warnings and errors are about the puzzle as a whole, so they have no place.
        sink.warnings[first..].iter_mut().for_each(|warning| warning.place = None);
        if layout == Layout::Staircase && course.as_ref().is_ok_and(|it| it.staircase.is_none()) {
            let remark = Remark::new("this puzzle is shown with a grid for each slot");
            sink.warnings.push(remark.help(staircase::NEEDS).into());
        }
        course.map_err(without_place)
    });
    (sink.warnings, course)
}

pub(super) fn without_place(mut error: Error) -> Error {
    error.notice.place = None;
    error
}

fn build(
    scratch: &mut Scratch<'_, '_>,
    story: Vec<String>,
    layout: Layout,
) -> Result<Course, Failure> {
    let slots = scratch.goal_slots("`meno tutor bank` shows one")?;
    let cells = socratic::cells(scratch.engine(), &slots)?.len();
    if cells > MOST_CELLS {
        let words = format!("a lesson has at most {MOST_CELLS} cells, and this has {cells}");
        let remark = Remark::new(words).help("`solution.` takes larger puzzles");
        return Err(remark.error(Code::Limit).into());
    }
    let shape = staircase::shape(scratch.engine(), &slots);
    let staircase = shape.filter(|_| layout == Layout::Staircase);
    let mut means = Vec::new();
    if let Some(shape) = staircase {
        let (text, names) = staircase::declarations(scratch.engine(), &slots, shape);
        scratch.run(&text)?;
        let engine = scratch.engine();
        means.extend(
            names.iter().filter_map(|it| PuzzleSlot::of(engine, engine.words.find_slot(it)?)),
        );
    }
    let (solved, mut described) = scratch.solution(&slots, staircase.map(|it| (it, &means[..])))?;
    described.grids.extend(scratch.open_grids(&means));
    let model = solved.model;
    let worded = solved.solution.steps.into_iter().zip(described.steps);
    let mut steps: Vec<_> = worded.map(|(step, it)| CourseStep { step, words: it.words }).collect();
    // A solution may end by crossing out what a grid shows as crossed out already.
    let mut board = model.start();
    let adds = |it: &CourseStep| {
        let before = board.trail().len();
        it.step.mark(&model, &mut board);
        board.trail().len() > before
    };
    let added: Vec<_> = steps.iter().map(adds).collect();
    steps.truncate(added.iter().rposition(|&it| it).map_or(0, |at| at + 1));
    let ending = match solved.goal.len() - solved.solution.reached.len() {
        0 => Ending::Solved,
        open if described.is_partial => Ending::Unreached(open),
        open => Ending::Several(open),
    };
    Ok(Course {
        story,
        clues: scratch.clues(),
        rules: model.granted_clues(),
        model,
        goal: [solved.goal, solved.means].concat(),
        steps,
        solution: described.grids,
        answers: described.answers,
        ending,
        staircase,
        allows_staircase: shape.is_some(),
    })
}

impl Course {
    pub fn grids(&self, board: &Board) -> Vec<Grid> {
        let shown = |(grid, cells): (&Grid, Range<usize>)| Grid {
            cells: self.goal[cells].iter().map(|&cell| board.value(cell)).collect(),
            ..grid.clone()
        };
        self.solution.iter().zip(self.spans()).map(shown).collect()
    }

    /// Counts the grids of the goal's own slots, which come first.
    pub fn own_grids(&self) -> usize {
        self.staircase.map_or(self.solution.len(), |it| it.lists - 1)
    }

    /// Returns the board after the last step.
    pub fn solved(&self) -> Board {
        let mut board = self.model.start();
        self.steps.iter().for_each(|it| it.step.mark(&self.model, &mut board));
        board
    }

    /// Lists the positions in `goal` of each grid's cells.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.solution.iter().scan(0, |end, grid| {
            *end += grid.cells.len();
            Some(*end - grid.cells.len()..*end)
        })
    }

    /// Returns the position of the grid that has a literal's cell.
    pub fn grid_of(&self, lit: Lit) -> Option<usize> {
        self.spans().position(|cells| self.goal[cells].contains(&lit.positive()))
    }

    /// Counts the cells that are yet to be shown.
    pub fn left(&self, board: &Board) -> usize {
        let values = self.solution.iter().flat_map(|grid| &grid.cells);
        values
            .zip(&self.goal)
            .filter(|&(value, &cell)| value.is_some() && board.is_open(cell))
            .count()
    }

    /// Leaves the rules of the grid out of some clues.
    pub fn beyond_rules(&self, mut clues: Vec<ClueId>) -> Vec<ClueId> {
        clues.retain(|it| !self.rules.contains(it));
        clues
    }

    pub(super) fn all_clues(&self) -> Vec<ClueId> {
        (0..self.clues.len()).map(ClueId).collect()
    }
}
