//! `reload`, which builds the base afresh from the log, and so reads its files again.

use std::ops::ControlFlow::{self, Continue};

use crate::compile;
use crate::engine::Engine;
use crate::explain::{Fact, Value};
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::log::Passage;
use crate::session::outcome::{Change, Outcome};
use crate::session::problem::{Error, Notice};
use crate::session::runner::Runner;
use crate::session::sink::OutputSink;
use crate::session::source::Source;
use crate::session::state::State;
use crate::store::OwnedLabel;
use crate::syntax::ast::{FileAccess, Span, Statement};
use crate::syntax::{Code, Ending, Number, Reader, Remark, TokenKind, tokens};

/// Passes on only the warning that a replaced file was copied.
struct BackupsOnly<'a>(&'a mut dyn OutputSink);

impl OutputSink for BackupsOnly<'_> {
    fn outcome(&mut self, _: Outcome) -> ControlFlow<()> {
        Continue(())
    }

    fn warning(&mut self, _: Notice) {}

    fn backup(&mut self, warning: Notice) {
        self.0.backup(warning);
    }

    fn error(&mut self, _: Error) -> ControlFlow<()> {
        Continue(())
    }
}

/// Builds a new state, and swaps it in only if every file loads and no limit is passed.
pub fn reload(state: &mut State, runner: &dyn Runner, ctx: &mut Context<'_>) -> Executed {
    if ctx.is_included {
        let remark = Remark::new("a loaded file cannot `reload`")
            .help("type `reload` at the prompt, after the `load`");
        return Err(remark.error(Code::Unsupported).into());
    }
    let mut fresh = state.emptied();
    let mut env = ctx.env.for_reload();
    let tracing = fresh.engine.set_tracing(false);
    let prepared_replies = std::mem::take(&mut fresh.engine.replies.prepared);
    let mut files = 0;
    let mut dropped = Vec::new();
    let mut doubtful = Vec::new();
    for Passage { source, span, version, replies } in state.log.passages() {
        replies.iter().for_each(|fact| prepare_reply(&mut fresh.engine, fact));
        let source = source.part(span).in_format(version);
        let mut sink = BackupsOnly(ctx.sink);
        let mut replay = Context::new(&source, &mut sink, &mut env);
        files += run_passage(&mut fresh, runner, &mut dropped, &mut replay)?;
        fresh.engine.replies.prepared.clear();
        if fresh.assumptions.is_empty() {
            // The edited rules may no longer ask for a reply, but it was told and must stay.
            dropped.extend(
                replies.iter().filter_map(|fact| tell_reply(&mut fresh, runner, fact, &mut replay)),
            );
        }
        doubtful.extend(created_frame_warning(&state.engine, &source));
    }
    for mut notice in dropped {
        notice.message = format!("this no longer works, and is dropped: {}", notice.message);
        ctx.sink.warning(Notice { help: Vec::new(), proof: None, ..notice });
    }
    doubtful.into_iter().for_each(|notice| ctx.sink.warning(notice));
    fresh.engine.set_tracing(tracing);
    fresh.engine.replies.prepared = prepared_replies;
    // An edited file may want to know something new, which nobody has been asked yet.
    fresh.engine.replies.forget_unknowns();
    ctx.env.spelling = env.spelling;
    state.replace(fresh);
    let (facts, rules) = state.sizes();
    Ok(Outcome::done(Change::Reloaded { files, facts, rules }))
}

/// Runs the text of a context again, and returns how many of its statements read a file.
///
/// A statement that no longer works is added to `dropped`, unless it must fail the whole `reload`.
fn run_passage(
    state: &mut State,
    runner: &dyn Runner,
    dropped: &mut Vec<Notice>,
    ctx: &mut Context<'_>,
) -> Result<usize, Failure> {
    let (mut files, mut has_undo_point) = (0, false);
    for parsed in ctx.source.statements() {
        let reads_file = parsed
            .as_ref()
            .is_ok_and(|parsed| parsed.statement.effects().file == FileAccess::Reads);
        files += usize::from(reads_file);
        ctx.begin(&parsed);
        let result = runner.run_outermost(state, parsed, ctx);
        if ctx.source.is_one_change()
            && result.is_ok()
            && std::mem::replace(&mut has_undo_point, true)
        {
            state.history.truncate(state.history.len() - 1);
        }
        match result {
            Err(Some(mut error)) if reads_file || error.code == Code::Limit => {
                error
                    .notice
                    .notes
                    .push("the knowledge base is as it was before the `reload`".into());
                return Err(Failure::Placed(error));
            }
            Err(Some(error)) => dropped.push(*error.notice),
            _ => {}
        }
    }
    Ok(files)
}

/// Has the engine give this reply if a rule asks for it.
fn prepare_reply(engine: &mut Engine, fact: &Fact) {
    let args = fact.args.iter().map(|value| match *value {
        Value::Missing => None,
        Value::Name(ref name) => Some(OwnedLabel::Name(name.clone())),
        Value::Term(ref text) => Some(OwnedLabel::Term(text.clone())),
        Value::Integer(integer) => Some(OwnedLabel::Number(Number::Integer(integer))),
        Value::Decimal(decimal) => Some(OwnedLabel::Number(Number::Decimal(decimal))),
    });
    engine.replies.prepare(fact.slot.clone(), fact.sign, args.collect());
}

/// Tells the fact of a reply, unless it has been told. Returns the error if that fails.
fn tell_reply(
    state: &mut State,
    runner: &dyn Runner,
    fact: &Fact,
    ctx: &mut Context<'_>,
) -> Option<Notice> {
    let source = Source::generated((!fact.is_open()).then(|| fact.to_string())?);
    let parsed = Reader::new(source.text(), Ending::Optional).next()?;
    if parsed.as_ref().is_ok_and(|parsed| is_told(&mut state.engine, &parsed.statement)) {
        return None;
    }
    let mut ctx = Context::new(&source, ctx.sink, ctx.env);
    ctx.begin(&parsed);
    runner.run_outermost(state, parsed, &mut ctx).err().flatten().map(|error| *error.notice)
}

/// Whether a statement tells one fact, which has been told already.
fn is_told(engine: &mut Engine, statement: &Statement<'_>) -> bool {
    let Statement::Tell { path, .. } = statement else { return false };
    let Some(Ok((rel, tuple))) = compile::lower_plain_fact(&mut engine.compiler(), path) else {
        return false;
    };
    let facts = &engine.world().store.facts;
    facts.find(rel, &tuple).is_some_and(|fact| facts.is_told(fact))
}

/// Warns of the first name in a text that is that of a frame which the old engine created.
fn created_frame_warning(engine: &Engine, source: &Source) -> Option<Notice> {
    if engine.world().created.is_empty() {
        return None;
    }
    let is_created = |&(kind, span): &(TokenKind, Span)| {
        let name = &source.text()[span.start..span.end];
        kind == TokenKind::Name
            && engine.words.find_name(name).is_some_and(|it| engine.world().created.contains(it))
    };
    let (_, span) = tokens(source.text()).into_iter().find(is_created)?;
    let remark = Remark::new("created frames are numbered afresh, so this may now be another one")
        .at(span, "");
    Some(source.notice(remark.help("reach it by a path instead, as in `rich(loves of Al)`"), span))
}
