use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::clues::state::DirtyInstances;
use super::fast_paths::buffers::Buffers;
use super::goals::{Demand, Goals};
use super::halt::{Halt, Run};
use super::limits::Limit;
use super::meter::Meter;
use super::rules::conclusions::{Conclusions, Duplicates};
use super::rules::listeners::{Listener, Listeners};
use super::tms::work::TmsWork;
use super::trace::{Event, Trace};
use crate::compile::{GuideId, RelationFlags};
use crate::store::{AgendaItem, FactId, PartitionId, Rank, RelId, Scope, Store, Val};

/// Why the laws are looking at a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    First,
    /// Something that they depend on has changed.
    Again,
    /// It has taken the place of a merged fact, and so of a link in a chain.
    AsLink,
}

/// Counts of the work done since the knowledge base was made.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub operations: u64,
    pub goals: u64,
    pub rule_runs: u64,
}

/// Whose attention an operation has.
#[derive(Clone, Default, PartialEq)]
enum ActiveScope {
    /// There is only `main`.
    #[default]
    Everywhere,
    /// With set membership as it was at this rank.
    Within(Scope, Rank),
}

#[derive(Default)]
pub struct Work {
    active_scope: ActiveScope,
    /// By its root, the classes that each frame merged in this operation was made of when the operation began.
    former_classes: FxHashMap<Val, Vec<Vec<Val>>>,
    /// While rules run, `same` facts wait here. A merge changes what is news, so its moment must not depend on their order.
    pub waiting_merges: Option<Vec<FactId>>,
    /// New facts count as having left the queue: they were true all along, and no rule reads them.
    pub is_materialising: bool,
    pub agenda: VecDeque<AgendaItem>,
    pub built_ins: VecDeque<(FactId, Pass)>,
    /// Frames that are to be stored as mentioned.
    pub mentions: Vec<Val>,
    pub clues: DirtyInstances,
    pub conclusions: Conclusions,
    pub goals: Goals,
    pub buffers: Buffers,
    pub listeners: Listeners,
    /// Scratch space for the listeners that one fact wakes.
    pub woken: Vec<Listener>,
    /// Frames were merged or parted, or a rule was added, so goals must be asked again.
    pub must_ask_again: bool,
    pub tms: TmsWork,
    pub duplicates: Duplicates,
    pub meter: Meter,
    pub trace: Trace,
    pub tally: Tally,
}

impl Work {
    #[inline]
    pub fn is_everywhere(&self) -> bool {
        matches!(self.active_scope, ActiveScope::Everywhere)
    }

    #[inline]
    pub fn in_scope(&self, store: &Store, flags: RelationFlags, rel: RelId, frame: Val) -> bool {
        match &self.active_scope {
            ActiveScope::Everywhere => true,
            _ if flags.hidden => true,
            ActiveScope::Within(scope, since) => self.is_within(store, scope, *since, rel, frame),
        }
    }

    #[inline(never)]
    fn is_within(&self, store: &Store, scope: &Scope, since: Rank, rel: RelId, frame: Val) -> bool {
        let is_active = |homes: Scope| homes.iter().any(|home| scope.binary_search(home).is_ok());
        // A merge may give a frame its first partition, but takes no frame-slot out of the running scope.
        is_active(store.homes_at(rel.slot(), frame, since))
            || (self.former_classes.get(&frame).into_iter().flatten())
                .any(|names| is_active(store.homes_of_class(rel.slot(), names, since)))
    }

    /// Called just before two frames are merged.
    pub fn note_merge(&mut self, store: &Store, loser: Val, winner: Val) {
        if store.catalogue.partitions.depends_on_frames() {
            let mut classes_of =
                |root| self.former_classes.remove(&root).unwrap_or_else(|| vec![store.coreference.class(root)]);
            let mut classes = classes_of(winner);
            classes.extend(classes_of(loser));
            self.former_classes.insert(winner, classes);
        }
    }

    /// Whether a fact of this rank is older than the operation. Only with partitions does that matter.
    pub fn began_after(&self, rank: Rank) -> bool {
        matches!(self.active_scope, ActiveScope::Within(_, since) if rank < since)
    }

    /// Has the if-needed rules run for a goal, if it is in scope.
    pub fn ask(
        &mut self,
        store: &Store,
        flags: RelationFlags,
        rel: RelId,
        goal: &[Val],
        guide: Option<GuideId>,
    ) -> Run {
        if !self.in_scope(store, flags, rel, goal[0]) {
            self.trace.record(|| Event::OutOfScope((rel, goal.into()), store.homes(rel.slot(), goal[0])));
            return Ok(());
        }
        self.meter.check(Limit::Goals, self.listeners.load(), None)?;
        match self.goals.demand(rel, goal, guide) {
            Demand::New => return self.meter.goal(),
            Demand::Finished => self.trace.record(|| Event::Finished((rel, goal.into()))),
            Demand::Repeated => {}
        }
        Ok(())
    }

    /// Drops what an operation that halted has left undone.
    #[cold]
    pub fn abandon(&mut self, halt: &Halt) {
        if matches!(halt, Halt::Contradiction(_)) {
            self.trace.record(|| Event::Contradiction);
        }
        (self.agenda, self.built_ins, self.clues, self.conclusions) = Default::default();
        (self.must_ask_again, self.tms, self.buffers, self.mentions) = Default::default();
        self.waiting_merges = None;
        self.listeners.clear();
        self.goals.forget();
    }

    /// Starts an operation in a scope. Goals stay finished if the last operation had the same one.
    #[inline]
    pub fn begin(&mut self, store: &Store, scope: &[PartitionId]) {
        self.tally.operations += 1;
        if !scope.is_empty() {
            self.trace.record(|| Event::Operation(scope.into()));
        }
        let most = self.meter.limits.get(Limit::Goals);
        if store.catalogue.partitions.is_trivial() {
            self.goals.begin(self.is_everywhere(), most);
            self.active_scope = ActiveScope::Everywhere;
            return;
        }
        self.goals.begin(matches!(&self.active_scope, ActiveScope::Within(last, _) if last[..] == *scope), most);
        self.active_scope = ActiveScope::Within(scope.into(), store.facts.now());
        self.former_classes.clear();
    }
}

pub fn main_scope() -> Scope {
    smallvec![PartitionId::MAIN]
}
