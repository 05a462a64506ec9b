//! The record of one operation's merges, which `merges` keeps when there are provisos.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::{FactId, Val};

/// The merges that an operation has made or put off, with the provisos that they rest on.
#[derive(Default)]
pub struct MergeLog {
    /// The `same` facts that wait for the provisos to be settled.
    deferred: Vec<FactId>,
    /// The granted provisos that this operation's merges rest on. An alternating fixpoint leaves
    /// them granted until it ends.
    provisos: FxHashSet<FactId>,
    /// How often each frame has been merged into another in this operation.
    counts: FxHashMap<Val, usize>,
    /// Whether the provisos beneath a merge are being replaced. If so, a merge that has been made
    /// before need not wait again.
    is_renewing: bool,
}

impl MergeLog {
    /// Whether some merge of this operation rests on this granted proviso.
    pub fn rest_on(&self, proviso: FactId) -> bool {
        self.provisos.contains(&proviso)
    }

    #[inline]
    pub fn has_any(&self) -> bool {
        !(self.deferred.is_empty() && self.counts.is_empty())
    }

    /// Forgets which provisos the merges rest on, so that an alternating fixpoint may revoke them.
    pub fn forget_provisos(&mut self) {
        self.provisos.clear();
    }

    /// Returns the frames that have been merged into others in this operation. Some may have been
    /// parted since.
    pub fn merged(&self) -> impl Iterator<Item = Val> {
        self.counts.keys().copied()
    }

    /// Sets the counts to zero, but remembers which frames were merged.
    pub fn restart_counts(&mut self) {
        self.counts.values_mut().for_each(|count| *count = 0);
    }

    /// Records that a merge rests on these granted provisos.
    pub fn add_provisos(&mut self, provisos: Vec<FactId>) {
        self.provisos.extend(provisos);
    }

    /// Has a `same` fact wait until the provisos are settled.
    pub fn defer(&mut self, same: FactId) {
        self.deferred.push(same);
    }

    pub fn take_deferred(&mut self) -> Vec<FactId> {
        std::mem::take(&mut self.deferred)
    }

    /// Counts a merge of this frame into another, and returns how many there have been.
    pub fn count(&mut self, loser: Val) -> usize {
        let count = self.counts.entry(loser).or_default();
        *count += 1;
        *count
    }

    pub fn set_renewing(&mut self, is_renewing: bool) {
        self.is_renewing = is_renewing;
    }

    /// Whether this pair was merged before, and only the provisos beneath that merge are being
    /// replaced.
    pub fn is_renewal(&self, pair: &[Val]) -> bool {
        self.is_renewing && pair.iter().any(|frame| self.counts.contains_key(frame))
    }
}
