//! Tells or retracts the facts that a program supplies as values, all as one change.
//!
//! The facts go to the engine as they are. They are also written out, one statement to a line, and
//! that text is what the log keeps and where an error is marked.

use std::fmt::Write;

use super::{retract, tell};
use crate::explain::{Fact, Value};
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::{Change, Done, Outcome};
use crate::session::source::MAX_FILE;
use crate::session::state::State;
use crate::store::PREFETCH_BATCH;
use crate::syntax::ast::{Literal, Retraction, Span, Step, Supplied};
use crate::syntax::{Code, Remark};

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

pub fn supplied(state: &mut State, change: Supplied, ctx: &mut Context<'_>) -> Executed {
    let text = ctx.source.text();
    if text.len() as u64 > MAX_FILE {
        let remark = Remark::new("written out, these facts would take over 1 GiB");
        return Err(remark.help("pass them in several calls").error(Code::Limit).into());
    }
    let before = state.engine.visible_facts();
    let (mut count, mut stays) = (0, false);
    let (mut start, mut line_ends) = (0, memchr::memchr_iter(b'\n', text.as_bytes()));
    for chunk in ctx.supplied.chunks(PREFETCH_BATCH) {
        state.engine.report_rows(0)?;
        let args = chunk.iter().flat_map(|fact| &fact.args);
        let names = args.filter_map(|it| if let Value::Name(it) = it { Some(&**it) } else { None });
        state.engine.words.prefetch(names);
        for (fact, end) in chunk.iter().zip(&mut line_ends) {
            ctx.span = Span { start: std::mem::replace(&mut start, end + 1), end };
            if !is_passed_over(change, fact) {
                let (changed, it_stays) = apply(state, change, fact.to_syntax(ctx.span)?, ctx)?;
                (count, stays) = (count + changed, stays || it_stays);
            }
        }
    }
    ctx.span = Span { start: 0, end: text.trim_end().len() };
    let after = state.engine.visible_facts();
    Ok(Outcome::done(match change {
        Supplied::Tell => {
            Change::Told { new: count, concluded: after.saturating_sub(before + count) }
        }
        Supplied::Retract => {
            let withdrawn = before.saturating_sub(after + count);
            Change::Retracted { facts: count, rules: 0, withdrawn, stays }
        }
    }))
}

/// Runs the command for one fact. Returns how many facts it stored or took back, and whether a
/// retracted one still follows.
#[inline]
fn apply(
    state: &mut State,
    change: Supplied,
    literal: Literal<'_>,
    ctx: &mut Context<'_>,
) -> Result<(usize, bool), Failure> {
    let outcome = match change {
        Supplied::Tell => tell::tell(&mut state.engine, None, &[Step::Literal(literal)], ctx)?,
        Supplied::Retract => retract::retract(state, &Retraction::Fact(literal), ctx)?,
    };
    Ok(match outcome {
        Outcome::Done(Done(Change::Told { new, .. })) => (new, false),
        Outcome::Done(Done(Change::Retracted { facts, stays, .. })) => (facts, stays),
        _ => unreachable!("a fact is either told or retracted"),
    })
}
