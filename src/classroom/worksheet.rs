//! A grid that a student marks freely, and whose marks are judged only when it is handed in.

use super::course::{Course, without_place};
use super::judge::{Effort, Flaw, Judge};
use super::puzzle_reader::ProblemSink;
use super::task::Task;
use crate::engine::Run;
use crate::session::{Error, KnowledgeBase};
use crate::socratic::worked::{Board, Budget};
use crate::socratic::{ClueId, Lit};
use crate::sorting::Sort;

#[derive(Clone)]
pub struct Mark {
    pub lit: Lit,
    /// The clues that the student has named, if they have given a reason. None means the grid.
    pub reason: Option<Vec<ClueId>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Right,
    /// The mark is true, and came without a reason.
    Unexplained,
    WrongReason(Flaw),
    /// The mark is true, but was more than one step from the true marks before it.
    TooEarly,
    NotDetermined,
    Wrong,
}

#[derive(Clone, Default)]
struct Marks {
    kept: Vec<Mark>,
    /// The supposition that is being tried, and then the marks that were made under it.
    supposed: Vec<Lit>,
    awaits_reason: bool,
}

/// Invariant: no two marks contradict each other by the rules of the grid.
pub struct Worksheet {
    pub course: Course,
    marks: Marks,
    earlier: Vec<Marks>,
    /// There is one for each kept mark, once the sheet has been handed in.
    pub verdicts: Option<Vec<Verdict>>,
}

impl Worksheet {
    pub fn new(course: Course) -> Self {
        Self { course, marks: Marks::default(), earlier: Vec::new(), verdicts: None }
    }

    pub fn marks(&self) -> &[Mark] {
        &self.marks.kept
    }

    pub fn board(&self) -> Board {
        self.with(self.course.model.start(), self.marks.kept.iter().map(|it| it.lit))
    }

    /// Returns the board under the student's supposition, with what is supposed.
    pub fn supposition(&self) -> Option<(Lit, Board)> {
        let supposed = &self.marks.supposed;
        Some((*supposed.first()?, self.with(self.board(), supposed.iter().copied())))
    }

    /// Returns the latest mark, while a reason can be given for it.
    pub fn pending(&self) -> Option<Lit> {
        self.marks.kept.last().filter(|_| self.marks.awaits_reason).map(|it| it.lit)
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    /// Makes a mark in place of those that it contradicts. The error is the settled fact that
    /// stands in its way.
    pub fn mark(&mut self, lit: Lit) -> Result<(), Lit> {
        let is_supposing = !self.marks.supposed.is_empty();
        let mut settled = if is_supposing { self.board() } else { self.course.model.start() };
        settled = self.with(settled, self.marks.supposed.first().copied());
        open_on(&settled, lit)?;
        self.begin_change();
        let groups = &self.course.model.groups;
        let stays = |it: Lit| it != lit && !groups.implies(it, !lit);
        if is_supposing {
            self.marks.supposed.retain(|&it| stays(it));
            self.marks.supposed.push(lit);
        } else {
            self.marks.kept.retain(|it| stays(it.lit));
            self.marks.kept.push(Mark { lit, reason: None });
            self.marks.awaits_reason = true;
        }
        Ok(())
    }

    /// Gives the reason for the latest mark.
    pub fn justify(&mut self, mut clues: Vec<ClueId>) {
        clues.arrange();
        clues.dedup();
        if std::mem::take(&mut self.marks.awaits_reason)
            && let Some(mark) = self.marks.kept.last_mut()
        {
            mark.reason = Some(clues);
        }
    }

    /// Rubs out the marks that give a cell its value.
    pub fn erase(&mut self, cell: Lit) {
        self.begin_change();
        let groups = &self.course.model.groups;
        let stays = |it: Lit| !groups.implies(it, cell) && !groups.implies(it, !cell);
        match self.marks.supposed.first() {
            None => self.marks.kept.retain(|it| stays(it.lit)),
            Some(&supposed) if stays(supposed) => self.marks.supposed.retain(|&it| stays(it)),
            Some(_) => self.marks.supposed.clear(),
        }
    }

    /// Starts a supposition in place of any other. The error is the mark that settles its cell.
    pub fn suppose(&mut self, lit: Lit) -> Result<(), Lit> {
        open_on(&self.board(), lit)?;
        self.begin_change();
        self.marks.supposed = vec![lit];
        Ok(())
    }

    pub fn drop_supposition(&mut self) {
        self.begin_change();
        self.marks.supposed.clear();
    }

    pub fn undo(&mut self) {
        if let Some(marks) = self.earlier.pop() {
            self.marks = marks;
        }
    }

    /// Judges the marks in order, each from the true marks before it.
    pub fn hand_in(&mut self, base: &mut KnowledgeBase) -> Result<(), Error> {
        let verdicts = base.scratch("", &mut ProblemSink::default(), |scratch| {
            let (budget, mut board) = (Budget::of(scratch.engine()), self.course.model.start());
            let judged = self.marks.kept.iter().map(|it| self.judge(it, &mut board, &budget));
            Ok(judged.collect::<Run<_>>()?)
        });
        self.verdicts = Some(verdicts.map_err(without_place)?);
        (self.marks.supposed, self.marks.awaits_reason) = (Vec::new(), false);
        self.earlier.clear();
        Ok(())
    }

    /// Judges a mark as the tutor would at that point, and adds it to the board if it is true.
    fn judge(&self, mark: &Mark, board: &mut Board, budget: &Budget) -> Run<Verdict> {
        let (course, lit) = (&self.course, mark.lit);
        let mut judge = Judge::plain(course, board, budget);
        if let Some((at, task)) = Task::next(course, board) {
            judge.planned = &course.steps[at].step.0;
            judge.allowed = Effort::of(course, &task.argument).stretched();
        }
        let verdict = match (judge.truth(lit)?, &mark.reason) {
            (None, _) => return Ok(Verdict::NotDetermined),
            (Some(false), _) => return Ok(Verdict::Wrong),
            (Some(true), _) if board.holds(lit) => Verdict::Right,
            (Some(true), None) => Verdict::Unexplained,
            (Some(true), Some(named)) => match judge.reasoned(lit, named)? {
                Ok(_) => Verdict::Right,
                Err(_) if judge.argument(lit)?.is_none() => Verdict::TooEarly,
                Err(flaw) => Verdict::WrongReason(flaw),
            },
        };
        // What the planned step also shows, such as a carry, may have no cell to be marked in.
        let planned: Vec<_> = judge.planned.iter().flat_map(|it| it.concludes.clone()).collect();
        let unseen = planned.iter().filter(|&&it| course.grid_of(it).is_none());
        for &it in unseen.filter(|_| planned.contains(&lit)).chain([&lit]) {
            board.mark(&course.model.groups, it);
        }
        Ok(verdict)
    }

    fn begin_change(&mut self) {
        self.marks.awaits_reason = false;
        self.earlier.push(self.marks.clone());
    }

    fn with(&self, mut board: Board, lits: impl IntoIterator<Item = Lit>) -> Board {
        lits.into_iter().for_each(|lit| _ = board.mark(&self.course.model.groups, lit));
        board
    }
}

/// Fails with the literal that holds, if the board has a value for this cell.
fn open_on(board: &Board, lit: Lit) -> Result<(), Lit> {
    board.value(lit).map_or(Ok(()), |holds| Err(if holds { lit } else { !lit }))
}
