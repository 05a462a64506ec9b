//! The statements of a text, with fast paths for long runs of facts and of questions.

use super::bulk::{BulkTeller, STREAK};
use super::cached_question::CachedQuestion;
use super::context::Context;
use super::source::Source;
use super::state::State;
use crate::syntax::ast::{Question, Span, Statement};
use crate::syntax::{Diagnostic, Parsed, Reader};

/// Reads a text a statement at a time.
pub struct Stream<'a> {
    text: &'a str,
    reader: Reader<'a>,
    /// How many tells have succeeded in a row.
    tells: usize,
    /// How many asks have succeeded with nothing but tells between them.
    asks: usize,
    /// The last of those asks.
    last_ask: Span,
    /// It is `None` if each tell must run by itself.
    bulk: Option<BulkTeller>,
}

impl<'a> Stream<'a> {
    pub fn new(source: &'a Source, allows_bulk: bool) -> Self {
        let text = source.text();
        let bulk = allows_bulk.then(BulkTeller::default);
        Self {
            text,
            reader: source.statements(),
            tells: 0,
            asks: 0,
            last_ask: Span::default(),
            bulk,
        }
    }

    /// Ends any run, because the last statement failed.
    pub fn note_failure(&mut self) {
        self.tells = 0;
        self.asks = 0;
    }

    /// Returns the next statement. It may first tell a run of facts, and skip past them.
    ///
    /// An `ask` without steps stands for the context's cached question.
    #[inline]
    pub fn next(
        &mut self,
        state: &mut State,
        ctx: &mut Context<'_>,
    ) -> Option<Result<Parsed<'a>, Diagnostic>> {
        if self.tells >= STREAK
            && let Some(bulk) = &mut self.bulk
            && let Some(end) = bulk.tell_run(state, self.reader.offset(), ctx)
        {
            self.reader.skip_to(end);
        }
        if self.asks == 0 {
            ctx.cached_question = None;
        } else if self.asks.is_multiple_of(STREAK)
            && self.tells == 0
            && ctx.cached_question.is_none()
            && !ctx.sink.takes_hints()
            && !ctx.has_exhaustive_hook()
        {
            let is_plain =
                state.assumptions.is_empty() && !state.engine.world().store.profiles.has_askables();
            let last = &self.text[self.last_ask.start..self.last_ask.end];
            ctx.cached_question = is_plain
                .then(|| CachedQuestion::of(&mut state.engine, last, self.reader.version()))
                .flatten()
                .map(Box::new);
        }
        if let Some(question) = &mut ctx.cached_question
            && let Some(span) = question.fill(&mut state.engine, self.text, self.reader.offset())
        {
            self.reader.skip_to(span.end);
            self.tells = 0;
            return Some(Ok(Parsed {
                statement: Statement::Ask(Question::default()),
                span,
                version: self.reader.version(),
                warnings: Vec::new(),
            }));
        }
        let parsed = self.reader.next()?;
        (self.tells, self.asks, self.last_ask) = match &parsed {
            Ok(Parsed { statement: Statement::Tell { .. }, .. }) => {
                (self.tells + 1, self.asks, self.last_ask)
            }
            Ok(Parsed { statement: Statement::Ask(_), span, .. }) => (0, self.asks + 1, *span),
            _ => (0, 0, self.last_ask),
        };
        ctx.cached_question.take_if(|_| self.tells == 0);
        Some(parsed)
    }
}
