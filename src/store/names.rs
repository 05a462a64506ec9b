//! The hash table that finds a frame by its name.
//!
//! A short name is held in the table itself, so looking it up does not need to read the frame.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Val;

/// The key of a name in the table.
///
/// A name of one to eight bytes is held whole, padded with `0xFF`, which never occurs in UTF-8. For
/// any other name the first byte is `0xFF` and the rest is a hash. The key is in two halves so that
/// an entry of the table takes 12 bytes rather than 16.
#[derive(Clone, Copy, PartialEq)]
pub struct NameKey([u32; 2]);

const PADDING: u64 = 0xFF;

impl NameKey {
    #[inline]
    pub fn of(name: &str) -> Self {
        let key = match name.len() {
            1..=8 => name.bytes().rev().fold(u64::MAX, |key, byte| key << 8 | u64::from(byte)),
            _ => FxBuildHasher.hash_one(name) | PADDING,
        };
        Self([key as u32, (key >> 32) as u32])
    }

    pub fn is_inline(self) -> bool {
        u64::from(self.0[0]) & PADDING != PADDING
    }

    #[inline]
    fn hash(self) -> u64 {
        let product =
            u128::from(u64::from(self.0[0]) | u64::from(self.0[1]) << 32) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    }
}

#[derive(Clone, Default)]
pub struct Names(HashTable<(NameKey, Val)>);

impl Names {
    /// Returns the frame with this key. If the key is only a hash, `is_it` is called to confirm
    /// that a frame has the name.
    #[inline]
    pub fn find(&self, key: NameKey, is_it: impl Fn(Val) -> bool) -> Option<Val> {
        self.0
            .find(key.hash(), |&(its, val)| its == key && (key.is_inline() || is_it(val)))
            .map(|&(_, val)| val)
    }

    pub fn insert(&mut self, key: NameKey, val: Val) {
        self.0.insert_unique(key.hash(), (key, val), |(key, _)| key.hash());
    }

    pub fn remove(&mut self, key: NameKey, val: Val) {
        drop(self.0.find_entry(key.hash(), |&(_, its)| its == val).map(|entry| entry.remove()));
    }
}
