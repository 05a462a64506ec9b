//! An index from a premise to the facts that rest on it, for those that a join cannot find.

use crate::store::{FactId, RelId, Support, Undo, UndoMultimap};

/// The facts that have a note of their own, indexed by their premises. Any other derived fact is
/// found by a join from its premise.
///
/// The index is brought up to date only when something is withdrawn, and stays so when that
/// withdrawal is undone.
#[derive(Default)]
pub struct Dependents {
    /// Each fact with a note of its own, and the support that it was stored with.
    noted: Vec<(FactId, Support)>,
    /// For each of the facts that are indexed, the mark of `index` before its entries.
    starts: Vec<u32>,
    /// The positions in `noted`, by premise.
    index: UndoMultimap<FactId, u32>,
    /// The relations of all the premises that were ever indexed.
    relations: rustc_hash::FxHashSet<RelId>,
}

impl Undo for Dependents {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.noted.mark()
    }

    fn rollback(&mut self, mark: u32) {
        self.noted.rollback(mark);
        if let Some(&start) = self.starts.get(mark as usize) {
            self.index.rollback(start);
            self.starts.rollback(mark);
        }
    }
}

impl Dependents {
    /// Records a new fact, if its support is a note of its own.
    #[inline]
    pub fn note(&mut self, fact: FactId, support: Support) {
        if !support.is_shared() {
            self.noted.push((fact, support));
        }
    }

    /// Returns the facts that rest on a premise, each with the support that it had when it was
    /// stored.
    #[inline]
    pub fn of(&self, premise: FactId) -> impl Iterator<Item = (FactId, Support)> {
        self.index.get(premise).iter().map(|&at| self.noted[at as usize])
    }

    /// Whether some note names a fact of this relation, or ever did.
    pub fn rest_on(&self, rel: RelId) -> bool {
        self.relations.contains(&rel)
    }

    /// Returns every fact that was recorded, withdrawn ones included.
    pub fn all(&self) -> &[(FactId, Support)] {
        &self.noted
    }

    /// Returns the oldest fact whose premises are not in the index yet.
    pub fn next_unindexed(&self) -> Option<(FactId, Support)> {
        self.noted.get(self.starts.len()).copied()
    }

    /// Indexes the fact that `next_unindexed` gave under its premises.
    pub fn index_next(&mut self, premises: impl Iterator<Item = FactId>) {
        let at = self.starts.len() as u32;
        self.starts.push(self.index.mark());
        for premise in premises {
            self.index.push(premise, at);
            self.relations.insert(premise.rel);
        }
    }
}
