//! An operation: one scope, and agendas that run until nothing is added.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::beliefs::{Beliefs, Doubt, Flow};
use super::built_ins::Pass;
use super::clues::DirtyInstances;
use super::conclusions::{Conclusions, Overlaps};
use super::continuations::{Listener, Listeners};
use super::goals::{Demand, Goals};
use super::meter::Meter;
use super::reaching::Reaching;
use super::trace::Trace;
use super::{Clash, Engine, Event, GuideId, Halt, Kind, Limit, Run, Tally};
use crate::compile::RelationFlags;
use crate::store::{AgendaItem, FactId, Note, PartitionId, Pending, Rank, RelId, Scope, Store, Support, Val};

/// Whose attention an operation has.
#[derive(Clone, Default, PartialEq)]
pub enum Attention {
    /// There is only `main`.
    #[default]
    Everywhere,
    /// With set membership as it was at this rank.
    Within(Scope, Rank),
}

#[derive(Default)]
pub struct Work {
    attention: Attention,
    /// By its root, the classes that each frame merged in this operation was made of when the operation began.
    former_classes: FxHashMap<Val, Vec<Vec<Val>>>,
    /// While rules run, `same` facts wait here. A merge changes what is news, so its moment must not depend on their order.
    pub waiting_merges: Option<Vec<FactId>>,
    /// New facts count as having left the queue: they were true all along, and no rule reads them.
    pub silent: bool,
    pub agenda: VecDeque<AgendaItem>,
    pub built_ins: VecDeque<(FactId, Pass)>,
    /// Frames that are to be stored as mentioned.
    pub mentions: Vec<Val>,
    pub clues: DirtyInstances,
    pub conclusions: Conclusions,
    pub goals: Goals,
    pub reaching: Reaching,
    pub listeners: Listeners,
    /// Scratch space for the listeners that one fact wakes.
    pub woken: Vec<Listener>,
    /// Frames were merged or parted, or a rule was added, so goals must be asked again.
    pub renamed: bool,
    pub beliefs: Beliefs,
    pub overlaps: Overlaps,
    pub meter: Meter,
    pub trace: Trace,
    pub tally: Tally,
}

impl Work {
    #[inline]
    pub fn is_everywhere(&self) -> bool {
        matches!(self.attention, Attention::Everywhere)
    }

    #[inline]
    pub fn in_scope(&self, store: &Store, flags: RelationFlags, rel: RelId, frame: Val) -> bool {
        match &self.attention {
            Attention::Everywhere => true,
            _ if flags.hidden => true,
            Attention::Within(scope, since) => self.is_within(store, scope, *since, rel, frame),
        }
    }

    #[inline(never)]
    fn is_within(&self, store: &Store, scope: &Scope, since: Rank, rel: RelId, frame: Val) -> bool {
        let is_attended = |homes: Scope| homes.iter().any(|home| scope.binary_search(home).is_ok());
        // A merge may give a frame its first partition, but takes no frame-slot out of the running scope.
        is_attended(store.homes_at(rel.slot(), frame, since))
            || (self.former_classes.get(&frame).into_iter().flatten())
                .any(|names| is_attended(store.homes_of_class(rel.slot(), names, since)))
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
        matches!(self.attention, Attention::Within(_, since) if rank < since)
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
        (self.renamed, self.beliefs, self.reaching, self.mentions) = Default::default();
        self.waiting_merges = None;
        self.listeners.clear();
        self.goals.forget();
    }
}

pub fn main_scope() -> Scope {
    smallvec![PartitionId::MAIN]
}

impl Engine {
    /// Runs `start`, and then all that follows from it in this scope.
    #[inline]
    pub(super) fn operate(&mut self, scope: &[PartitionId], start: impl FnOnce(&mut Self) -> Run) -> Run {
        self.begin_beliefs();
        self.attend(scope);
        let result = start(self).and_then(|()| self.settle());
        match &result {
            Ok(()) => self.work.listeners.clear(),
            Err(halt) => self.work.abandon(halt),
        }
        result
    }

    /// Turns to a scope, and takes what is due out of its queues.
    fn attend(&mut self, scope: &[PartitionId]) {
        let (store, work) = (&mut self.world.store, &mut self.work);
        work.tally.operations += 1;
        if !scope.is_empty() {
            work.trace.record(|| Event::Operation(scope.into()));
        }
        let most = work.meter.limits.get(Limit::Goals);
        if store.catalogue.partitions.is_trivial() {
            work.goals.begin(work.is_everywhere(), most);
            work.attention = Attention::Everywhere;
            return;
        }
        work.goals.begin(matches!(&work.attention, Attention::Within(last, _) if last[..] == *scope), most);
        work.attention = Attention::Within(scope.into(), store.facts.now());
        work.former_classes.clear();
        for &partition in scope {
            let items = self.world.store.queues.take(partition);
            self.dequeue(items);
        }
    }

    /// Puts on the agenda those of these errands that are due and in scope.
    pub(super) fn dequeue(&mut self, items: Vec<AgendaItem>) {
        let (store, work) = (&mut self.world.store, &mut self.work);
        for item in items {
            let AgendaItem { fact, rule } = item;
            if !store.is_due(item)
                || !work.in_scope(store, RelationFlags::default(), fact.rel, store.facts.tuple(fact)[0])
            {
                continue;
            }
            match rule {
                None => store.facts.unflag(fact),
                Some(rule) => store.queues.set_pending(rule, fact, Pending::Done),
            }
            work.trace.record(|| Event::Dequeued((fact.rel, store.facts.tuple(fact).into())));
            work.agenda.push_back(item);
        }
    }

    #[inline]
    fn settle(&mut self) -> Run {
        self.drain()?;
        if !self.work.beliefs.busy {
            return Ok(());
        }
        while self.reflect()? {
            self.drain()?;
        }
        self.end_beliefs()
    }

    /// Does the monotone work. Declarations come first, since they hold at once; facts come before goals,
    /// which keeps the work local. The merges that rules lead to come last.
    pub(super) fn drain(&mut self) -> Run {
        loop {
            if !self.work.conclusions.list.is_empty() {
                self.store_conclusions()?;
            }
            if !self.work.built_ins.is_empty() || !self.work.clues.is_empty() {
                self.apply_built_ins()?;
            }
            if !self.work.mentions.is_empty() {
                self.store_mentions()?;
            }
            if self.world.store.coreference.has_unknowns() {
                self.work.waiting_merges.get_or_insert_default();
            }
            if let Some(item) = self.work.agenda.pop_front() {
                self.run_item(item)?;
            } else if let Some(fact) = self.work.beliefs.news.pop() {
                self.hear(fact)?;
            } else if let Some(goal) = self.work.goals.next() {
                self.run_goal(goal)?;
            } else if let Some(node) = self.work.beliefs.to_start.pop() {
                self.start_node(node)?;
            } else if std::mem::take(&mut self.work.renamed) {
                self.ask_all_again()?;
            } else if let Some(merges) = self.work.waiting_merges.take().filter(|merges| !merges.is_empty()) {
                merges.into_iter().try_for_each(|same| self.merge_or_defer(same))?;
            } else {
                return Ok(());
            }
        }
    }

    pub(super) fn store_conclusions(&mut self) -> Run {
        let (list, all) =
            (std::mem::take(&mut self.work.conclusions.list), std::mem::take(&mut self.work.conclusions.values));
        let (mut values, may_repeat) = (&all[..], self.work.conclusions.sources > 1);
        for conclusion in &list {
            let (rel, rule, facts) = (conclusion.rel, conclusion.rule, &mut self.world.store.facts);
            let (tuple, rest) = values.split_at(facts[rel].width());
            let witness;
            (witness, values) = rest.split_at(conclusion.witness.map_or(0, usize::from));
            if may_repeat && facts[rel].contains(tuple) {
                self.work.overlaps.note(rel);
                continue;
            }
            let support = match conclusion.witness {
                Some(_) => {
                    let constants = self.world.program.compiled(self.world.program.key(rule)).opened.constants.iter();
                    let roots = constants.map(|&constant| self.world.store.coreference.find(constant));
                    facts.add_note(Note::Instance { rule, bindings: witness.iter().copied().chain(roots).collect() })
                }
                None => Support::Rule(rule),
            };
            self.work.trace.record(|| Event::Fired(self.world.program.rule(rule).cite(rule), (rel, tuple.into())));
            self.store_fact(rel, tuple, support, conclusion.kind == Kind::IfNeeded)?;
        }
        (self.work.conclusions.list, self.work.conclusions.values) = (list, all);
        self.work.conclusions.clear();
        Ok(())
    }

    /// Stores a fact that is new, and names no frame that has been merged into another.
    #[inline]
    pub(super) fn store_fact(
        &mut self,
        rel: RelId,
        tuple: &[Val],
        support: Support,
        by_if_needed: bool,
    ) -> Run<FactId> {
        let fact = self.push_row(rel, tuple, support)?;
        let facts = &self.world.store.facts;
        if !facts[rel.opposite()].is_empty()
            && let Some(opposite) = facts.find(rel.opposite(), tuple)
        {
            if self.world.standing.is_empty() {
                return Halt::Contradiction(Clash::Opposites([opposite, fact])).stop();
            }
            self.work.beliefs.doubts.push(Doubt::Opposites((rel, tuple.into())));
        }
        let flags = self.world.program.flags(rel);
        if flags.local || self.words.has_terms() {
            self.note_mentions(rel, tuple);
        }
        if flags.has_built_ins {
            self.work.built_ins.push_back((fact, Pass::First));
        }
        if self.work.silent {
            self.world.store.facts.see(fact);
        } else if !(self.work.beliefs.deleted.is_restoring() && self.returns_quietly(fact, tuple)) {
            self.work.goals.note_fact(rel, by_if_needed);
            self.announce(fact, flags, tuple);
        }
        Ok(fact)
    }

    #[inline(always)]
    fn push_row(&mut self, rel: RelId, tuple: &[Val], support: Support) -> Run<FactId> {
        let Store { facts, coreference, .. } = &mut self.world.store;
        let fact = facts.push(rel, tuple, support);
        self.world.dependents.note(fact, support);
        if coreference.has_unknowns() {
            for &val in tuple {
                if coreference.is_unknown(val) {
                    coreference.mention(val, fact);
                }
            }
        }
        self.work.meter.fact(facts.len(), facts.ranks()).map(|()| fact)
    }

    /// Queues a fact that is news.
    #[inline(always)]
    pub(super) fn announce(&mut self, fact: FactId, flags: RelationFlags, tuple: &[Val]) {
        let (store, work, rel) = (&mut self.world.store, &mut self.work, fact.rel);
        if self.world.standing.cares_for(rel) {
            work.beliefs.news.push(fact);
        }
        let (item, in_scope) = (AgendaItem { fact, rule: None }, work.in_scope(store, flags, rel, tuple[0]));
        if !in_scope {
            store.facts.park(fact);
            store.enqueue(item);
            work.trace.record(|| Event::Queued((rel, tuple.into()), store.homes(rel.slot(), tuple[0])));
        }
        if in_scope && flags.wakes || work.listeners.is_listening(rel) {
            work.agenda.push_back(item);
        } else if in_scope {
            store.facts.see(fact);
        }
    }

    /// Stores a told or supposed fact, as it was written. True if it is news.
    pub(super) fn tell_fact(&mut self, rel: RelId, tuple: &[Val], support: Support) -> Run<bool> {
        self.work.trace.record(|| Event::Told((rel, tuple.into())));
        let facts = &mut self.world.store.facts;
        let Some(fact) = facts.find(rel, tuple) else { return self.store_as_written(rel, tuple, support) };
        self.work.overlaps.note(rel);
        // Telling a derived fact makes it a told one, and a label is not lost by telling it again.
        let was_told = facts.is_told(fact);
        if matches!(facts.note(support), Some(Note::Told(_) | Note::Imported(_)))
            && (support != Support::TOLD || !was_told)
        {
            facts.set_support(fact, support);
            if !was_told {
                self.guidance.doubt();
                // If it held only by a merge, it is news to the provisos beneath that merge.
                if self.world.store.coreference.merges() > 0 && self.world.standing.cares_for(rel) {
                    self.mark_dirty(rel, tuple, Flow::Comes);
                }
            }
            if !was_told && self.world.program.flags(rel).has_built_ins {
                self.work.built_ins.push_back((fact, Pass::Inherits));
            }
        }
        Ok(false)
    }

    /// The fact is not stored, and may name a merged frame. True if it is news.
    pub(super) fn store_as_written(&mut self, rel: RelId, tuple: &[Val], support: Support) -> Run<bool> {
        if !self.world.store.coreference.are_roots(tuple) {
            let fact = self.push_row(rel, tuple, support)?;
            self.world.store.facts.retire(fact);
            self.mark_dirty(rel, tuple, Flow::Comes);
            return self.rewrite(fact);
        }
        self.store_fact(rel, tuple, support, false).map(|_| true)
    }
}
