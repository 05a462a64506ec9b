//! One student's way through a course: a line in, a `Reply` out.

use super::course::{Board, Course, PointId, Step};
use crate::explain::{Fact, Proof, Value};
use crate::session::socratic::Leading;
use crate::session::{Error, KnowledgeBase, Notice};

/// Who made a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finder {
    Student,
    /// The student, after a hint.
    Helped,
    Tutor,
}

pub enum Reply {
    /// The board has moved on by this.
    Taken(Box<Step>, Finder),
    /// It is on the board already.
    Known(Fact),
    /// It follows from the board, and is in no grid.
    Aside(Fact),
    /// It is true, but rests on something that is not on the board.
    NotYetShown,
    /// It is true, and the board is enough, but it takes a supposition: this one.
    NotYetSupposed(Fact),
    /// With the clues that it breaks, and whether the board is enough to see that.
    Wrong {
        clues: Vec<usize>,
        is_plain: bool,
    },
    NotDetermined,
    /// The supposition is false, but the board is not enough to refute it.
    NotYetRefuted,
    /// The student's question has no answer from the board.
    LeadsNowhere,
    /// The supposition fails, but this clue has no part in that.
    OtherClue,
    /// From 1: what to use, then the argument without its end.
    Hint(usize),
    Why(Proof),
    NothingToExplain,
    Undone(Option<PointId>),
    Grid,
    Clues,
    Help,
    Quit,
    /// It is no command, answer or literal.
    Unclear,
    Mistyped(Box<Notice>),
    Failed(Error),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub alone: usize,
    pub helped: usize,
    pub shown: usize,
    pub wrong: usize,
    pub early: usize,
}

pub struct Sitting {
    pub course: Course,
    /// The puzzle unsolved, for what the student tries.
    pub(super) base: KnowledgeBase,
    pub board: Board,
    /// The step that is being asked for; `None` at the end.
    pub asked: Option<Step>,
    /// Each with the board before it.
    taken: Vec<(Board, Step, Finder)>,
    hints: usize,
    mistakes: Tally,
    /// What `why` alone speaks of.
    pub(super) last: Option<Proof>,
}

fn is_named(value: &Value, text: &str) -> bool {
    let is = |name: &str| name.to_lowercase() == text.to_lowercase();
    is(&value.to_string()) || matches!(value, Value::Name(name) if is(name) || is(&format!("\"{name}\"")))
}

impl Sitting {
    pub fn new(base: KnowledgeBase, course: Course) -> Self {
        let board = course.start();
        let asked = course.next(&board);
        Self { course, base, board, asked, taken: Vec::new(), hints: 0, mistakes: Tally::default(), last: None }
    }

    pub fn steps_taken(&self) -> usize {
        self.taken.len()
    }

    pub fn tally(&self) -> Tally {
        let by = |finder| self.taken.iter().filter(|it| it.2 == finder).count();
        Tally { alone: by(Finder::Student), helped: by(Finder::Helped), shown: by(Finder::Tutor), ..self.mistakes }
    }

    pub fn reply(&mut self, line: &str) -> Reply {
        let line = line.trim().trim_end_matches(['.', '?', '!']).trim_end();
        let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        let reply = match (&*word.to_lowercase(), rest) {
            ("" | "help", "") => Reply::Help,
            ("quit" | "exit", "") => Reply::Quit,
            ("grid", "") => Reply::Grid,
            ("clues", "") => Reply::Clues,
            ("undo", "") => self.undo(),
            ("why", "") => self.last.clone().map_or(Reply::NothingToExplain, Reply::Why),
            ("hint", "") if self.hints < 2 => {
                // With no cells to point at, the first hint would say nothing.
                let is_bare = self.asked.as_ref().is_some_and(|step| step.needs.is_empty() && step.leading.is_some());
                self.hints = if is_bare { 2 } else { self.hints + 1 };
                Reply::Hint(self.hints)
            }
            ("hint" | "next", "") => self.asked.clone().map_or(Reply::Quit, |step| self.take(step, Finder::Tutor)),
            _ => match self.answer(line) {
                Some(reply) => reply,
                None => self.attempt(line, &word.to_lowercase(), rest),
            },
        };
        self.mistakes.wrong += usize::from(matches!(reply, Reply::Wrong { .. }));
        self.mistakes.early += usize::from(matches!(reply, Reply::NotYetShown | Reply::NotYetSupposed(_)));
        reply
    }

    /// `None` unless the line answers the question that was put.
    fn answer(&mut self, line: &str) -> Option<Reply> {
        let step = self.asked.as_ref()?;
        let (point, said) = (step.point, line.to_lowercase());
        let either =
            |yes: &[&str], no: &[&str]| yes.contains(&&*said).then_some(true).or(no.contains(&&*said).then_some(false));
        match (&step.leading, &self.course[point].blank) {
            (Some(Leading::Suppose(supposed, _)), _) => {
                let holds = !supposed.is_negative();
                match said.trim_start_matches("clue ").parse::<usize>() {
                    Ok(number) if step.clues.contains(&number.wrapping_sub(1)) => Some(self.propose(point, !holds)),
                    Ok(_) => Some(Reply::OtherClue),
                    Err(_) => Some(self.propose(point, either(&["possible", "nothing"], &["impossible"])? == holds)),
                }
            }
            (_, Some((_, row))) => {
                let fits = |cell: &PointId| self.course[*cell].truth().args.last().is_some_and(|it| is_named(it, line));
                let mut fitting: Vec<_> = row.clone().map(PointId).filter(fits).collect();
                // Names may differ only in their case.
                fitting.sort_by_key(|&it| self.course[it].truth().args.last().is_none_or(|it| it.to_string() != line));
                Some(self.claim(*fitting.first()?, self.course[point].value?))
            }
            _ => Some(self.propose(point, either(&["yes", "y"], &["no", "n"])?)),
        }
    }

    /// A conclusion that comes without its argument. If that is a supposition, the student has yet to make it.
    pub(super) fn claim(&mut self, point: PointId, holds: bool) -> Reply {
        if self.course[point].value == Some(holds) && self.takes_supposing(point) {
            self.last = None;
            return Reply::NotYetSupposed(self.course[point].fact(!holds).clone());
        }
        self.propose(point, holds)
    }

    /// Whether the next step to a point is a supposition that the tutor has not put.
    pub(super) fn takes_supposing(&self, point: PointId) -> bool {
        let is_put = self.asked.as_ref().is_some_and(|step| step.point == point);
        !is_put && !self.board.has(point) && self.argument(point).is_some_and(|step| step.leading.is_some())
    }

    pub(super) fn propose(&mut self, point: PointId, holds: bool) -> Reply {
        let Some(value) = self.course[point].value else { return Reply::NotDetermined };
        let step = self.argument(point);
        self.last = step.as_ref().map(|step| step.proof.clone());
        match step {
            _ if value == holds && self.board.has(point) => Reply::Known(self.course[point].truth().clone()),
            Some(step) if value == holds => self.take(step, self.finder()),
            None if value == holds => Reply::NotYetShown,
            Some(step) => Reply::Wrong { clues: step.clues, is_plain: true },
            None => Reply::Wrong {
                clues: Vec::from_iter(self.course.clues_behind(vec![point], &self.board)),
                is_plain: false,
            },
        }
    }

    pub(super) fn finder(&self) -> Finder {
        if self.hints > 0 { Finder::Helped } else { Finder::Student }
    }

    /// The step that showed a point, or that could show it now.
    pub(super) fn argument(&self, point: PointId) -> Option<Step> {
        match self.taken.iter().find(|(_, step, _)| step.concluded().any(|it| it == point)) {
            Some((_, step, _)) if step.point == point => Some(step.clone()),
            Some((before, ..)) => self.course.step_to(point, before),
            None => self.course.step_to(point, &self.board),
        }
    }

    pub(super) fn take(&mut self, step: Step, finder: Finder) -> Reply {
        self.taken.push((self.board.clone(), step.clone(), finder));
        self.course.take(&step, &mut self.board);
        (self.asked, self.hints, self.last) = (self.course.next(&self.board), 0, Some(step.proof.clone()));
        Reply::Taken(Box::new(step), finder)
    }

    fn undo(&mut self) -> Reply {
        let Some((before, step, _)) = self.taken.pop() else { return Reply::Undone(None) };
        self.last = self.taken.last().map(|(_, step, _)| step.proof.clone());
        (self.asked, self.hints, self.board) = (self.course.next(&before), 0, before);
        Reply::Undone(Some(step.point))
    }
}
