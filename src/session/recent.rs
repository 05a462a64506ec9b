//! What `why` alone and `hint` refer back to.

use super::context::Context;
use super::outcome::socratic::{Exchange, Hint};
use super::prepared::Prepared;
use super::source::Source;
use crate::engine::{Consult, Engine, WorldMark};
use crate::explain::Value;
use crate::syntax::ast::Span;

/// What `why` alone explains.
#[derive(Default)]
pub enum LastAnswer {
    #[default]
    Nothing,
    Decision,
    /// The statement that asked a question. It is parsed again for `why`, so a question costs no
    /// copy.
    Question(Source, Span),
    /// The same for a prepared statement, with its values.
    Prepared(Prepared, Vec<Value>),
    /// The literal that a refutation, or a `consider`, taught.
    Refutation(String),
    /// A hint, with the state of the base in which its argument holds.
    Hint(Box<Hint>, Box<WorldMark>),
    /// The last answer has no one fact to explain. The text says what to type instead.
    Advice(String),
}

/// The latest things that the user was shown.
///
/// No rollback touches it, so whoever reads it must check that it still applies.
#[derive(Default)]
pub struct Recent {
    answer: LastAnswer,
    /// The formula of the last `decide`.
    decided: Option<String>,
    /// The last `ask` that a leading question would have helped.
    unanswered: Option<String>,
    /// The leading question of the last hint, with the level of that hint.
    hinted: Option<(String, usize)>,
}

/// Returns false for the questions that meno puts to itself, and for those of a saved base.
#[inline]
fn is_shown(engine: &Engine, ctx: &Context<'_>) -> bool {
    engine.replies.consult != Consult::Nobody && !ctx.env.is_reloading()
}

impl Recent {
    pub fn answer(&self) -> &LastAnswer {
        &self.answer
    }

    pub fn note_answer(&mut self, engine: &Engine, answer: LastAnswer, ctx: &Context<'_>) {
        if is_shown(engine, ctx) {
            self.answer = answer;
        }
    }

    /// Notes that the running statement has answered a question.
    #[inline]
    pub fn note_question(&mut self, engine: &Engine, ctx: &Context<'_>) {
        if !is_shown(engine, ctx) {
            return;
        }
        match (&mut self.answer, ctx.instance) {
            (LastAnswer::Question(source, span), None) if source.is_same(ctx.source) => {
                *span = ctx.span
            }
            (other, None) => *other = LastAnswer::Question(ctx.source.clone(), ctx.span),
            (LastAnswer::Prepared(last, kept), Some((statement, values)))
                if last.is_same(statement) =>
            {
                // The names are copied into the memory of the previous ones.
                for pair in kept.iter_mut().zip(values) {
                    match pair {
                        (Value::Name(old), Value::Name(new)) => old.clone_from(new),
                        (old, new) => old.clone_from(new),
                    }
                }
            }
            (other, Some((statement, values))) => {
                *other = LastAnswer::Prepared(statement.clone(), values.into())
            }
        }
    }

    pub fn decided(&self) -> Option<&str> {
        self.decided.as_deref()
    }

    pub fn note_decision(&mut self, engine: &Engine, formula: String, ctx: &Context<'_>) {
        self.decided = Some(formula);
        self.note_answer(engine, LastAnswer::Decision, ctx);
    }

    pub fn unanswered(&self) -> Option<&str> {
        self.unanswered.as_deref()
    }

    pub fn note_unanswered(&mut self, statement: String) {
        self.unanswered = Some(statement);
    }

    /// Returns the level for a hint at a question: `first`, or one more than last time if it is the
    /// same.
    pub fn next_hint_level(&mut self, at: &Exchange, first: usize) -> usize {
        let statements = at.question.statements().into_iter().map(|(_, text)| text);
        let question = statements.chain(at.learned.iter().map(ToString::to_string)).collect();
        let level = match &self.hinted {
            Some((last, level)) if *last == question => (level + 1).min(Hint::WITH_ARGUMENT),
            _ => first,
        };
        self.hinted = Some((question, level));
        level
    }
}
