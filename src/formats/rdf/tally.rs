//! Counts what an import or an export could not use, for the report to the user.

use std::collections::BTreeMap;

use crate::sorting::Sort;

/// A count for each kind of thing, by the words that describe the kind to the user.
#[derive(Default)]
pub struct Tally(BTreeMap<String, usize>);

impl Tally {
    pub(super) fn add(&mut self, kind: &str, count: usize) {
        match self.0.get_mut(kind) {
            Some(sum) => *sum += count,
            None if count > 0 => drop(self.0.insert(kind.into(), count)),
            None => {}
        }
    }

    pub fn remove(&mut self, kind: &str) {
        self.0.remove(kind);
    }

    /// Returns each kind with its count, the most frequent first.
    pub fn counts(&self) -> Vec<(String, usize)> {
        let mut counts: Vec<_> =
            self.0.iter().map(|(kind, &count)| (kind.clone(), count)).collect();
        counts.arrange_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
