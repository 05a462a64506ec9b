//! Cuts a clue into the constraints that a person would look at one by one.

use super::Reader;
use crate::compile::{Formula, Quantifier};
use crate::engine::Run;
use crate::socratic::clues::{Clue, ClueId, Content};
use crate::socratic::worked::model::Constraint;
use crate::socratic::worked::node::Node;
use crate::socratic::worked::sum::Sum;
use crate::store::Val;
use crate::syntax::ast::Comparator;

/// A `forall` is one constraint if it ties together at most this many variables. So "the ivory
/// house is left of the green one" works in both directions, however it was written.
const WIDEST_UNIVERSAL: usize = 3;
/// The most conjuncts that are tried as one constraint.
const MOST_MERGED: usize = 8;

/// Returns the one equation among the parts of a clue, if the other parts only put conditions on its
/// quantities, such as that they differ.
fn equation_among(parts: &[Constraint]) -> Option<&Sum> {
    let mut sums = parts.iter().filter_map(|it| it.sum.as_ref()).filter(|it| !it.is_offset());
    let sum = sums.next().filter(|it| it.comparator == Comparator::Equal)?;
    let is_about_it = parts.iter().flat_map(|it| &it.atoms).all(|&atom| sum.has_cell(atom));
    (is_about_it && sums.next().is_none()).then_some(sum)
}

impl Reader<'_> {
    /// Adds the `clue` statements. The groups come first, since the tables make use of them.
    pub(super) fn add_clues(&mut self, chosen: &[(ClueId, &Clue)]) -> Run {
        let mut others = Vec::new();
        for (id, clue) in chosen {
            let Content::Formula(number) = clue.content else { continue };
            let sentence = self.engine.world().clues.get(number).clone();
            if !self.add_grid_rule(*id, &sentence.formula)? {
                others.push((*id, sentence));
            }
        }
        others.iter().try_for_each(|(id, sentence)| self.add_formula(*id, &sentence.formula, &[]))
    }

    /// Makes one constraint of the latest ones, if they are about the same few choices, so that
    /// together they have no more ways than one of them has.
    pub(super) fn merge_since(&mut self, first: usize, clue: ClueId) -> Run {
        let parts = &self.constraints[first..];
        let sum = equation_among(parts).cloned();
        let size = |it: &Constraint| {
            it.table.as_ref().filter(|_| it.sum.is_none() || sum.is_some()).map(|it| it.ways.len())
        };
        let sizes = parts.iter().map(size).collect::<Option<Vec<_>>>();
        let Some(most) = sizes
            .filter(|it| it.len() > 1 && (it.len() <= MOST_MERGED || sum.is_some()))
            .and_then(|it| it.into_iter().max())
        else {
            return Ok(());
        };
        let node = Node::all(parts.iter().map(|it| it.node.clone()).collect());
        let background =
            parts.iter().flat_map(|it| it.loose.as_ref().map_or(&it.background, |it| &it.1));
        let background = background.copied().collect();
        match self.table(&node, usize::MAX).filter(|it| it.ways.len() <= most) {
            Some(table) => {
                self.constraints.truncate(first);
                let sum = sum.map(|it| Sum { has_conditions: true, ..it });
                self.push(Some(clue), node, Some(table), sum, background)
            }
            None => Ok(()),
        }
    }

    fn add_formula(&mut self, clue: ClueId, formula: &Formula, bindings: &[Val]) -> Run {
        if let Formula::And(parts) = formula {
            let first = self.constraints.len();
            parts.iter().try_for_each(|part| self.add_formula(clue, part, bindings))?;
            return self.merge_since(first, clue);
        }
        let ground = self.engine.ground(formula, bindings)?;
        let node = self.node(&ground);
        match formula {
            Formula::Quantified(it) if it.quantifier == Quantifier::ForAll => {
                let granted = std::mem::take(&mut self.granted);
                if let Some(table) = self.table(&node, WIDEST_UNIVERSAL) {
                    return self.push(Some(clue), node, Some(table), None, granted);
                }
                let instances = self.engine.instances_of(it, bindings)?;
                instances.iter().try_for_each(|its| self.add_formula(clue, &it.body, its))
            }
            _ => {
                let sum = self.sum(formula, bindings);
                self.add(Some(clue), node, sum)
            }
        }
    }
}
