//! The values of one large frame-slot, as a set that is quick to test.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::index::group::{Entry, GAP};
use super::{FrameSet, Row, Val, threshold};

/// A bit set is used only if it needs at most this many words for each value.
const SLACK: usize = threshold(2, 1);

/// The set of values of a frame-slot.
///
/// Where the values lie close together it is a bit set, since a join mostly asks whether a
/// conclusion is stored already. A hash table gives the row of each value, and also replaces the
/// bit set where that would be too large. The table is built on first use.
///
/// The parameter `all` of each method is the whole frame-slot, including its gaps.
#[derive(Default)]
pub struct ValueSet {
    rows: OnceLock<FxHashMap<Val, Row>>,
    /// Invariant: this either has a bit for every value of the frame-slot, or is empty.
    bits: Vec<u64>,
    /// The number of the word at which `bits` starts, counted over the whole range of values.
    first: usize,
}

fn place(value: Val) -> (usize, u64) {
    (value.bits() as usize / 64, 1 << (value.bits() % 64))
}

fn present(all: &[Entry]) -> impl Iterator<Item = &Entry> + Clone {
    all.iter().filter(|entry| entry.value != GAP)
}

impl ValueSet {
    /// Chooses again between a bit set and a hash table. A bit set gets spare room at both ends, so
    /// that a range that keeps widening is seldom rebuilt.
    pub fn refit(&mut self, all: &[Entry]) {
        let words = present(all).map(|entry| place(entry.value).0);
        let (low, high) =
            words.fold((usize::MAX, 0), |(low, high), word| (low.min(word), high.max(word)));
        let span = (high + 1).saturating_sub(low);
        self.bits = Vec::new();
        if span == 0 || span > SLACK * all.len() {
            return;
        }
        // The spare room must not reach into the other kind of `Val`, so that these words line up
        // with those of `FrameSet`.
        let words_below = Val::from_bits(low as u32 * 64).split().1 / 64;
        self.first = low - (span / 4).min(words_below);
        self.bits.resize(high + 1 + span / 4 - self.first, 0);
        for (word, bit) in present(all).map(|entry| place(entry.value)) {
            self.bits[word - self.first] |= bit;
        }
    }

    /// Whether the set has no bits, and relies on the hash table alone.
    pub fn is_hashed(&self) -> bool {
        self.bits.is_empty()
    }

    fn rows(&self, all: &[Entry]) -> &FxHashMap<Val, Row> {
        self.rows.get_or_init(|| {
            let mut rows = FxHashMap::with_capacity_and_hasher(2 * all.len(), Default::default());
            rows.extend(present(all).map(|entry| (entry.value, entry.row)));
            rows
        })
    }

    /// Adds an entry, which `all` must hold already.
    #[inline]
    pub fn insert(&mut self, entry: Entry, all: &[Entry]) {
        if let Some(rows) = self.rows.get_mut() {
            rows.insert(entry.value, entry.row);
        }
        let (word, bit) = place(entry.value);
        if let Some(word) = self.bits.get_mut(word.wrapping_sub(self.first)) {
            *word |= bit;
        } else if !self.is_hashed() {
            self.refit(all);
        }
    }

    pub fn remove(&mut self, value: Val) {
        if let Some(rows) = self.rows.get_mut() {
            rows.remove(&value);
        }
        let (word, bit) = place(value);
        if let Some(word) = self.bits.get_mut(word.wrapping_sub(self.first)) {
            *word &= !bit;
        }
    }

    #[inline]
    pub fn contains(&self, value: Val, all: &[Entry]) -> bool {
        let (word, bit) = place(value);
        match self.bits.get(word.wrapping_sub(self.first)) {
            Some(word) => word & bit != 0,
            None => self.is_hashed() && self.rows(all).contains_key(&value),
        }
    }

    #[inline]
    pub fn row(&self, value: Val, all: &[Entry]) -> Option<Row> {
        (self.is_hashed() || self.contains(value, all))
            .then(|| self.rows(all).get(&value).copied())?
    }

    #[inline]
    pub fn is_marked_by_bits(&self, marks: &FrameSet) -> bool {
        let marked = marks.words_from(Val::from_bits(self.first as u32 * 64));
        let (both, beyond) = self.bits.split_at(self.bits.len().min(marked.len()));
        let missing =
            both.iter().zip(marked).fold(0, |missing, (ours, theirs)| missing | ours & !theirs);
        !self.is_hashed() && missing == 0 && beyond.iter().all(|&word| word == 0)
    }

    /// Whether `other` has all the values of this set. Returns false unless that can be seen by
    /// comparing their bits a word at a time.
    #[inline]
    pub fn is_subset_by_bits(&self, other: &Self) -> bool {
        let theirs = |at: usize| {
            other.bits.get((self.first + at).wrapping_sub(other.first)).copied().unwrap_or(0)
        };
        !self.is_hashed() && self.bits.iter().enumerate().all(|(at, &ours)| ours & !theirs(at) == 0)
    }
}
