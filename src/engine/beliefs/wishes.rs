//! Creates the frames that descriptions ask for, one at a time, when nothing else can run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Spelled;
use super::provisos::starting_with;
use crate::engine::{Engine, Event, Limit, Run};
use crate::store::{FactId, Hidden, Mention, Note, RelId, Row, SlotId, Tuple, UndoMultimap, Val, undoable};

/// A frame that is created from created frames may be this many steps from the told ones.
pub const MAX_DEPTH: u32 = 3;

/// In the order of their rules, whose slots were made in that order, and then of their answers.
pub type ExistentialRequests = BinaryHeap<Reverse<(RelId, Vec<Spelled>, Row)>>;

undoable! {
    pub struct Created as CreatedMark {
        /// The number in each one's name.
        numbers: Vec<u64>,
        depths: UndoMultimap<Val, u32>,
        /// A wish that is withdrawn and comes back gets the frames that it had.
        by_request: UndoMultimap<u64, (RelId, Tuple)>,
        /// The wishes that were too deep, of which the user has been told.
        refused: UndoMultimap<u64, ()>,
    }
}

impl Engine {
    pub(in crate::engine) fn note_request(&mut self, wish: FactId) {
        let store = &self.world.store;
        let key =
            store.facts.tuple(wish).iter().map(|&val| self.words.label(store.coreference.shown(val)).into()).collect();
        self.work.beliefs.wishes.push(Reverse((wish.rel, key, wish.row)));
        self.work.beliefs.busy = true;
    }

    /// When a match is withdrawn, its wish may have none left.
    pub(super) fn renew_request(&mut self, deleted: FactId) {
        let Some(Hidden::Found(key)) = self.words.hidden(deleted.rel.slot()) else { return };
        let (facts, wish) = (&self.world.store.facts, self.words.find_hidden(key).map(SlotId::positive));
        if let Some(wish) = wish.and_then(|wish| facts.find(wish, &facts.tuple(deleted)[..facts[wish].width()])) {
            self.note_request(wish);
        }
    }

    pub fn has_created_frames(&self) -> bool {
        !self.world.created.numbers.is_empty()
    }

    pub fn is_created(&self, frame: Val) -> bool {
        self.world.created.depths.last(frame).is_some()
    }

    pub(in crate::engine) fn depth_of(&self, frames: &[Val]) -> u32 {
        frames.iter().filter_map(|&frame| self.world.created.depths.last(frame)).copied().max().unwrap_or(0)
    }

    /// A new unknown, named `_1`, `_2` and so on, but never as the user has named something.
    pub(in crate::engine) fn create_frame(&mut self, depth: u32) -> Run<Val> {
        let mut number = self.world.created.numbers.last().map_or(1, |last| last + 1);
        while self.words.find_name(&format!("_{number}")).is_some_and(|taken| self.words.is_stated(taken)) {
            number += 1;
        }
        let frame = self.words.name(&format!("_{number}"), Mention::Asked);
        self.world.created.numbers.push(number);
        self.world.created.depths.push(frame, depth);
        self.world.store.coreference.declare(frame);
        self.work.trace.record(|| Event::Created(frame));
        self.work.meter.check(Limit::Frames, self.words.frame_count(), None).map(|()| frame)
    }

    /// Gives descriptions that have come back the frames that they had, which an alternation took away in passing.
    /// True if there were any.
    pub(super) fn restore_created(&mut self) -> Run<bool> {
        let mut any = false;
        for deleted in if self.has_created_frames() { self.missing_deleted() } else { Vec::new() } {
            let facts = &self.world.store.facts;
            let Some(&Note::Made(former)) = facts.note(facts.support(deleted)) else { continue };
            if let Some(wish) = facts.find(former.rel, facts.tuple(former)) {
                let tuple = Tuple::from_slice(facts.tuple(deleted));
                let support = self.world.store.facts.add_note(Note::Made(wish));
                self.store_as_written(deleted.rel, &tuple, support)?;
                any = true;
            }
        }
        Ok(any)
    }

    /// True if it made anything.
    pub(super) fn grant_request(&mut self) -> Run<bool> {
        while let Some(Reverse((rel, _, row))) = self.work.beliefs.wishes.pop() {
            let (wish, Some(&Hidden::Request { found, made, described })) =
                (FactId { rel, row }, self.words.hidden(rel.slot()))
            else {
                continue;
            };
            let (facts, found, made) = (&self.world.store.facts, found.positive(), made.positive());
            let (inputs, width) = (Tuple::from_slice(facts.tuple(wish)), facts[made].width());
            if !facts.is_live(wish) || self.matching(found, &starting_with(&inputs, width)).next().is_some() {
                continue;
            }
            let depth = self.depth_of(&inputs[..described]) + 1;
            if depth > MAX_DEPTH {
                self.memory.too_deep |= self.world.created.refused.push_new(rel.hash_all(&inputs), ());
                continue;
            }
            let mut earlier = self.world.created.by_request.get(rel.hash_all(&inputs)).iter();
            let mut tuple = earlier
                .find(|(its_rel, it)| *its_rel == rel && it.starts_with(&inputs))
                .map_or(inputs.clone(), |it| it.1.clone());
            if tuple.len() < width {
                (tuple.len()..width).try_for_each(|_| self.create_frame(depth).map(|frame| tuple.push(frame)))?;
                self.world.created.by_request.push(rel.hash_all(&inputs), (rel, tuple.clone()));
            }
            self.count_grant(made, &tuple)?;
            let support = self.world.store.facts.add_note(Note::Made(wish));
            self.store_as_written(made, &tuple, support)?;
            return Ok(true);
        }
        Ok(false)
    }
}
