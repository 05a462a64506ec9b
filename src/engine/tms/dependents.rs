use crate::store::{FactId, RelId, Support, Undo, UndoMultimap};

/// The facts that have a note of their own, by their premises. A join finds the others.
///
/// The index is brought up to date only when something is withdrawn, and stays so when that is undone.
#[derive(Default)]
pub struct Dependents {
    noted: Vec<(FactId, Support)>,
    /// For each of those that are indexed, where its entries start.
    starts: Vec<u32>,
    index: UndoMultimap<FactId, u32>,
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
    #[inline]
    pub fn note(&mut self, fact: FactId, support: Support) {
        if !support.is_shared() {
            self.noted.push((fact, support));
        }
    }

    /// Each with the support that it had then.
    #[inline]
    pub fn of(&self, premise: FactId) -> impl Iterator<Item = (FactId, Support)> {
        self.index.get(premise).iter().map(|&at| self.noted[at as usize])
    }

    /// Whether some note names a fact of this relation, or ever did.
    pub fn rest_on(&self, rel: RelId) -> bool {
        self.relations.contains(&rel)
    }

    pub fn all(&self) -> &[(FactId, Support)] {
        &self.noted
    }

    /// The oldest fact whose premises are not in the index yet.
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
