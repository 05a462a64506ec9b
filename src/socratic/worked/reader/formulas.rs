//! Cuts a clue into the constraints that a person would look at one by one.

use super::Reader;
use crate::compile::{Formula, Quantifier};
use crate::engine::Run;
use crate::socratic::clues::{Clue, ClueId, Content};
use crate::socratic::worked::model::Constraint;
use crate::socratic::worked::node::Node;
use crate::store::Val;

/// A `forall` is one constraint if it ties together at most this many variables. So "the ivory
/// house is left of the green one" works in both directions, however it was written.
const WIDEST_UNIVERSAL: usize = 3;
/// The most conjuncts that are tried as one constraint.
const MOST_MERGED: usize = 8;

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
        let size = |it: &Constraint| {
            it.table.as_ref().filter(|_| it.sum.is_none()).map(|it| it.ways.len())
        };
        let sizes = parts.iter().map(size).collect::<Option<Vec<_>>>();
        let Some(most) = sizes
            .filter(|it| (2..=MOST_MERGED).contains(&it.len()))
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
                self.push(Some(clue), node, Some(table), None, background)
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
