//! `assume`, `discharge` and `suppose`, which reason by reductio.

use std::sync::Arc;

use super::arguments::ground;
use super::ask::ask;
use super::consider::consider;
use crate::compile::Purpose;
use crate::engine::{self, Halt, Limits};
use crate::explain::Namer;
use crate::session::assumptions::Assumption;
use crate::session::context::Context;
use crate::session::errors;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::{Change, Outcome, Refutation};
use crate::session::quiet::quietly;
use crate::session::recent::LastAnswer;
use crate::session::revision::{self, Cause};
use crate::session::state::State;
use crate::store::{Derivation, Note, Support};
use crate::syntax::ast::{Literal, Question, Statement};

pub fn assume(state: &mut State, literal: &Literal<'_>, ctx: &mut Context<'_>) -> Executed {
    let (rel, tuple) = open(state, literal, ctx)?;
    let namer = Namer(&state.engine);
    let clash = state.assumptions.clash().map(|clash| namer.proof(clash));
    Ok(Outcome::done(Change::Assumed { fact: Box::new(namer.fact(rel, &tuple)), clash }))
}

pub fn suppose(
    state: &mut State,
    literal: &Literal<'_>,
    question: &Question<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    open(state, literal, ctx)?;
    let answer =
        if question.path.is_empty() { Outcome::NotRefuted } else { ask(state, question, ctx)? };
    let assumption = state.assumptions.pop()?;
    Ok(close(state, &assumption, ctx)?.unwrap_or(answer))
}

/// Closes the innermost assumption. It goes back behind its checkpoint, so it recovers by itself.
pub fn discharge(state: &mut State, ctx: &mut Context<'_>) -> Executed {
    let assumption = state.assumptions.pop()?;
    let failure = match close(state, &assumption, ctx) {
        Ok(outcome) => return Ok(outcome.unwrap_or(Outcome::NotRefuted)),
        Err(failure) => failure,
    };
    let halt = if let Failure::Halted(halt) = &failure { Some(&**halt) } else { None };
    // After a contradiction the world stays closed, since the base was inconsistent all along.
    let stays_closed = matches!(halt, Some(Halt::Contradiction(_)));
    let failure = if matches!(halt, Some(Halt::Ask(_))) {
        failure
    } else {
        errors::place(state, failure, ctx)
    };
    let steps = state.assumptions.steps_of(&assumption);
    state.go_back(&assumption.before);
    if stays_closed {
        state.log.rollback(assumption.before.log);
    } else {
        reopen(state, &steps, ctx);
    }
    Err(failure)
}

/// Runs steps of an argument that the session wrote itself, and returns the outcome of the last.
pub fn run_steps(state: &mut State, text: &str, ctx: &mut Context<'_>) -> Executed {
    ctx.run_generated(text, |statement, ctx| match statement {
        Statement::Ask(question) => ask(state, question, ctx),
        Statement::Assume(literal) => assume(state, literal, ctx),
        Statement::Suppose { literal, ask } => suppose(state, literal, ask, ctx),
        Statement::Consider(clues) => consider(state, clues, ctx),
        Statement::Discharge => discharge(state, ctx),
        other => unreachable!("`{other}` is no step of an argument"),
    })
}

/// Opens the world of an assumption, and asks for its opposite there. Returns what is assumed.
fn open(
    state: &mut State,
    literal: &Literal<'_>,
    ctx: &mut Context<'_>,
) -> Result<engine::SignedTuple, Failure> {
    let (rel, tuple) =
        ground(&mut state.engine, &state.assumptions, literal, Purpose::Suppose, ctx)?;
    let before = state.checkpoint();
    state.assumptions.push(&state.engine, literal, (rel, tuple.clone()), before);
    let opened = state.assumptions.in_world(&mut state.engine, |engine| {
        engine.tell(rel, &tuple, Support::SUPPOSED)?;
        engine.ask(rel.opposite(), &tuple)
    });
    Ok(opened.map(|_| (rel, tuple))?)
}

/// Drops the world of an assumption that has been popped, and returns the refutation if there is
/// one.
fn close(
    state: &mut State,
    assumption: &Assumption,
    ctx: &mut Context<'_>,
) -> Result<Option<Outcome>, Failure> {
    state.engine.rollback(assumption.before.world);
    let outcome =
        assumption.clash.as_ref().map(|clash| refute(state, assumption, clash, ctx)).transpose()?;
    if state.assumptions.is_empty() {
        // What the user replied did not depend on the assumption, so it is told again outside it.
        let given = state
            .engine
            .replies
            .given()
            .get(assumption.before.earlier_replies..)
            .unwrap_or_default();
        let replied: Vec<_> = given.iter().flat_map(|given| given.facts.clone()).collect();
        for (rel, tuple) in &replied {
            state.engine.tell(*rel, tuple, Support::REPLIED)?;
        }
        if outcome.is_some() || !replied.is_empty() {
            let cause = if replied.is_empty() { Cause::Withdrawals } else { Cause::FactsChanged };
            revision::recheck(state, cause, run_steps, ctx)?;
            state.history.push(assumption.before.clone(), ctx);
        }
    }
    state.assumptions.finish_discharge();
    Ok(outcome)
}

/// Tells the enclosing world the opposite of an assumption that has led to `clash`.
fn refute(
    state: &mut State,
    assumption: &Assumption,
    clash: &Arc<Derivation>,
    ctx: &Context<'_>,
) -> Executed {
    let State { engine, assumptions, recent, .. } = state;
    let rel = assumption.rel.opposite();
    let tuple = &assumption.tuple;
    let learned = Box::new(Namer(engine).fact(rel, tuple));
    let proof = Namer(engine).proof(clash);
    let told = assumptions.in_world(engine, |engine| {
        let support = engine.add_note(Note::Refuted(clash.clone()));
        engine.tell(rel, tuple, support)
    });
    if told?.is_ok() {
        recent.note_answer(engine, LastAnswer::Refutation(assumption.denial.clone()), ctx);
        let refutation = Arc::new(engine::Refutation {
            rel,
            tuple: tuple.clone(),
            script: assumptions.steps_of(assumption),
        });
        revision::note_if_fragile(engine, &refutation, clash);
        engine.add_refutation(refutation);
    }
    Ok(Outcome::Refuted(Refutation { learned, written: assumption.denial.clone(), proof }))
}

/// Rebuilds a world that a failed `discharge` has dropped.
///
/// Its steps succeeded once, so they are run without limits and cannot be interrupted.
fn reopen(state: &mut State, steps: &[String], ctx: &mut Context<'_>) {
    let limits = state.engine.limits();
    let monitor = state.engine.monitor();
    state.engine.set_limits(Limits::highest());
    state.engine.set_monitor(Arc::default());
    let replayed = quietly(state, |state| {
        steps.iter().try_for_each(|text| run_steps(state, text, ctx).map(drop))
    });
    debug_assert!(replayed.is_ok(), "a statement failed when it was replayed");
    state.engine.set_limits(limits);
    state.engine.set_monitor(monitor);
}
