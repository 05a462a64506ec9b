//! Clues: formulas over closed sets, which conclude what unit propagation over their sub-formulas gives.
//!
//! A clue is written out once, into *instances*: the conjuncts of its ground form. An instance keeps no state.
//! It is read again whenever one of its literals comes or goes, so the trail and withdrawal need nothing special.

mod ground;
mod grounding;
mod propagation;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use self::ground::Ground;
use self::grounding::Grounding;
use super::beliefs::Asker;
use super::{Engine, Run, Sentence, Step};
use crate::store::{Basis, ClueNo, FactId, Hidden, Note, RelId, SlotId, UndoMultimap, Val, undoable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId(u32);

undoable! {
    pub struct Clues as CluesMark {
        stated: Vec<Arc<Sentence>>,
        retracted: UndoMultimap<ClueNo, ()>,
        instances: Vec<(ClueNo, Arc<Ground>)>,
        /// By the hash of an atom that names no unknown.
        readers: UndoMultimap<u64, InstanceId>,
        /// Those that name an unknown: under each of their slots, and under `same`.
        loose: UndoMultimap<SlotId, InstanceId>,
        /// The slots that clues read, each once.
        slots: Vec<SlotId>,
        /// For a slot that is taken to be false where it is not found, the proviso that says so.
        absences: UndoMultimap<SlotId, Option<RelId>>,
    }
}

/// The instances that are to be read again, each once.
#[derive(Default)]
pub struct DirtyInstances {
    order: VecDeque<InstanceId>,
    listed: FxHashSet<InstanceId>,
}

impl DirtyInstances {
    fn add(&mut self, instances: impl IntoIterator<Item = InstanceId>) {
        self.order.extend(instances.into_iter().filter(|&it| self.listed.insert(it)));
    }

    #[inline]
    pub fn next(&mut self) -> Option<InstanceId> {
        self.order.pop_front().inspect(|it| _ = self.listed.remove(it))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }
}

impl Clues {
    pub fn get(&self, clue: ClueNo) -> &Arc<Sentence> {
        &self.stated[clue.0 as usize]
    }

    fn is_in_force(&self, clue: ClueNo) -> bool {
        self.retracted.last(clue).is_none()
    }

    pub fn in_force(&self) -> impl Iterator<Item = (ClueNo, &Arc<Sentence>)> {
        (0..).map(ClueNo).zip(&self.stated).filter(|&(clue, _)| self.is_in_force(clue))
    }

    pub fn instances(&self) -> impl Iterator<Item = (ClueNo, &Ground)> {
        self.instances.iter().map(|(clue, ground)| (*clue, &**ground)).filter(|&(clue, _)| self.is_in_force(clue))
    }

    fn absence(&self, slot: SlotId) -> Option<RelId> {
        self.absences.last(slot).copied().flatten()
    }

    fn ids(&self) -> impl Iterator<Item = InstanceId> + use<> {
        (0..self.instances.len() as u32).map(InstanceId)
    }
}

impl Engine {
    /// False if it is there already.
    pub fn add_clue(&mut self, mut sentence: Sentence) -> Run<bool> {
        if self.world.clues.in_force().any(|(_, stated)| **stated == sentence) {
            return Ok(false);
        }
        let instances = Grounding::instances(self, &sentence.formula)?;
        let (mut names, mut read) = (FxHashSet::from_iter(sentence.names.iter().copied()), Vec::new());
        for (rel, tuple) in instances.iter().flat_map(Ground::literals) {
            // `decide` must have the values of its sums in the domain, to agree with it.
            names.extend(tuple.iter().filter(|&&val| val != Val::SHARED && !rel.slot().is_built_in()));
            read.extend((read.last() != Some(&rel.slot())).then_some(rel.slot()));
        }
        sentence.names = names.into_iter().collect();
        sentence.names.sort_unstable();
        let clue = ClueNo(self.world.clues.stated.len() as u32);
        self.world.clues.stated.push(Arc::new(sentence));
        self.work.goals.forget();
        self.operate(&[], |engine| {
            read.into_iter().try_for_each(|slot| engine.read_slot(slot))?;
            instances.into_iter().for_each(|ground| engine.add_instance(clue, ground));
            Ok(())
        })?;
        Ok(true)
    }

    fn read_slot(&mut self, slot: SlotId) -> Run {
        if self.world.clues.slots.contains(&slot) {
            return Ok(());
        }
        for rel in [slot.positive(), slot.negative()] {
            self.keep_materialised(rel, None)?;
            self.world.program.set_flags(rel, |it| (it.clued, it.has_built_ins, it.grows) = (true, true, true));
        }
        self.world.clues.slots.push(slot);
        self.note_absence(slot);
        Ok(())
    }

    fn add_instance(&mut self, clue: ClueNo, ground: Ground) {
        let (clues, coreference) = (&mut self.world.clues, &self.world.store.coreference);
        let id = InstanceId(clues.instances.len() as u32);
        for (rel, tuple) in ground.literals() {
            if tuple.iter().any(|&val| coreference.is_unknown(val)) {
                for slot in [rel.slot(), SlotId::SAME] {
                    if clues.loose.last(slot) != Some(&id) {
                        clues.loose.push(slot, id);
                    }
                }
            } else {
                clues.readers.push(rel.slot().positive().hash_all(tuple), id);
            }
        }
        clues.instances.push((clue, Arc::new(ground)));
        if clues.loose.last(SlotId::SAME) == Some(&id) {
            for rel in [RelId::SAME, RelId::NOT_SAME] {
                self.world.program.set_flags(rel, |it| it.clued = true);
            }
        }
        self.start_instance(id);
    }

    /// Asks the provisos that it reads. They stand for good.
    fn start_instance(&mut self, id: InstanceId) {
        let (clues, work) = (&self.world.clues, &mut self.work);
        for (rel, tuple) in clues.instances[id.0 as usize].1.literals() {
            if let Some(absent) = clues.absence(rel.slot()) {
                self.world.standing.demand(&mut work.beliefs, absent, tuple, Asker::Clue);
            }
        }
        work.clues.add([id]);
    }

    /// Whether it is `complete` and rests on such slots alone, so that no supposition about others can add to it.
    pub fn is_settled_slot(&self, slot: SlotId) -> bool {
        let (world, catalogue) = (&self.world, &self.world.store.catalogue);
        let (mut met, mut next) = (FxHashSet::from_iter([slot]), vec![slot]);
        while let Some(slot) = next.pop() {
            if !self.world.store.profiles.is_complete(slot) {
                return false;
            }
            let mut sources = self.world.store.catalogue.kin(slot);
            sources.extend(world.store.profiles.slots_implying(slot));
            let rules = world.program.rules().map(|(_, rule)| rule);
            let rules = rules.filter(|rule| rule.conclusions.iter().any(|atom| atom.rel == slot.positive()));
            for atom in rules.flat_map(|rule| rule.steps.iter().filter_map(Step::atom)) {
                let set = atom.args.get(usize::from(atom.rel == RelId::ISA)).and_then(|arg| arg.as_const());
                match atom.rel {
                    RelId::ISA | RelId::MEMBER if set.is_some_and(|set| catalogue.closed_sets.contains_key(&set)) => {}
                    rel if rel == rel.slot().positive() => sources.push(rel.slot()),
                    _ => return false,
                }
            }
            next.extend(sources.into_iter().filter(|&source| met.insert(source)));
        }
        true
    }

    /// True if that is a change.
    fn note_absence(&mut self, slot: SlotId) -> bool {
        let is_settled = self.is_settled_slot(slot);
        if is_settled == self.world.clues.absence(slot).is_some() {
            return false;
        }
        let absent = is_settled.then(|| self.compiler().absent(slot.positive()));
        if let Some(absent) = absent {
            self.world.program.set_flags(absent, |it| (it.clued, it.has_built_ins) = (true, true));
        }
        self.world.clues.absences.push(slot, absent);
        true
    }

    /// For after a rule, or with `declared` a declaration, which may also have made literals evident.
    pub(super) fn review_clues(&mut self, declared: bool) {
        let slots = self.world.clues.slots.clone();
        if slots.into_iter().filter(|&slot| self.note_absence(slot)).count() > 0 || declared {
            self.world.clues.ids().for_each(|id| self.start_instance(id));
        }
    }

    /// For a fact that has come or gone.
    pub(super) fn mark_clues_dirty(&mut self, rel: RelId, tuple: &[Val]) {
        let slot = if let Some(Hidden::Absent(of)) = self.words.hidden(rel.slot()) { of.slot() } else { rel.slot() };
        let clues = &self.world.clues;
        let readers = clues.readers.get(slot.positive().hash_all(tuple));
        self.work.clues.add(readers.iter().chain(clues.loose.get(slot)).copied());
    }

    pub fn retract_clues(&mut self, clues: &[ClueNo]) -> Run {
        clues.iter().for_each(|&clue| self.world.clues.retracted.push(clue, ()));
        let facts = &self.world.store.facts;
        let is_theirs = |fact: &FactId| match facts.note(facts.support(*fact)) {
            _ if facts.is_gone(*fact) => false,
            Some(Note::Clue { clue, .. }) => clues.contains(clue),
            Some(Note::Refuted(kept)) => {
                kept.0.iter().any(|it| matches!(it.basis, Basis::Clue(by) if clues.contains(&by)))
            }
            _ => false,
        };
        let theirs = self.world.dependents.all().iter().map(|&(fact, _)| fact).filter(is_theirs).collect();
        self.retract(theirs)
    }
}
