//! Finds the clues that only lay out the grid, as a facet would, and turns them into groups.

use std::collections::BTreeMap;

use super::{Reader, sorted};
use crate::compile::{Formula, Quantifier};
use crate::engine::{Ground, Run};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;
use crate::socratic::worked::groups::Group;
use crate::socratic::worked::node::Node;
use crate::store::Val;

/// A clue counts as a rule of the grid if it states this many groups, each of this many cells. The
/// consequences of a smaller clue are worth steps of their own.
const SMALLEST: usize = 3;

impl Reader<'_> {
    /// Adds the groups of a clue that says nothing else, such as that each row has each digit once.
    /// Returns false for any other clue.
    pub(super) fn add_grid_rule(&mut self, clue: ClueId, formula: &Formula) -> Run<bool> {
        let mut groups = Vec::new();
        let is_all_groups = self.gather_groups(formula, &[], &mut groups)?;
        let distinct = sorted(groups.iter().map(|it| &it.cells).collect()).len();
        let is_rule = is_all_groups && distinct >= SMALLEST;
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
        let Some((groups, pairs)) = self.node_of_cells(&ground).and_then(|it| self.classify(it))
        else {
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

    /// Translates a formula that only counts cells. Returns `None` for any other.
    fn node_of_cells(&self, ground: &Ground) -> Option<Node> {
        Some(match ground {
            Ground::Truth(value) => Node::Truth(*value),
            Ground::Literal(rel, tuple) => {
                let (rel, tuple) = self.canonical(*rel, tuple);
                Node::Lit(self.atoms.find(rel, &tuple).filter(|it| it.atom() < self.cell_count)?)
            }
            Ground::AtLeast(count, parts) => {
                let parts = parts.iter().map(|it| self.node_of_cells(it));
                Node::at_least(*count, parts.collect::<Option<_>>()?)
            }
            Ground::Iff(_) => return None,
        })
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
