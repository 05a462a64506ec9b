//! A map keyed by frames, which is an array where the keys are dense and a hash table elsewhere.

use rustc_hash::FxHashMap;

use super::{Val, threshold};

/// An array grows to cover a key only if the key's position is less than this many times the number
/// of keys.
const SLACK: usize = threshold(8, 16);

/// A total map from `Val` to `T`: a key has the default value until something is written to it.
#[derive(Default)]
pub struct ValMap<T> {
    /// One array for each kind of `Val`.
    dense: [Vec<T>; 2],
    /// Invariant: this holds no key that one of the arrays covers.
    sparse: FxHashMap<Val, T>,
    keys: usize,
    /// The keys are hashes. Some would happen to be small, and make an array that stays empty.
    is_hashed: bool,
}

impl<T: Copy + Default + PartialEq> ValMap<T> {
    pub fn of_hashes() -> Self {
        Self { is_hashed: true, ..Self::default() }
    }

    #[inline(always)]
    pub fn get(&self, key: Val) -> T {
        let (kind, at) = key.split();
        match self.dense[kind].get(at) {
            Some(&value) => value,
            None if self.sparse.is_empty() => T::default(),
            None => self.get_sparse(key),
        }
    }

    #[inline(never)]
    fn get_sparse(&self, key: Val) -> T {
        self.sparse.get(&key).copied().unwrap_or_default()
    }

    /// Returns a key's value for writing, and counts the key as present. The caller must leave a
    /// value other than the default there.
    #[inline(always)]
    pub fn entry(&mut self, key: Val) -> &mut T {
        let (kind, at) = key.split();
        if at >= self.dense[kind].len() {
            return self.entry_beyond(key);
        }
        let value = &mut self.dense[kind][at];
        self.keys += usize::from(*value == T::default());
        value
    }

    #[inline(never)]
    fn entry_beyond(&mut self, key: Val) -> &mut T {
        let (kind, at) = key.split();
        if at < self.keys * SLACK && !self.is_hashed {
            self.cover(kind, at);
        }
        let value = match self.dense[kind].get_mut(at) {
            Some(value) => value,
            None => self.sparse.entry(key).or_default(),
        };
        self.keys += usize::from(*value == T::default());
        value
    }

    /// Returns the value of a key that `entry` has already counted, for writing.
    #[inline(always)]
    pub fn counted(&mut self, key: Val) -> &mut T {
        let (kind, at) = key.split();
        self.dense[kind].get_mut(at).unwrap_or_else(|| Self::sparse_entry(&mut self.sparse, key))
    }

    #[inline(never)]
    fn sparse_entry(sparse: &mut FxHashMap<Val, T>, key: Val) -> &mut T {
        sparse.entry(key).or_default()
    }

    pub fn remove(&mut self, key: Val) {
        let (kind, at) = key.split();
        match self.dense[kind].get_mut(at) {
            Some(value) => *value = T::default(),
            None => drop(self.sparse.remove(&key)),
        }
        self.keys -= 1;
    }

    #[cold]
    fn cover(&mut self, kind: usize, at: usize) {
        let dense = &mut self.dense[kind];
        dense.resize(at + at / 4 + 1, T::default());
        self.sparse.retain(|key, value| match key.split() {
            (its_kind, at) if its_kind == kind && at < dense.len() => {
                dense[at] = *value;
                false
            }
            _ => true,
        });
        self.sparse.shrink_to_fit();
    }
}
