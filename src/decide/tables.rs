//! Writes out the comparisons that read so many `of` terms that the grounder could not go through
//! their values. `engine::equations` has the method.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::compile::{Formula, Quantified, Range, Var};
use crate::engine::equations::{Budget, Equation, Shape, Table, tabulate};
use crate::engine::{Engine, Limit};
use crate::store::{ClosedSet, Label, SlotId, Val};
use crate::syntax::ast::Comparator;

/// A comparison with fewer `of` terms, or fewer tuples of values, is left to the grounder.
/// The values of a `complete` slot are not counted, since the database looks them up.
const FEWEST_TERMS: usize = 4;
const FEWEST_TUPLES: usize = 20_000;

/// The variables around a formula, with their ranges.
pub type Scope = Vec<(Var, Range)>;

pub struct Tables<'e> {
    engine: &'e Engine,
    /// The numbers of the domain, over which a variable without a closed set ranges in a sum.
    numbers: Arc<ClosedSet>,
    /// What remains of the grounding limit, for all the tables together.
    work: usize,
    known: FxHashMap<(Quantified, Scope), Option<Rc<Table>>>,
    /// The slots whose declarations the tables rest on, since this was last emptied.
    pub presupposed: Vec<SlotId>,
}

impl<'e> Tables<'e> {
    pub fn new(engine: &'e Engine, domain: &[Val]) -> Self {
        let is_number = |val: &Val| matches!(engine.words.label(*val), Label::Number(_));
        Self {
            engine,
            numbers: ClosedSet::new(domain.iter().copied().filter(is_number).collect()).into(),
            work: engine.limits().get(Limit::Grounding),
            known: FxHashMap::default(),
            presupposed: Vec::new(),
        }
    }

    /// Returns the table for a quantifier, if it is a large comparison that can be written out.
    pub fn of(&mut self, it: &Quantified, scope: &Scope) -> Option<Rc<Table>> {
        if !it.is_of_values || it.over.len() < FEWEST_TERMS {
            return None;
        }
        let Formula::And(parts) = &it.body else { return None };
        let store = &self.engine.world().store;
        let mut tuples = 1_usize;
        for ((_, range), value) in it.over.iter().zip(parts) {
            let values = range.values(&store.catalogue)?.members().len();
            if !matches!(value, Formula::Atom(slot, _) if store.profiles.is_complete(*slot)) {
                tuples = tuples.saturating_mul(values);
            }
        }
        if tuples < FEWEST_TUPLES {
            return None;
        }
        let key = (it.clone(), scope.clone());
        let table = self.known.get(&key).cloned().unwrap_or_else(|| self.write(it, scope));
        self.known.insert(key, table.clone());
        self.presupposed.extend(table.as_ref()?.cells.iter().filter_map(|cell| cell.slot()));
        table
    }

    fn write(&mut self, it: &Quantified, scope: &Scope) -> Option<Rc<Table>> {
        let Formula::And(parts) = &it.body else { return None };
        let Formula::Compare(comparison) = parts.last()? else { return None };
        let store = &self.engine.world().store;
        let outer = |var| {
            let range = scope.iter().find(|(its, _)| *its == var);
            // A name makes any other comparison false, so only `!=` needs more than the numbers.
            let numbers =
                || (comparison.comparator != Comparator::Differ).then(|| self.numbers.clone());
            range.and_then(|(_, range)| range.values(&store.catalogue)).or_else(numbers)
        };
        let equation = Equation::read(&self.engine.words, store, it, &[], outer)?;
        let monitor = self.engine.monitor();
        let mut budget = Budget::new(&monitor, self.work);
        let table = tabulate(equation, Shape::Graph, &mut budget);
        self.work = self.work.saturating_sub(budget.spent());
        table.map(Rc::new)
    }
}
