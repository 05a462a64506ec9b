//! `questions`, `solve` and `hint`, which find leading questions and ask them.

use super::ask::would_help;
use super::puzzle::{conflict, grids, puzzle_slots};
use super::suppose::run_steps;
use crate::compile::{self, Purpose};
use crate::engine::{Engine, SignedTuple};
use crate::explain::{Fact, Namer, Proof, Rebuilder};
use crate::local::{MOST_CANDIDATES, ROUNDS};
use crate::session::assumptions::Assumptions;
use crate::session::citations::sources;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::outcome::decision::Cited;
use crate::session::outcome::report::Topic;
use crate::session::outcome::socratic::{Dialogue, Exchange, Hint, Leading, Socratic};
use crate::session::problem::{Error, Notice};
use crate::session::quiet::quietly;
use crate::session::recent::LastAnswer;
use crate::session::state::State;
use crate::session::warnings::{warn_of_sums, warn_of_unknown};
use crate::socratic::{self, Aim, Lead, Plan, PuzzleSlot, Shortfall};
use crate::syntax::ast::{Statement, Step};
use crate::syntax::{Code, Ending, Reader, Remark};

pub fn questions(state: &mut State, path: &[Step<'_>], ctx: &mut Context<'_>) -> Executed {
    let plan = plan_for(&mut state.engine, &state.assumptions, path, ctx)?;
    Ok(outcome(Socratic::Questions(rehearse(state, &plan, ctx)?)))
}

pub fn solve(state: &mut State, path: &[Step<'_>], ctx: &mut Context<'_>) -> Executed {
    let before = state.checkpoint();
    let plan = plan_for(&mut state.engine, &state.assumptions, path, ctx)?;
    let mut statements = Vec::new();
    let dialogue = ask_all(state, &plan, &mut statements, ctx)?;
    let State { engine, assumptions, history, log, recent, .. } = state;
    // One `undo` takes back all the refutations.
    history.truncate(before.undo_points);
    // A later release may choose other questions, so these are saved in place of the `solve`.
    log.record_generated(engine, statements.join("\n"));
    if assumptions.is_empty() && !plan.leads.is_empty() {
        history.push(before, ctx);
    }
    let slots = path.is_empty().then(|| PuzzleSlot::all(engine));
    let grids = slots.map_or(Ok(Vec::new()), |slots| grids(engine, assumptions, &slots))?;
    let last_learned = dialogue.questions.iter().rev().find_map(|it| it.learned.as_ref());
    recent.note_answer(engine, name_a_fact(last_learned), ctx);
    Ok(outcome(Socratic::Solved(dialogue, grids)))
}

pub fn hint(state: &mut State, path: &[Step<'_>], ctx: &mut Context<'_>) -> Executed {
    let State { engine, assumptions, recent, .. } = state;
    // A bare `hint` is about the last unanswered question, even if a puzzle has an easier first
    // step.
    let text = recent.unanswered().filter(|_| path.is_empty()).unwrap_or_default().to_owned();
    let unanswered = match Reader::new(&text, Ending::Optional)
        .next()
        .and_then(Result::ok)
        .map(|it| it.statement)
    {
        Some(Statement::Ask(unanswered)) if would_help(engine, assumptions, &unanswered) => {
            unanswered
        }
        _ => Vec::new(),
    };
    let plan =
        plan_for(engine, assumptions, if unanswered.is_empty() { path } else { &unanswered }, ctx)?;
    let Some(lead) = plan.leads.first() else {
        recent.note_answer(engine, name_a_fact(None), ctx);
        return Ok(outcome(Socratic::Hint(Err(plan.settled > 0))));
    };
    let before = state.checkpoint();
    let (first, argument) = ask_one(state, lead, true, ctx)?;
    state.go_back(&before);
    let sources = argument.as_ref().map(sources).unwrap_or_default();
    // The first level only names the sources, so it is skipped if there are none.
    let level = state.recent.next_hint_level(lead, 1 + usize::from(sources.is_empty()));
    let hint = Box::new(Hint { first, level, sources, argument });
    let answer = LastAnswer::Hint(hint.clone(), Box::new(state.engine.mark()));
    state.recent.note_answer(&state.engine, answer, ctx);
    Ok(outcome(Socratic::Hint(Ok(hint))))
}

/// Finds the questions that lead to the answers of a path. An empty path stands for the puzzle.
fn plan_for(
    engine: &mut Engine,
    assumptions: &Assumptions,
    path: &[Step<'_>],
    ctx: &mut Context<'_>,
) -> Result<Plan, Failure> {
    let aim = if path.is_empty() {
        puzzle_slots(
            engine,
            &[],
            "or name what you want to know, as in `questions aunt(John, ?who).`",
        )?;
        Aim::puzzle(engine)?
    } else {
        let (lowered, unknown_names) =
            compile::lower_path(&mut engine.compiler(), path, Purpose::Ask)?;
        warn_of_unknown(engine, assumptions, &unknown_names, ctx);
        warn_of_sums(engine, path, ctx);
        Aim::path(engine, lowered)
    };
    plan(engine, assumptions, &aim, ctx)
}

/// Finds the questions that lead to an aim, and warns if some may be missing.
pub fn plan(
    engine: &mut Engine,
    assumptions: &Assumptions,
    aim: &Aim,
    ctx: &mut Context<'_>,
) -> Result<Plan, Failure> {
    let plan = match assumptions.is_contradictory() {
        true => None,
        false => quietly(engine, |engine| socratic::plan(engine, &assumptions.literals(), aim))?,
    };
    let Some(plan) = plan else { return Err(no_solution(engine, assumptions, ctx)) };
    plan.shortfall.into_iter().for_each(|shortfall| ctx.warn(shortfall_remark(shortfall)));
    Ok(plan)
}

/// Puts a leading question in the user's words.
fn leading(engine: &Engine, lead: &Lead) -> Leading {
    let fact = |(rel, tuple): &SignedTuple| Namer(engine).fact(*rel, tuple);
    match lead {
        Lead::Ask(item) => Leading::Ask(fact(item)),
        Lead::Suppose(item, inner) => {
            Leading::Suppose(fact(item), inner.iter().map(|it| leading(engine, it)).collect())
        }
    }
}

/// Runs the statements of one question, as they will be printed. Returns the proof of the result
/// too.
pub fn ask_one(
    state: &mut State,
    lead: &Lead,
    with_proof: bool,
    ctx: &mut Context<'_>,
) -> Result<(Exchange, Option<Proof>), Failure> {
    let question = leading(&state.engine, lead);
    let mut last = Outcome::NotRefuted;
    for (_, text) in question.statements() {
        state.engine.begin_question();
        last = quietly(state, |state| run_steps(state, &text, ctx))?;
    }
    let (learned, proof) = match (last, lead) {
        (Outcome::Refuted(refutation), _) => (Some(*refutation.learned), Some(refutation.proof)),
        (_, Lead::Ask((rel, tuple))) => {
            let rel = if state.engine.is_known(*rel, tuple)? { *rel } else { rel.opposite() };
            let is_known = state.engine.is_known(rel, tuple)?;
            let derivation = (is_known && with_proof)
                .then(|| Rebuilder::whole(&mut state.engine).literal(rel, tuple));
            (
                is_known.then(|| Namer(&state.engine).fact(rel, tuple)),
                derivation.map(|it| Namer(&state.engine).proof(&it)),
            )
        }
        _ => (None, None),
    };
    Ok((Exchange { question, learned }, proof))
}

/// Asks the questions of a plan, and warns if they fall short. Adds their text to `statements`.
pub fn ask_all(
    state: &mut State,
    plan: &Plan,
    statements: &mut Vec<String>,
    ctx: &mut Context<'_>,
) -> Result<Dialogue, Failure> {
    let questions = plan
        .leads
        .iter()
        .map(|lead| Ok(ask_one(state, lead, false, ctx)?.0))
        .collect::<Result<Vec<_>, Failure>>()?;
    statements
        .extend(questions.iter().flat_map(|it| it.question.statements()).map(|(_, text)| text));
    let mut is_sound =
        questions.iter().all(|it| it.learned.is_some() || matches!(it.question, Leading::Ask(_)));
    for (rel, tuple) in &plan.reached {
        if !state.engine.is_known(*rel, tuple)? {
            let text = format!("ask {}.", Namer(&state.engine).fact(rel.slot().positive(), tuple));
            quietly(state, |state| run_steps(state, &text, ctx))?;
            statements.push(text);
            is_sound &= state.engine.is_known(*rel, tuple)?;
        }
    }
    if !is_sound && plan.shortfall.is_none() {
        ctx.warn(shortfall_remark(Shortfall::Unreached));
    }
    Ok(Dialogue { questions, is_answered: plan.settled > 0 })
}

/// Asks the questions of a plan, and then takes back what they taught.
pub fn rehearse(
    state: &mut State,
    plan: &Plan,
    ctx: &mut Context<'_>,
) -> Result<Dialogue, Failure> {
    let before = state.checkpoint();
    ask_all(state, plan, &mut Vec::new(), ctx).inspect(|_| state.go_back(&before))
}

pub fn outcome(socratic: Socratic) -> Outcome {
    Outcome::report(Topic::Socratic(socratic))
}

/// Makes what `why` alone says after an answer that has many facts in it, or none.
fn name_a_fact(example: Option<&Fact>) -> LastAnswer {
    let example = example.map_or_else(|| "parent(John, Mary)".into(), ToString::to_string);
    LastAnswer::Advice(format!("Name the fact that you want explained, as in `why {example}.`"))
}

fn shortfall_remark(shortfall: Shortfall) -> Remark {
    let (cause, help) = match shortfall {
        Shortfall::Axioms => ("`ask` ignores axioms", "state them as clues, or use `decide`"),
        Shortfall::Complete => (
            "no question shows that a `complete` slot does not hold",
            "`decide` and clues do use that",
        ),
        Shortfall::Features => (
            "defaults, `unless`, aggregates, `some`, `every`, arithmetic, rules that build terms, `askable` and `total` over an open set are not searched through",
            "`help questions` says where the questions are sure to be complete",
        ),
        Shortfall::TooLarge => (
            "it was too much work to find all that follows",
            "raise `limit grounding` to have suppositions tried too",
        ),
        Shortfall::Terms => (
            &*format!(
                "the search for a term to mention goes {ROUNDS} rounds deep, tries {MOST_CANDIDATES} terms at most, and supposes nothing"
            ),
            "if `locality` says that the rules are `local`, no other term could help",
        ),
        Shortfall::Unreached => {
            ("no questions were found for some of what follows", "`decide` gives all that follows")
        }
    };
    Remark::new(format!("something may be missing: {cause}")).help(help)
}

/// Returns the error for a knowledge base that has no model, so that no question leads anywhere.
fn no_solution(engine: &mut Engine, assumptions: &Assumptions, ctx: &Context<'_>) -> Failure {
    let conflict = match conflict(engine, assumptions, false) {
        Ok(conflict) => conflict,
        Err(failure) => return failure,
    };
    let help = if assumptions.is_empty() {
        "one of these is wrong: correct it, or `retract` it"
    } else {
        "`discharge.` closes the assumption"
    };
    let remark = Remark::new("there is no solution: these cannot all be true").help(help);
    let title = |it: &Cited| {
        it.label.as_ref().map_or_else(|| format!("`{}`", it.text), |label| format!("\"{label}\""))
    };
    let more =
        (conflict.statements.more > 0).then(|| format!("and {} more", conflict.statements.more));
    let notes = conflict.statements.shown.iter().map(title).chain(more).collect();
    let notice = Box::new(Notice { notes, ..ctx.notice(remark) });
    Failure::Placed(Error { code: Code::Contradiction, notice })
}
