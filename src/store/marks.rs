//! A scratch set of frames, for one walk through a relation.

use rustc_hash::FxHashSet;

use super::{Val, threshold};

/// The frames of each kind that have a bit. The numbers beyond are hashed.
const COVERED: usize = threshold(1 << 26, 128);

#[derive(Default)]
pub struct Marks {
    /// By kind of `Val`.
    bits: [Vec<u64>; 2],
    beyond: FxHashSet<Val>,
}

impl Marks {
    /// False if it was marked already.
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
        self.bits[kind].get(at / 64).map_or_else(|| self.beyond.contains(&val), |word| word >> (at % 64) & 1 == 1)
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

    /// The words from the one with this frame on, as far as there are any.
    #[inline]
    pub(super) fn words_from(&self, val: Val) -> &[u64] {
        let (kind, at) = val.split();
        self.bits[kind].get(at / 64..).unwrap_or_default()
    }

    /// These are all that were marked, so that it costs what the walk did.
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
