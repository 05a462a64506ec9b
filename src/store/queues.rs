//! The queue of each partition (Crawford & Kuipers, section 3.4.6).
//!
//! An errand is put in every partition that holds its frame-slot, and again when that changes.
//! Copies are not hunted down: whoever empties a queue checks each errand with `Store::is_due`.

use rustc_hash::FxHashMap;

use super::{FactId, Log, PartitionId, Pile, RuleNo, Store, Undo, Val, undoable};

/// A fact that if-added rules have yet to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Errand {
    pub fact: FactId,
    /// Set if only this rule has yet to see it, as its key.
    pub rule: Option<RuleNo>,
}

/// How a rule stands towards a fact that matches its key and left the queue without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pending {
    /// It has never run on the fact, so nothing of it is waiting.
    First,
    /// It has, but a merge or a declaration may let it get further.
    Again,
    Done,
}

enum Change {
    Pushed(PartitionId),
    Taken(PartitionId, Vec<Errand>),
}

#[derive(Default)]
pub struct Lines {
    lines: FxHashMap<PartitionId, Vec<Errand>>,
    trail: Log<Change>,
}

impl Undo for Lines {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.trail.end()
    }

    fn rollback(&mut self, mark: u32) {
        for change in self.trail.unwind(mark) {
            match change {
                Change::Pushed(partition) => drop(self.lines.entry(partition).or_default().pop()),
                Change::Taken(partition, line) => drop(self.lines.insert(partition, line)),
            }
        }
    }

    fn commit(&mut self, oldest: u32) {
        self.trail.forget_before(oldest);
    }
}

undoable! {
    pub struct Queues as QueuesMark {
        lines: Lines,
        pending: Pile<(RuleNo, FactId), Pending>,
        by_frame: Pile<Val, Errand>,
        heirs: Pile<FactId, ()>,
    }
}

impl Queues {
    pub fn take(&mut self, partition: PartitionId) -> Vec<Errand> {
        let Some(line) = self.lines.lines.remove(&partition) else { return Vec::new() };
        self.lines.trail.push(Change::Taken(partition, line.clone()));
        line
    }

    /// Records that a queued fact has taken the place of one that had left the queue, and so of its waiting rules.
    pub fn add_heir(&mut self, fact: FactId) {
        self.heirs.push_new(fact, ());
    }

    pub fn is_heir(&self, fact: FactId) -> bool {
        self.heirs.last(fact).is_some()
    }

    /// No rule has ever been left pending.
    #[inline]
    pub fn is_calm(&self) -> bool {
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
    pub fn is_due(&self, errand: Errand) -> bool {
        let relation = &self.facts[errand.fact.rel];
        match errand.rule {
            None => relation.is_parked(errand.fact.row),
            Some(rule) => relation.is_live(errand.fact.row) && self.queues.pending(rule, errand.fact) != Pending::Done,
        }
    }

    /// Puts the errand in the queues of the partitions that hold its frame-slot now.
    pub fn enqueue(&mut self, errand: Errand) {
        let frame = self.facts.tuple(errand.fact)[0];
        self.line_up(errand, frame);
        if self.catalogue.partitions.depends_on_frames() {
            self.queues.by_frame.push(frame, errand);
        }
    }

    fn line_up(&mut self, errand: Errand, frame: Val) {
        for partition in self.homes(errand.fact.rel.slot(), frame) {
            self.queues.lines.lines.entry(partition).or_default().push(errand);
            self.queues.lines.trail.push(Change::Pushed(partition));
        }
    }

    /// For when the frame has joined a set, or been merged.
    pub fn requeue_frame(&mut self, frame: Val) {
        self.errands_of(frame).into_iter().for_each(|errand| self.line_up(errand, frame));
    }

    /// What is due in the slots of a frame, if partitions depend on frames.
    pub fn errands_of(&self, frame: Val) -> Vec<Errand> {
        self.queues.by_frame.get(frame).iter().copied().filter(|&errand| self.is_due(errand)).collect()
    }

    /// For when a partition has grown.
    pub fn requeue_all(&mut self) {
        let mut partitions: Vec<_> = self.queues.lines.lines.keys().copied().collect();
        partitions.sort_unstable();
        let mut errands: Vec<_> = partitions.into_iter().flat_map(|partition| self.queues.take(partition)).collect();
        let mut met = rustc_hash::FxHashSet::default();
        errands.retain(|&errand| self.is_due(errand) && met.insert(errand));
        errands.into_iter().for_each(|errand| self.enqueue(errand));
    }

    /// The errands that are due in any partition, some perhaps more than once.
    pub fn errands(&self) -> impl Iterator<Item = Errand> {
        let lines = self.catalogue.partitions.all().filter_map(|partition| self.queues.lines.lines.get(&partition));
        lines.flatten().copied().filter(|&errand| self.is_due(errand))
    }

    /// What is in a partition's queue, each errand once.
    pub fn queued(&self, partition: PartitionId) -> impl Iterator<Item = Errand> {
        let mut met = rustc_hash::FxHashSet::default();
        self.queues.lines.lines.get(&partition).into_iter().flatten().copied().filter(move |&errand| {
            self.is_due(errand)
                && self.homes(errand.fact.rel.slot(), self.facts.tuple(errand.fact)[0]).contains(&partition)
                && met.insert(errand)
        })
    }
}
