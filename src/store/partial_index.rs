//! An index by frame that holds only some of the rows of a relation.

use super::index::Index;
use super::{Entry, Mask, Relation, Row, Val};

/// Invariant: it holds the chosen rows before `seen`. Those that are gone stay, since `undo` may bring them back.
pub struct PartialIndex {
    index: Index,
    /// Oldest first, each with its frame.
    kept: Vec<(Val, Row)>,
    seen: Row,
}

impl Default for PartialIndex {
    fn default() -> Self {
        // Of width one, so that it keeps no sets of values.
        Self { index: Index::new(Mask::FRAME, 1), kept: Vec::new(), seen: Row::default() }
    }
}

impl PartialIndex {
    /// Takes in the rows that have come since the last call.
    pub fn catch_up(&mut self, relation: &Relation, keeps: impl Fn(&[Val]) -> bool) {
        for row in relation.rows_since(self.seen).filter(|&row| keeps(relation.tuple(row))) {
            self.index.push(relation.tuple(row), row);
            self.kept.push((relation.tuple(row)[0], row));
        }
        self.seen = relation.end();
    }

    /// Forgets the rows that a rollback has taken.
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
