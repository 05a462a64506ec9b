use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::{FactId, Val};

#[derive(Default)]
pub struct MergeLog {
    deferred: Vec<FactId>,
    /// The granted provisos beneath the merges of this operation. An alternation leaves them granted until it ends.
    provisos: FxHashSet<FactId>,
    /// How often each frame has given way in this operation.
    counts: FxHashMap<Val, usize>,
    /// The grounds of a merge are being replaced, so a merge that has been made before need not wait again.
    is_renewing: bool,
}

impl MergeLog {
    pub fn rest_on(&self, proviso: FactId) -> bool {
        self.provisos.contains(&proviso)
    }

    pub fn forget_provisos(&mut self) {
        self.provisos.clear();
    }

    /// The frames that have given way in this operation, though some may have been parted since.
    pub fn merged(&self) -> impl Iterator<Item = Val> {
        self.counts.keys().copied()
    }

    pub fn restart_counts(&mut self) {
        self.counts.values_mut().for_each(|count| *count = 0);
    }

    pub fn add_provisos(&mut self, provisos: Vec<FactId>) {
        self.provisos.extend(provisos);
    }

    pub fn defer(&mut self, same: FactId) {
        self.deferred.push(same);
    }

    pub fn take_deferred(&mut self) -> Vec<FactId> {
        std::mem::take(&mut self.deferred)
    }

    /// Counts that a frame gives way, and returns how often it has now.
    pub fn count(&mut self, loser: Val) -> usize {
        let count = self.counts.entry(loser).or_default();
        *count += 1;
        *count
    }

    pub fn set_renewing(&mut self, is_renewing: bool) {
        self.is_renewing = is_renewing;
    }

    /// Whether this pair was merged before, and only the grounds of that merge are being replaced.
    pub fn is_renewal(&self, pair: &[Val]) -> bool {
        self.is_renewing && pair.iter().any(|frame| self.counts.contains_key(frame))
    }
}
