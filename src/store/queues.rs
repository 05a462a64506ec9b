//! The queue of each partition (Crawford & Kuipers, section 3.4.6).
//!
//! An agenda item is put in the queue of every partition that holds its frame-slot, and is queued
//! again when those partitions change. Stale copies are not removed, so code that empties a queue
//! must check each item with `Store::is_due`.

use rustc_hash::FxHashMap;

use super::{FactId, Log, PartitionId, RuleNo, Store, Undo, UndoMultimap, Val, undoable};
use crate::sorting::Sort;

/// A fact that if-added rules have yet to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AgendaItem {
    pub fact: FactId,
    /// If this is set, only that rule has yet to see the fact, which matches the rule's key.
    pub rule: Option<RuleNo>,
}

/// Whether a rule must still run on a fact that matches its key, but left the queue without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pending {
    /// The rule has never run on the fact, so no remainder of it is waiting.
    First,
    /// The rule has run on the fact, but a merge or a declaration may now let it get further.
    Again,
    Done,
}

enum Change {
    Pushed(PartitionId),
    Taken(PartitionId, Vec<AgendaItem>),
}

/// The agenda items of each partition, with a trail so that queueing can be undone.
#[derive(Default)]
pub struct PartitionQueues {
    items: FxHashMap<PartitionId, Vec<AgendaItem>>,
    trail: Log<Change>,
}

impl Undo for PartitionQueues {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.trail.end()
    }

    fn rollback(&mut self, mark: u32) {
        for change in self.trail.unwind(mark) {
            match change {
                Change::Pushed(partition) => drop(self.items.entry(partition).or_default().pop()),
                Change::Taken(partition, queue) => drop(self.items.insert(partition, queue)),
            }
        }
    }

    fn commit(&mut self, oldest: u32) {
        self.trail.forget_before(oldest);
    }
}

undoable! {
    /// The work that if-added rules have put off because it was outside an operation's scope.
    pub struct Queues as QueuesMark {
        by_partition: PartitionQueues,
        pending: UndoMultimap<(RuleNo, FactId), Pending>,
        by_frame: UndoMultimap<Val, AgendaItem>,
        replacements: UndoMultimap<FactId, ()>,
    }
}

impl Queues {
    pub fn take(&mut self, partition: PartitionId) -> Vec<AgendaItem> {
        let Some(queue) = self.by_partition.items.remove(&partition) else { return Vec::new() };
        self.by_partition.trail.push(Change::Taken(partition, queue.clone()));
        queue
    }

    /// Records that a queued fact has replaced one that had already left the queue, and so inherits
    /// the rules that were waiting on it.
    pub fn add_replacement(&mut self, fact: FactId) {
        self.replacements.push_new(fact, ());
    }

    pub fn is_replacement(&self, fact: FactId) -> bool {
        self.replacements.last(fact).is_some()
    }

    /// Whether no rule has ever been left pending on a fact.
    #[inline]
    pub fn has_no_pending_rules(&self) -> bool {
        self.pending.is_empty()
    }

    #[inline]
    pub fn pending(&self, rule: RuleNo, fact: FactId) -> Pending {
        self.pending.last((rule, fact)).copied().unwrap_or(Pending::Done)
    }

    pub fn set_pending(&mut self, rule: RuleNo, fact: FactId, state: Pending) {
        self.pending.push((rule, fact), state);
    }
}

impl Store {
    pub fn is_due(&self, item: AgendaItem) -> bool {
        let relation = &self.facts[item.fact.rel];
        match item.rule {
            None => relation.is_parked(item.fact.row),
            Some(rule) => {
                relation.is_live(item.fact.row)
                    && self.queues.pending(rule, item.fact) != Pending::Done
            }
        }
    }

    /// Puts the item in the queues of the partitions that hold its frame-slot now.
    pub fn enqueue(&mut self, item: AgendaItem) {
        let frame = self.facts.tuple(item.fact)[0];
        self.push_to_queues(item, frame);
        if self.catalogue.partitions.depends_on_frames() {
            self.queues.by_frame.push(frame, item);
        }
    }

    fn push_to_queues(&mut self, item: AgendaItem, frame: Val) {
        for partition in self.partitions_of(item.fact.rel.slot(), frame) {
            self.queues.by_partition.items.entry(partition).or_default().push(item);
            self.queues.by_partition.trail.push(Change::Pushed(partition));
        }
    }

    /// Queues a frame's due items again. This is needed when the frame joins a set or is merged,
    /// since its frame-slots may then be in other partitions.
    pub fn requeue_frame(&mut self, frame: Val) {
        self.queued_items_of(frame).into_iter().for_each(|item| self.push_to_queues(item, frame));
    }

    /// Returns the due items about a frame. They are recorded only if partitions depend on frames.
    pub fn queued_items_of(&self, frame: Val) -> Vec<AgendaItem> {
        self.queues.by_frame.get(frame).iter().copied().filter(|&item| self.is_due(item)).collect()
    }

    /// Distributes all due items over the queues again. This is needed when a partition has grown.
    pub fn requeue_all(&mut self) {
        let mut partitions: Vec<_> = self.queues.by_partition.items.keys().copied().collect();
        partitions.arrange();
        let mut items: Vec<_> =
            partitions.into_iter().flat_map(|partition| self.queues.take(partition)).collect();
        let mut met = rustc_hash::FxHashSet::default();
        items.retain(|&item| self.is_due(item) && met.insert(item));
        items.into_iter().for_each(|item| self.enqueue(item));
    }

    /// Returns the items that are due in any partition. An item may come more than once.
    pub fn queued_items(&self) -> impl Iterator<Item = AgendaItem> {
        let queues = self
            .catalogue
            .partitions
            .all()
            .filter_map(|partition| self.queues.by_partition.items.get(&partition));
        queues.flatten().copied().filter(|&item| self.is_due(item))
    }

    /// Returns the items that are due in one partition, each once.
    pub fn queued(&self, partition: PartitionId) -> impl Iterator<Item = AgendaItem> {
        let mut met = rustc_hash::FxHashSet::default();
        self.queues.by_partition.items.get(&partition).into_iter().flatten().copied().filter(
            move |&item| {
                self.is_due(item)
                    && self
                        .partitions_of(item.fact.rel.slot(), self.facts.tuple(item.fact)[0])
                        .contains(&partition)
                    && met.insert(item)
            },
        )
    }
}
