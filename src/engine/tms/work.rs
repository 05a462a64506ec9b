//! The state of truth maintenance within one operation.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::deleted::Deleted;
use super::merge_log::MergeLog;
use super::node::{Level, NodeId};
use crate::compile::Fault;
use crate::engine::clues::state::InstanceId;
use crate::engine::consultation::inquiry::Inquiry;
use crate::engine::halt::SignedTuple;
use crate::engine::rules::continuations::Snapshot;
use crate::store::{FactId, Hidden, OwnedLabel, RelId, Row, SlotId, Store, Val, Vocabulary};

/// What the phases after the monotone work have yet to do, and what they have found so far.
///
/// Invariant: those phases run only if it `has_work`, so whatever leaves them work that this does
/// not look at must set `is_active`.
#[derive(Default)]
pub struct TmsWork {
    /// Whether this operation needs the later phases.
    pub is_active: bool,
    /// The nodes that have become live, or must run again.
    pub to_start: Vec<NodeId>,
    /// Whether every live node must run again when the goals are next asked again.
    pub must_restart_all: bool,
    /// The frames that have been merged into others since then. Only their nodes need run again.
    pub renamed: Vec<Val>,
    /// The new facts that some node may be watching for.
    pub undelivered: Vec<FactId>,
    /// The nodes whose question has changed. `levels::sort_changed` moves them to `dirty`.
    pub changed: Vec<NodeId>,
    /// The nodes that must be decided again, in the order of their levels.
    pub dirty: BTreeSet<(Level, NodeId)>,
    /// The changed facts that opaque levels read. They go to `dirty_levels` in the same way.
    pub changed_facts: Vec<SignedTuple>,
    /// The opaque levels that must be decided again.
    pub dirty_levels: BTreeMap<Level, Changes>,
    /// The edges that this operation has added to the standing graph, each from the asker.
    pub new_edges: Vec<(NodeId, NodeId)>,
    /// The nodes that this operation is known to need.
    pub needed: FxHashSet<NodeId>,
    /// The dormant nodes whose goals this operation has asked.
    pub running: FxHashSet<NodeId>,
    /// This operation's goals about frames that have since been merged, as they were asked.
    pub renamed_goals: Vec<SignedTuple>,
    /// How often each proviso has changed since the provisos were last settled.
    pub changes: FxHashMap<NodeId, usize>,
    /// How often each description has been given its frames, by the hash of its fact.
    pub grants: FxHashMap<u64, u32>,
    /// The levels that this operation has failed to settle best first.
    pub unordered_levels: Vec<Level>,
    /// Whether a cycle has turned up that the strata do not show, so that all provisos are decided
    /// together.
    pub is_one_component: bool,
    pub merges: MergeLog,
    /// The provisos that this operation has found to be neither true nor false.
    pub undefined: Vec<NodeId>,
    /// The aggregates that have met a name, or overflowed. That is an error unless it has passed by
    /// the end of the operation.
    pub faulty_aggregates: Vec<NodeId>,
    /// How many of the deleted facts `foundation::recheck_restored` has seen.
    pub rechecked_deleted: usize,
    /// The restored facts that it has checked.
    pub rechecked: FxHashSet<SignedTuple>,
    pub deleted: Deleted,
    /// The provisos that a search for other support needed, and did not find granted.
    pub missing: Vec<SignedTuple>,
    pub conflicts: Vec<Conflict>,
    /// The arithmetic errors of rules, each with where the rule had got to.
    pub faults: Vec<(Fault, Snapshot)>,
    /// The existential requests that may have no match.
    pub requests: ExistentialRequests,
    /// The templates that must be instantiated, each with a slot that has joined its set.
    pub due_templates: Vec<(usize, Val)>,
    pub inquiry: Inquiry,
}

impl TmsWork {
    /// Whether the later phases have anything to do.
    #[inline]
    pub fn has_work(&self) -> bool {
        self.is_active
            || !(self.changed.is_empty()
                && self.conflicts.is_empty()
                && self.changed_facts.is_empty())
            || self.merges.has_any()
    }

    /// Returns the lowest level that must be decided again, if there is one.
    pub fn lowest_dirty_level(&self) -> Option<Level> {
        let of_nodes = self.dirty.first().map(|&(level, _)| level);
        of_nodes.into_iter().chain(self.dirty_levels.keys().next().copied()).min()
    }

    /// Queues an existential request, which is granted later unless it has a match by then.
    pub fn note_request(&mut self, words: &Vocabulary, store: &Store, request: FactId) {
        let spell = |&val: &Val| words.label(store.coreference.shown(val)).into();
        let key = store.facts.tuple(request).iter().map(spell).collect();
        self.requests.push(Reverse((request.rel, key, request.row)));
        self.is_active = true;
    }

    /// Queues a request again if the deleted fact was a match for it, since it may have none left.
    pub fn renew_request(&mut self, words: &Vocabulary, store: &Store, deleted: FactId) {
        let Some(Hidden::Found(key)) = words.hidden(deleted.rel.slot()) else { return };
        let Some(rel) = words.find_hidden(key).map(SlotId::positive) else { return };
        let inputs = &store.facts.tuple(deleted)[..store.facts[rel].width()];
        if let Some(request) = store.facts.find(rel, inputs) {
            self.note_request(words, store, request);
        }
    }
}

/// What has changed beneath an opaque level.
pub enum Changes {
    Facts(Vec<SignedTuple>),
    /// The rules may have changed, so any proviso may be in a new cycle.
    Any,
}

/// A contradiction or error that may yet go away when a proviso is revoked. It is reported only if
/// it still holds once the provisos are settled.
pub enum Conflict {
    /// This fact and its negation are both stored.
    Opposites(SignedTuple),
    /// A rule has concluded `false`.
    Rule(Snapshot),
    /// An instance of a clue is false.
    Clue(InstanceId),
    /// A fact breaks a constraint. That is not a contradiction, but an error of its own.
    Breach(FactId),
}

/// A queue of existential requests. They come out in the order of their rules, whose hidden slots
/// were made in that order, and then in the order of their inputs' names.
pub type ExistentialRequests = BinaryHeap<Reverse<(RelId, Vec<OwnedLabel>, Row)>>;
