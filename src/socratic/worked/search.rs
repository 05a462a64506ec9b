//! Finds the simplest next move: the fewest clues first, and then the fewest suppositions.

use super::argument::Step;
use super::board::Board;
use super::budget::Budget;
use super::fewest::Fewest;
use super::model::Model;
use super::moves::{Move, Mover};
use super::oracle::Oracle;
use super::premises::{Grounds, Moment};
use super::propagation::Propagator;
use super::suppositions::{COSTLY_CHOICES, Supposer};
use super::{joint, locked, order};
use crate::engine::{Halt, Limit, Run};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;

/// Nobody could follow suppositions that nest deeper than this.
const DEEPEST: usize = 4;
/// What a supposition adds to the length of a step, when steps are compared.
const SUPPOSITION_LENGTH: usize = 8;

pub struct Search<'m> {
    pub mover: Mover<'m>,
    fewest: Fewest<'m>,
    pub budget: Budget,
    /// The literal of each cell that follows from all the clues.
    pub entailed: Vec<Lit>,
}

impl<'m> Search<'m> {
    /// Returns `None` if the puzzle has no solution.
    pub fn new(model: &'m Model, budget: Budget) -> Run<Option<Self>> {
        let mut fewest = Fewest::new(Oracle::new(model, &budget)?);
        let entailed = fewest.oracle.entailed(&fewest.clues, &model.givens)?;
        Ok(entailed.map(|entailed| Self { mover: Mover::new(model), fewest, budget, entailed }))
    }

    /// The board must be settled, must extend that of the last call, and must lack something that
    /// follows.
    pub fn next(&mut self, board: &Board) -> Run<Move> {
        let model = self.mover.model;
        self.budget.spend(model.size())?;
        if let Some(clue) = self.best_clue(board) {
            return Ok(Move::Clue(clue));
        }
        let locked = locked::smallest(Moment::now(model, board));
        let mut steps: Vec<_> = locked.into_iter().map(|it| Step(vec![it])).collect();
        steps.retain(|step| step.concludes(model).next().is_some());
        if steps.is_empty() {
            steps = self.harder_steps(board)?;
        }
        match self.best_step(board, steps)? {
            Some(step) => Ok(Move::Argued(step)),
            None => Halt::Limit(Limit::Trials, None).stop(),
        }
    }

    /// Chooses among the clues that give something alone: first those that just state cells, and
    /// then the one that gives most.
    fn best_clue(&self, board: &Board) -> Option<ClueId> {
        let mut trial = board.clone();
        let mut gain = |clue: ClueId| {
            trial.truncate(board.trail().len());
            let gives = self.mover.make(&Move::Clue(clue), &mut trial, None);
            if gives && self.mover.is_direct(clue) {
                return Some(usize::MAX);
            }
            gives.then(|| self.mover.settle(&mut trial, None)).map(|()| trial.trail().len())
        };
        let gains = self.fewest.clues.iter().filter_map(|&clue| Some((gain(clue)?, clue)));
        gains.min_by_key(|&(gain, clue)| (std::cmp::Reverse(gain), clue)).map(|(_, clue)| clue)
    }

    /// Returns the steps of the plainest kind that the smallest sets of clues allow.
    fn harder_steps(&mut self, board: &Board) -> Run<Vec<Step>> {
        let model = self.mover.model;
        let targets: Vec<_> =
            self.entailed.iter().copied().filter(|&it| board.is_open(it)).collect();
        let sets = self.fewest.sets(board, &targets, &mut self.budget)?;
        let mut propagators: Vec<_> =
            sets.iter().map(|it| Propagator::new(model, board, it)).collect();
        let mut steps: Vec<_> = propagators.iter_mut().filter_map(chain).collect();
        if steps.is_empty() {
            for propagator in &mut propagators {
                let inferences = joint::all(propagator.moment(), propagator.active());
                steps.extend(inferences.into_iter().map(|it| propagator.step(it)));
            }
        }
        // A person would sooner count along a chain of clues than suppose anything of fewer.
        if steps.is_empty() {
            let inferences = order::with_fewest_clues(Moment::now(model, board));
            steps.extend(inferences.into_iter().map(|it| Step(vec![it])));
        }
        let attempts =
            [(1, false)].into_iter().chain((1..=DEEPEST).map(|depth| (depth, depth == 1)));
        for (depth, uses_locked_sets) in attempts {
            if !steps.is_empty() {
                break;
            }
            for propagator in &mut propagators {
                propagator.uses_locked_sets = uses_locked_sets;
                let mut supposer = Supposer { propagator, budget: &mut self.budget };
                steps.extend(supposer.refutations(&targets, depth)?);
                if depth == 1 && !uses_locked_sets {
                    steps.extend(supposer.splits()?);
                } else if steps.len() >= COSTLY_CHOICES {
                    break;
                }
            }
        }
        Ok(steps)
    }

    /// Chooses among steps of one kind, by their length against how much they open up.
    fn best_step(&mut self, board: &Board, steps: Vec<Step>) -> Run<Option<Step>> {
        let model = self.mover.model;
        let mut onward = Propagator::new(model, board, &self.fewest.clues);
        onward.run();
        let before = onward.mark();
        let mut weigh = |step: &Step| {
            step.concludes(model).for_each(|lit| onward.suppose(lit));
            onward.run();
            let gain = 1 + onward.board.trail().len() - before.marks;
            onward.rollback(before);
            let length = step.length() + SUPPOSITION_LENGTH * step.suppositions();
            (step.depth(), 1_000 * length * length / gain, step.clues().len())
        };
        let best = steps.into_iter().min_by_key(|it| weigh(it));
        self.budget.spend(onward.work)?;
        Ok(best)
    }
}

/// Argues the first cells that a propagator comes to, by way of atoms that are no cells.
fn chain(propagator: &mut Propagator<'_>) -> Option<Step> {
    let model = propagator.model;
    let start = propagator.beginning();
    propagator.run_until(|lit| model.is_cell(lit));
    let board = &propagator.board;
    let marks = board.trail()[start.marks..].iter().copied();
    let cells: Vec<_> =
        marks.filter(|&it| model.is_cell(it) && !board.is_crossed_out(it)).collect();
    (!cells.is_empty()).then(|| Step(propagator.argument(start, &cells)))
}

/// Argues one open literal from a board and some clues, with one supposition at most. This is for
/// judging a student's step, so the argument may be longer than a step of the solution would be.
pub fn argue(
    model: &Model,
    board: &Board,
    clues: &[ClueId],
    target: Lit,
    budget: &mut Budget,
) -> Run<Option<Step>> {
    let mut propagator = Propagator::new(model, board, clues);
    propagator.uses_locked_sets = true;
    let mut is_reached = |propagator: &mut Propagator<'_>| {
        propagator.run_until(|lit| lit == target);
        budget.spend(std::mem::take(&mut propagator.work)).map(|()| propagator.board.holds(target))
    };
    while !is_reached(&mut propagator)? {
        let Some(inference) = joint::all(propagator.moment(), propagator.active()).pop() else {
            let is_open = propagator.board.is_open(target);
            let mut supposer = Supposer { propagator: &mut propagator, budget };
            return if is_open { Ok(supposer.refutations(&[target], 1)?.pop()) } else { Ok(None) };
        };
        propagator.add(inference);
    }
    let mut grounds = Grounds::default();
    propagator.moment().show([target], &mut grounds);
    Ok(Some(match grounds.premises == [target] {
        true => Step(propagator.argument(propagator.beginning(), &[target])),
        false => propagator.step(grounds.infer(super::argument::Reason::CrossedOut, vec![target])),
    }))
}
