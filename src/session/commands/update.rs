//! The changes that go by pattern: `retract` with `_`, and `now`.

use super::arguments::{ground, pattern};
use super::suppose::run_steps;
use crate::compile::{self, Purpose, matches};
use crate::engine::Engine;
use crate::explain::Namer;
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::cut::Cut;
use crate::session::outcome::{Change, Outcome};
use crate::session::revision::{Cause, recheck};
use crate::session::state::State;
use crate::sorting::Sort;
use crate::store::{FactId, IndexId, Mention, RelId, SlotId, Store, Tuple, Val};
use crate::syntax::ast::{Literal, Sign, Span, Term};
use crate::syntax::{Code, Remark};

/// The most replaced facts that `now` names.
const NAMED: usize = 5;

/// Retracts every told fact that matches a literal with `_`, and returns them.
pub fn retract_matches(
    engine: &mut Engine,
    assumptions: &Assumptions,
    literal: &Literal<'_>,
    ctx: &mut Context<'_>,
) -> Result<Vec<FactId>, Failure> {
    let (rel, goal) = pattern(engine, assumptions, literal, ctx)?;
    let told = told_matches(&engine.world().store, rel, &goal);
    let frame = Some(engine.world().store.coreference.find(goal[0])).filter(|it| !it.is_free());
    // A question that was answered `unknown` told nothing, but retracting has it asked again.
    let was_asked = frame.is_some_and(|frame| engine.replies.forget(rel.slot(), frame));
    if told.is_empty() && !was_asked {
        let shown = frame.map(|_| &literal.args[0]);
        return Err(none_told(&literal.to_string(), literal.span, shown));
    }
    retract_all(engine, told)
}

/// Retracts every told fact in the slots of a frame, and returns them.
pub fn retract_frame(engine: &mut Engine, written: &Term<'_>) -> Result<Vec<FactId>, Failure> {
    let frame = compile::ground_term(&mut engine.compiler(), written, Mention::Asked)?;
    let frame = engine.world().store.coreference.find(frame);
    let slots: Vec<SlotId> = engine.words.slots().collect();
    let (mut told, mut was_asked) = (Vec::new(), false);
    for slot in slots {
        let width = engine.words.arity(slot).unwrap_or(0);
        let goal: Tuple =
            (0..width).map(|at| if at == 0 { frame } else { Val::free(at) }).collect();
        for rel in [slot.positive(), slot.negative()].into_iter().filter(|_| width > 0) {
            told.extend(told_matches(&engine.world().store, rel, &goal));
        }
        was_asked |= engine.replies.forget(slot, frame);
    }
    if told.is_empty() && !was_asked {
        return Err(none_told(&format!("_({written})"), written.span, Some(written)));
    }
    retract_all(engine, told)
}

fn retract_all(engine: &mut Engine, told: Vec<FactId>) -> Result<Vec<FactId>, Failure> {
    forget_replies(engine, &told);
    engine.retract(told.clone())?;
    Ok(told)
}

fn forget_replies(engine: &mut Engine, facts: &[FactId]) {
    for &fact in facts {
        let store = &engine.world().store;
        let frame = store.coreference.find(store.facts.tuple(fact)[0]);
        engine.replies.forget(fact.rel.slot(), frame);
    }
}

fn none_told(pattern: &str, span: Span, frame: Option<&Term<'_>>) -> Failure {
    let message = format!("no told fact matches `{pattern}`, so there is nothing to take back");
    let help = match frame {
        Some(frame) => {
            format!("`show {frame}.` lists what is stored; a derived fact goes with its premises")
        }
        None => "`slots.` says how many facts each slot has".into(),
    };
    Remark::new(message).at(span, "").help(help).error(Code::NotTold).into()
}

/// Tells facts in place of the told ones that they replace, as one change.
pub fn now(
    state: &mut State,
    literals: &[Literal<'_>],
    purpose: Purpose,
    ctx: &mut Context<'_>,
) -> Executed {
    let State { engine, assumptions, .. } = state;
    let new = literals.iter().map(|it| ground(engine, assumptions, it, purpose, ctx));
    let new = new.collect::<Result<Vec<_>, _>>()?;
    let store = &engine.world().store;
    let mut old: Vec<_> =
        new.iter().flat_map(|(rel, tuple)| replaced(store, *rel, tuple)).collect();
    old.arrange_by_key(|&fact| store.facts.rank(fact));
    old.dedup();
    let restated: Vec<_> = new.iter().filter_map(|(rel, it)| store.facts.find(*rel, it)).collect();
    old.retain(|fact| !restated.contains(fact));
    let named = old.iter().map(|&it| Namer(engine).fact(it.rel, store.facts.tuple(it)));
    let replaced =
        Cut { shown: named.take(NAMED).collect(), more: old.len().saturating_sub(NAMED) };
    forget_replies(engine, &old);
    let new = engine.replace(old, &new)?;
    recheck(state, Cause::FactsChanged, run_steps, ctx)?;
    Ok(Outcome::done(Change::Replaced { new, replaced }))
}

/// Returns the told facts that a new one may take the place of: its opposite and, if it gives a
/// value, those that differ from it at most in their last argument.
fn replaced(store: &Store, rel: RelId, tuple: &[Val]) -> Vec<FactId> {
    let mut old = told_matches(store, rel.opposite(), tuple);
    if rel.sign() == Sign::Positive && tuple.len() > 1 {
        let (mut goal, last) = (Tuple::from_slice(tuple), tuple.len() - 1);
        goal[last] = Val::free(last);
        old.extend(told_matches(store, rel, &goal));
    }
    old
}

/// Returns the told facts that match a goal, under whichever names their frames were told.
fn told_matches(store: &Store, rel: RelId, goal: &[Val]) -> Vec<FactId> {
    let Store { facts, coreference, .. } = store;
    let (relation, goal) = (&facts[rel], coreference.roots(goal));
    let rows: Vec<_> = if goal[0].is_free() {
        relation.rows().collect()
    } else {
        let rows_of = |name| {
            let key = Tuple::from_elem(name, goal.len());
            relation.group(IndexId::FRAME, &key).map(|entry| entry.row).collect::<Vec<_>>()
        };
        coreference.class(goal[0]).into_iter().flat_map(rows_of).collect()
    };
    let is_match = |&fact: &FactId| {
        !facts.is_gone(fact)
            && facts.is_told(fact)
            && matches(&goal, &coreference.roots(facts.tuple(fact)))
    };
    rows.into_iter().map(|row| FactId { rel, row }).filter(is_match).collect()
}
