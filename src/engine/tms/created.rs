//! The record of the frames that the engine has created, for descriptions and as arbitrary members.

use crate::store::{Mention, RelId, Tuple, UndoMultimap, Val, Vocabulary, undoable};

/// The greatest depth of a frame that a rule creates. Its depth is one more than that of the
/// deepest frame that it is described by.
pub const MAX_DEPTH: u32 = 3;

undoable! {
    /// The created frames of a world, and the existential requests that they were made for.
    pub struct Created as CreatedMark {
        /// The number in the name of each frame, in the order of creation.
        numbers: Vec<u64>,
        depths: UndoMultimap<Val, u32>,
        /// The inputs and frames of each granted request, by the hash of its inputs. A request that
        /// is withdrawn and comes back gets the frames that it had.
        by_request: UndoMultimap<u64, (RelId, Tuple)>,
        /// The requests that were too deep, of which the user has been warned.
        refused: UndoMultimap<u64, ()>,
    }
}

impl Created {
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    pub fn contains(&self, frame: Val) -> bool {
        self.depths.last(frame).is_some()
    }

    /// Returns the greatest depth among these frames. A frame that was told has depth 0.
    pub fn depth_of(&self, frames: &[Val]) -> u32 {
        frames.iter().filter_map(|&frame| self.depths.last(frame)).copied().max().unwrap_or(0)
    }

    /// Creates a frame named `_1`, `_2` and so on, skipping the names that the user has stated.
    pub fn create(&mut self, words: &mut Vocabulary, depth: u32) -> Val {
        let mut number = self.numbers.last().map_or(1, |last| last + 1);
        while words.find_name(&format!("_{number}")).is_some_and(|taken| words.is_stated(taken)) {
            number += 1;
        }
        let frame = words.name(&format!("_{number}"), Mention::Asked);
        self.numbers.push(number);
        self.depths.push(frame, depth);
        frame
    }

    /// Records that a request was too deep. Returns true the first time.
    pub fn refuse(&mut self, rel: RelId, inputs: &[Val]) -> bool {
        self.refused.push_new(rel.hash_all(inputs), ())
    }

    /// Returns the inputs of a request and then the frames that it was given, if it has been
    /// granted before.
    pub fn granted_for(&self, rel: RelId, inputs: &[Val]) -> Option<&Tuple> {
        let mut earlier = self.by_request.get(rel.hash_all(inputs)).iter();
        earlier
            .find(|(its_rel, tuple)| *its_rel == rel && tuple.starts_with(inputs))
            .map(|(_, tuple)| tuple)
    }

    /// Records the frames that a request was given. `tuple` has its inputs, and then those frames.
    pub fn record_grant(&mut self, rel: RelId, inputs: &[Val], tuple: Tuple) {
        self.by_request.push(rel.hash_all(inputs), (rel, tuple));
    }
}
