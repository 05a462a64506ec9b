//! An index by frame that holds only some of the rows of a relation.

use super::index::Index;
use super::{Entry, Mask, Relation, Row, Val};

/// An index by frame over the rows of a relation that pass a test.
///
/// Invariant: it holds every row before `seen` that passed. Withdrawn rows stay in it, since `undo`
/// may bring them back.
pub struct PartialIndex {
    index: Index,
    /// The indexed rows, oldest first, each with its frame.
    kept: Vec<(Val, Row)>,
    seen: Row,
}

impl Default for PartialIndex {
    fn default() -> Self {
        // The index is given a width of one so that it keeps no sets of values.
        Self { index: Index::new(Mask::FRAME, 1), kept: Vec::new(), seen: Row::default() }
    }
}

impl PartialIndex {
    /// Indexes the rows that were stored since the last call and that `keeps` accepts.
    pub fn catch_up(&mut self, relation: &Relation, keeps: impl Fn(&[Val]) -> bool) {
        for row in relation.rows_since(self.seen).filter(|&row| keeps(relation.tuple(row))) {
            self.index.push(relation.tuple(row), row);
            self.kept.push((relation.tuple(row)[0], row));
        }
        self.seen = relation.end();
    }

    /// Forgets the rows from `end` on, which a rollback has removed from the relation.
    pub fn truncate(&mut self, end: Row) {
        while let Some((frame, row)) = self.kept.pop_if(|&mut (_, row)| row >= end) {
            self.index.remove(&[frame], row, |_| false);
        }
        self.seen = self.seen.min(end);
    }

    #[inline]
    pub fn get(&self, frame: Val) -> &[Entry] {
        self.index.get(frame)
    }
}
