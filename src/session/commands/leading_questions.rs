//! `questions`, and the finding and asking of leading questions that other commands share.

use super::puzzle::{no_solution, puzzle_slots};
use super::suppose::run_steps;
use crate::compile::{self, Purpose};
use crate::engine::{Engine, SignedTuple};
use crate::explain::{Namer, Proof, Rebuilder};
use crate::local::{MOST_CANDIDATES, ROUNDS};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::outcome::report::Topic;
use crate::session::outcome::socratic::{Dialogue, Exchange, Leading, Socratic};
use crate::session::quiet::quietly;
use crate::session::state::State;
use crate::session::warnings::{warn_of_sums, warn_of_unknown};
use crate::socratic::{self, Aim, Lead, Plan, Shortfall};
use crate::syntax::Remark;
use crate::syntax::ast::Step;

pub fn questions(state: &mut State, path: &[Step<'_>], ctx: &mut Context<'_>) -> Executed {
    let plan = plan_for(&mut state.engine, &state.assumptions, path, ctx)?;
    Ok(outcome(Socratic::Questions(rehearse(state, &plan, ctx)?)))
}

/// Finds the questions that lead to the answers of a path. An empty path stands for the puzzle.
pub fn plan_for(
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
    plan_warning_of(engine, assumptions, aim, |_| true, ctx)
}

/// Does the same, but warns only of a shortfall that `matters`.
pub fn plan_warning_of(
    engine: &mut Engine,
    assumptions: &Assumptions,
    aim: &Aim,
    matters: impl Fn(Shortfall) -> bool,
    ctx: &mut Context<'_>,
) -> Result<Plan, Failure> {
    let plan = match assumptions.is_contradictory() {
        true => None,
        false => quietly(engine, |engine| socratic::plan(engine, &assumptions.literals(), aim))?,
    };
    let Some(plan) = plan else { return Err(no_solution(engine, assumptions, ctx)) };
    plan.shortfall
        .into_iter()
        .filter(|&it| matters(it))
        .for_each(|it| ctx.warn(shortfall_remark(it)));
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
    Ok(Dialogue { questions, is_answered: plan.settled > 0, answers: Vec::new() })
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
