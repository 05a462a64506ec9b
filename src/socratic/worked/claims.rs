//! Short arguments for a literal that someone else has chosen, such as a student's claim.

use super::argument::{Case, Inference, Reason, Step, clues_of, outer_premises};
use super::board::Board;
use super::budget::Budget;
use super::locked;
use super::model::{ConstraintId, Model};
use super::moves::{Move, Mover};
use super::premises::Moment;
use super::propagation::{Propagator, forced, last_left};
use crate::engine::Run;
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;

/// Only the smallest locked sets are found at a time, so the larger ones take further rounds.
const LOCKED_ROUNDS: usize = 4;

/// Returns those of the inferences that lead from a board to a literal, if they do.
pub fn cut(model: &Model, board: &Board, inferences: &[Inference], target: Lit) -> Option<Step> {
    let mut wanted = vec![target];
    let mut kept = Vec::new();
    for it in inferences.iter().rev() {
        let gives = |lit: &mut Lit| it.concludes.iter().any(|&it| model.groups.implies(it, *lit));
        if wanted.extract_if(.., gives).count() > 0 {
            wanted.extend(it.premises.iter().filter(|&&lit| !board.holds(lit)));
            kept.push(it.clone());
        }
    }
    kept.reverse();
    wanted.is_empty().then_some(Step(kept))
}

/// Lists the plain arguments for an open literal: a last one left, a locked set, or one clue with
/// perhaps a last one left after it.
pub fn plain(model: &Model, board: &Board, target: Lit) -> Vec<Step> {
    let gives = |lit: &Lit| model.groups.implies(*lit, target);
    let last_ones = |board: &Board| {
        let left = model.groups.iter().map(|(id, _)| Some((id, last_left(model, board, id)??)));
        let left = left.flatten().filter(|(_, cell)| gives(cell));
        left.map(|(id, cell)| Moment::now(model, board).by_last_left(id, vec![cell])).collect()
    };
    let mut single: Vec<Inference> = last_ones(board);
    for id in (0..model.constraints.len()).map(ConstraintId) {
        let lit = forced(model, board, id).unwrap_or_default().into_iter().find(gives);
        single.extend(lit.map(|lit| Moment::now(model, board).by_constraint(id, vec![lit])));
    }
    let mut trial = board.clone();
    for _ in (0..LOCKED_ROUNDS).filter(|_| !target.is_positive()) {
        let mut found = locked::smallest(Moment::now(model, &trial));
        let concluded = found.iter().flat_map(|it| &it.concludes);
        concluded.for_each(|&lit| _ = trial.mark(&model.groups, lit));
        let is_over = found.is_empty() || trial.holds(target);
        single.extend(found.extract_if(.., |it| it.concludes.contains(&target)));
        if is_over {
            break;
        }
    }
    let mut ways: Vec<_> = single.into_iter().map(|it| vec![it]).collect();
    let mover = Mover::new(model);
    for clue in (0..model.clues.len()).map(ClueId) {
        let (mut trial, mut inferences) = (board.clone(), Vec::new());
        if mover.make(&Move::Clue(clue), &mut trial, Some(&mut inferences)) {
            inferences.extend(last_ones(&trial).into_iter().next());
            ways.push(inferences);
        }
    }
    ways.iter().filter_map(|it| cut(model, board, it, target)).collect()
}

/// Follows a supposition to a contradiction, if plain moves lead to one, with no clue to spare.
pub fn refutation(
    model: &Model,
    board: &Board,
    supposed: Lit,
    budget: &mut Budget,
) -> Run<Option<Step>> {
    let mut follow = |clues: &[ClueId]| {
        let mut propagator = Propagator::new(model, board, clues);
        propagator.suppose(supposed);
        let is_refuted = !propagator.run();
        let found = is_refuted.then(|| propagator.argument(propagator.beginning(), &[]));
        budget.spend(propagator.work).map(|()| found)
    };
    let all: Vec<_> = (0..model.clues.len()).map(ClueId).collect();
    let Some(mut inferences) = follow(&all)? else { return Ok(None) };
    for spare in clues_of(&inferences) {
        let mut others = clues_of(&inferences);
        others.retain(|&it| it != spare);
        inferences = follow(&others)?.unwrap_or(inferences);
    }
    let (mut premises, clues) = (outer_premises(&inferences), clues_of(&inferences));
    premises.retain(|&it| it != supposed);
    let reason = Reason::Refuted(Case { supposed, inferences });
    Ok(Some(Step(vec![Inference::new(reason, premises, vec![!supposed], clues)])))
}

/// Lists the clues that a board goes against. `None` stands for the declarations.
pub fn broken(model: &Model, board: &Board) -> Vec<Option<ClueId>> {
    let groups = model.groups.iter().filter(|&(id, _)| last_left(model, board, id).is_none());
    let ids = (0..model.constraints.len()).map(ConstraintId);
    let constraints = ids.filter(|&id| forced(model, board, id).is_none());
    groups.map(|(_, it)| it.clue).chain(constraints.map(|id| model[id].clue)).collect()
}
