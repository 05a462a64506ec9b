//! The facts of one import, each with the line that it came from.

use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;

use super::{RelId, Val};

#[derive(Clone, Copy, Debug)]
struct Entry {
    rel: RelId,
    line: u32,
    /// The position in `Batch::values` just after this fact's arguments.
    end: u32,
}

/// The facts that one `import` read from a file.
///
/// All of them share the batch as their note, so a row needs no extra memory to know which line it
/// came from.
#[derive(Debug)]
pub struct Batch {
    file: Arc<str>,
    entries: Vec<Entry>,
    values: Vec<Val>,
    /// Finds the last position of each fact. The table is built when a proof first needs it.
    positions: OnceLock<HashTable<u32>>,
}

impl Batch {
    pub fn new(file: &str) -> Self {
        Self {
            file: file.into(),
            entries: Vec::new(),
            values: Vec::new(),
            positions: OnceLock::new(),
        }
    }

    pub fn push(&mut self, rel: RelId, tuple: &[Val], line: u32) {
        self.values.extend_from_slice(tuple);
        self.entries.push(Entry { rel, line, end: self.values.len() as u32 });
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn fact(&self, at: usize) -> (RelId, &[Val]) {
        let start = at.checked_sub(1).map_or(0, |before| self.entries[before].end);
        (self.entries[at].rel, &self.values[start as usize..self.entries[at].end as usize])
    }

    pub fn line(&self, at: usize) -> u32 {
        self.entries[at].line
    }

    /// Returns the origin of a fact as a proof quotes it, such as `people.csv, line 7`.
    pub fn label(&self, at: usize) -> String {
        format!("{}, line {}", self.file, self.line(at))
    }

    pub fn position(&self, rel: RelId, tuple: &[Val]) -> Option<usize> {
        let hash = |&at: &u32| self.fact(at as usize).0.hash_all(self.fact(at as usize).1);
        let positions = self.positions.get_or_init(|| {
            let mut positions = HashTable::with_capacity(self.len());
            for at in (0..self.len() as u32).rev() {
                positions
                    .entry(hash(&at), |&it| self.fact(it as usize) == self.fact(at as usize), hash)
                    .or_insert(at);
            }
            positions
        });
        positions
            .find(rel.hash_all(tuple), |&at| self.fact(at as usize) == (rel, tuple))
            .map(|&at| at as usize)
    }
}
