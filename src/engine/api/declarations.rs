//! Declares closed sets, slots, partitions and unknowns. A declaration also holds for the facts
//! that were stored before it.

use std::sync::Arc;

use crate::compile::Step;
use crate::engine::built_ins::{declarations, inference, lazy, taxonomy};
use crate::engine::clues::registration;
use crate::engine::fast_paths::switch;
use crate::engine::goals::Read;
use crate::engine::halt::Run;
use crate::engine::operation;
use crate::engine::rules::remainders;
use crate::engine::state::Engine;
use crate::engine::work::Pass;
use crate::engine::world::World;
use crate::store::{
    ClosedSet, Declaration, FactId, Frames, Note, Region, RelId, SlotId, Support, Val,
};

/// Why a name that is in use already cannot become an unknown.
#[derive(Clone, Copy, Debug)]
pub enum LateUnknown {
    /// The name is a set that a declaration uses.
    IsSet,
    /// This closed set lists the name as a member.
    Listed(Val),
    /// A conclusion may rest on the name's being different from other names.
    ToldApart,
}

impl Engine {
    /// Declares that a set has exactly these members. The set must not be closed already.
    pub fn close_set(&mut self, set: Val, members: ClosedSet) -> Run {
        let members = Arc::new(members);
        remainders::keep_remainders_through(self, set)?;
        let store = &self.world.store;
        let typed =
            store.profiles.slots_typed_by(set).iter().flat_map(|&slot| store.catalogue.kin(slot));
        let affected: Vec<_> = typed.chain([SlotId::ISA, SlotId::MEMBER]).collect();
        let awaited = remainders::awaited_denials(self, &affected)?;
        // New members are stored as facts, but a closed set does not list its unknowns.
        let has_unknowns = self.world.store.coreference.is_mentioned_in(RelId::ISA);
        let is_changed = |rel: &RelId| has_unknowns || ![RelId::ISA, RelId::MEMBER].contains(rel);
        let changed: Vec<_> = both_signs(&affected).filter(is_changed).collect();
        self.declare(&changed, |engine| {
            engine.world.store.catalogue.change().closed_sets.insert(set, members.clone());
            taxonomy::watch(&mut engine.world, &mut engine.work, Some(set));
            let earlier = taxonomy::stored_members(&engine.world.store, set);
            engine.work.built_ins.extend(earlier.into_iter().map(|(isa, _)| (isa, Pass::Again)));
            for &member in members.members() {
                taxonomy::list_member(engine, member, set)?;
            }
            for slot in engine.world.store.profiles.slots_typed_by(set).to_vec() {
                declarations::reconsider(&mut engine.world, &mut engine.work, slot)?;
            }
            declarations::store_virtual(engine, &awaited)
        })
    }

    /// Replaces the declaration of a slot. `declared` must include all that was declared of it
    /// before.
    pub fn declare_slot(&mut self, slot: SlotId, declared: Declaration) -> Run {
        let kin = declared
            .inverses
            .iter()
            .chain([&slot])
            .flat_map(|&slot| self.world.store.catalogue.kin(slot));
        let mut affected: Vec<_> = kin.collect();
        let awaited = remainders::awaited_denials(self, &affected)?;
        affected.extend(&declared.implies);
        self.declare(&Vec::from_iter(both_signs(&affected)), |engine| {
            let slots = &mut engine.world.store.catalogue.change().slots;
            for &inverse in &declared.inverses {
                let theirs = &mut Arc::make_mut(slots.entry(inverse).or_default()).inverses;
                if !theirs.contains(&slot) {
                    theirs.push(slot);
                }
            }
            let is_transitive = declared.transitive;
            let before = slots.insert(slot, Arc::new(declared));
            if is_transitive && !before.is_some_and(|before| before.transitive) {
                inference::review(
                    &engine.world.store,
                    &mut engine.work,
                    slot.positive(),
                    Pass::First,
                );
            }
            declarations::reconsider(&mut engine.world, &mut engine.work, slot)?;
            declarations::store_virtual(engine, &awaited)
        })
    }

    /// Adds regions to a partition. Returns false if the partition held all of them already.
    pub fn add_to_partition(&mut self, name: &str, regions: &[Region]) -> Run<bool> {
        for region in regions {
            if let Frames::In(set) = region.frames {
                lazy::keep_materialised(self, RelId::ISA, Some(set))?;
            }
        }
        let added = self.world.store.add_regions(name, regions);
        self.world.store.requeue_all();
        self.work.goals.forget();
        Ok(added > 0)
    }

    /// Makes a name an unknown. No statement may have used the name before.
    pub fn declare_unknown(&mut self, frame: Val) {
        self.world.store.coreference.declare(frame);
        self.work.goals.forget();
    }

    /// Makes an unknown of a name that has been used as an ordinary one, unless something may rest
    /// on its being ordinary. This reads the whole base.
    pub fn declare_unknown_late(&mut self, frame: Val) -> Result<(), LateUnknown> {
        let store = &self.world.store;
        let program = &self.world.program;
        let catalogue = &store.catalogue;
        if catalogue.closed_sets.contains_key(&frame)
            || catalogue.partitions.names_set(frame)
            || !self.world.store.profiles.slots_typed_by(frame).is_empty()
        {
            return Err(LateUnknown::IsSet);
        }
        if self.words.is_in_a_term(frame) {
            return Err(LateUnknown::ToldApart);
        }
        let lists =
            |set: &Val| catalogue.closed_sets.get(set).is_some_and(|closed| closed.lists(frame));
        if let Some(set) =
            store.facts[RelId::ISA].values(frame).map(|entry| entry.value).find(lists)
        {
            return Err(LateUnknown::Listed(set));
        }
        let may_tell_apart = |fact: FactId| {
            let rule =
                match (store.facts.support(fact), store.facts.note(store.facts.support(fact))) {
                    (Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. })) => rule,
                    (_, note) => {
                        return matches!(note, Some(Note::Refuted(_) | Note::Considered(_)));
                    }
                };
            let mut read = program.rule(rule).steps.iter().filter_map(Step::reads);
            read.any(|rel| rel != RelId::SAME && program.flags(rel).has_virtual_facts)
        };
        let rels = self.words.all_slots().flat_map(|slot| [slot.positive(), slot.negative()]);
        let facts: Vec<_> = rels.flat_map(|rel| store.facts.live(rel)).collect();
        let mentions: Vec<_> = facts
            .iter()
            .copied()
            .filter(|&fact| store.facts.tuple(fact).contains(&frame))
            .collect();
        let in_use = !mentions.is_empty() || !program.naming(frame).is_empty();
        let in_clue = self.world.clues.in_force().any(|(_, clue)| clue.names.contains(&frame));
        if in_clue
            || store.coreference.class(frame).len() > 1
            || in_use && facts.into_iter().any(may_tell_apart)
        {
            return Err(LateUnknown::ToldApart);
        }
        self.declare_unknown(frame);
        mentions.into_iter().for_each(|fact| self.world.store.coreference.mention(frame, fact));
        Ok(())
    }

    /// Makes a change to the declarations in one operation. That has an empty scope, so if there
    /// are partitions, what the change concludes stays queued.
    ///
    /// `changed` are the relations that may gain inferences or virtual facts. The goals and
    /// provisos that read none of them are left as they are.
    fn declare(&mut self, changed: &[RelId], change: impl FnOnce(&mut Self) -> Run) -> Run {
        let World { program, standing, .. } = &self.world;
        let any = |test: &dyn Fn(RelId) -> bool| {
            !switch::fast_paths_are_on() || changed.iter().any(|&it| test(it))
        };
        let must_restart = !standing.is_empty()
            && any(&|it| standing.is_watching(it) || program.flags(it).may_rest_on_proviso);
        let strata = self.carryover.strata.as_ref().filter(|it| it.is_of(&self.words, &self.world));
        let keeps_strata = strata.is_some_and(|strata| !any(&|it| strata.depend_on(it)));
        if any(&|it| self.work.goals.read(it) != Read::Never || program.flags(it).can_be_asked()) {
            self.work.goals.forget();
        }
        operation::operate(self, &[], |engine| {
            engine.work.must_ask_again = must_restart;
            engine.work.tms.must_restart_all = must_restart;
            change(engine)?;
            if let Some(strata) = engine.carryover.strata.as_mut().filter(|_| keeps_strata) {
                strata.pass_over_declaration(&engine.world);
            }
            registration::review_clues(engine, true);
            Ok(())
        })
    }
}

fn both_signs(slots: &[SlotId]) -> impl Iterator<Item = RelId> {
    slots.iter().flat_map(|it| [it.positive(), it.negative()])
}
