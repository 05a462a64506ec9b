//! `same` and `not same`. A merge retires each fact about the frame that gives way, and stores it under
//! the other's name, so that joins never have to look through the union-find.

use super::Pass;
use super::partners::{Open, open_member};
use crate::engine::{Clash, Engine, Halt, Run};
use crate::store::{BuiltIn, FactId, Link, Note, Pending, RelId, SlotId, Tuple, Val};

impl Engine {
    pub(super) fn infer_from_same(&mut self, fact: FactId, a: Val, b: Val) -> Run {
        self.deny_if_virtual(fact, &[a, b])?;
        if fact.rel == RelId::SAME {
            return if a == b { Ok(()) } else { self.merge_or_defer(fact) };
        }
        self.derive(RelId::NOT_SAME, &[b, a], BuiltIn::Symmetric, SlotId::SAME, &[fact])?;
        if self.world.store.coreference.is_unknown(a) {
            for (isa, set) in self.values(RelId::ISA, a) {
                self.find_last_member(isa, a, set)?;
            }
            // As a `single` value, it now denies what it differs from.
            let denies = |fact: &&FactId| {
                self.world.program.flags(fact.rel.opposite()).has_lazy_facts && !fact.rel.slot().is_built_in()
            };
            let mentions = self.world.store.coreference.mentions(a).iter().filter(denies);
            self.work.built_ins.extend(mentions.map(|&fact| (fact, Pass::Again)));
        }
        Ok(())
    }

    /// An unknown in a closed set is the last member that it is not denied to be.
    pub(super) fn find_last_member(&mut self, isa: FactId, frame: Val, set: Val) -> Run {
        let store = &self.world.store;
        let Some(closed) = store.catalogue.closed_sets.get(&set).filter(|_| store.coreference.is_unknown(frame)) else {
            return Ok(());
        };
        let is_denied = |member| store.facts[RelId::NOT_SAME].contains(&[frame, member]);
        let (built_in, slot) = (BuiltIn::LastMember, SlotId::ISA);
        match open_member(closed, &mut self.world.built_ins.hint.0[0], is_denied) {
            Open::Several => Ok(()),
            Open::One(last) => self.derive(RelId::SAME, &[frame, last], built_in, slot, &[isa]),
            Open::Empty => Halt::Contradiction(Clash::NoMember { built_in, slot, isa: Some(isa) }).stop(),
        }
    }

    pub(in crate::engine) fn merge(&mut self, because: FactId, loser: Val, winner: Val) -> Run {
        let (store, program) = (&mut self.world.store, &mut self.world.program);
        let affected: Vec<_> = (program.naming(loser).iter())
            .map(|&key| {
                let args = &program.compiled(key).rule.key().args;
                let in_key =
                    args.iter().filter_map(|arg| arg.as_const()).any(|val| store.coreference.find(val) == loser);
                (key, if in_key { Pending::First } else { Pending::Again })
            })
            .collect();
        self.work.note_merge(store, loser, winner);
        program.rename(&store.coreference, loser, winner);
        store.coreference.merge(loser, Link { to: winner, because });
        self.world.waits.follow_merge(loser, &store.coreference);
        self.work.renamed = true;
        self.work.goals.doubt();
        self.pass_on_watch(loser, winner);
        for fact in self.world.store.coreference.mentions(loser).to_vec() {
            let facts = &mut self.world.store.facts;
            // What is absent of one frame need not be of the other, so a proviso keeps its name, and is read again.
            if facts.is_live(fact) && !self.world.program.flags(fact.rel).proviso {
                let had_left = !facts[fact.rel].is_parked(fact.row) && self.work.began_after(facts.rank(fact))
                    || self.world.store.queues.is_heir(fact);
                facts.retire(fact);
                self.rewrite(fact)?;
                if had_left && let Some(heir) = self.twin(fact) {
                    self.world.store.queues.add_heir(heir);
                }
            }
        }
        self.world.store.requeue_frame(winner);
        // The winner has the loser's partitions now, and one of those may be in scope.
        self.dequeue(self.world.store.queued_items_of(winner));
        affected.into_iter().try_for_each(|(rule, state)| self.queue_rule(rule, state))
    }

    /// The fact that says the same of the roots, if it is stored.
    fn twin(&self, fact: FactId) -> Option<FactId> {
        self.world.store.facts.find(fact.rel, &self.by_roots(fact))
    }

    fn by_roots(&self, fact: FactId) -> Tuple {
        self.world.store.coreference.roots(self.world.store.facts.tuple(fact))
    }

    /// Stores a retired fact by the roots. True if that is news.
    pub(in crate::engine) fn rewrite(&mut self, fact: FactId) -> Run<bool> {
        self.pass_on_mention(fact)?;
        let known = self.twin(fact);
        let twin = match known {
            Some(twin) if twin == fact => return Ok(false),
            Some(twin) => {
                let declared = self.world.store.catalogue.slots.get(&fact.rel.slot());
                if fact.rel == RelId::SUBSET || declared.is_some_and(|declared| declared.transitive) {
                    self.work.built_ins.push_back((twin, Pass::Inherits));
                }
                twin
            }
            None => {
                let note =
                    Note::BuiltIn { built_in: BuiltIn::Substitute, slot: SlotId::SAME, premises: [Some(fact), None] };
                let support = self.world.store.facts.add_note(note);
                self.store_fact(fact.rel, &self.by_roots(fact), support, false)?
            }
        };
        self.world.store.coreference.add_twin(twin, fact);
        Ok(known.is_none())
    }

    /// After a frame's link is cut, the facts about its class count again, as news.
    pub(in crate::engine) fn come_apart(&mut self, root: Val) -> Run {
        self.work.renamed = true;
        self.work.goals.doubt();
        for frame in self.world.store.coreference.class(root) {
            for fact in self.world.store.coreference.mentions(frame).to_vec() {
                let (tuple, facts) = (self.by_roots(fact), &mut self.world.store.facts);
                if !facts[fact.rel].is_retired(fact.row) {
                } else if *tuple == *facts.tuple(fact) {
                    facts.unflag(fact);
                    let flags = self.world.program.flags(fact.rel);
                    self.work.built_ins.extend(flags.has_built_ins.then_some((fact, Pass::Inherits)));
                    self.announce(fact, flags, &tuple);
                } else {
                    self.rewrite(fact)?;
                }
            }
        }
        self.world.store.requeue_frame(root);
        Ok(())
    }

    /// The rules that name a parted frame now say something else, also of the facts that were restored quietly.
    pub(in crate::engine) fn rerun_rules_naming(&mut self, frames: &[Val]) -> Run {
        let naming: Vec<_> = frames.iter().flat_map(|&frame| self.world.program.naming(frame)).copied().collect();
        naming.into_iter().try_for_each(|rule| self.queue_rule(rule, Pending::Again))
    }
}
