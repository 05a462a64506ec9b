//! Lists the solutions of an equation as nested cases, by a search that prunes with bounds.
//!
//! A case ends as soon as the bounds settle it. A case in which two rival cells have one value is
//! never opened, since the declarations rule it out. In a linear sum, two cases with the same
//! total so far and the same values taken have the same rest, which is searched once.

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::diagram::{Diagram, FALSE, NodeId, TRUE};
use super::equation::{Equation, Relation};
use super::sum::{Bounds, Sum};
use crate::sorting::Sort;

/// The solutions of an equation.
pub(super) struct Solutions {
    pub diagram: Diagram,
    pub root: NodeId,
    /// For each cell and each of its values, false if no solution gives the cell that value.
    pub supported: Vec<Vec<bool>>,
}

/// All that the rest of a linear sum depends on: how many cells are open, the least total that the
/// sum can still have, and the values that are taken, each after the first cell of its rivals.
type State = (usize, i64, Vec<(usize, i64)>);

struct Search<'s, 'm> {
    equation: &'s Equation<'s>,
    sum: Option<&'s Sum>,
    budget: &'s mut Budget<'m>,
    most_nodes: usize,
    is_linear: bool,
    known: FxHashMap<State, NodeId>,
    supported: Vec<Vec<bool>>,
    diagram: Diagram,
    bounds: Vec<Bounds>,
    /// The value that the current case gives each cell, if it gives one.
    chosen: Vec<Option<i64>>,
}

/// Returns the solutions, unless the search would pass the budget or make more nodes than
/// allowed. Without a `sum` to bound, every case is evaluated.
pub(super) fn search(
    equation: &Equation<'_>,
    sum: Option<&Sum>,
    most_nodes: usize,
    budget: &mut Budget<'_>,
) -> Option<Solutions> {
    let cells = &equation.cells;
    let mut search = Search {
        equation,
        sum,
        budget,
        most_nodes,
        is_linear: sum.is_some_and(|sum| sum.linear().is_some()),
        known: FxHashMap::default(),
        supported: cells.iter().map(|cell| vec![false; cell.values.len()]).collect(),
        diagram: Diagram::new(cells.iter().map(|cell| cell.values.len())),
        bounds: cells.iter().map(|cell| cell.bounds()).collect(),
        chosen: vec![None; cells.len()],
    };
    let order = search.order()?;
    let root = search.condition(&order)?;
    Some(Solutions { diagram: search.diagram, root, supported: search.supported })
}

impl Search<'_, '_> {
    /// Orders the cells so that each narrows the bounds most, once those before it have values.
    fn order(&mut self) -> Option<Vec<usize>> {
        let mut left: Vec<_> = (0..self.bounds.len()).collect();
        let Some(sum) = self.sum else { return Some(left) };
        let middle = |cell: usize| {
            let values = &self.equation.cells[cell].values;
            [values[values.len() / 2].1; 2]
        };
        let mut bounds = self.bounds.clone();
        let mut order = Vec::new();
        while !left.is_empty() {
            self.budget.spend(left.len() * self.equation.length)?;
            let width_with = |&at: &usize| {
                let before = std::mem::replace(&mut bounds[left[at]], middle(left[at]));
                let width = sum.bounds(&bounds).map_or(u64::MAX, |[low, high]| high.abs_diff(low));
                bounds[left[at]] = before;
                width
            };
            let best = (0..left.len()).min_by_key(width_with)?;
            let cell = left.remove(best);
            bounds[cell] = middle(cell);
            order.push(cell);
        }
        Some(order)
    }

    /// Returns whether the relation holds, if these bounds on the sum show that.
    fn verdict(&self, [low, high]: Bounds) -> Option<bool> {
        let (may_hold, may_fail) = match self.equation.relation {
            Relation::Equal => (low <= 0 && 0 <= high, low != 0 || high != 0),
            Relation::Less => (low < 0, high >= 0),
            Relation::LessOrEqual => (low <= 0, high > 0),
        };
        (may_hold != may_fail).then_some(may_hold)
    }

    fn is_taken(&self, cell: usize, number: i64) -> bool {
        self.equation.rivals[cell].iter().any(|&rival| self.chosen[rival] == Some(number))
    }

    fn state(&self, open: usize, least: i64) -> State {
        let taken =
            self.equation.rivals.iter().enumerate().filter_map(|(cell, rivals)| {
                Some((cell.min(*rivals.first()?), self.chosen[cell]?))
            });
        let mut taken: Vec<_> = taken.collect();
        taken.arrange();
        (open, least, taken)
    }

    /// Returns the condition on the `open` cells under which the relation holds.
    fn condition(&mut self, open: &[usize]) -> Option<NodeId> {
        self.budget.spend(self.equation.length)?;
        let bounds = self.sum.and_then(|sum| sum.bounds(&self.bounds));
        let holds = match bounds.and_then(|bounds| self.verdict(bounds)) {
            Some(holds) => holds,
            None if open.is_empty() => self.equation.holds(&self.bounds)?,
            None => {
                let Some([least, _]) = bounds.filter(|_| self.is_linear) else {
                    return self.cases(open);
                };
                self.budget.spend(self.equation.length)?;
                let state = self.state(open.len(), least);
                if let Some(&known) = self.known.get(&state) {
                    return Some(known);
                }
                let node = self.cases(open)?;
                self.known.insert(state, node);
                return Some(node);
            }
        };
        for &cell in open.iter().filter(|_| holds) {
            self.budget.spend(self.supported[cell].len() / 8)?;
            for (at, &(_, number)) in self.equation.cells[cell].values.iter().enumerate() {
                self.supported[cell][at] = self.supported[cell][at] || !self.is_taken(cell, number);
            }
        }
        Some(if holds { TRUE } else { FALSE })
    }

    /// Returns the same as `condition`, with a case for each value of the first open cell.
    fn cases(&mut self, open: &[usize]) -> Option<NodeId> {
        let (&cell, rest) = open.split_first()?;
        let mut cases = Vec::new();
        let mut always_holds = true;
        for (at, &(_, number)) in self.equation.cells[cell].values.iter().enumerate() {
            if self.is_taken(cell, number) {
                continue;
            }
            self.chosen[cell] = Some(number);
            self.bounds[cell] = [number; 2];
            let then = self.condition(rest)?;
            always_holds &= then == TRUE;
            if then != FALSE {
                self.supported[cell][at] = true;
                cases.push(self.diagram.both(self.diagram.has(cell, at), then));
            }
        }
        self.chosen[cell] = None;
        self.bounds[cell] = self.equation.cells[cell].bounds();
        (self.diagram.len() <= self.most_nodes).then_some(())?;
        Some(if always_holds && !cases.is_empty() { TRUE } else { self.diagram.any(cases) })
    }
}
