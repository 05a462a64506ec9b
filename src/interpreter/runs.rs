//! A long run of plain facts is told as one statement, where nobody could tell the difference.
//!
//! Its last facts are left to run one by one, so that `undo` has them. If anything goes wrong, the whole run is.

use std::collections::VecDeque;

use super::base::Turn;
use super::history::KEPT;
use super::{Audience, KnowledgeBase, Source};
use crate::engine::Engine;
use crate::store::{Mention, RelId, Support, Tuple, threshold};
use crate::syntax::ast::{Span, Statement};
use crate::syntax::{Number, Plain, PlainFact, Reader, plain_fact};

/// A run is looked for after this many tells, and must go on for as many again.
const STREAK: usize = threshold(64, 3);

/// Counts the tells that have come in a row.
#[derive(Default)]
pub(super) struct Runs {
    streak: usize,
    /// No run is looked for before this place in the text.
    not_before: usize,
}

impl Runs {
    /// For each statement, before it runs. True if a run may follow it.
    #[inline]
    pub fn note(&mut self, statement: Option<&Statement<'_>>) -> bool {
        self.streak = if let Some(Statement::Tell { .. }) = statement { self.streak + 1 } else { 0 };
        self.streak >= STREAK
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
        let PlainFact { slot, args, span } = self.read_up_to(KEPT + 1).then(|| self.facts.pop_front())??;
        if self.slot.is_none_or(|(name, ..)| name != slot) {
            self.slot = engine.plain_slot(slot, args.len()).map(|id| (slot, id.positive(), args.len()));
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
        self.is_stuck = arity != args.len() || engine.check_tuple(rel, tuple).is_err();
        self.given = span.end;
        (!self.is_stuck).then_some(rel)
    }
}

impl KnowledgeBase {
    /// Tells the run that the reader has come to, if there is one, and moves the reader past it.
    pub(super) fn tell_run(
        &mut self,
        runs: &mut Runs,
        source: &Source,
        reader: &mut Reader<'_>,
        audience: &mut dyn Audience,
    ) {
        let (text, start) = (source.text(), reader.offset());
        let is_heard = !self.loads.is_loading() && (audience.hears_of_tells() || self.keeper.is_some());
        if start < runs.not_before
            || is_heard
            || !self.assumptions.is_empty()
            || self.forbids("tell")
            || !self.engine.world.fragile.is_empty()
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
        let turn = Turn::over(source, Span { start, end: ahead.given }, audience);
        self.transcribe(&Statement::Tell { label: None, path: Vec::new() }, &before, &turn);
        if !self.loads.is_loading() {
            self.write_journal(&turn, true, usize::MAX);
        }
        // The changes that are kept must be the last ones.
        self.history.truncate(self.history.floor);
        reader.skip_to(ahead.given);
    }
}
