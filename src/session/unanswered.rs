//! Says that a result rests on questions that have no answer.

use super::context::Context;
use super::failure::Failure;
use super::problem::Notice;
use super::quiet::quietly;
use super::state::State;
use crate::compile::Path;
use crate::engine::{Engine, Run, SignedTuple};
use crate::explain::{Doubts, Namer, doubts_of_goal, doubts_of_path};
use crate::store::{RelId, Val};
use crate::syntax::Remark;

/// The most questions that a sentence names.
const NAMED: usize = 5;
/// The most questions that are listed for a program.
const LISTED: usize = 1000;

/// What is to be said of a proof, or of the lack of one.
#[derive(Default)]
pub struct Caveat {
    pub notes: Vec<String>,
    /// The questions that were answered `unknown`, as literals.
    pub unanswered: Vec<String>,
}

/// Warns if the answers of a path that has just been followed rest on a reply `unknown`.
#[inline]
pub fn warn(state: &mut State, path: &Path, ctx: &mut Context<'_>) -> Result<(), Failure> {
    if !state.engine.replies.has_unknowns() || ctx.is_quiet {
        return Ok(());
    }
    let engine = &mut state.engine;
    let doubts = aside(engine, |engine| doubts_of_path(engine, path))?;
    let Some(words) = of_unknowns(engine, &doubts) else { return Ok(()) };
    state.consultation.report(engine, ctx).continue_value().ok_or(Failure::OutputClosed)?;
    let remark = Remark::new(format!("this result {words}"))
        .help("tell the fact once it is known, and ask again");
    // `Context::warn` would drop this from a statement that is run again with a reply.
    ctx.sink.warning(Notice { unanswered: Some(literals(engine, &doubts)), ..ctx.notice(remark) });
    Ok(())
}

/// Returns what a goal that has just been asked rests on. `why` puts no question, so this counts
/// those that have never been put too.
pub fn caveat(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Caveat {
    if !engine.world().store.profiles.has_askables() {
        return Caveat::default();
    }
    let doubts = aside(engine, |engine| doubts_of_goal(engine, rel, goal))
        .unwrap_or(Doubts { is_cut: true, ..Doubts::default() });
    let unasked = || {
        let (questions, were) = counted(&doubts.unasked, "has", "have")?;
        let named = named(engine, &doubts.unasked);
        Some(format!("rests on {questions} that {were} not been put yet: {named}"))
    };
    let words = of_unknowns(engine, &doubts).or_else(unasked);
    let notes = Vec::from_iter(words.map(|words| format!("This result {words}.")));
    Caveat { notes, unanswered: literals(engine, &doubts) }
}

/// Runs a search, and takes back whatever it has asked.
fn aside(engine: &mut Engine, search: impl FnOnce(&mut Engine) -> Run<Doubts>) -> Run<Doubts> {
    let (mark, stored) = (engine.mark(), engine.replies.stored);
    let doubts = quietly(engine, search);
    engine.rollback(mark);
    engine.replies.stored = stored;
    doubts
}

fn of_unknowns(engine: &Engine, doubts: &Doubts) -> Option<String> {
    let Some((questions, were)) = counted(&doubts.unknown, "was", "were") else {
        let words =
            "may rest on a question that was answered `unknown`; it was too much work to see";
        return (doubts.is_cut && engine.replies.has_unknowns()).then(|| words.into());
    };
    let least = if doubts.is_cut { ", and perhaps on others" } else { "" };
    let named = named(engine, &doubts.unknown);
    Some(format!("rests on {questions} that {were} answered `unknown`{least}: {named}"))
}

fn counted<'w>(
    questions: &[SignedTuple],
    one: &'w str,
    more: &'w str,
) -> Option<(String, &'w str)> {
    match questions.len() {
        0 => None,
        1 => Some(("a question".into(), one)),
        count => Some((format!("{count} questions"), more)),
    }
}

fn named(engine: &Engine, questions: &[SignedTuple]) -> String {
    let name = |(rel, goal): &SignedTuple| {
        let fact = Namer(engine).open_fact(*rel, goal);
        match fact.words() {
            Some(words) if fact.is_open() => words,
            Some(words) => format!("whether {words}"),
            None => format!("`{fact}`"),
        }
    };
    let mut named: Vec<_> = questions.iter().take(NAMED).map(name).collect();
    named
        .extend((questions.len() > NAMED).then(|| format!("and {} more", questions.len() - NAMED)));
    named.join("; ")
}

fn literals(engine: &Engine, doubts: &Doubts) -> Vec<String> {
    doubts.unknown.iter().take(LISTED).map(|(rel, goal)| Namer(engine).goal(*rel, goal)).collect()
}
