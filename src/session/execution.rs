//! The loops that run a text: an outermost one, an included one, or a record of the journal.

use std::ops::ControlFlow::{self, Break, Continue};

use super::context::Context;
use super::environment::Environment;
use super::errors;
use super::failure::{Executed, Failure};
use super::journal::Journal;
use super::loader::Loader;
use super::outcome::{Change, Done, Outcome};
use super::problem::Error;
use super::recovery::guarded;
use super::runner::{Placed, Runner};
use super::sink::NullSink;
use super::source::Source;
use super::state::State;
use super::stream::Stream;
use super::transaction::run_statement;
use crate::syntax::ast::Effect;
use crate::syntax::{Diagnostic, Parsed};

/// Runs an outermost text. Returns `Break` if the sink, an interrupt or `quit` ended the run.
pub fn run_text(
    state: &mut State,
    loader: &mut Loader,
    journal: Option<&mut Journal>,
    ctx: &mut Context<'_>,
) -> ControlFlow<()> {
    guarded(state, loader, &Loop, ctx, |state, loader, ctx| run_each(state, loader, journal, ctx))
}

/// Runs a statement that has been read already. Its error goes to the sink.
pub fn run_one(
    state: &mut State,
    loader: &mut Loader,
    journal: Option<&mut Journal>,
    parsed: Parsed<'_>,
    ctx: &mut Context<'_>,
) -> Option<Outcome> {
    guarded(state, loader, &Loop, ctx, |state, loader, ctx| {
        ctx.env.spelling.refill();
        state.engine.begin_text();
        let parsed = Ok(parsed);
        ctx.begin(&parsed);
        let result = run_outermost(state, loader, journal, parsed, ctx);
        result.map_err(|error| error.map(|error| ctx.sink.error(error))).ok()
    })
}

fn run_each(
    state: &mut State,
    loader: &mut Loader,
    mut journal: Option<&mut Journal>,
    ctx: &mut Context<'_>,
) -> ControlFlow<()> {
    ctx.env.spelling.refill();
    state.engine.begin_text();
    state.lowered.clear();
    let needs_each_tell = ctx.sink.hears_of_tells() || journal.is_some();
    let mut stream = Stream::new(ctx.source, !needs_each_tell);
    while let Some(parsed) = stream.next(state, ctx) {
        ctx.begin(&parsed);
        if parsed.is_ok() {
            ctx.sink.statement(ctx.text());
        }
        match run_outermost(state, loader, journal.as_deref_mut(), parsed, ctx) {
            Ok(outcome) => {
                let quits = outcome.is_quit();
                ctx.sink.outcome(outcome)?;
                if quits {
                    return Break(());
                }
                ctx.sink.end_statement();
            }
            Err(Some(error)) => {
                stream.note_failure();
                ctx.sink.error(error)?;
                ctx.sink.end_statement();
                if state.engine.is_cancelled() {
                    return Break(());
                }
            }
            Err(None) => return Break(()),
        }
    }
    Continue(())
}

/// Runs one record of a journal. One `undo` takes it back, as it would have when it was written.
pub fn run_record(
    state: &mut State,
    loader: &mut Loader,
    env: &mut Environment,
    record: &Source,
) -> Result<(), Error> {
    let mut sink = NullSink;
    let mut ctx = Context::new(record, &mut sink, env);
    // A record keeps only its first undo point, and keeps none after a `reset`.
    let mut may_keep_point = true;
    for parsed in record.statements() {
        may_keep_point &=
            !parsed.as_ref().is_ok_and(|it| it.statement.effects().kind == Effect::Resets);
        let points = state.history.len();
        ctx.begin(&parsed);
        if let Err(Some(mut error)) = run_outermost(state, loader, None, parsed, &mut ctx) {
            let help = "the journal has not been changed; correct a copy of it, and `load` that";
            error.notice.help.push(help.into());
            return Err(error);
        }
        if state.history.len() != points && !std::mem::take(&mut may_keep_point) {
            state.history.truncate(state.history.len().saturating_sub(1));
        }
    }
    Ok(())
}

/// The `Runner` through which commands reach these loops.
pub struct Loop;

impl Runner for Loop {
    fn run_included(
        &self,
        state: &mut State,
        loader: &mut Loader,
        ctx: &mut Context<'_>,
    ) -> Placed<Option<Outcome>> {
        let mut stream = Stream::new(ctx.source, true);
        while let Some(parsed) = stream.next(state, ctx) {
            ctx.begin(&parsed);
            let result = parsed
                .map_err(Failure::from)
                .and_then(|parsed| run_statement(state, loader, &Loop, parsed, ctx));
            let outcome = match result.map_err(|failure| errors::describe(state, failure, ctx)) {
                Err(Some(error)) if ctx.source.path().is_some() && ctx.has_exhaustive_hook() => {
                    ctx.sink.error(error).continue_value().ok_or(None)?;
                    continue;
                }
                result => result?,
            };
            match outcome {
                quit if quit.is_quit() => return Ok(Some(quit)),
                // The `load` reports these as a whole.
                Outcome::Done(Done(change)) if !matches!(change, Change::Assumed { .. }) => {}
                outcome => ctx.sink.outcome(outcome).continue_value().ok_or(None)?,
            }
        }
        Ok(None)
    }

    fn run_inner(
        &self,
        state: &mut State,
        loader: &mut Loader,
        parsed: Parsed<'_>,
        ctx: &mut Context<'_>,
    ) -> Executed {
        ctx.is_repeated = false;
        run_statement(state, loader, &Loop, parsed, ctx)
    }

    fn run_outermost(
        &self,
        state: &mut State,
        parsed: Result<Parsed<'_>, Diagnostic>,
        ctx: &mut Context<'_>,
    ) -> Placed<Outcome> {
        run_outermost(state, &mut Loader::default(), None, parsed, ctx)
    }
}

/// Runs a statement that no other contains.
#[inline]
fn run_outermost(
    state: &mut State,
    loader: &mut Loader,
    journal: Option<&mut Journal>,
    parsed: Result<Parsed<'_>, Diagnostic>,
    ctx: &mut Context<'_>,
) -> Placed<Outcome> {
    loader.begin(state);
    let result = match (parsed, journal) {
        (Ok(parsed), Some(journal)) => run_journaled(state, loader, journal, parsed, ctx),
        (Ok(parsed), None) => run_statement(state, loader, &Loop, parsed, ctx),
        (Err(diagnostic), _) => Err(diagnostic.into()),
    };
    if result.is_err() {
        state.log.close();
    }
    loader.finish();
    state.forget_old_history();
    result.map_err(|failure| errors::describe(state, failure, ctx))
}

/// Runs a statement and writes it to the journal. If the write fails, the statement is taken back.
fn run_journaled(
    state: &mut State,
    loader: &mut Loader,
    journal: &mut Journal,
    parsed: Parsed<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let before = (!parsed.statement.effects().goes_back).then(|| state.checkpoint());
    let result = run_statement(state, loader, &Loop, parsed, ctx);
    let written = journal.update(state, before.is_some(), ctx);
    if let Some(before) = before.filter(|_| written.is_err() && result.is_ok()) {
        loader.restore(state, 0, before);
    }
    result.and_then(|outcome| written.map(|()| outcome))
}
