use crate::store::{Mention, RelId, Tuple, UndoMultimap, Val, Vocabulary, undoable};

/// A frame that is created from created frames may be this many steps from the told ones.
pub const MAX_DEPTH: u32 = 3;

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

impl Created {
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    pub fn contains(&self, frame: Val) -> bool {
        self.depths.last(frame).is_some()
    }

    /// The greatest depth among these frames. A frame that was told has depth 0.
    pub fn depth_of(&self, frames: &[Val]) -> u32 {
        frames.iter().filter_map(|&frame| self.depths.last(frame)).copied().max().unwrap_or(0)
    }

    /// Names a new frame `_1`, `_2` and so on, but never as the user has named something.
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

    /// The inputs of a request and then the frames that it was given, if it has been granted before.
    pub fn granted_for(&self, rel: RelId, inputs: &[Val]) -> Option<&Tuple> {
        let mut earlier = self.by_request.get(rel.hash_all(inputs)).iter();
        earlier.find(|(its_rel, tuple)| *its_rel == rel && tuple.starts_with(inputs)).map(|(_, tuple)| tuple)
    }

    pub fn record_grant(&mut self, rel: RelId, inputs: &[Val], tuple: Tuple) {
        self.by_request.push(rel.hash_all(inputs), (rel, tuple));
    }
}
