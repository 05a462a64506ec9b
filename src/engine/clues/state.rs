//! The clues of a world with their instances, and the agenda of instances to be read again.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ground::Ground;
use crate::compile::Sentence;
use crate::store::{ClueNo, Coreference, RelId, SlotId, UndoMultimap, Val, undoable};

/// The position of an instance in `Clues`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InstanceId(u32);

undoable! {
    /// The clues and their instances, indexed by the atoms that they read. A retracted clue keeps
    /// its number and its instances.
    pub struct Clues as CluesMark {
        stated: Vec<Arc<Sentence>>,
        retracted: UndoMultimap<ClueNo, ()>,
        instances: Vec<(ClueNo, Arc<Ground>)>,
        /// The instances that read an atom without unknowns, by the hash of that atom.
        readers: UndoMultimap<u64, InstanceId>,
        /// The instances that read an atom with an unknown, which a merge can change. Each is
        /// listed under the atom's slot, and under `same`.
        readers_by_slot: UndoMultimap<SlotId, InstanceId>,
        /// The slots that clues read, each once.
        slots: Vec<SlotId>,
        /// For a slot that is taken to be false where it is not found, the proviso that says so.
        absences: UndoMultimap<SlotId, Option<RelId>>,
    }
}

impl Clues {
    pub fn get(&self, clue: ClueNo) -> &Arc<Sentence> {
        &self.stated[clue.0 as usize]
    }

    pub fn is_in_force(&self, clue: ClueNo) -> bool {
        self.retracted.last(clue).is_none()
    }

    /// Returns the clues that have not been retracted.
    pub fn in_force(&self) -> impl Iterator<Item = (ClueNo, &Arc<Sentence>)> {
        (0..).map(ClueNo).zip(&self.stated).filter(|&(clue, _)| self.is_in_force(clue))
    }

    /// Returns the instances of the clues in force.
    pub fn instances(&self) -> impl Iterator<Item = (ClueNo, &Ground)> {
        self.instances
            .iter()
            .map(|(clue, ground)| (*clue, &**ground))
            .filter(|&(clue, _)| self.is_in_force(clue))
    }

    /// Returns the proviso that makes a slot false where it is not found, if the slot is settled.
    pub fn absence(&self, slot: SlotId) -> Option<RelId> {
        self.absences.last(slot).copied().flatten()
    }

    /// Returns the id of every instance, those of retracted clues included.
    pub fn ids(&self) -> impl Iterator<Item = InstanceId> + use<> {
        (0..self.instances.len() as u32).map(InstanceId)
    }

    /// Adds a clue, without its instances, and returns its number.
    pub fn add(&mut self, sentence: Sentence) -> ClueNo {
        self.stated.push(Arc::new(sentence));
        ClueNo(self.stated.len() as u32 - 1)
    }

    pub fn retract(&mut self, clue: ClueNo) {
        self.retracted.push(clue, ());
    }

    /// Adds an instance of a clue, and indexes it by the atoms that it reads.
    pub fn add_instance(
        &mut self,
        clue: ClueNo,
        ground: Ground,
        coreference: &Coreference,
    ) -> InstanceId {
        let id = InstanceId(self.instances.len() as u32);
        for (rel, tuple) in ground.literals() {
            if tuple.iter().any(|&val| coreference.is_unknown(val)) {
                for slot in [rel.slot(), SlotId::SAME] {
                    if self.readers_by_slot.last(slot) != Some(&id) {
                        self.readers_by_slot.push(slot, id);
                    }
                }
            } else {
                let atom = rel.slot().positive().hash_all(tuple);
                if self.readers.last(atom) != Some(&id) {
                    self.readers.push(atom, id);
                }
            }
        }
        self.instances.push((clue, Arc::new(ground)));
        id
    }

    /// Whether the instance that was added last, which is `id`, names an unknown.
    pub fn newest_names_an_unknown(&self, id: InstanceId) -> bool {
        self.readers_by_slot.last(SlotId::SAME) == Some(&id)
    }

    pub fn instance(&self, id: InstanceId) -> &(ClueNo, Arc<Ground>) {
        &self.instances[id.0 as usize]
    }

    /// Returns the instances that may read this atom.
    pub fn readers_of(&self, slot: SlotId, tuple: &[Val]) -> impl Iterator<Item = InstanceId> {
        self.readers
            .get(slot.positive().hash_all(tuple))
            .iter()
            .chain(self.readers_by_slot.get(slot))
            .copied()
    }

    /// Returns the slots that clues read.
    pub fn slots(&self) -> &[SlotId] {
        &self.slots
    }

    pub fn add_slot(&mut self, slot: SlotId) {
        self.slots.push(slot);
    }

    /// Sets or removes the proviso that `absence` returns for a slot.
    pub fn set_absence(&mut self, slot: SlotId, absent: Option<RelId>) {
        self.absences.push(slot, absent);
    }
}

/// The instances that are to be read again, each once.
#[derive(Default)]
pub struct DirtyInstances {
    order: VecDeque<InstanceId>,
    listed: FxHashSet<InstanceId>,
}

impl DirtyInstances {
    pub fn add(&mut self, instances: impl IntoIterator<Item = InstanceId>) {
        self.order.extend(instances.into_iter().filter(|&it| self.listed.insert(it)));
    }

    /// Takes the instance that has waited longest.
    #[inline]
    pub fn next(&mut self) -> Option<InstanceId> {
        self.order.pop_front().inspect(|it| _ = self.listed.remove(it))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }
}
