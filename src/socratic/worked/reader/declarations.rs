//! Turns the counting facets into groups.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Reader;
use crate::socratic::atoms::Lit;
use crate::socratic::puzzle::PuzzleSlot;
use crate::socratic::worked::groups::Group;
use crate::store::{ClosedSet, SlotId, Tuple, Val};

/// A bound on the cells of a slot that differ in one place.
struct Facet {
    place: usize,
    at_most_one: bool,
    at_least_one: bool,
    /// The frames that `at_least_one` speaks of. An inverse may declare other ones than the slot.
    frames: Option<Arc<ClosedSet>>,
}

impl Reader<'_> {
    /// Returns the counting facets of a slot and of its inverses.
    fn facets(&self, slot: SlotId, arity: usize) -> Vec<Facet> {
        let mut facets = Vec::new();
        let profile = self.engine.world().store.profiles.get(slot);
        for its in profile.iter().flat_map(|it| &it.kin).filter(|_| arity >= 2) {
            for side in 0..2 {
                facets.push(Facet {
                    place: if (side == 0) != its.flipped { arity - 1 } else { 0 },
                    at_most_one: its.declared.at_most_one[side],
                    at_least_one: its.declared.at_least_one[side],
                    frames: its.closed.get(side).cloned().flatten().map(|(_, set)| set),
                });
            }
        }
        facets.retain(|it| it.at_most_one || it.at_least_one);
        facets
    }

    /// Gathers the atoms of a slot that differ only in one place.
    fn lines(&self, atoms: &[Lit], place: usize) -> Vec<Vec<Lit>> {
        let mut lines = BTreeMap::<Tuple, Vec<Lit>>::new();
        for &atom in atoms {
            let mut key = self.atoms.items[atom.atom()].1.clone();
            key[place] = Val::SHARED;
            lines.entry(key).or_default().push(atom);
        }
        lines.into_values().collect()
    }

    fn atoms_by_slot(&self, range: std::ops::Range<usize>) -> BTreeMap<SlotId, Vec<Lit>> {
        let coreference = &self.engine.world().store.coreference;
        let mut by_slot = BTreeMap::<_, Vec<_>>::new();
        for at in range {
            let (rel, tuple) = &self.atoms.items[at];
            if !tuple.iter().any(|&it| coreference.is_unknown(it)) {
                by_slot.entry(rel.slot()).or_default().push(Lit::new(at, true));
            }
        }
        by_slot
    }

    pub(super) fn add_declared_groups(&mut self, slots: &[PuzzleSlot]) {
        let by_slot = self.atoms_by_slot(0..self.cell_count);
        for slot in slots {
            let Some(cells) = by_slot.get(&slot.slot) else { continue };
            let facets = self.facets(slot.slot, slot.sets.len());
            for facet in &facets {
                let lines = self.lines(cells, facet.place);
                let needs_one = |facet: &Facet, cell: Lit| {
                    let frame = self.atoms.items[cell.atom()].1[usize::from(facet.place == 0)];
                    facet.at_least_one && facet.frames.as_ref().is_some_and(|it| it.lists(frame))
                };
                // If as many frames as there are values each need one, no value is left over.
                let is_total = |it: &Facet| {
                    it.place != facet.place && cells.iter().all(|&cell| needs_one(it, cell))
                };
                let is_full = facet.at_most_one
                    && slot.sets.len() == 2
                    && lines.len() * lines.len() == cells.len()
                    && facets.iter().any(is_total);
                self.is_partial |= facet.at_least_one && facet.frames.is_none();
                for cells in lines {
                    let at_least_one = is_full || needs_one(facet, cells[0]);
                    self.groups.add(Group {
                        cells,
                        at_most_one: facet.at_most_one,
                        at_least_one,
                        clue: None,
                    });
                }
            }
        }
    }

    /// Gives the denial of each cell that the declarations rule out, as `irreflexive` does.
    pub(super) fn deny_impossible_cells(&mut self) {
        let store = &self.engine.world().store;
        let cells = self.atoms.items[..self.cell_count].iter().enumerate();
        let impossible =
            cells.filter(|(_, (rel, it))| store.virtual_fact(rel.opposite(), it).is_some());
        self.givens.extend(impossible.map(|(at, _)| Lit::new(at, false)));
    }

    /// Adds the groups of the slots that are no puzzle slots, over the atoms that have been met.
    pub(super) fn add_open_groups(&mut self) {
        for (slot, atoms) in self.atoms_by_slot(self.cell_count..self.atoms.items.len()) {
            let arity = self.engine.words.arity(slot).unwrap_or(0);
            for Facet { place, at_most_one, at_least_one, .. } in self.facets(slot, arity) {
                self.is_partial |= at_least_one;
                for cells in self.lines(&atoms, place).into_iter().filter(|_| at_most_one) {
                    self.groups.add(Group { cells, at_most_one, at_least_one: false, clue: None });
                }
            }
        }
    }
}
