//! An operation: one scope, and agendas that run until nothing is added.

use std::collections::VecDeque;

use smallvec::smallvec;

use super::conclusions::Conclusions;
use super::continuations::{Listener, Listeners};
use super::goals::{Demand, Goals};
use super::laws::Pass;
use super::meter::Meter;
use super::trace::Trace;
use super::{Clash, Engine, Event, Fault, Halt, Kind, Limit, Run, Tally};
use crate::store::{Errand, FactId, Note, PartitionId, Pending, Rank, RelId, RuleNo, Scope, Store, Support, Val};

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
    /// New facts count as having left the queue: they were true all along, and no rule reads them.
    pub silent: bool,
    pub agenda: VecDeque<Errand>,
    pub laws: VecDeque<(FactId, Pass)>,
    pub conclusions: Conclusions,
    pub goals: Goals,
    pub listeners: Listeners,
    /// Scratch space for the listeners that one fact wakes.
    pub woken: Vec<Listener>,
    /// Frames were merged, so goals and listeners may name one that has given way.
    pub merged: bool,
    pub fault: Option<(Fault, RuleNo)>,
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
    pub fn in_scope(&self, store: &Store, rel: RelId, frame: Val) -> bool {
        match &self.attention {
            Attention::Everywhere => true,
            Attention::Within(scope, since) => {
                store.homes_at(rel.slot(), frame, *since).iter().any(|home| scope.binary_search(home).is_ok())
            }
        }
    }

    /// Has the if-needed rules run for a goal, if it is in scope.
    pub fn ask(&mut self, store: &Store, rel: RelId, goal: &[Val]) -> Run {
        if !self.in_scope(store, rel, goal[0]) {
            self.trace.record(|| Event::OutOfScope((rel, goal.into()), store.homes(rel.slot(), goal[0])));
            return Ok(());
        }
        match self.goals.demand(rel, goal) {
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
        (self.agenda, self.laws, self.conclusions) = Default::default();
        (self.merged, self.fault) = (false, None);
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
        for &partition in scope {
            for errand in store.queues.take(partition) {
                let Errand { fact, rule } = errand;
                if !store.is_due(errand) || !work.in_scope(store, fact.rel, store.facts.tuple(fact)[0]) {
                    continue;
                }
                match rule {
                    None => store.facts.unpark(fact),
                    Some(rule) => store.queues.set_pending(rule, fact, Pending::Done),
                }
                work.trace.record(|| Event::Dequeued((fact.rel, store.facts.tuple(fact).into())));
                work.agenda.push_back(errand);
            }
        }
    }

    /// Declarations come first, since they hold at once. Facts come before goals, which keeps the work local.
    fn settle(&mut self) -> Run {
        loop {
            if !self.work.conclusions.list.is_empty() {
                self.store_conclusions()?;
            }
            if !self.work.laws.is_empty() {
                self.apply_laws()?;
            }
            if let Some(errand) = self.work.agenda.pop_front() {
                self.run_errand(errand)?;
            } else if let Some(goal) = self.work.goals.next() {
                self.run_goal(goal)?;
            } else if std::mem::take(&mut self.work.merged) {
                self.restart_after_merge()?;
            } else {
                return match self.work.fault.take() {
                    Some((fault, rule)) => Halt::Arithmetic(fault, Some(rule)).stop(),
                    None => Ok(()),
                };
            }
        }
    }

    fn store_conclusions(&mut self) -> Run {
        let mut conclusions = std::mem::take(&mut self.work.conclusions);
        let mut values = &conclusions.values[..];
        for conclusion in &conclusions.list {
            let (rel, rule, facts) = (conclusion.rel, conclusion.rule, &mut self.world.store.facts);
            let (tuple, rest) = values.split_at(facts[rel].width());
            let witness;
            (witness, values) = rest.split_at(conclusion.witness.map_or(0, usize::from));
            if conclusions.list.len() > 1 && facts[rel].contains(tuple) {
                continue;
            }
            let support = match conclusion.witness {
                Some(_) => facts.add_note(Note::Instance { rule, bindings: witness.into() }),
                None => Support::Rule(rule),
            };
            self.work.trace.record(|| Event::Fired(rule, (rel, tuple.into())));
            self.store_fact(rel, tuple, support, conclusion.kind == Kind::IfNeeded)?;
        }
        conclusions.clear();
        self.work.conclusions = conclusions;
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
        let (store, work) = (&mut self.world.store, &mut self.work);
        let fact = store.facts.push(rel, tuple, support);
        work.meter.fact(store.facts.len())?;
        if !store.facts[rel.opposite()].is_empty()
            && let Some(opposite) = store.facts.find(rel.opposite(), tuple)
        {
            return Halt::Contradiction(Clash::Opposites([opposite, fact])).stop();
        }
        if store.coreference.has_unknowns() {
            for &val in tuple {
                if store.coreference.is_unknown(val) {
                    store.coreference.mention(val, fact);
                }
            }
        }
        let traits = self.world.program.traits(rel);
        if traits.lawful {
            work.laws.push_back((fact, Pass::First));
        }
        if work.silent {
            store.facts.see(fact);
            return Ok(fact);
        }
        work.goals.note_fact(rel, by_if_needed);
        let (errand, in_scope) = (Errand { fact, rule: None }, work.in_scope(store, rel, tuple[0]));
        if !in_scope {
            store.facts.park(fact);
            store.enqueue(errand);
            work.trace.record(|| Event::Queued((rel, tuple.into()), store.homes(rel.slot(), tuple[0])));
        }
        if in_scope && traits.wakes || work.listeners.is_listening(rel) {
            work.agenda.push_back(errand);
        } else if in_scope {
            store.facts.see(fact);
        }
        Ok(fact)
    }

    /// Stores a told or supposed fact, as it was written. True if it is news.
    pub(super) fn tell_fact(&mut self, rel: RelId, tuple: &[Val], support: Support) -> Run<bool> {
        self.work.trace.record(|| Event::Told((rel, tuple.into())));
        let Store { facts, coreference, .. } = &mut self.world.store;
        if let Some(fact) = facts.find(rel, tuple) {
            // Telling a derived fact makes it a told one, and a label is not lost by telling it again.
            let is_told = matches!(facts.note(support), Some(Note::Told(_)));
            if is_told && (support != Support::TOLD || !facts.is_told(fact)) {
                facts.set_support(fact, support);
            }
            return Ok(false);
        }
        if coreference.merges() > 0 && tuple.iter().any(|&val| coreference.find(val) != val) {
            let fact = facts.push(rel, tuple, support);
            return self.rewrite(fact);
        }
        self.store_fact(rel, tuple, support, false).map(|_| true)
    }
}
