//! Makes a knowledge base whole again after a panic, be it meno's own or that of a callback.
//!
//! A panic can leave the engine anywhere, so no rollback can be trusted. The log is still sound, and
//! running it again gives the base as it was before the statement.

use std::panic::{self, AssertUnwindSafe};

use super::context::Context;
use super::loader::Loader;
use super::log::LogMark;
use super::runner::Runner;
use super::sink::NullSink;
use super::source::Source;
use super::state::State;
use crate::engine::Limits;

/// Does some work. If that panics, the state is rebuilt before the panic goes on.
#[inline]
pub fn guarded<T>(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    ctx: &mut Context<'_>,
    work: impl FnOnce(&mut State, &mut Loader, &mut Context<'_>) -> T,
) -> T {
    panic::catch_unwind(AssertUnwindSafe(|| work(state, loader, ctx))).unwrap_or_else(|payload| {
        let policy = std::mem::take(&mut ctx.env.policy);
        // A callback that has panicked once may well do so again, as with a poisoned lock.
        let rebuilt = panic::catch_unwind(AssertUnwindSafe(|| rebuild(state, loader, runner, ctx)));
        ctx.env.policy = policy;
        state.is_damaged = rebuilt.is_err();
        panic::resume_unwind(payload)
    })
}

#[cold]
fn rebuild(state: &mut State, loader: &mut Loader, runner: &dyn Runner, ctx: &mut Context<'_>) {
    loader.undo_resets(state, 0);
    if let Some(start) = std::mem::take(loader).log_at_start() {
        state.log.rollback(start.min(state.log.mark()));
    }
    let mut text = Vec::new();
    (state.log.write_saved(&state.engine, LogMark::default(), &mut text))
        .expect("writing to memory cannot fail");
    let source = Source::generated(String::from_utf8(text).expect("statements are text"));

    // Nothing may stop this halfway: not the clock, a cancellation or a forbidden command.
    let (limits, monitor) = (state.engine.limits(), state.engine.monitor());
    let mut fresh = state.emptied();
    fresh.engine.set_monitor(Default::default());
    // The text starts from the default limits, and sets those under which each statement succeeded.
    // Any others would be logged, and so saved.
    fresh.engine.set_limits(Limits::default().portable());
    let mut sink = NullSink;
    let mut replay = Context::new(&source, &mut sink, ctx.env);
    for parsed in source.statements() {
        replay.begin(&parsed);
        // Each statement has succeeded before, in the same state.
        let _ = runner.run_outermost(&mut fresh, parsed, &mut replay);
    }
    fresh.engine.set_limits(limits);
    fresh.engine.set_monitor(monitor);
    // A `load` is now many statements, and `undo` must not take back just a part of it.
    fresh.history.truncate(0);
    state.replace(fresh);
}
