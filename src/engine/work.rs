//! The state of the running operation: its scope, its agendas and its counts.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::clues::state::DirtyInstances;
use super::fast_paths::buffers::Buffers;
use super::fast_paths::switch;
use super::goal_graph::{GoalId, ListenerId};
use super::goals::{Demand, Goals};
use super::halt::{Halt, Run};
use super::limits::Limit;
use super::meter::Meter;
use super::rules::conclusions::{Conclusions, Duplicates};
use super::rules::listeners::Listeners;
use super::tms::work::TmsWork;
use super::trace::{Event, Trace};
use super::unordered::UnorderedLog;
use crate::compile::{GuideId, RelationFlags};
use crate::store::{AgendaItem, FactId, PartitionId, Rank, RelId, Scope, Store, Val};

/// All that an operation has yet to do, with the tables and buffers that operations reuse.
///
/// Nothing here is on the trail, so an operation that halts must call `abandon`.
#[derive(Default)]
pub struct Work {
    active_scope: ActiveScope,
    /// The scope in which goals were last asked. It is `None` if there were no partitions.
    scope_of_goals: Option<Scope>,
    /// For the root of each merge in this operation, the classes of names that it was made from, as
    /// they were when the operation began.
    former_classes: FxHashMap<Val, Vec<Vec<Val>>>,
    /// The `same` facts that wait while rules run. A merge changes which facts are new, so its
    /// moment must not depend on the order of the rules.
    pub waiting_merges: Option<Vec<FactId>>,
    /// Whether lazy facts are being materialised. They count as having left the queue, since they
    /// were true all along and no rule has read them.
    pub is_materialising: bool,
    /// The facts that if-added rules and listeners have yet to see.
    pub agenda: VecDeque<AgendaItem>,
    /// The facts that the built-in inferences have yet to see.
    pub built_ins: VecDeque<(FactId, Pass)>,
    /// The frames whose mentions have yet to be stored.
    pub mentions: Vec<Val>,
    pub clues: DirtyInstances,
    pub conclusions: Conclusions,
    pub goals: Goals,
    pub buffers: Buffers,
    pub listeners: Listeners,
    /// Scratch space for the listeners that one fact wakes.
    pub woken: Vec<ListenerId>,
    /// Whether the goals must be asked again, because frames were merged or parted, or the rules or
    /// declarations have changed.
    pub must_ask_again: bool,
    pub tms: TmsWork,
    pub duplicates: Duplicates,
    /// The relations for which a rule has ever multiplied or divided with a negative number.
    pub negative_products: FxHashSet<RelId>,
    pub meter: Meter,
    pub trace: Trace,
    pub tally: Tally,
    pub unordered: UnorderedLog,
}

impl Work {
    /// Whether there is only one partition, so that everything is in scope.
    #[inline]
    pub fn is_everywhere(&self) -> bool {
        matches!(self.active_scope, ActiveScope::Everywhere)
    }

    /// Whether a frame-slot is in the scope of the operation. A hidden slot is in every scope.
    #[inline]
    pub fn in_scope(&self, store: &Store, flags: RelationFlags, rel: RelId, frame: Val) -> bool {
        match &self.active_scope {
            ActiveScope::Everywhere => true,
            _ if flags.hidden => true,
            ActiveScope::Within(scope, _) if store.is_all_in_main(rel.slot()) => {
                scope.first() == Some(&PartitionId::MAIN)
            }
            ActiveScope::Within(scope, since) => self.is_within(store, scope, *since, rel, frame),
        }
    }

    /// Whether every frame-slot of a relation is in the scope, whatever its frame.
    #[inline]
    pub fn has_all_of(&self, store: &Store, rel: RelId) -> bool {
        match &self.active_scope {
            ActiveScope::Everywhere => true,
            ActiveScope::Within(scope, _) => store.is_all_in(rel.slot(), scope),
        }
    }

    /// Records what two frames were made of, for `in_scope`. Call it just before they are merged.
    pub fn note_merge(&mut self, store: &Store, loser: Val, winner: Val) {
        if store.catalogue.partitions.depends_on_frames() {
            let mut classes_of = |root| {
                self.former_classes
                    .remove(&root)
                    .unwrap_or_else(|| vec![store.coreference.class(root)])
            };
            let mut classes = classes_of(winner);
            classes.extend(classes_of(loser));
            self.former_classes.insert(winner, classes);
        }
    }

    /// Whether a fact of this rank is older than the operation. That matters only with partitions,
    /// so without them this returns false.
    pub fn began_after(&self, rank: Rank) -> bool {
        matches!(self.active_scope, ActiveScope::Within(_, since) if rank < since)
    }

    /// Asks a goal: its if-needed rules will run, if it is in scope and not finished.
    pub fn ask(
        &mut self,
        store: &Store,
        flags: RelationFlags,
        rel: RelId,
        goal: &[Val],
        (guide, asker): (Option<GuideId>, Option<GoalId>),
    ) -> Run {
        if !self.in_scope(store, flags, rel, goal[0]) {
            self.trace.record(|| {
                Event::OutOfScope((rel, goal.into()), store.partitions_of(rel.slot(), goal[0]))
            });
            return Ok(());
        }
        self.meter.check(Limit::Goals, self.listeners.load(), None)?;
        match self.goals.demand(rel, goal, guide, asker) {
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

    /// Starts an operation in a scope. Goals stay finished if they ran in the same one.
    #[inline]
    pub fn begin(&mut self, store: &Store, scope: &[PartitionId]) {
        self.tally.operations += 1;
        if !scope.is_empty() {
            self.trace.record(|| Event::Operation(scope.into()));
        }
        let scope = Some(scope).filter(|_| !store.catalogue.partitions.is_trivial());
        let active = match scope {
            Some(scope) => ActiveScope::Within(Scope::from_slice(scope), store.facts.now()),
            None => ActiveScope::Everywhere,
        };
        match std::mem::replace(&mut self.active_scope, active) {
            _ if !self.goals.any_asked() => {}
            ActiveScope::Everywhere => self.scope_of_goals = None,
            ActiveScope::Within(last, _) => self.scope_of_goals = Some(last),
        }
        // A trace shows each goal that runs with all its rules, so no goal may just catch up.
        let may_track = !self.trace.on && switch::fast_paths_are_on();
        let most = self.meter.limits.get(Limit::Goals);
        self.goals.begin(self.scope_of_goals.as_deref() == scope, may_track, most);
        if self.goals.is_empty() {
            self.listeners.clear();
        }
        self.former_classes.clear();
    }

    /// Ends an operation that has not halted.
    #[inline]
    pub fn end(&mut self) {
        if !self.goals.keeps_listeners() {
            self.listeners.clear();
        } else if !self.listeners.keep(self.meter.limits.get(Limit::Goals)) {
            self.goals.invalidate_after_operation();
        }
    }

    #[inline(never)]
    fn is_within(&self, store: &Store, scope: &Scope, since: Rank, rel: RelId, frame: Val) -> bool {
        let is_active = |homes: Scope| homes.iter().any(|home| scope.binary_search(home).is_ok());
        // A merge may give a frame its first partition, but takes no frame-slot out of the running
        // scope.
        is_active(store.partitions_at(rel.slot(), frame, since))
            || (self.former_classes.get(&frame).into_iter().flatten())
                .any(|names| is_active(store.partitions_of_class(rel.slot(), names, since)))
    }
}

/// The scope of the running operation.
#[derive(Clone, Default, PartialEq)]
enum ActiveScope {
    /// There is no partition but `main`, so every frame-slot is in scope.
    #[default]
    Everywhere,
    /// These partitions are in scope, with set membership as it was at this rank.
    Within(Scope, Rank),
}

/// Why a fact is on the agenda of the built-in inferences.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// The fact has just been stored.
    First,
    /// Something that the inferences from this fact depend on has changed.
    Again,
    /// The fact must count as a link of a transitive chain, even if a chain gave it. It has been
    /// told, or has taken the place of a fact that a merge retired.
    AsLink,
}

/// Counts of the work done since the knowledge base was made.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub operations: u64,
    pub goals: u64,
    pub rule_runs: u64,
    /// The facts that were left in the queue of a partition.
    pub queued: u64,
    /// The facts that were shown to the standing nodes.
    pub deliveries: u64,
}

/// Returns the scope that consists of the partition `main`.
pub fn main_scope() -> Scope {
    smallvec![PartitionId::MAIN]
}
