//! Tells a long run of plain facts as one statement, where nobody could tell the difference.
//!
//! The last facts of the run are left to run one by one, so that `undo` can take each back. If
//! anything goes wrong, the whole run is left to do so.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::context::Context;
use super::history::KEPT;
use super::log::Views;
use super::state::{State, check_frames};
use crate::engine::Engine;
use crate::store::{Mention, PREFETCH_BATCH, RelId, Support, Tuple, threshold};
use crate::syntax::ast::Span;
use crate::syntax::{Number, Plain, PlainFact, plain_fact};

/// A run is looked for after this many statements of one kind. A run of facts must go on for as
/// many again.
pub const STREAK: usize = threshold(64, 3);

/// Looks for the runs of one text.
#[derive(Default)]
pub struct BulkTeller {
    /// No run is looked for before this offset, so no part of the text is scanned many times.
    not_before: usize,
}

impl BulkTeller {
    /// Tells the run that starts at the offset `start`, if there is one, and returns where it ends.
    pub fn tell_run(
        &mut self,
        state: &mut State,
        start: usize,
        ctx: &mut Context<'_>,
    ) -> Option<usize> {
        if start < self.not_before
            || ctx.has_exhaustive_hook()
            || !state.assumptions.is_empty()
            || ctx.env.policy.forbids("tell")
            || !state.engine.world().fragile.is_empty()
        {
            return None;
        }
        let text = ctx.source.text();
        let mut ahead = Lookahead {
            text,
            facts: VecDeque::new(),
            read: start,
            given: start,
            slot: None,
            allowed: FxHashSet::default(),
            is_stuck: false,
        };
        if !ahead.read_up_to(KEPT + STREAK) {
            self.not_before = ahead.read;
            return None;
        }
        let before = state.checkpoint();
        let frames = state.engine.words.frame_count();
        state.engine.begin_statement();
        let told =
            state.engine.tell_together(Support::TOLD, |engine, tuple| ahead.next(engine, tuple));
        self.not_before = ahead.read;
        let is_told = matches!(told, Ok(Some(_))) && ahead.given > start && !ahead.is_stuck;
        if !is_told || check_frames(&state.engine, frames).is_err() {
            state.restore(before);
            return None;
        }
        state.log.record_settings(&state.engine);
        let views = Views { is_saved: true, is_reloaded: (!ctx.is_included).then_some(true) };
        state.log.record(ctx.source, Span { start, end: ahead.given }, ctx.version, views);
        // The run has no undo point, so `undo` must not reach the changes before it.
        state.history.clear_above_floor();
        Some(ahead.given)
    }
}

/// The facts ahead of the reader. Invariant: the last `KEPT` of a run are never given out.
struct Lookahead<'a> {
    text: &'a str,
    facts: VecDeque<PlainFact<'a>>,
    /// Where the last fact that was read ends.
    read: usize,
    /// Where the last fact that was given ends.
    given: usize,
    /// The name, relation and arity of the last fact that was given.
    slot: Option<(&'a str, RelId, usize)>,
    /// The relations that the engine has agreed to take.
    allowed: FxHashSet<RelId>,
    /// A fact has the wrong number of arguments, or lies outside a closed set.
    is_stuck: bool,
}

impl<'a> Lookahead<'a> {
    /// Reads until `count` facts are waiting. Returns false if the run is not that long.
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
            let args = self
                .facts
                .range(..self.facts.len().saturating_sub(KEPT))
                .flat_map(|fact| &fact.args);
            engine.words.prefetch(
                args.filter_map(|arg| if let Plain::Name(name) = arg { Some(*name) } else { None }),
            );
        }
        let PlainFact { slot, args, span } =
            (self.facts.len() > KEPT).then(|| self.facts.pop_front())??;
        if self.slot.is_none_or(|(name, ..)| name != slot) {
            self.slot = engine
                .compiler()
                .plain_slot(slot, args.len())
                .map(|id| (slot, id.positive(), args.len()));
            self.is_stuck = self.slot.is_none();
            // The run ends before a fact that must be told alone.
            let (_, rel, _) = self.slot?;
            (!self.allowed.insert(rel) || engine.can_tell_together(rel)).then_some(())?;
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
