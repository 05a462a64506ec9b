//! Runs one statement atomically: it is either logged, or taken back whole.
//!
//! This module knows a statement only by its `Effects`, and leaves the work itself to `commands`.

use std::ops::ControlFlow::{self, Continue};

use super::checkpoint::Checkpoint;
use super::context::Context;
use super::failure::{Executed, Failure};
use super::loader::Loader;
use super::log::Views;
use super::outcome::{Change, Outcome};
use super::runner::Runner;
use super::sink::{Action, NullSink, Position};
use super::state::{State, check_frames};
use super::{commands, consultation, errors, faults, revision, trace};
use crate::engine::{Consult, Engine, Halt, Limit, MAX_DEPTH, Replier, Run};
use crate::explain::Namer;
use crate::syntax::ast::{Effect, Effects, FileAccess, Saved, Statement, Undoable};
use crate::syntax::{Code, Parsed, Remark};

/// This many names may have been only asked about, before a prepared question drops its new ones.
const MOST_IDLE_FRAMES: usize = 100_000;

/// Runs one statement. If it succeeds it is logged, and if it fails it is taken back.
pub fn run_statement(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    parsed: Parsed<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let statement = parsed.statement.without_quietly();
    let effects = statement.effects();
    ctx.is_quiet = matches!(parsed.statement, Statement::Quietly(_));
    parsed.warnings.into_iter().for_each(|warning| ctx.warn(warning));
    if state.engine.is_cancelled() {
        return Err(Box::new(Halt::Interrupted).into());
    }
    ctx.env.policy.check_command(effects)?;
    if state.is_damaged && !matches!(effects.commands, ["save" | "reload" | "reset"]) {
        return Err(damaged());
    }

    let before = state.checkpoint();
    let resets = loader.resets();
    let frames = state.engine.words.frame_count();
    let rows = state.engine.world().store.facts.ranks();
    let stored_replies = state.engine.replies.stored;
    let result = run_with_replies(
        state,
        loader,
        runner,
        statement,
        (!effects.goes_back).then_some(&before),
        ctx,
    );
    let result = result.and_then(|outcome| {
        if !effects.goes_back {
            check_frames(&state.engine, frames)?;
            check_resources(&state.engine, effects, rows)?;
        }
        Ok(outcome)
    });
    // Errors, replies and traces name things that a rollback removes, so they are put in words
    // first.
    let result = result.map_err(|failure| errors::place(state, failure, ctx));
    let result = report_side_output(state, ctx)
        .continue_value()
        .map_or(Err(Failure::OutputClosed), |()| result);

    if result.is_ok() {
        record(state, effects, &before, ctx);
        let is_undoable = match effects.undoable {
            Undoable::No => false,
            Undoable::Yes => true,
            Undoable::IfReplied => state.engine.replies.stored > stored_replies,
        };
        if is_undoable && before.depth == 0 && resets == loader.resets() {
            state.history.push(before, ctx);
        } else if ctx.instance.is_some() && has_left_only_names(state, frames, &before) {
            loader.restore(state, resets, before);
        }
    } else if !effects.goes_back {
        loader.restore(state, resets, before);
    }
    if effects.kind != Effect::Replies {
        state.consultation.end_statement(&state.engine);
    }
    match result {
        _ if !ctx.is_quiet => result,
        // An earlier release may have missed the cycle, and the base that it saved must still
        // open.
        Err(Failure::Placed(error))
            if error.code == Code::Unstratified && matches!(statement, Statement::Ask(_)) =>
        {
            let views = Views { is_saved: false, is_reloaded: (!ctx.is_included).then_some(true) };
            state.log.record(ctx.source, ctx.span, ctx.version, views);
            Ok(Outcome::done(Change::Setting))
        }
        _ => result.map(|_| Outcome::done(Change::Setting)),
    }
}

#[cold]
fn damaged() -> Failure {
    Remark::new("a callback has panicked, and did so again while the knowledge base was rebuilt")
        .help("`save` still writes all that was told; `reload` tries again, and `reset` starts afresh")
        .error(Code::Unsupported)
        .into()
}

/// Whether a prepared statement has left nothing but new names, in a base that has many such.
///
/// A server may be asked about any number of strangers. Going back makes finished goals run again,
/// so it is not done while their names take little room.
fn has_left_only_names(state: &State, frames: usize, before: &Checkpoint) -> bool {
    let words = &state.engine.words;
    let most = MOST_IDLE_FRAMES.min(state.engine.limits().get(Limit::Frames) / 4);
    words.frame_count() > frames
        && words.unstated_count() > most
        && !state.log.mark().has_saved_since(before.log)
}

/// Runs a statement until it needs no more replies.
///
/// The engine halts when it needs one, or when one breaks a constraint. The statement then goes
/// back to `start`, and runs again.
#[inline]
fn run_with_replies(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    statement: &Statement<'_>,
    start: Option<&Checkpoint>,
    ctx: &mut Context<'_>,
) -> Executed {
    let resets = loader.resets();
    let replies = state.engine.replies.given().len();
    loop {
        state.engine.begin_statement();
        if state.engine.is_cancelled() {
            return Err(Box::new(Halt::Interrupted).into());
        }
        let is_interactive = state.engine.world().store.profiles.has_askables() && ctx.has_user();
        state.engine.replies.consult = match is_interactive {
            _ if ctx.is_quiet => Consult::Nobody,
            true => Consult::User,
            false => Consult::Prepared,
        };
        let mut result = match ctx.sink.hook().is_some() && !ctx.is_repeated {
            false => commands::execute(state, loader, runner, statement, ctx),
            true => execute_under_hook(state, loader, runner, statement, ctx),
        };
        if result.is_ok()
            && let Err(failure) =
                revision::after_statement(state, statement, commands::run_steps, ctx)
        {
            result = Err(failure);
        }
        let Err(Failure::Halted(halt)) = &result else { return result };
        let offence = consultation::offence(&mut state.engine, halt, replies, Replier::User);
        if offence.is_none() && !matches!(**halt, Halt::Ask(_)) {
            return result.map_err(|failure| blame_prepared_reply(state, failure, replies, ctx));
        }
        if let Some(start) = start {
            loader.undo_resets(state, resets);
            state.go_back(start);
            state.log.restart_statement(start.log);
        }
        state.engine.take_trace();
        if let Some(offence) = offence {
            state.consultation.ask_again(&mut state.engine, offence, ctx)?;
        } else if let Halt::Ask(request) = &**halt {
            state.consultation.ask(&mut state.engine, request, ctx)?;
        }
        ctx.is_repeated = true;
    }
}

/// Has an error name the prepared reply that breaks a constraint, if one from `since` on does.
#[cold]
fn blame_prepared_reply(
    state: &mut State,
    failure: Failure,
    since: usize,
    ctx: &Context<'_>,
) -> Failure {
    let Failure::Halted(halt) = &failure else { return failure };
    let Some(offence) = consultation::offence(&mut state.engine, halt, since, Replier::Prepared)
    else {
        return failure;
    };
    let mut placed = errors::place(state, failure, ctx);
    if let Failure::Placed(error) = &mut placed {
        error.notice.help = vec![offence.advice(&state.engine)];
    }
    placed
}

/// Does with a statement what the sink's hook chooses.
#[cold]
fn execute_under_hook(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    statement: &Statement<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let position = Position {
        source: ctx.source,
        span: ctx.span,
        is_included: ctx.is_included,
        is_quiet: ctx.is_quiet,
    };
    let action = ctx
        .sink
        .hook()
        .map_or(Ok(Action::Run), |hook| hook.before(statement, &position, &mut state.engine))?;
    let skipped = || Ok(Outcome::done(Change::Setting));
    let result = match action {
        Action::Run => commands::execute(state, loader, runner, statement, ctx),
        Action::Try => {
            let mut sink = NullSink;
            let mut silent =
                Context { span: position.span, ..ctx.redirected(position.source, &mut sink) };
            commands::execute(state, loader, runner, statement, &mut silent).or_else(|_| skipped())
        }
        Action::Skip => skipped(),
        Action::SkipAsChange => {
            let before = state.checkpoint();
            state.history.push(before, ctx);
            skipped()
        }
    };
    if let Some(hook) = ctx.sink.hook() {
        hook.after(statement, result.is_ok());
    }
    result
}

/// Adds a statement that has succeeded to the views of the log that its effects call for.
#[inline]
fn record(state: &mut State, effects: &Effects, before: &Checkpoint, ctx: &Context<'_>) {
    let State { engine, log, .. } = state;
    let has_replies = log.record_settings(engine) || before.earlier_replies < before.replies;
    let is_saved = match effects.saved {
        Saved::Never => false,
        Saved::Always | Saved::Quietly => true,
        // A quiet question is always kept, so that saving again gives all of the file that was
        // loaded.
        Saved::QuietlyIfItTaught => {
            ctx.is_quiet
                || has_replies
                || before.depth > 0
                || before.world != engine.mark()
                || before.slots != engine.words.slot_count()
        }
    };
    // A program may ask without end, so its questions that taught nothing are not kept at all.
    if !is_saved && ctx.instance.is_some() {
        return log.close();
    }
    let views = Views { is_saved, is_reloaded: (!ctx.is_included).then_some(effects.is_reloaded) };
    let (source, span) = ctx.as_logged();
    let given = engine.replies.given().get(before.replies..).unwrap_or_default();
    let is_idle = matches!(effects.saved, Saved::QuietlyIfItTaught) && !is_saved;
    if is_idle && views.is_reloaded == Some(true) {
        log.record_idle(&source, span, ctx.version);
    } else if given.iter().all(|given| given.facts.is_empty()) || views.is_reloaded != Some(true) {
        log.record(&source, span, ctx.version, views);
    } else {
        let replied = given.iter().flat_map(|given| &given.facts);
        let replies = replied.map(|(rel, tuple)| Namer(engine).open_fact(*rel, tuple)).collect();
        log.record_with_replies(&source, span, ctx.version, views, replies);
    }
}

/// Gives what a statement has to say besides its outcome: warnings from the engine, replies and the
/// trace.
#[inline]
fn report_side_output(state: &mut State, ctx: &mut Context<'_>) -> ControlFlow<()> {
    if state.engine.take_too_deep() {
        let remark = Remark::new(format!(
            "a rule would create frames for ever, so it stops at depth {MAX_DEPTH}"
        ));
        let notice =
            ctx.notice(remark.help("tell more of the frames that you need, or bound the rule"));
        ctx.sink.warning(notice);
    }
    if let Some(unordered) = state.engine.take_unordered().filter(|_| !ctx.is_quiet) {
        let notice = ctx.notice(faults::unordered(unordered));
        ctx.sink.warning(notice);
    }
    state.consultation.report(&state.engine, ctx)?;
    trace::take_report(&mut state.engine).map_or(Continue(()), |trace| ctx.sink.outcome(trace))
}

/// Holds a statement that has ended to the limits on time and memory. `rows` were stored before it.
#[inline]
fn check_resources(engine: &Engine, effects: &Effects, rows: usize) -> Run {
    // Some work, such as the `decide` behind a `why`, treats being stopped as finding nothing.
    // A statement that has written its file cannot be taken back, so it is let stand.
    let can_go_back = effects.file != FileAccess::Writes;
    if engine.has_overrun() || can_go_back && engine.is_cancelled() {
        return Halt::Interrupted.stop();
    }
    let has_grown = engine.world().store.facts.ranks() > rows && can_go_back;
    if has_grown { engine.check_growth() } else { Ok(()) }
}
