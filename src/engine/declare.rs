//! Takes rules and declarations into the world. They hold for the facts stored before them too.

use std::sync::Arc;

use super::built_ins::Pass;
use super::operation::main_scope;
use super::{Engine, Kind, Rule, Run, Step};
use crate::store::{
    ClosedSet, Declaration, FactId, Frames, Mask, Note, Pending, Profile, Region, RelId, Scope, Side, SlotId, Support,
    Tuple, Val,
};

/// Why a name that is in use already cannot become an unknown.
#[derive(Clone, Copy, Debug)]
pub enum LateUnknown {
    /// It is a set that a declaration names.
    IsSet,
    /// This closed set lists it.
    Listed(Val),
    /// A conclusion may rest on its being different from other names.
    ToldApart,
}

impl Engine {
    /// The rule comes last, after its hidden ones. False if it is there already.
    pub fn add_rules(&mut self, rules: Vec<Rule>) -> Run<bool> {
        let Some(main) = rules.last().filter(|rule| self.world.program.find(rule).is_none()) else { return Ok(false) };
        let scope = if main.kind == Kind::IfAdded && !main.is_hidden() { main_scope() } else { Scope::new() };
        self.work.goals.forget();
        self.operate(&scope, |engine| rules.into_iter().try_for_each(|rule| engine.install(rule)))?;
        Ok(true)
    }

    /// Adds a rule in an operation, unless it is there.
    pub(super) fn install(&mut self, rule: Rule) -> Run {
        if self.world.program.find(&rule).is_some() {
            return Ok(());
        }
        for atom in rule.steps.iter().filter_map(Step::atom) {
            let set = if atom.rel == RelId::MEMBER { atom.args.first() } else { atom.args.get(1) };
            let set = set.and_then(|arg| arg.as_const()).map(|set| self.world.store.coreference.find(set));
            self.keep_materialised(atom.rel, set)?;
        }
        if rule.local_set().is_some() {
            self.make_local(&rule)?;
        }
        if rule.steps.iter().filter_map(Step::atom).any(|atom| self.world.program.flags(atom.rel).may_lapse) {
            self.spread_lapsing(rule.conclusions.iter().map(|atom| atom.rel).collect());
        }
        let (kind, rel, store) = (rule.kind, rule.key().rel, &mut self.world.store);
        let key = self.world.program.add(&mut store.facts, &store.coreference, rule);
        self.review_clues(false);
        if kind == Kind::IfAdded {
            return self.queue_rule(key, Pending::First);
        }
        self.work.renamed |= self.work.goals.any_asked() || self.world.standing.cares_for(rel);
        self.work.goals.doubt();
        Ok(())
    }

    /// A declaration draws attention to no partition, so what it concludes stays queued if there are any.
    fn declare(&mut self, change: impl FnOnce(&mut Self) -> Run) -> Run {
        self.work.goals.forget();
        self.operate(&[], |engine| {
            engine.work.renamed = !engine.world.standing.is_empty();
            change(engine).map(|()| engine.review_clues(true))
        })
    }

    /// The set is not closed yet.
    pub fn close_set(&mut self, set: Val, members: ClosedSet) -> Run {
        let members = Arc::new(members);
        self.keep_remainders_through(set)?;
        let typed =
            self.world.store.profiles.slots_typed_by(set).iter().flat_map(|&slot| self.world.store.catalogue.kin(slot));
        let awaited = self.awaited_denials(&typed.chain([SlotId::ISA, SlotId::MEMBER]).collect::<Vec<_>>())?;
        self.declare(|engine| {
            engine.world.store.catalogue.change().closed_sets.insert(set, members.clone());
            engine.watch(Some(set));
            let earlier = engine.members(set);
            engine.work.built_ins.extend(earlier.into_iter().map(|(isa, _)| (isa, Pass::Again)));
            for &member in members.members() {
                engine.list_member(member, set)?;
            }
            for slot in engine.world.store.profiles.slots_typed_by(set).to_vec() {
                engine.reconsider(slot)?;
            }
            engine.store_virtual(&awaited)
        })
    }

    /// `declared` holds all that was declared of the slot before.
    pub fn declare_slot(&mut self, slot: SlotId, declared: Declaration) -> Run {
        let kin = declared.inverses.iter().chain([&slot]).flat_map(|&slot| self.world.store.catalogue.kin(slot));
        let awaited = self.awaited_denials(&kin.collect::<Vec<_>>())?;
        self.declare(|engine| {
            let slots = &mut engine.world.store.catalogue.change().slots;
            for &inverse in &declared.inverses {
                let theirs = &mut Arc::make_mut(slots.entry(inverse).or_default()).inverses;
                if !theirs.contains(&slot) {
                    theirs.push(slot);
                }
            }
            let chains = declared.transitive;
            let before = slots.insert(slot, Arc::new(declared));
            if chains && !before.is_some_and(|before| before.transitive) {
                engine.review(slot.positive(), Pass::First);
            }
            engine.reconsider(slot)?;
            engine.store_virtual(&awaited)
        })
    }

    /// Applies the declarations of a slot and its inverses afresh.
    fn reconsider(&mut self, slot: SlotId) -> Run {
        let kin = self.world.store.catalogue.kin(slot);
        kin.iter().for_each(|&slot| self.refresh_profile(slot));
        for slot in kin {
            for rel in [slot.positive(), slot.negative()] {
                if self.world.program.flags(rel).may_lapse {
                    self.spread_lapsing(self.concluded_from(rel));
                }
            }
            self.review(slot.positive(), Pass::Again);
            self.review(slot.negative(), Pass::Again);
            let declared = self.world.store.catalogue.slots.get(&slot).cloned().unwrap_or_default();
            let total = Side::BOTH.into_iter().filter(|side| declared.at_least_one[side.place()]);
            for domain in total.filter_map(|side| declared.set(side.place())) {
                self.watch(Some(domain));
                let members = self.members(domain);
                self.work.built_ins.extend(members.into_iter().map(|(isa, _)| (isa, Pass::Again)));
            }
        }
        Ok(())
    }

    /// False if the partition held all of these already.
    pub fn add_to_partition(&mut self, name: &str, regions: &[Region]) -> Run<bool> {
        for region in regions {
            if let Frames::In(set) = region.frames {
                self.keep_materialised(RelId::ISA, Some(set))?;
            }
        }
        let added = self.world.store.add_regions(name, regions);
        self.world.store.requeue_all();
        self.work.goals.forget();
        Ok(added > 0)
    }

    /// For names that no statement has used before.
    pub fn declare_unknown(&mut self, frame: Val) {
        self.world.store.coreference.declare(frame);
        self.work.goals.forget();
    }

    /// For a name that has been in use as an ordinary one. This reads the whole base.
    pub fn declare_unknown_late(&mut self, frame: Val) -> Result<(), LateUnknown> {
        let (store, program) = (&self.world.store, &self.world.program);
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
        let lists = |set: &Val| catalogue.closed_sets.get(set).is_some_and(|closed| closed.lists(frame));
        if let Some(set) = store.facts[RelId::ISA].values(frame).map(|entry| entry.value).find(lists) {
            return Err(LateUnknown::Listed(set));
        }
        let tells_apart = |fact: FactId| {
            let rule = match (store.facts.support(fact), store.facts.note(store.facts.support(fact))) {
                (Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. })) => rule,
                (_, note) => return matches!(note, Some(Note::Refuted(_))),
            };
            program
                .rule(rule)
                .steps
                .iter()
                .filter_map(Step::reads)
                .any(|rel| rel != RelId::SAME && program.flags(rel).has_virtual_facts)
        };
        let rels = self.words.all_slots().flat_map(|slot| [slot.positive(), slot.negative()]);
        let facts: Vec<_> = rels.flat_map(|rel| store.facts.live(rel)).collect();
        let mentions: Vec<_> = facts.iter().copied().filter(|&fact| store.facts.tuple(fact).contains(&frame)).collect();
        let in_use = !mentions.is_empty() || !program.naming(frame).is_empty();
        let in_clue = self.world.clues.in_force().any(|(_, clue)| clue.names.contains(&frame));
        if in_clue || store.coreference.class(frame).len() > 1 || in_use && facts.into_iter().any(tells_apart) {
            return Err(LateUnknown::ToldApart);
        }
        self.declare_unknown(frame);
        mentions.into_iter().for_each(|fact| self.world.store.coreference.mention(frame, fact));
        Ok(())
    }
}

impl Engine {
    /// Stores those of the goals that a declaration has made evident, so that they wake the rules waiting on them.
    pub(in crate::engine) fn store_virtual(&mut self, goals: &[(RelId, Tuple)]) -> Run {
        for (rel, goal) in goals {
            let Some((tuple, evidence)) = self.world.store.virtual_fact(*rel, goal) else { continue };
            // It goes in the slot that has the declaration; inverses carry it from there.
            let (slot, tuple) =
                match self.world.store.profiles.get(rel.slot()).map(|profile| &profile.kin[evidence.relative]) {
                    Some(its) => (its.slot, its.turn(&tuple)),
                    None => (rel.slot(), tuple),
                };
            self.derive(slot.negative(), &tuple, evidence.built_in, slot, &[])?;
        }
        Ok(())
    }
}

impl Engine {
    /// Brings a slot's profile and relation flags up to date with the catalogue.
    fn refresh_profile(&mut self, slot: SlotId) {
        let profile = Arc::new(Profile::new(&self.world.store.catalogue, slot));
        let (program, declared) = (&mut self.world.program, &profile.own().declared);
        let has_virtual_facts =
            profile.kin.iter().any(|its| its.declared.irreflexive || its.closed.iter().any(Option::is_some));
        let has_lazy_facts = profile.kin.iter().any(|its| Side::BOTH.iter().any(|&side| its.denies(side).is_some()));
        for rel in [slot.positive(), slot.negative()] {
            program.set_flags(rel, |flags| {
                (flags.has_built_ins, flags.grows, flags.askable) = (true, true, declared.askable)
            });
        }
        program.set_flags(slot.negative(), |flags| {
            (flags.has_virtual_facts, flags.has_lazy_facts) = (has_virtual_facts, has_lazy_facts)
        });
        for implied in &declared.implies {
            program.set_flags(implied.positive(), |flags| (flags.has_built_ins, flags.grows) = (true, true));
        }
        if declared.at_most_one[Side::Value.place()] {
            self.world.store.facts.index_on(slot.positive(), Mask::only(1));
        }
        self.world.store.profiles.set(profile);
    }
}
