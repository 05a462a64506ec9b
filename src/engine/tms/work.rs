//! Beliefs that can change: provisos, withdrawal, questions to the user, and new frames.
//!
//! `unless`, an aggregate and a default's precedence are each a *proviso*: a hidden fact that is granted while
//! a question keeps its answer. That question *stands*: its rules keep waiting after the operation ends, so
//! the proviso hears of every change. When a proviso or a told fact goes, what rested on it is withdrawn, and
//! then restored as far as other support allows.
//!
//! | file | job |
//! |---|---|
//! | `standing`, `provisos`, `need`, `dormant` | the graph of who asked what, and the life of a node in it |
//! | `readings`, `defaults` | what a proviso's question finds, and what follows for the proviso |
//! | `strata`, `circles`, `order` | decide provisos bottom up |
//! | `alternation`, `undefined` | the well-founded values of those in a circle |
//! | `merges`, `foundation` | keep a merge or a declaration from supporting itself |
//! | `grounds`, `withdrawal`, `walks`, `restoration` | delete and rederive |
//! | `inquiry`, `wishes`, `templates` | questions to the user, new frames, and rules over slots |
//!
//! Once the monotone work is done, an operation goes through the phases of `reflect`, and starts again
//! whenever one of them has added anything.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::{FxHashMap, FxHashSet};

use super::deleted::Deleted;
use super::merge_log::MergeLog;
use super::node::{Level, NodeId};
use crate::compile::Fault;
use crate::engine::clues::state::InstanceId;
use crate::engine::consultation::inquiry::Inquiry;
use crate::engine::consultation::replies::Spelled;
use crate::engine::halt::Item;
use crate::engine::rules::continuations::Snapshot;
use crate::store::{FactId, Hidden, RelId, Row, SlotId, Store, Val, Vocabulary};

/// A contradiction that may yet go with a proviso.
pub enum Conflict {
    Opposites(Item),
    Rule(Snapshot),
    Clue(InstanceId),
    /// It is no contradiction, but an error of its own.
    Breach(FactId),
}

/// One operation's share of all this.
#[derive(Default)]
pub struct TmsWork {
    /// Anything below is in use.
    pub is_active: bool,
    /// Nodes that have come to stand, or must run again.
    pub to_start: Vec<NodeId>,
    /// New facts that a node is watching for.
    pub undelivered: Vec<FactId>,
    /// Nodes whose question has changed, before and after they are sorted by level.
    pub changed: Vec<NodeId>,
    pub dirty: BTreeSet<(Level, NodeId)>,
    /// The same for the relations that tangled levels read, and for those levels.
    pub changed_relations: FxHashSet<RelId>,
    pub dirty_levels: BTreeSet<Level>,
    /// Nodes that this operation is known to need.
    pub needed: FxHashSet<NodeId>,
    /// The dormant nodes whose goals this operation has asked.
    pub running: FxHashSet<NodeId>,
    /// This operation's goals about frames that have since been merged, as they were asked.
    pub renamed_goals: Vec<Item>,
    /// How often each proviso has changed since the last reply or new frame.
    pub changes: FxHashMap<NodeId, usize>,
    /// How often each description has been given its frames.
    pub grants: FxHashMap<u64, u32>,
    /// A circle has turned up that the strata do not show, so all provisos are decided together.
    pub is_one_component: bool,
    pub merges: MergeLog,
    pub undefined: Vec<NodeId>,
    /// Aggregates that have met a name, or overflowed. That is an error unless it has passed by the end.
    pub faulty_aggregates: Vec<NodeId>,
    /// How many of the fallen facts `recheck_restored` has seen, and those whose return it has checked.
    pub rechecked_deleted: usize,
    pub rechecked: FxHashSet<Item>,
    pub deleted: Deleted,
    /// Provisos that a search for other support would have needed.
    pub missing: Vec<Item>,
    pub conflicts: Vec<Conflict>,
    pub faults: Vec<(Fault, Snapshot)>,
    pub requests: ExistentialRequests,
    /// Templates, each with a slot that has joined its set.
    pub due_templates: Vec<(usize, Val)>,
    pub inquiry: Inquiry,
}

impl TmsWork {
    pub fn lowest_dirty_level(&self) -> Option<Level> {
        let of_nodes = self.dirty.first().map(|&(level, _)| level);
        of_nodes.into_iter().chain(self.dirty_levels.first().copied()).min()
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

/// In the order of their rules, whose slots were made in that order, and then of their answers.
pub type ExistentialRequests = BinaryHeap<Reverse<(RelId, Vec<Spelled>, Row)>>;
