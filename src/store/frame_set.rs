//! A reusable set of frames, which records those visited by one traversal of a relation.

use rustc_hash::FxHashSet;

use super::{Val, threshold};

/// For each kind of `Val`, this many values are marked by a bit. Those beyond go in a hash set.
const COVERED: usize = threshold(1 << 26, 128);

/// A set of frames that is quick to test, and can be cleared in time proportional to its size.
#[derive(Default)]
pub struct FrameSet {
    /// One bit set for each kind of `Val`.
    bits: [Vec<u64>; 2],
    beyond: FxHashSet<Val>,
}

impl FrameSet {
    /// Marks a frame. Returns false if it was marked already.
    #[inline(always)]
    pub fn insert(&mut self, val: Val) -> bool {
        let (kind, at) = val.split();
        let Some(word) = self.bits[kind].get_mut(at / 64) else { return self.insert_beyond(val) };
        let is_new = *word >> (at % 64) & 1 == 0;
        *word |= 1 << (at % 64);
        is_new
    }

    #[inline(always)]
    pub fn contains(&self, val: Val) -> bool {
        let (kind, at) = val.split();
        self.bits[kind].get(at / 64).map_or_else(
            || at >= COVERED && self.beyond.contains(&val),
            |word| word >> (at % 64) & 1 == 1,
        )
    }

    #[cold]
    fn insert_beyond(&mut self, val: Val) -> bool {
        let (kind, at) = val.split();
        if at >= COVERED {
            return self.beyond.insert(val);
        }
        self.bits[kind].resize(at / 64 + 1, 0);
        self.insert(val)
    }

    /// Returns the words of the bit set, starting with the word that holds this frame's bit.
    #[inline]
    pub(super) fn words_from(&self, val: Val) -> &[u64] {
        let (kind, at) = val.split();
        self.bits[kind].get(at / 64..).unwrap_or_default()
    }

    /// Empties the set. The caller passes every frame that it marked, so that clearing costs no
    /// more than the traversal did.
    #[inline]
    pub fn clear(&mut self, marked: impl Iterator<Item = Val>) {
        for (kind, at) in marked.map(Val::split) {
            self.bits[kind].get_mut(at / 64).into_iter().for_each(|word| *word = 0);
        }
        if !self.beyond.is_empty() {
            self.beyond = FxHashSet::default();
        }
    }
}
