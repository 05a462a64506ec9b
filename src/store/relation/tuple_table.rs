//! Finds a whole tuple of more than two arguments, where its frame-slot is too large to scan.

use hashbrown::HashTable;

use crate::store::val_map::ValMap;
use crate::store::{Mask, Row, Val};

/// Invariant: it has all the rows of the frames that it covers, but for those that are gone.
#[derive(Default)]
pub struct TupleTable {
    frames: ValMap<bool>,
    /// Each row comes with its hash, so that growing the table reads no tuple.
    rows: HashTable<(u32, Row)>,
}

impl TupleTable {
    #[inline]
    pub fn covers(&self, frame: Val) -> bool {
        self.frames.get(frame)
    }

    /// Starts to cover a frame. The caller must then insert its rows.
    pub fn cover(&mut self, frame: Val) {
        *self.frames.entry(frame) = true;
    }

    #[inline]
    pub fn find(&self, tuple: &[Val], is_it: impl Fn(Row) -> bool) -> Option<Row> {
        let hash = hash(tuple);
        self.rows.find(spread(hash), |&(its, row)| its == hash && is_it(row)).map(|it| it.1)
    }

    #[inline]
    pub fn insert(&mut self, tuple: &[Val], row: Row) {
        if self.covers(tuple[0]) {
            let hash = hash(tuple);
            self.rows.insert_unique(spread(hash), (hash, row), |it| spread(it.0));
        }
    }

    #[inline]
    pub fn remove(&mut self, tuple: &[Val], row: Row) {
        if !self.rows.is_empty()
            && let Ok(entry) = self.rows.find_entry(spread(hash(tuple)), |it| it.1 == row)
        {
            entry.remove();
        }
    }

    pub fn shrink(&mut self) {
        self.rows.shrink_to_fit(|it| spread(it.0));
    }
}

#[inline]
fn hash(tuple: &[Val]) -> u32 {
    Mask::all(tuple.len()).hash(0, tuple) as u32
}

/// The table reads both ends of a 64-bit hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
