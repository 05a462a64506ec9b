//! The plain moves on a board: looking at one clue, and taking the last one left.

use super::argument::{Inference, Step};
use super::board::Board;
use super::joint;
use super::model::{ConstraintId, Model};
use super::premises::{MOST_SPELLED_OUT, Moment};
use super::propagation::{forced, last_left};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;
use crate::sorting::Sort;

/// The conclusions of a constraint are argued separately if they make at most this many sentences.
const MOST_SENTENCES: usize = 4;

/// Where the inferences of a move go. With `None` only the board changes, which is far quicker.
pub type Record<'r> = Option<&'r mut Vec<Inference>>;

#[derive(Clone)]
pub enum Move {
    /// All that one clue gives, on whatever board it meets.
    Clue(ClueId),
    /// A step that holds on any board that has its premises.
    Argued(Step),
}

pub struct Mover<'m> {
    pub model: &'m Model,
    by_clue: Vec<Vec<ConstraintId>>,
}

impl<'m> Mover<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self { model, by_clue: model.by_clue() }
    }

    /// Whether a clue just states cells, so that it needs nothing from the board.
    pub fn is_direct(&self, clue: ClueId) -> bool {
        let has_one_way =
            |&id: &ConstraintId| self.model[id].table.as_ref().is_some_and(|it| it.ways.len() == 1);
        self.by_clue[clue.0].iter().all(has_one_way)
    }

    /// Makes a move. Returns false if it gave nothing.
    pub fn make(&self, it: &Move, board: &mut Board, mut record: Record<'_>) -> bool {
        let before = board.trail().len();
        match it {
            Move::Clue(clue) => while self.apply(&self.by_clue[clue.0], board, &mut record) {},
            Move::Argued(step) if step.uses().iter().all(|&lit| board.holds(lit)) => {
                let mut step = step.clone();
                if let Some(last) = step.0.last_mut() {
                    joint::restore_denials(self.model, last);
                    last.concludes.retain(|&lit| board.is_open(lit));
                }
                if step.0.last().is_some_and(|it| !it.concludes.is_empty()) {
                    step.mark(self.model, board);
                    record.into_iter().for_each(|it| it.append(&mut step.0));
                }
            }
            Move::Argued(_) => {}
        }
        board.trail().len() > before
    }

    /// Marks the cells that each constraint forces, in turn. Returns false if there were none.
    fn apply(&self, ids: &[ConstraintId], board: &mut Board, record: &mut Record<'_>) -> bool {
        let before = board.trail().len();
        for &id in ids {
            let mut lits = forced(self.model, board, id).unwrap_or_default();
            lits.retain(|&lit| self.model.is_cell(lit));
            if let Some(record) = record.as_mut().filter(|_| !lits.is_empty()) {
                record.extend(self.sentences(board, id, &lits));
            }
            lits.into_iter().for_each(|lit| _ = board.mark(&self.model.groups, lit));
        }
        board.trail().len() > before
    }

    /// Argues the conclusions of a constraint, with one inference for each set of premises.
    fn sentences(&self, board: &Board, id: ConstraintId, lits: &[Lit]) -> Vec<Inference> {
        let moment = Moment::now(self.model, board);
        // A sum is argued as a whole, and so are the cells that a choice between few ways settles.
        let is_whole =
            self.model.arithmetic(id).is_some() || lits.iter().all(|it| it.is_positive());
        let mut groups = Vec::<(Vec<Lit>, Vec<Lit>)>::new();
        for &lit in lits.iter().filter(|_| !is_whole && lits.len() > 1) {
            let premises = moment.by_constraint(id, vec![lit]).premises;
            match groups.iter_mut().find(|(its, _)| {
                *its == premises || its.len().min(premises.len()) > MOST_SPELLED_OUT
            }) {
                Some((_, concludes)) => concludes.push(lit),
                None => groups.push((premises, vec![lit])),
            }
        }
        groups.arrange_by_key(|(premises, _)| premises.len());
        if !(2..=MOST_SENTENCES).contains(&groups.len()) {
            groups = vec![(Vec::new(), lits.to_vec())];
        }
        groups.into_iter().map(|(_, concludes)| moment.by_constraint(id, concludes)).collect()
    }

    /// Marks all that needs no clue: the last ones left, and what the declarations force.
    pub fn settle(&self, board: &mut Board, mut record: Record<'_>) {
        let model = self.model;
        let of_no_clue = &self.by_clue[model.clues.len()];
        loop {
            let before = board.trail().len();
            if let Some(record) = &mut record {
                let easiest = self.last_ones(board).min_by_key(|it| self.effort(it));
                easiest.iter().for_each(|it| _ = board.mark(&model.groups, it.concludes[0]));
                record.extend(easiest);
            } else {
                for (id, _) in model.groups.iter() {
                    let cell =
                        last_left(model, board, id).flatten().filter(|&it| model.is_cell(it));
                    cell.into_iter().for_each(|it| _ = board.mark(&model.groups, it));
                }
            }
            if board.trail().len() == before && !self.apply(of_no_clue, board, &mut record) {
                return;
            }
        }
    }

    /// Lists the inferences that take the last cell of a group.
    pub fn last_ones<'b>(&'b self, board: &'b Board) -> impl Iterator<Item = Inference> {
        let moment = Moment::now(self.model, board);
        self.model.groups.iter().filter_map(move |(id, _)| {
            let cell = last_left(moment.model, moment.board, id).flatten()?;
            moment.model.is_cell(cell).then(|| moment.by_last_left(id, vec![cell]))
        })
    }

    fn effort(&self, inference: &Inference) -> (usize, usize) {
        let has_clues = !inference.clues.is_empty();
        (inference.clues.len(), if has_clues { inference.premises.len() } else { 0 })
    }
}
