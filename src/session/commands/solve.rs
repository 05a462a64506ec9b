//! `solve` and `hint`. For a whole puzzle they follow the steps of its solution, and for a path, or
//! for what those steps do not reach, the leading questions.

use super::ask::would_help;
use super::consider::{statement_for, teach};
use super::goal;
use super::leading_questions::{ask_all, ask_one, outcome, plan_for};
use super::puzzle::{goal_slots, grids};
use super::solution::{Numbers, Solved, narrate, work_out};
use crate::engine::{Engine, Halt};
use crate::explain::Fact;
use crate::session::assumptions::Assumptions;
use crate::session::citations::{cite_clue, sources};
use crate::session::consideration::known_cells;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::socratic::{Dialogue, Exchange, Grid, Hint, Leading, Socratic};
use crate::session::outcome::solution::WorkedStep;
use crate::session::recent::LastAnswer;
use crate::session::state::State;
use crate::socratic::{ClueId, Lit, PuzzleSlot, worked};
use crate::sorting::Sort;
use crate::syntax::ast::{Question, Statement, Step};
use crate::syntax::{Ending, Reader};

/// A solved puzzle, and how far the engine has come with it.
struct Progress {
    solved: Solved,
    /// The position of the first step that shows something new, with the first such cell.
    next: Option<(usize, Lit)>,
}

impl Progress {
    /// Returns `None` if every cell is known, if no steps can be found, or if they
    /// leave out a rule that reads the cells. The leading questions then take over.
    fn of(
        engine: &mut Engine,
        assumptions: &Assumptions,
        ctx: &Context<'_>,
    ) -> Result<Option<Self>, Failure> {
        let otherwise = "or name what you want to know, as in `questions aunt(John, ?who).`";
        let slots = goal_slots(engine, &[], otherwise)?;
        let is_known = |grid: &Grid| grid.cells.iter().all(Option::is_some);
        if worked::cell_count(engine) > worked::MOST_CELLS
            || grids(engine, assumptions, &slots)?.iter().all(is_known)
        {
            return Ok(None);
        }
        let before = engine.mark();
        let solved = match work_out(engine, assumptions, &slots, None, ctx) {
            Ok(solved) => solved,
            Err(Failure::Halted(halt)) if matches!(*halt, Halt::Interrupted) => {
                return Err(Failure::Halted(halt));
            }
            Err(_) => {
                engine.rollback(before);
                return Ok(None);
            }
        };
        if solved.model.has_rules_left_out {
            return Ok(None);
        }
        let known = known_cells(engine, &solved.model)?;
        engine.rollback(before);
        let first_new = |(at, step): (usize, &worked::Step)| {
            Some((at, step.concludes(&solved.model).find(|it| known.binary_search(it).is_err())?))
        };
        let next = solved.solution.steps.iter().enumerate().find_map(first_new);
        Ok(Some(Self { solved, next }))
    }

    /// Whether the steps reach all that the leading questions would.
    fn is_complete(&self) -> bool {
        let Solved { model, goal, solution, .. } = &self.solved;
        !model.is_partial || solution.reached.len() == goal.len() && !model.has_complete_cells
    }

    /// Returns the steps from the first that shows something new, as questions.
    fn exchanges(&self, numbers: Numbers) -> Vec<Exchange> {
        let Solved { model, solution, .. } = &self.solved;
        let steps = narrate(model, &solution.steps, numbers).into_iter();
        let exchange = |it: WorkedStep| Exchange {
            learned: it.concludes.first().cloned(),
            question: Leading::Consider(Box::new(it)),
        };
        steps.skip(self.next.map_or(usize::MAX, |it| it.0)).map(exchange).collect()
    }
}

pub fn solve(state: &mut State, path: &[Step<'_>], ctx: &mut Context<'_>) -> Executed {
    let before = state.checkpoint();
    let progress = match path {
        [] => Progress::of(&mut state.engine, &state.assumptions, ctx)?,
        _ => None,
    };
    let mut dialogue = Dialogue::default();
    let mut statements = Vec::new();
    if let Some(progress) = &progress {
        let Solved { model, solution, .. } = &progress.solved;
        dialogue.is_answered = !solution.reached.is_empty();
        dialogue.questions = progress.exchanges(Numbers::Shown);
        let mut clues: Vec<ClueId> = solution.steps.iter().flat_map(|it| it.clues()).collect();
        clues.arrange();
        clues.dedup();
        if progress.next.is_some() {
            teach(state, &clues)?;
            statements.push(statement_for(&model.clues, &clues) + ".");
        }
    }
    if !progress.is_some_and(|it| it.is_complete()) {
        let plan = plan_for(&mut state.engine, &state.assumptions, path, ctx)?;
        let rest = ask_all(state, &plan, &mut statements, ctx)?;
        dialogue.questions.extend(rest.questions);
        dialogue.is_answered |= rest.is_answered;
    }
    let State { engine, assumptions, history, log, recent, .. } = state;
    // One `undo` takes back all the questions.
    history.truncate(before.undo_points);
    // A later release may choose other questions, so these are saved in place of the `solve`.
    log.record_generated(engine, statements.join("\n"));
    if assumptions.is_empty() && !dialogue.questions.is_empty() {
        history.push(before, ctx);
    }
    let mut found = Vec::new();
    if path.is_empty() {
        found = grids(engine, assumptions, &PuzzleSlot::goal(engine))?;
        dialogue.answers = goal::answers(engine, assumptions)?;
    }
    let last_learned = dialogue.questions.iter().rev().find_map(|it| it.learned.as_ref());
    recent.note_answer(engine, name_a_fact(last_learned), ctx);
    Ok(outcome(Socratic::Solved(dialogue, found)))
}

pub fn hint(state: &mut State, path: &[Step<'_>], ctx: &mut Context<'_>) -> Executed {
    let State { engine, assumptions, recent, .. } = state;
    // A bare `hint` is about the last unanswered question, unless that is a part of the puzzle.
    let text = recent.unanswered().filter(|_| path.is_empty()).unwrap_or_default().to_owned();
    let statement = Reader::new(&text, Ending::Optional).next().and_then(Result::ok);
    let unanswered = match statement.map(|it| it.statement) {
        Some(Statement::Ask(Question { path: it, .. }))
            if !is_of_the_goal(engine, &it) && would_help(engine, assumptions, &it) =>
        {
            it
        }
        _ => Vec::new(),
    };
    let path = if unanswered.is_empty() { path } else { &unanswered };
    // The way to take a step is `consider`, which an exercise may forbid.
    let may_consider = !["consider", "solve"].iter().any(|it| ctx.env.policy.forbids(it));
    let progress = if path.is_empty() && may_consider {
        Progress::of(engine, assumptions, ctx)?
    } else {
        None
    };
    let found = match progress {
        Some(it) if it.next.is_some() || it.is_complete() => hint_at_step(&it),
        _ => hint_at_question(state, path, ctx)?,
    };
    let found = found.map(|mut hint| {
        // The first level only names the sources, so it is skipped if there are none.
        let first = 1 + usize::from(hint.sources.is_empty());
        hint.level = state.recent.next_hint_level(&hint.first, first);
        hint
    });
    let answer = match &found {
        Ok(hint) => LastAnswer::Hint(hint.clone(), Box::new(state.engine.mark())),
        Err(_) => name_a_fact(None),
    };
    state.recent.note_answer(&state.engine, answer, ctx);
    Ok(outcome(Socratic::Hint(found)))
}

/// Whether a path asks about the goal's slots, and at most goes through sets besides.
fn is_of_the_goal(engine: &Engine, path: &[Step<'_>]) -> bool {
    let goal = PuzzleSlot::goal(engine);
    let is_within = |step: &Step<'_>| {
        let Step::Literal(literal) = step else { return false };
        let slot = engine.words.find_slot(&literal.slot.text);
        slot.is_some_and(|slot| slot.is_built_in() || goal.iter().any(|it| it.slot == slot))
    };
    !goal.is_empty() && path.iter().all(is_within)
}

fn hint_at_step(progress: &Progress) -> Result<Box<Hint>, bool> {
    let Solved { model, solution, .. } = &progress.solved;
    let next = progress.next.zip(progress.exchanges(Numbers::Unseen).into_iter().next());
    let ((at, cell), first) = next.ok_or(!solution.reached.is_empty())?;
    let step = &solution.steps[at];
    let cite = |it: ClueId| cite_clue(&model.clues[it.0]);
    let sources = step.clues().into_iter().map(cite).collect();
    Ok(Box::new(Hint {
        first,
        level: 1,
        sources,
        argument: Some(worked::proof(model, step, cell)),
    }))
}

fn hint_at_question(
    state: &mut State,
    path: &[Step<'_>],
    ctx: &mut Context<'_>,
) -> Result<Result<Box<Hint>, bool>, Failure> {
    let plan = plan_for(&mut state.engine, &state.assumptions, path, ctx)?;
    let Some(lead) = plan.leads.first() else { return Ok(Err(plan.settled > 0)) };
    let before = state.checkpoint();
    let (first, argument) = ask_one(state, lead, true, ctx)?;
    state.go_back(&before);
    let sources = argument.as_ref().map(sources).unwrap_or_default();
    Ok(Ok(Box::new(Hint { first, level: 1, sources, argument })))
}

/// Makes what `why` alone says after an answer that has many facts in it, or none.
fn name_a_fact(example: Option<&Fact>) -> LastAnswer {
    let example = example.map_or_else(|| "parent(John, Mary)".into(), ToString::to_string);
    LastAnswer::Advice(format!("Name the fact that you want explained, as in `why {example}.`"))
}
