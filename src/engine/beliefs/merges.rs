//! Merges that rest on provisos.
//!
//! A merge changes what every question finds, so it could bring about its own grounds. Such a `same` fact therefore
//! waits until the provisos are settled with the two frames apart. Only if the merge then takes its own grounds away,
//! or the fact is undefined, are merges made inside the alternating fixpoint.

use rustc_hash::{FxHashMap, FxHashSet};

use super::NodeId;
use crate::engine::{Engine, Run};
use crate::store::{FactId, Tuple, Val};

/// A frame that is merged more often than this in one operation is parted by its own merge.
const MOST_MERGES: usize = 6;

#[derive(Default)]
pub struct Merges {
    deferred: Vec<FactId>,
    /// The granted provisos beneath the merges of this operation. An alternation leaves them granted until it ends.
    grounds: FxHashSet<FactId>,
    /// How often each frame has given way in this operation.
    counts: FxHashMap<Val, usize>,
    /// The grounds of a merge are being replaced, so a merge that has been made before need not wait again.
    is_renewing: bool,
}

impl Merges {
    pub(super) fn rest_on(&self, proviso: FactId) -> bool {
        self.grounds.contains(&proviso)
    }

    pub(super) fn forget_grounds(&mut self) {
        self.grounds.clear();
    }

    /// The frames that have given way in this operation, though some may have been parted since.
    pub(super) fn merged(&self) -> impl Iterator<Item = Val> {
        self.counts.keys().copied()
    }

    pub(super) fn restart_counts(&mut self) {
        self.counts.values_mut().for_each(|count| *count = 0);
    }
}

impl Engine {
    /// Merges the two frames of a `same` fact: now, once the rules have run, or once the provisos are settled.
    pub(in crate::engine) fn merge_or_defer(&mut self, same: FactId) -> Run {
        if let Some(waiting) = &mut self.work.waiting_merges {
            waiting.push(same);
            return Ok(());
        }
        if !self.world.store.facts.is_live(same) {
            return Ok(());
        }
        let may_defer = !self.world.standing.is_empty() && !self.work.beliefs.is_one_component && !self.work.silent;
        let grounds = if may_defer { self.provisos_beneath(vec![same])? } else { Vec::new() };
        let merges = &mut self.work.beliefs.merges;
        let was_merged = self.world.store.facts.tuple(same).iter().any(|frame| merges.counts.contains_key(frame));
        if grounds.is_empty() || merges.is_renewing && was_merged {
            merges.grounds.extend(grounds);
            return self.merge_now(same);
        }
        merges.deferred.push(same);
        Ok(())
    }

    /// Revises provisos to what they are with the frames merged. A merge that rested on the old facts stays if the new
    /// ones give it too, as when it only raises a count that had to be above zero.
    pub(super) fn revise_beneath_merges(&mut self, revoked: Vec<FactId>, granted: &[(NodeId, Tuple)]) -> Run {
        if !revoked.iter().any(|&fact| self.work.beliefs.merges.rest_on(fact)) {
            return self.revise(revoked, granted);
        }
        self.work.beliefs.merges.is_renewing = true;
        self.revise(revoked, granted)?;
        self.restore_all()?;
        self.work.beliefs.merges.is_renewing = false;
        Ok(())
    }

    fn merge_now(&mut self, same: FactId) -> Run {
        let store = &self.world.store;
        let &[a, b] = store.facts.tuple(same) else { unreachable!("`same` is binary") };
        let Some((loser, winner)) = store.coreference.order(a, b) else { return Ok(()) };
        if !self.world.standing.is_empty() {
            let count = self.work.beliefs.merges.counts.entry(loser).or_default();
            *count += 1;
            if *count > MOST_MERGES && !self.work.beliefs.is_one_component {
                self.make_one_component();
            }
        }
        self.merge(same, loser, winner)
    }

    /// True if it merged anything.
    pub(super) fn make_deferred_merges(&mut self) -> Run<bool> {
        let mut deferred = std::mem::take(&mut self.work.beliefs.merges.deferred);
        deferred.retain(|&same| self.world.store.facts.is_live(same));
        if !self.work.beliefs.is_one_component {
            let grounds = self.provisos_beneath(deferred.clone())?;
            self.work.beliefs.merges.grounds.extend(grounds);
        }
        for &same in &deferred {
            // An earlier one of these merges may have rewritten it.
            if self.world.store.facts.is_live(same) {
                self.merge_now(same)?;
            }
        }
        Ok(!deferred.is_empty())
    }
}
