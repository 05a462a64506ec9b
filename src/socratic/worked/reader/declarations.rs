//! Finds the groups: those of the counting facets, and those of clues that do what a facet does.

use std::collections::BTreeMap;

use super::{Reader, sorted};
use crate::compile::{Formula, Quantifier};
use crate::engine::Run;
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;
use crate::socratic::puzzle::PuzzleSlot;
use crate::socratic::worked::groups::Group;
use crate::socratic::worked::node::Node;
use crate::store::{SlotId, Tuple, Val};

/// A clue counts as a rule of the grid if it states this many groups, each of this many cells. The
/// consequences of a smaller clue are worth steps of their own.
const SMALLEST: usize = 3;

impl Reader<'_> {
    /// Returns the place in which a slot's cells vary, and the bounds, for each counting facet.
    fn facets(&self, slot: SlotId, arity: usize) -> Vec<(usize, bool, bool)> {
        let mut facets = Vec::new();
        let profile = self.engine.world().store.profiles.get(slot);
        for its in profile.iter().flat_map(|it| &it.kin).filter(|_| arity >= 2) {
            for side in 0..2 {
                let place = if (side == 0) != its.flipped { arity - 1 } else { 0 };
                let declared = &its.declared;
                facets.push((place, declared.at_most_one[side], declared.at_least_one[side]));
            }
        }
        facets.retain(|&(_, at_most, at_least)| at_most || at_least);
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
            for &(place, at_most_one, at_least_one) in &facets {
                let lines = self.lines(cells, place);
                // If as many frames as there are values each need one, no value is left over.
                let is_full = at_most_one
                    && slot.sets.len() == 2
                    && lines.len() * lines.len() == cells.len()
                    && facets.iter().any(|&(other, _, is_total)| other != place && is_total);
                let at_least_one = at_least_one || is_full;
                for cells in lines {
                    self.groups.add(Group { cells, at_most_one, at_least_one, clue: None });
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
            for (place, at_most_one, at_least_one) in self.facets(slot, arity) {
                self.is_partial |= at_least_one;
                for cells in self.lines(&atoms, place).into_iter().filter(|_| at_most_one) {
                    self.groups.add(Group { cells, at_most_one, at_least_one: false, clue: None });
                }
            }
        }
    }

    /// Adds the groups of a clue that says nothing else, such as that each row has each digit once.
    /// Returns false for any other clue.
    pub(super) fn add_grid_rule(&mut self, clue: ClueId, formula: &Formula) -> Run<bool> {
        let mut groups = Vec::new();
        let is_all_groups = self.gather_groups(formula, &[], &mut groups)?;
        let distinct = sorted(groups.iter().map(|it| &it.cells).collect()).len();
        let is_rule = is_all_groups && distinct >= SMALLEST && self.granted.is_empty();
        self.granted.clear();
        for group in groups.into_iter().filter(|_| is_rule) {
            self.groups.add(Group { clue: Some(clue), ..group });
        }
        Ok(is_rule)
    }

    /// Reads a formula as groups, as a whole or else part by part. Returns false if it says more.
    fn gather_groups(
        &mut self,
        formula: &Formula,
        bindings: &[Val],
        into: &mut Vec<Group>,
    ) -> Run<bool> {
        let ground = self.engine.ground(formula, bindings)?;
        let Some((groups, pairs)) = self.classify(self.node_of_cells(&ground)) else {
            return Ok(false);
        };
        if let Some(cliques) = self.cliques(pairs) {
            into.extend(groups.into_iter().chain(cliques));
            return Ok(true);
        }
        let parts: Vec<_> = match formula {
            Formula::And(parts) => parts.iter().map(|it| (it, bindings.to_vec())).collect(),
            Formula::Quantified(it) if it.quantifier == Quantifier::ForAll => {
                let instances = self.engine.instances_of(it, bindings)?;
                instances.into_iter().map(|bindings| (&it.body, bindings)).collect()
            }
            _ => return Ok(false),
        };
        for (part, bindings) in parts {
            if !self.gather_groups(part, &bindings, into)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Translates a formula that is about cells alone, and takes any other to be false.
    fn node_of_cells(&self, ground: &crate::engine::Ground) -> Node {
        fn translate(reader: &Reader<'_>, ground: &crate::engine::Ground) -> Option<Node> {
            use crate::engine::Ground;
            Some(match ground {
                Ground::Truth(value) => Node::Truth(*value),
                Ground::Literal(rel, tuple) => {
                    let (rel, tuple) = reader.canonical(*rel, tuple);
                    let lit = reader.atoms.find(rel, &tuple);
                    Node::Lit(lit.filter(|it| it.atom() < reader.cell_count)?)
                }
                Ground::AtLeast(count, parts) => {
                    let parts = parts.iter().map(|it| translate(reader, it));
                    Node::at_least(*count, parts.collect::<Option<_>>()?)
                }
                Ground::Iff(_) => return None,
            })
        }
        translate(self, ground).unwrap_or(Node::Truth(false))
    }

    /// Sorts the conjuncts of a formula into groups, and pairs of cells that exclude each other.
    fn classify(&self, node: Node) -> Option<(Vec<Group>, Vec<[Lit; 2]>)> {
        let (mut groups, mut pairs) = (Vec::new(), Vec::new());
        for conjunct in node.conjuncts() {
            let Node::AtLeast(count, parts) = &conjunct else { return None };
            let lits = parts.iter().map(Node::as_lit).collect::<Option<Vec<_>>>()?;
            let cells = conjunct.atoms();
            let slot = |lit: &Lit| self.atoms.items[lit.atom()].0;
            let at_least_one = *count == 1 && lits.iter().all(|it| it.is_positive());
            let at_most_one = count + 1 == lits.len() && lits.iter().all(|it| !it.is_positive());
            let is_plain =
                cells.len() == lits.len() && cells.iter().all(|it| slot(it) == slot(&cells[0]));
            match cells[..] {
                _ if !is_plain || !(at_least_one || at_most_one) => return None,
                [a, b] if at_most_one => pairs.extend([[a, b], [b, a]]),
                _ if cells.len() < SMALLEST => return None,
                _ => groups.push(Group { cells, at_most_one, at_least_one, clue: None }),
            }
        }
        Some((groups, sorted(pairs)))
    }

    /// Joins sorted pairs of rivals into groups, if they fall into cliques that share no cell.
    fn cliques(&self, pairs: Vec<[Lit; 2]>) -> Option<Vec<Group>> {
        let with_rivals = |run: &[[Lit; 2]]| {
            (run[0][0], sorted(run.iter().map(|it| it[1]).chain([run[0][0]]).collect()))
        };
        let rivals: BTreeMap<_, _> = pairs.chunk_by(|a, b| a[0] == b[0]).map(with_rivals).collect();
        let is_clique = |cells: &Vec<Lit>| cells.iter().all(|it| rivals[it] == *cells);
        if !rivals.values().all(|cells| cells.len() >= SMALLEST && is_clique(cells)) {
            return None;
        }
        // If the cliques take up whole groups that each need a cell, as many as there are cliques
        // through each, then every clique needs a cell too.
        let is_full = |cells: &Vec<Lit>| {
            let mut across = self.groups.of(cells[0]).iter().map(|&id| &self.groups[id]);
            across.any(|first| {
                let crossing: Option<Vec<_>> =
                    first.cells.iter().map(|it| rivals.get(it)).collect();
                let all = sorted(crossing.iter().flatten().flat_map(|it| *it).copied().collect());
                let is_within = |group: &Group| {
                    let inside = group.cells.iter().all(|it| all.binary_search(it).is_ok());
                    group.at_least_one && group.clue.is_none() && inside
                };
                let within = |&cell: &Lit| {
                    self.groups.of(cell).iter().copied().find(|&id| is_within(&self.groups[id]))
                };
                let needing = sorted(all.iter().filter_map(within).collect());
                let sizes: usize = needing.iter().map(|&id| self.groups[id].cells.len()).sum();
                let cliques = crossing.map(|it| sorted(it).len());
                cliques == Some(needing.len()) && sizes == all.len()
            })
        };
        let firsts = rivals.iter().filter(|(cell, cells)| **cell == cells[0]);
        let group = |(_, cells): (_, &Vec<Lit>)| Group {
            cells: cells.clone(),
            at_most_one: true,
            at_least_one: is_full(cells),
            clue: None,
        };
        Some(firsts.map(group).collect())
    }
}
