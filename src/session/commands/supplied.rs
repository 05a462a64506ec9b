//! Tells or retracts the facts that a program supplies as values, all as one change.
//!
//! The facts go to the engine as they are. They are also written out, one statement to a line, and
//! that text is what the log keeps and where an error is marked.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::suppose::run_steps;
use super::{retract, tell};
use crate::engine::Engine;
use crate::explain::{Fact, Value};
use crate::session::bulk::STREAK;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::loader::Loader;
use crate::session::outcome::{Change, Done, Outcome};
use crate::session::revision;
use crate::session::runner::Runner;
use crate::session::source::MAX_FILE;
use crate::session::state::{State, check_frames};
use crate::store::{Mention, PREFETCH_BATCH, RelId, SlotId, Support, Tuple};
use crate::syntax::ast::{Retraction, Span, Statement, Step, Supplied};
use crate::syntax::{Code, Number, Parsed, Remark, nfc};

/// Writes the statements that would make the same change. A fact that is passed over gets an empty
/// line, so that the line of an error is the position of its fact.
pub fn written(change: Supplied, facts: &[Fact]) -> String {
    let mut text = String::new();
    for fact in facts {
        if !is_passed_over(change, fact) {
            text += if change == Supplied::Retract { "retract " } else { "" };
            let start = text.len();
            write!(text, "{fact}.").expect("writing to a string cannot fail");
            // Only the text of a term can break a line, and only where a space would do as well.
            if fact.args.iter().any(|it| matches!(it, Value::Term(_))) {
                let literal = fact.to_syntax(Span::default()).map(|it| format!("{it}."));
                let line = literal.unwrap_or_else(|_| text[start..].replace('\n', " "));
                text.replace_range(start.., &line);
            }
        }
        text.push('\n');
    }
    text
}

/// A row with a missing value gives no fact, as in an import.
fn is_passed_over(change: Supplied, fact: &Fact) -> bool {
    change == Supplied::Tell && fact.args.contains(&Value::Missing)
}

pub fn supplied(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    change: Supplied,
    ctx: &mut Context<'_>,
) -> Executed {
    if ctx.source.text().len() as u64 > MAX_FILE {
        let remark = Remark::new("written out, these facts would take over 1 GiB");
        return Err(remark.help("pass them in several calls").error(Code::Limit).into());
    }
    let whole = ctx.span;
    let before = state.engine.visible_facts();
    let world = state.engine.world();
    // Replies, and the checking of refutations, belong to the statement that sets them off.
    let needs_statements = world.store.profiles.has_askables() || !world.fragile.is_empty();
    let count = if needs_statements {
        let floor = state.history.set_floor(state.history.len());
        let (source, facts) = (ctx.source, ctx.supplied);
        let mut inner = Context { supplied: facts, ..ctx.included(source) };
        let count = each_statement(state, change, &mut inner, |state, statement, ctx| {
            let parsed =
                Parsed { statement, span: ctx.span, version: ctx.version, warnings: Vec::new() };
            runner.run_inner(state, loader, parsed, ctx)
        });
        // The statements are undone as one.
        state.history.clear_above_floor();
        state.history.set_floor(floor);
        count?
    } else {
        let together = (change == Supplied::Tell).then(|| tell_together(state, ctx.supplied));
        let count = match together.flatten() {
            Some(new) => new,
            None => each_statement(state, change, ctx, run_directly)?,
        };
        state.log.record_saved(&state.engine, ctx.source, whole);
        count
    };
    ctx.span = whole;
    let after = state.engine.visible_facts();
    Ok(Outcome::done(match change {
        Supplied::Tell => {
            Change::Told { new: count, concluded: after.saturating_sub(before + count) }
        }
        Supplied::Retract => {
            let withdrawn = before.saturating_sub(after + count);
            Change::Retracted { facts: count, rules: 0, withdrawn, stays: false }
        }
    }))
}

/// Tells a long list of plain facts in one operation, where nobody could tell the difference, and
/// returns how many were new. If anything goes wrong it does nothing, and leaves them to run singly.
fn tell_together(state: &mut State, facts: &[Fact]) -> Option<usize> {
    (facts.len() >= STREAK).then_some(())?;
    let (before, frames) = (state.checkpoint(), state.engine.words.frame_count());
    let mut wanted = facts.iter().enumerate().filter(|it| !is_passed_over(Supplied::Tell, it.1));
    let (mut slot, mut prefetched, mut is_stuck) = (None, 0, false);
    let mut allowed = FxHashSet::default();
    let told = state.engine.tell_together(Support::TOLD, |engine, tuple| {
        let (at, fact) = wanted.next()?;
        if at >= prefetched {
            prefetched = facts.len().min(at + PREFETCH_BATCH);
            prefetch(engine, &facts[at..prefetched]);
            is_stuck = engine.is_interrupted();
        }
        let rel = intern(engine, fact, &mut slot, tuple).filter(|_| !is_stuck);
        let rel = rel.filter(|&it| !allowed.insert(it) || engine.can_tell_together(it));
        is_stuck = rel.is_none();
        rel
    });
    let new =
        told.ok().flatten().filter(|_| !is_stuck && check_frames(&state.engine, frames).is_ok());
    if new.is_none() {
        state.restore(before);
    }
    new
}

/// Fills `tuple` from a fact of names and numbers that the declarations allow. `last` remembers the
/// slot and the arity of the previous fact.
#[inline]
fn intern<'f>(
    engine: &mut Engine,
    fact: &'f Fact,
    last: &mut Option<((&'f str, usize), SlotId)>,
    tuple: &mut Tuple,
) -> Option<RelId> {
    let key = Some((&*fact.slot, fact.args.len())).filter(|it| it.1 > 0)?;
    let slot = match *last {
        Some((known, slot)) if known == key => slot,
        _ => last.insert((key, engine.compiler().plain_slot(&nfc(key.0), key.1)?)).1,
    };
    tuple.clear();
    for value in &fact.args {
        tuple.push(match value {
            Value::Name(name) => engine.words.name(&nfc(name), Mention::Stated),
            Value::Integer(whole) => engine.words.number(Number::Integer(*whole)),
            Value::Decimal(decimal) => engine.words.number(Number::from_f64(*decimal)?),
            _ => return None,
        });
    }
    let rel = slot.signed(fact.sign);
    engine.schema().check_tuple(rel, tuple).ok().map(|()| rel)
}

fn prefetch(engine: &Engine, facts: &[Fact]) {
    let args = facts.iter().flat_map(|fact| &fact.args);
    let names = args.filter_map(|it| if let Value::Name(it) = it { Some(&**it) } else { None });
    engine.words.prefetch(names);
}

/// Has `run` run the statement for each fact, with its line as the span. Returns how many facts
/// were stored or taken back.
#[inline]
fn each_statement(
    state: &mut State,
    change: Supplied,
    ctx: &mut Context<'_>,
    mut run: impl FnMut(&mut State, Statement<'_>, &mut Context<'_>) -> Executed,
) -> Result<usize, Failure> {
    let (mut count, mut start) = (0, 0);
    let mut line_ends = memchr::memchr_iter(b'\n', ctx.source.text().as_bytes());
    for chunk in ctx.supplied.chunks(PREFETCH_BATCH) {
        state.engine.report_rows(0)?;
        prefetch(&state.engine, chunk);
        for (fact, end) in chunk.iter().zip(&mut line_ends) {
            ctx.span = Span { start: std::mem::replace(&mut start, end + 1), end };
            if is_passed_over(change, fact) {
                continue;
            }
            let literal =
                (fact.to_syntax(ctx.span)).map_err(|it| Failure::Placed(ctx.source.error(it)))?;
            let statement = match change {
                Supplied::Tell => {
                    Statement::Tell { label: None, path: vec![Step::Literal(literal)] }
                }
                Supplied::Retract => Statement::Retract(Retraction::Fact(literal)),
            };
            count += match run(state, statement, ctx)? {
                Outcome::Done(Done(Change::Told { new, .. })) => new,
                Outcome::Done(Done(Change::Retracted { facts, .. })) => facts,
                _ => unreachable!("a fact is either told or retracted"),
            };
        }
    }
    Ok(count)
}

/// Runs a statement without a checkpoint or a log entry of its own. It has its own limits.
#[inline]
fn run_directly(state: &mut State, statement: Statement<'_>, ctx: &mut Context<'_>) -> Executed {
    let frames = state.engine.words.frame_count();
    state.engine.begin_question();
    let outcome = match &statement {
        Statement::Retract(retraction) => retract::retract(state, retraction, ctx)?,
        Statement::Tell { path, .. } => tell::tell(&mut state.engine, None, path, ctx)?,
        _ => unreachable!("a fact is either told or retracted"),
    };
    check_frames(&state.engine, frames)?;
    revision::after_statement(state, &statement, run_steps, ctx)?;
    Ok(outcome)
}
