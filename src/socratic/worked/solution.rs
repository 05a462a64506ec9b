//! Puts a whole solution together: finds moves until the goal is reached, drops those that it can
//! do without, and gathers the inferences into steps.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::argument::{Inference, Reason, Step};
use super::board::Board;
use super::budget::Budget;
use super::model::Model;
use super::moves::{Move, Mover};
use super::premises::{Grounds, Moment};
use super::search::Search;
use crate::engine::Run;
use crate::socratic::atoms::Lit;
use crate::sorting::Sort;

/// The most last ones that a step ends with.
const LONGEST_TAIL: usize = 3;
/// The most work that goes into trying to do without moves. Beyond it, a move is dropped only if no
/// later step uses it.
const MOST_PRUNING: usize = 40_000_000;

pub struct Solution {
    pub steps: Vec<Step>,
    /// The literal of each cell of the goal that follows.
    pub reached: Vec<Lit>,
}

/// The inferences of one move, or one that needed no move.
struct Part {
    step: Step,
    is_move: bool,
}

/// Argues all that follows about the cells of the goal. Returns `None` if there is no solution.
pub fn solve(model: &Model, goal: &[Lit], budget: Budget) -> Run<Option<Solution>> {
    let Some(mut search) = Search::new(model, budget)? else { return Ok(None) };
    let wanted: FxHashSet<_> = goal.iter().map(|it| it.atom()).collect();
    let mut reached = search.entailed.clone();
    reached.retain(|it| wanted.contains(&it.atom()));
    let is_reached = |board: &Board| reached.iter().all(|&lit| board.holds(lit));

    let mut board = model.start();
    let mut moves = Vec::new();
    search.mover.settle(&mut board, None);
    while !is_reached(&board) {
        let next = search.next(&board)?;
        search.mover.make(&next, &mut board, None);
        search.mover.settle(&mut board, None);
        moves.push(Some(next));
    }

    // The hardest moves are the first to be tried without, and then the latest.
    let hardness = |at: usize| match &moves[at] {
        Some(Move::Argued(step)) => (step.depth(), step.length(), at),
        _ => (0, 0, at),
    };
    let mut order: Vec<_> = (0..moves.len()).collect();
    // Doing without a clue that states cells could only make some other move harder.
    order.retain(|&at| !matches!(moves[at], Some(Move::Clue(it)) if search.mover.is_direct(it)));
    order.arrange_by_key(|&at| Reverse(hardness(at)));
    let replay_cost = moves.len() * (model.cell_count + model.size() / model.clues.len().max(1));
    for at in order.into_iter().take(MOST_PRUNING / replay_cost.max(1)) {
        search.budget.spend(replay_cost)?;
        let dropped = moves[at].take();
        if !is_reached(&replay(&search.mover, moves.iter().flatten(), None)) {
            moves[at] = dropped;
        }
    }

    let mut parts = Vec::new();
    let board = replay(&search.mover, moves.iter().flatten(), Some(&mut parts));
    let needed = close(model, &board, &reached, &mut parts);
    Ok(Some(Solution { steps: gather(keep_needed(parts, needed)), reached }))
}

/// Makes the moves from the start, and settles the board between them.
fn replay<'m>(
    mover: &Mover<'_>,
    moves: impl Iterator<Item = &'m Move>,
    mut parts: Option<&mut Vec<Part>>,
) -> Board {
    let mut board = mover.model.start();
    for it in moves.map(Some).chain([None]) {
        let (mut plain, mut own) = (Vec::new(), Vec::new());
        // A person copies in all the cells that are stated before looking for the last ones left.
        if !matches!(it, Some(Move::Clue(clue)) if mover.is_direct(*clue)) {
            mover.settle(&mut board, parts.is_some().then_some(&mut plain));
        }
        it.inspect(|it| _ = mover.make(it, &mut board, parts.is_some().then_some(&mut own)));
        if let Some(parts) = &mut parts {
            parts.extend(plain.into_iter().map(|it| Part { step: Step(vec![it]), is_move: false }));
            parts.extend((!own.is_empty()).then_some(Part { step: Step(own), is_move: true }));
        }
    }
    board
}

/// Returns the marks that show the goal. It adds a step for the denials that only a clue's group
/// crosses out, or for a denial that is the whole goal.
fn close(model: &Model, board: &Board, reached: &[Lit], parts: &mut Vec<Part>) -> Vec<Lit> {
    let moment = Moment::now(model, board);
    let mut needed = Vec::new();
    let mut crossed = BTreeMap::<_, (Grounds, Vec<Lit>)>::new();
    for &lit in reached {
        let mut grounds = Grounds::default();
        moment.show_by_first_group(lit, &mut grounds);
        let is_argued = grounds.premises == [lit] || grounds.clues.is_empty() && reached.len() > 1;
        needed.extend(&grounds.premises);
        if !is_argued {
            let (all, denials) = crossed.entry(grounds.clues.clone()).or_default();
            all.premises.append(&mut grounds.premises);
            all.clues = grounds.clues;
            denials.push(lit);
        }
    }
    for (grounds, denials) in crossed.into_values() {
        needed.extend(&denials);
        let step = Step(vec![grounds.infer(Reason::CrossedOut, denials)]);
        parts.push(Part { step, is_move: true });
    }
    needed
}

fn keep_needed(mut parts: Vec<Part>, needed: Vec<Lit>) -> Vec<Part> {
    let mut needed: FxHashSet<_> = needed.into_iter().collect();
    parts.reverse();
    parts.retain(|part| {
        let concludes = part.step.0.iter().flat_map(|it| &it.concludes);
        let is_needed = concludes.filter(|it| needed.remove(it)).count() > 0;
        needed.extend(part.step.uses().into_iter().filter(|_| is_needed));
        is_needed
    });
    parts.reverse();
    parts
}

/// Lets a step end with the last ones that it leaves, if they need no clue.
fn gather(parts: Vec<Part>) -> Vec<Step> {
    // Each step has the number of inferences that have been added to it.
    let mut steps = Vec::<(Step, usize)>::new();
    for Part { mut step, is_move } in parts {
        let uses = step.uses();
        let leads_to_it = |it: &Inference| it.concludes.iter().any(|it| uses.contains(it));
        let source = steps.iter_mut().rev().find(|(earlier, _)| earlier.0.iter().any(leads_to_it));
        let is_a_tail = |earlier: &Step| match step.clues()[..] {
            [] => !is_move,
            // A clue that an argument has just used may take its result one sentence further.
            [clue] => {
                is_move
                    && matches!(step.0[..], [Inference { reason: Reason::Constraint(_), .. }])
                    && earlier.depth() > 0
                    && earlier.clues().contains(&clue)
            }
            _ => false,
        };
        match source.filter(|(earlier, tail)| *tail < LONGEST_TAIL && is_a_tail(earlier)) {
            Some((earlier, tail)) => {
                earlier.0.append(&mut step.0);
                *tail += 1;
            }
            None => steps.push((step, 0)),
        }
    }
    steps.into_iter().map(|(step, _)| step).collect()
}
