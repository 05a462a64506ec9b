//! Cuts a clue into the constraints that a person would look at one by one.

use super::Reader;
use crate::compile::{Formula, Quantifier};
use crate::engine::Run;
use crate::socratic::clues::{Clue, ClueId, Content};
use crate::store::Val;

/// A `forall` is one constraint if it ties together at most this many variables. So "the ivory
/// house is left of the green one" works in both directions, however it was written.
const WIDEST_UNIVERSAL: usize = 3;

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

    fn add_formula(&mut self, clue: ClueId, formula: &Formula, bindings: &[Val]) -> Run {
        if let Formula::And(parts) = formula {
            return parts.iter().try_for_each(|part| self.add_formula(clue, part, bindings));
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
