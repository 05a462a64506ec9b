//! Checks refutations again when what they rested on may have changed.
//!
//! The world of a supposition is gone after its `discharge`, so the engine cannot follow support
//! into it. Instead the steps of the argument are run again.

use std::sync::Arc;

use super::consideration;
use super::context::Context;
use super::failure::{Executed, Failure};
use super::learned_rules::{self, unless_stopped};
use super::quiet::quietly;
use super::state::State;
use crate::engine::{Engine, Refutation};
use crate::store::{Basis, Derivation, FactId, Note};
use crate::syntax::ast::{Effect, Statement};

/// Runs the steps of an argument. It is passed in, since a `discharge` among them calls `recheck`.
pub type RunSteps = fn(&mut State, &str, &mut Context<'_>) -> Executed;

/// Why `recheck` is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// Nothing was told or retracted, but the engine may have withdrawn facts.
    Withdrawals,
    FactsChanged,
    /// A rule or a clue was retracted.
    RulesRetracted,
}

/// Rechecks what a statement that has succeeded may have disturbed. A `retract` has done so itself.
#[inline(always)]
pub fn after_statement(
    state: &mut State,
    statement: &Statement<'_>,
    run_steps: RunSteps,
    ctx: &mut Context<'_>,
) -> Result<(), Failure> {
    let is_addition = || matches!(statement.effects().kind, Effect::Adds | Effect::Includes);
    let changed = !state.engine.world().fragile.is_empty() && is_addition();
    if (changed || state.engine.has_losses_to_take()) && !state.assumptions.is_contradictory() {
        match recheck(
            state,
            if changed { Cause::FactsChanged } else { Cause::Withdrawals },
            run_steps,
            ctx,
        ) {
            Err(Failure::Halted(halt)) => {
                state.assumptions.in_world(&mut state.engine, |_| Err::<(), _>(halt)).map(drop)?
            }
            other => drop(other?),
        }
    }
    Ok(())
}

/// Brings back each withdrawn refutation that still works. Returns the facts that are lost for
/// good.
pub fn recheck(
    state: &mut State,
    cause: Cause,
    run_steps: RunSteps,
    ctx: &mut Context<'_>,
) -> Result<Vec<FactId>, Failure> {
    if cause != Cause::Withdrawals && !state.engine.world().fragile.is_empty() {
        let facts = &state.engine.world().store.facts;
        let fragile =
            state.engine.world().fragile.iter().filter_map(|it| facts.find(it.rel, &it.tuple));
        let fragile = fragile
            .filter(|&fact| matches!(facts.note(facts.support(fact)), Some(Note::Refuted(_))));
        state.engine.retract(fragile.collect())?;
    }
    let mut lost = state.engine.take_losses();
    if !state.engine.world().lessons.is_empty()
        && (cause == Cause::RulesRetracted || !lost.is_empty())
    {
        learned_rules::recheck(state)?;
        lost.extend(state.engine.take_losses());
    }
    // One refutation may need another. One that undoes its own grounds is left withdrawn.
    let considered = consideration::count(&state.engine, &lost);
    for _ in 0..state.engine.world().refutations.len() + considered {
        let due = state.engine.missing(&lost).flat_map(|(rel, tuple)| {
            let all = state.engine.world().refutations.get(rel.hash_all(&tuple)).iter();
            all.filter(move |it| it.rel == rel && it.tuple == tuple).cloned()
        });
        let mut told = Vec::new();
        for refutation in due.collect::<Vec<_>>() {
            if let Some(clash) =
                quietly(state, |state| refute_again(state, &refutation, run_steps, ctx))?
            {
                note_if_fragile(&mut state.engine, &refutation, &clash);
                let support = state.engine.add_note(Note::Refuted(clash));
                told.push((refutation.rel, refutation.tuple.clone(), support));
            }
        }
        told.extend(consideration::again(&mut state.engine, &state.assumptions.literals(), &lost)?);
        if told.is_empty() {
            break;
        }
        state.engine.restore_lost(&told, &lost)?;
        lost = state.engine.take_losses();
    }
    Ok(lost)
}

/// Has a refutation checked after every change, if its argument used a proviso or a reply.
pub fn note_if_fragile(engine: &mut Engine, refutation: &Arc<Refutation>, clash: &Derivation) {
    let mut granted = clash
        .0
        .iter()
        .filter(|it| matches!(it.basis, Basis::Granted))
        .filter_map(|it| it.claim.as_ref());
    let words = &engine.words;
    let is_fragile = granted
        .any(|(rel, _)| words.hidden(rel.slot()).is_some_and(|it| it.is_proviso()))
        || clash.0.iter().any(|it| matches!(it.basis, Basis::Replied));
    if is_fragile {
        engine.mark_fragile(refutation);
    }
}

/// Returns the contradiction that the steps of a refutation lead to now, if they still lead to one.
fn refute_again(
    state: &mut State,
    refutation: &Refutation,
    run_steps: RunSteps,
    ctx: &mut Context<'_>,
) -> Result<Option<Arc<Derivation>>, Failure> {
    let before = state.checkpoint();
    let replayed = unless_stopped(
        refutation.script.iter().try_for_each(|text| run_steps(state, text, ctx).map(drop)),
    )?;
    let clash = replayed.and_then(|()| state.assumptions.clash_at(before.depth).cloned());
    state.go_back(&before);
    Ok(clash)
}
