//! The values of one large frame-slot, as a set.

use rustc_hash::FxHashMap;

use super::{Entry, Row, Val};

/// A hash table gives each value's row. Where the values lie close together, a bit set answers first,
/// since a join mostly asks whether a conclusion is there already.
#[derive(Default)]
pub struct Members {
    rows: FxHashMap<Val, Row>,
    /// Invariant: exact for the values from `first` on that it has room for.
    bits: Vec<u64>,
    first: u32,
}

impl Members {
    /// `all` is the whole frame-slot, which is twice as large as when this was last called.
    pub fn refit(&mut self, all: impl Iterator<Item = Entry> + Clone) {
        if self.rows.is_empty() {
            self.rows.extend(all.clone().map(|entry| (entry.value, entry.row)));
        }
        let bits = all.clone().map(|entry| entry.value.bits());
        let (low, high) = bits.fold((u32::MAX, 0), |(low, high), bits| (low.min(bits), high.max(bits)));
        let words = (high - low) as usize / 64 + 1;
        self.first = low;
        self.bits = vec![0; if words <= self.rows.len() { words } else { 0 }];
        all.for_each(|entry| self.flip(entry.value));
    }

    #[inline]
    fn bit(&self, value: Val) -> (usize, u64) {
        let offset = value.bits().wrapping_sub(self.first);
        (offset as usize / 64, 1 << (offset % 64))
    }

    fn flip(&mut self, value: Val) {
        let (word, bit) = self.bit(value);
        if let Some(word) = self.bits.get_mut(word) {
            *word ^= bit;
        }
    }

    pub fn insert(&mut self, entry: Entry) {
        self.rows.insert(entry.value, entry.row);
        self.flip(entry.value);
    }

    pub fn remove(&mut self, value: Val) {
        self.rows.remove(&value);
        self.flip(value);
    }

    #[inline]
    pub fn contains(&self, value: Val) -> bool {
        let (word, bit) = self.bit(value);
        self.bits.get(word).map_or_else(|| self.rows.contains_key(&value), |word| word & bit != 0)
    }

    pub fn row(&self, value: Val) -> Option<Row> {
        self.rows.get(&value).copied()
    }
}
