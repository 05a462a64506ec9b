//! Takes the moves of a student who points at a grid, and judges them as it does typed lines.

use super::{Claim, Topic, Tutor};
use crate::classroom::explanation::Explanation;
use crate::classroom::judge::Judge;
use crate::classroom::reply::Reply;
use crate::classroom::task::Stage;
use crate::engine::Run;
use crate::session::KnowledgeBase;
use crate::socratic::Lit;
use crate::socratic::worked::{Board, Budget};

#[derive(Clone, Debug)]
pub enum Gesture {
    Mark(Lit),
    /// The numbers of some clues. With none, the reason is the grid.
    Reason(Vec<usize>),
    Suppose(Lit),
    Why(Lit),
    /// Takes back the mark that awaits its reason, or the student's supposition, or the last step.
    Undo,
}

impl Tutor {
    /// Answers a gesture. Unlike a line, `Why` and `Undo` are answered after the last step too.
    pub fn point(&mut self, base: &mut KnowledgeBase, gesture: Gesture) -> Reply {
        self.answer(base, |tutor, budget| tutor.take_gesture(gesture, budget))
    }

    /// Returns the board under the supposition that is being followed, with what is supposed.
    pub fn supposition(&self) -> Option<(Lit, Board)> {
        let Some(task) = self.task.as_ref().filter(|_| self.idle_supposition.is_none()) else {
            let (supposed, mut board) = (self.idle_supposition?, self.board.clone());
            board.mark(&self.course.model.groups, supposed);
            return Some((supposed, board));
        };
        let trial = task.trial.as_ref()?;
        match task.stage {
            Stage::Follow(_) => Some((trial.supposed, trial.board.clone())),
            Stage::Break => Some((trial.supposed, trial.followed(&self.course.model))),
            Stage::Conclude(_) => None,
        }
    }

    /// Whether `Undo` has anything to take back.
    pub fn can_undo(&self) -> bool {
        self.has_own_start() || !self.taken.is_empty()
    }

    /// Whether the student has begun a step of their own choosing.
    fn has_own_start(&self) -> bool {
        self.pending.is_some() || self.is_own_trial || self.idle_supposition.is_some()
    }

    fn take_gesture(&mut self, gesture: Gesture, budget: &Budget) -> Run<Reply> {
        match (gesture, self.task.clone()) {
            (Gesture::Undo, _) if self.has_own_start() => {
                if self.pending.take().is_none() && self.idle_supposition.is_none() {
                    self.set_task();
                }
                Ok(Reply::Withdrawn)
            }
            (Gesture::Undo, _) => Ok(self.undo()),
            (Gesture::Why(lit), _) => self.explain(lit, budget),
            (_, None) => Ok(Reply::Quit),
            (Gesture::Mark(lit), Some(task)) => {
                let fills_blank = task.question().is_some_and(|it| it.fillings.contains(&lit));
                self.claim(&task, Claim { lit, fills_blank, is_supposed: false }, None, budget)
            }
            (Gesture::Reason(numbers), Some(task)) => match self.numbered(numbers) {
                Ok(named) => self.reason(task, &named, budget),
                Err(number) => Ok(Reply::NoSuchClue(number)),
            },
            (Gesture::Suppose(lit), Some(_)) => {
                let reply = self.inquire("suppose", lit, budget)?;
                self.pending = None;
                if matches!(reply, Reply::LeadsNowhere) {
                    self.idle_supposition = Some(lit);
                }
                Ok(reply)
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
