//! Takes the moves of a student who points at a grid, and judges them as it does typed lines.

use super::{Claim, Topic, Tutor};
use crate::classroom::course::Course;
use crate::classroom::explanation::{Explanation, narrated};
use crate::classroom::judge::Judge;
use crate::classroom::reply::Reply;
use crate::classroom::task::Stage;
use crate::engine::Run;
use crate::session::KnowledgeBase;
use crate::socratic::worked::{self, Board, Budget};
use crate::socratic::{ClueId, Lit};

#[derive(Clone, Debug)]
pub enum Gesture {
    Mark(Lit),
    /// The numbers of some clues. With none, the reason is the grid.
    Reason(Vec<usize>),
    Suppose(Lit),
    Why(Lit),
    /// Takes back the mark that awaits its reason, or the student's supposition, or the last step.
    Undo,
    DropSupposition,
}

/// A supposition of the student's from which no contradiction is near. They may still follow it.
pub(super) struct Exploration {
    supposed: Lit,
    /// The tutor's board, with the supposition and what the student has drawn from it.
    board: Board,
    /// The consequence whose reason is being asked for.
    pub(super) pending: Option<Lit>,
}

impl Tutor {
    /// Answers a gesture. Unlike a line, `Why` and `Undo` are answered after the last step too.
    pub fn point(&mut self, base: &mut KnowledgeBase, gesture: Gesture) -> Reply {
        self.answer(base, |tutor, budget| tutor.take_gesture(gesture, budget))
    }

    /// Returns what is supposed, with the board that follows from it so far.
    pub fn supposition(&self) -> Option<(Lit, Board)> {
        if let Some(Exploration { supposed, board, .. }) = &self.exploration {
            return Some((*supposed, board.clone()));
        }
        let task = self.task.as_ref()?;
        let trial = task.trial.as_ref()?;
        match task.stage {
            Stage::Follow(_) => Some((trial.supposed, trial.board.clone())),
            Stage::Break => Some((trial.supposed, trial.followed(&self.course.model))),
            Stage::Conclude(_) => None,
        }
    }

    /// Whether the student is following a supposition that is no part of the task.
    pub fn is_exploring(&self) -> bool {
        self.exploration.is_some()
    }

    pub fn has_own_supposition(&self) -> bool {
        self.is_own_trial || self.is_exploring()
    }

    pub fn can_undo(&self) -> bool {
        self.pending().is_some() || self.has_own_supposition() || !self.taken.is_empty()
    }

    fn take_gesture(&mut self, gesture: Gesture, budget: &Budget) -> Run<Reply> {
        match (gesture, self.task.clone()) {
            (Gesture::Undo, _) if self.pending().is_some() => {
                self.pending = None;
                self.exploration.iter_mut().for_each(|it| it.pending = None);
                Ok(Reply::Withdrawn)
            }
            (Gesture::Undo, _) if !self.has_own_supposition() => Ok(self.undo()),
            (Gesture::Undo | Gesture::DropSupposition, _) => {
                self.exploration = None;
                self.set_task();
                Ok(Reply::Withdrawn)
            }
            (Gesture::Why(lit), _) => self.explain(lit, budget),
            (_, None) => Ok(Reply::Quit),
            (Gesture::Mark(lit), Some(task)) => match &mut self.exploration {
                Some(exploration) => Ok(exploration.claim(&self.course, lit)),
                None => {
                    let fills_blank = task.question().is_some_and(|it| it.fillings.contains(&lit));
                    self.claim(&task, Claim { lit, fills_blank, is_supposed: false }, None, budget)
                }
            },
            (Gesture::Reason(numbers), Some(task)) => {
                match (self.numbered(numbers), &mut self.exploration) {
                    (Err(number), _) => Ok(Reply::NoSuchClue(number)),
                    (Ok(named), Some(it)) => it.justify(&self.course, &named, budget),
                    (Ok(named), None) => self.reason(task, &named, budget),
                }
            }
            (Gesture::Suppose(supposed), Some(_)) => {
                let reply = self.inquire("suppose", supposed, budget)?;
                (self.pending, self.exploration) = (None, None);
                if !matches!(reply, Reply::LeadsNowhere) {
                    return Ok(reply);
                }
                let mut board = self.board.clone();
                board.mark(&self.course.model.groups, supposed);
                self.exploration = Some(Exploration { supposed, board, pending: None });
                Ok(Reply::Exploring)
            }
        }
    }

    /// Explains any cell, however many steps away it is.
    fn explain(&mut self, lit: Lit, budget: &Budget) -> Run<Reply> {
        let truth = Judge::plain(&self.course, &self.board, budget).truth(lit)?;
        self.topic = Some(match truth {
            Some(holds) => Topic::Disputed(if holds { lit } else { !lit }),
            None => Topic::Ready(Explanation::Undetermined(lit)),
        });
        self.why(budget)
    }
}

impl Exploration {
    fn claim(&mut self, course: &Course, lit: Lit) -> Reply {
        self.pending = None;
        if self.board.holds(lit) {
            return Reply::Restated;
        }
        if self.board.holds(!lit) || worked::plain(&course.model, &self.board, lit).is_empty() {
            return Reply::NotImmediate(lit);
        }
        self.pending = Some(lit);
        Reply::NeedsReason
    }

    fn justify(&mut self, course: &Course, named: &[ClueId], budget: &Budget) -> Run<Reply> {
        let Some(lit) = self.pending else { return Ok(Reply::NeedsConclusion) };
        Ok(match Judge::plain(course, &self.board, budget).reasoned(lit, named)? {
            Ok(step) => {
                let words = narrated(course, &self.board, &step);
                step.mark(&course.model, &mut self.board);
                self.pending = None;
                Reply::Followed(words)
            }
            Err(flaw) => Reply::WrongReason(lit, flaw),
        })
    }
}
