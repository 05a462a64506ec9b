//! `solution`, which argues the cells of a puzzle as a person would.

use super::goal;
use super::puzzle::{goal_slots, grids_of, no_solution};
use crate::engine::{Engine, Run};
use crate::explain::Namer;
use crate::session::assumptions::Assumptions;
use crate::session::citations::cite_clue;
use crate::session::consideration;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::outcome::report::Topic;
use crate::session::outcome::socratic::Socratic;
use crate::session::outcome::solution::{Solution, WorkedStep};
use crate::session::quiet::quietly;
use crate::session::state::State;
use crate::socratic::worked::{self, Budget, MOST_CELLS, Model, Narrator, Staircase, Step};
use crate::socratic::{self, Lit, PuzzleSlot};
use crate::store::Support;
use crate::syntax::ast::Name;
use crate::syntax::{Code, Remark};

/// A puzzle that has been solved, in terms of its model.
pub struct Solved {
    pub model: Model,
    /// The cells of the slots that were asked for, in the order of their grids.
    pub goal: Vec<Lit>,
    /// The further cells of a staircase.
    pub means: Vec<Lit>,
    pub solution: worked::Solution,
}

/// A staircase that the steps are to use, with its slots beyond those of the goal.
pub type Means<'a> = (Staircase, &'a [PuzzleSlot]);

pub fn solution(state: &mut State, names: &[Name<'_>], ctx: &mut Context<'_>) -> Executed {
    let State { engine, assumptions, .. } = state;
    let slots = goal_slots(engine, names, "`questions PATH.` finds the way to one answer")?;
    let cells = worked::cell_count(engine);
    if cells > MOST_CELLS {
        let remark = Remark::new(format!(
            "a solution is worked for at most {MOST_CELLS} cells, and this puzzle has {cells}"
        ));
        return Err(remark
            .help("`solve.` and `models.` take larger puzzles")
            .error(Code::Limit)
            .into());
    }
    let solved = work_out(engine, assumptions, &slots, None, ctx)?;
    let described = describe(engine, assumptions, &slots, &solved)?;
    Ok(Outcome::report(Topic::Socratic(Socratic::Solution(Box::new(described)))))
}

/// Finds the steps to the cells of some slots. It fails if the puzzle has no solution.
pub fn work_out(
    engine: &mut Engine,
    assumptions: &Assumptions,
    slots: &[PuzzleSlot],
    staircase: Option<Means<'_>>,
    ctx: &Context<'_>,
) -> Result<Solved, Failure> {
    if !assumptions.is_contradictory() {
        let mut model = consideration::model(engine, &assumptions.literals(), None)?;
        model.fold_tables();
        let lits = |slots| {
            let cells = socratic::cells(engine, slots)?;
            Run::Ok(Vec::from_iter(cells.iter().filter_map(|(rel, it)| model.atoms.find(*rel, it))))
        };
        let (goal, means) = (lits(slots)?, lits(staircase.map_or(&[], |it| it.1))?);
        if let Some((shape, _)) = staircase {
            worked::link(&mut model, shape, &[&goal[..], &means].concat());
        }
        if let Some(solution) = worked::solve(&model, &goal, Budget::of(engine))? {
            return Ok(Solved { model, goal, means, solution });
        }
    }
    Err(no_solution(engine, assumptions, ctx))
}

/// Whether the words of a step may point to earlier steps by their numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbers {
    Shown,
    Unseen,
}

/// Puts steps in words, numbered from 1.
pub fn narrate(model: &Model, steps: &[Step], numbers: Numbers) -> Vec<WorkedStep> {
    let mut narrator = Narrator::new(model, model.start());
    let fact = |lit| model.lexicon.fact(lit).clone();
    let cite = |it: socratic::ClueId| (it.number(), cite_clue(&model.clues[it.0]));
    let tell = |(number, step): (usize, &Step)| WorkedStep {
        number,
        question: narrator.question(step),
        words: narrator.tell(step, (numbers == Numbers::Shown).then_some(number)),
        clues: step.clues().into_iter().map(cite).collect(),
        uses: step.uses().into_iter().filter(|it| !model.misfits.contains(it)).map(fact).collect(),
        concludes: step.concludes(model).map(fact).collect(),
        suppositions: step.suppositions(),
        depth: step.depth(),
    };
    (1..).zip(steps).map(tell).collect()
}

pub fn describe(
    engine: &mut Engine,
    assumptions: &Assumptions,
    slots: &[PuzzleSlot],
    Solved { model, goal, solution, .. }: &Solved,
) -> Result<Solution, Failure> {
    let start = model.start();
    let is_given = |&lit: &Lit| {
        model.is_cell(lit) && (!start.is_crossed_out(lit) || model.is_declared_out(&start, lit))
    };
    let given = start.trail().iter().copied().filter(is_given);
    let given = given.filter(|it| !model.misfits.contains(it));
    let mut end = model.blank();
    solution.reached.iter().for_each(|&lit| end.mark_alone(lit));

    // The goal's questions are put to a world that has been told the solution.
    let before = engine.mark();
    let mut answers = goal::answers(engine, assumptions)?;
    if !answers.is_empty() {
        for (rel, tuple) in solution.reached.iter().map(|&lit| model.atoms.item(lit)) {
            quietly(engine, |engine| engine.tell(rel, &tuple, Support::TOLD))?;
        }
        answers = goal::answers(engine, assumptions)?;
    }
    engine.rollback(before);
    let assumed = assumptions.literals().into_iter();
    Ok(Solution {
        given: given.map(|lit| model.lexicon.fact(lit).clone()).collect(),
        assumed: assumed.map(|(rel, tuple)| Namer(engine).fact(rel, &tuple)).collect(),
        steps: narrate(model, &solution.steps, Numbers::Shown),
        grids: grids_of(engine, slots, goal.iter().map(|&cell| end.value(cell))),
        answers,
        is_partial: model.is_partial && solution.reached.len() < goal.len(),
    })
}
