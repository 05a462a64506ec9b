//! A long run of plain facts is told as one statement, where nobody could tell the difference.
//!
//! Its last facts are left to run one by one, so that `undo` has them. If anything goes wrong, the whole run is.

use std::collections::VecDeque;

use super::base::Turn;
use super::history::KEPT;
use super::{KnowledgeBase, OutputSink, Source};
use crate::engine::Engine;
use crate::store::{Mention, PREFETCH_BATCH, RelId, Support, Tuple, threshold};
use crate::syntax::ast::{Span, Statement};
use crate::syntax::{Diagnostic, Number, Parsed, Plain, PlainFact, Reader, plain_fact};

/// A run is looked for after this many statements of one kind. One of facts must go on for as many again.
const STREAK: usize = threshold(64, 3);

/// The statements of a text, some of which need not be read in full.
pub(super) struct Statements<'a> {
    source: &'a Source,
    reader: Reader<'a>,
    /// How many tells, and how many asks, have succeeded in a row, and the last of them.
    tells: usize,
    asks: usize,
    last: Span,
    /// No run of facts is looked for before this place in the text.
    not_before: usize,
}

impl<'a> Statements<'a> {
    pub fn of(source: &'a Source) -> Self {
        Self {
            source,
            reader: Reader::new(source.text(), source.ending),
            tells: 0,
            asks: 0,
            last: Span::default(),
            not_before: 0,
        }
    }

    /// The last one has failed.
    pub fn interrupt(&mut self) {
        (self.tells, self.asks) = (0, 0);
    }

    /// It may tell some facts on the way. An `ask` with no steps stands for the base's `form`.
    #[inline]
    pub fn next(
        &mut self,
        base: &mut KnowledgeBase,
        sink: &mut dyn OutputSink,
    ) -> Option<Result<Parsed<'a>, Diagnostic>> {
        let text = self.source.text();
        if self.tells >= STREAK {
            base.tell_run(self, sink);
        }
        if self.asks == 0 {
            base.form = None;
        } else if self.asks.is_multiple_of(STREAK) && base.form.is_none() && !sink.takes_hints() {
            base.take_form_from(&text[self.last.start..self.last.end]);
        }
        if let Some(span) = base.fill_form(text, self.reader.offset()) {
            self.reader.skip_to(span.end);
            return Some(Ok(Parsed { statement: Statement::Ask(Vec::new()), span, warnings: Vec::new() }));
        }
        let parsed = self.reader.next()?;
        (self.tells, self.asks, self.last) = match &parsed {
            Ok(Parsed { statement: Statement::Tell { .. }, span, .. }) => (self.tells + 1, 0, *span),
            Ok(Parsed { statement: Statement::Ask(_), span, .. }) => (0, self.asks + 1, *span),
            _ => (0, 0, self.last),
        };
        Some(parsed)
    }
}

/// The facts ahead, of which the last `KEPT` are never given.
struct Ahead<'a> {
    text: &'a str,
    facts: VecDeque<PlainFact<'a>>,
    read: usize,
    /// Where the last fact that was given ends.
    given: usize,
    slot: Option<(&'a str, RelId, usize)>,
    /// A fact has the wrong number of arguments, or lies outside a closed set.
    is_stuck: bool,
}

impl<'a> Ahead<'a> {
    /// False if there are not so many.
    #[inline]
    fn read_up_to(&mut self, count: usize) -> bool {
        while self.facts.len() < count {
            let Some(fact) = plain_fact(self.text, self.read) else { return false };
            self.read = fact.span.end;
            self.facts.push_back(fact);
        }
        true
    }

    #[inline]
    fn next(&mut self, engine: &mut Engine, tuple: &mut Tuple) -> Option<RelId> {
        if self.facts.len() <= KEPT {
            self.read_up_to(KEPT + PREFETCH_BATCH);
            let args = self.facts.range(..self.facts.len().saturating_sub(KEPT)).flat_map(|fact| &fact.args);
            engine.words.prefetch(args.filter_map(|arg| if let Plain::Name(name) = arg { Some(*name) } else { None }));
        }
        let PlainFact { slot, args, span } = (self.facts.len() > KEPT).then(|| self.facts.pop_front())??;
        if self.slot.is_none_or(|(name, ..)| name != slot) {
            self.slot = engine.compiler().plain_slot(slot, args.len()).map(|id| (slot, id.positive(), args.len()));
            self.is_stuck = self.slot.is_none();
        }
        let (_, rel, arity) = self.slot?;
        tuple.clear();
        for arg in &args {
            tuple.push(match *arg {
                Plain::Name(name) => engine.words.name(name, Mention::Stated),
                Plain::Whole(number) => engine.words.number(Number::Integer(number.into())),
            });
        }
        self.is_stuck = arity != args.len() || engine.schema().check_tuple(rel, tuple).is_err();
        self.given = span.end;
        (!self.is_stuck).then_some(rel)
    }
}

impl KnowledgeBase {
    /// Tells the run that the reader has come to, if there is one, and moves the reader past it.
    fn tell_run(&mut self, runs: &mut Statements<'_>, sink: &mut dyn OutputSink) {
        let source = runs.source;
        let (text, start) = (source.text(), runs.reader.offset());
        let is_heard = !self.loads.is_loading() && (sink.hears_of_tells() || self.keeper.is_some());
        if start < runs.not_before
            || is_heard
            || self.loads.lint.is_some()
            || !self.assumptions.is_empty()
            || self.forbids("tell")
            || !self.engine.world().fragile.is_empty()
        {
            return;
        }
        let mut ahead = Ahead { text, facts: VecDeque::new(), read: start, given: start, slot: None, is_stuck: false };
        if !ahead.read_up_to(KEPT + STREAK) || !self.engine.can_tell_together() {
            // Looking again soon would find the same, and reads all the rules.
            runs.not_before = ahead.read + if ahead.facts.len() < KEPT + STREAK { 0 } else { ahead.read };
            return;
        }
        let (before, frames) = (self.checkpoint(), self.engine.words.frame_count());
        self.engine.begin_statement();
        let told = self.engine.tell_together(Support::TOLD, |engine, tuple| ahead.next(engine, tuple));
        runs.not_before = ahead.read;
        if told.is_err() || ahead.is_stuck || self.check_frames(frames).is_err() {
            return self.restore(before);
        }
        let turn = Turn::over(source, Span { start, end: ahead.given }, sink);
        self.transcribe(&Statement::Tell { label: None, path: Vec::new() }, &before, &turn);
        if !self.loads.is_loading() {
            self.write_journal(&turn, true, usize::MAX);
        }
        // The changes that are kept must be the last ones.
        self.history.truncate(self.history.floor);
        runs.reader.skip_to(ahead.given);
    }
}
