//! Writes out a linear equation by halves: there is a case for each total of the first half, in
//! which the second half makes up the rest.
//!
//! This is small wherever few totals are possible, however many solutions there are. Nine digits
//! have millions of ways to make 45, but four of them have only 33 totals.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::diagram::{Diagram, FALSE, NodeId, TRUE};
use super::equation::{Equation, Relation};
use super::sum::Sum;
use crate::sorting::Sort;

/// What one total, or one case, counts for against the budget.
const CASE_COST: usize = 4;

/// The positions of the first of some terms, and of the one after the last.
type Stretch = (usize, usize);

/// What is required of the total of some terms. Totals are wider than the terms, so that adding
/// them cannot overflow.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Target {
    total: i128,
    /// Whether a smaller total will do too.
    or_less: bool,
}

struct Halves<'s, 'm> {
    /// Each cell, with what it adds to the total for each of its values.
    terms: Vec<(usize, Vec<i128>)>,
    budget: &'s mut Budget<'m>,
    diagram: Diagram,
    totals: FxHashMap<Stretch, Rc<[i128]>>,
    nodes: FxHashMap<(Stretch, Target), NodeId>,
}

/// Returns a diagram with its root, unless the sum is not linear or the budget is passed.
pub(super) fn by_halves(
    equation: &Equation<'_>,
    sum: &Sum,
    budget: &mut Budget<'_>,
) -> Option<(Diagram, NodeId)> {
    let mut linear = sum.linear().filter(|terms| !terms.is_empty())?;
    // Terms of like size have totals in common, so they are kept together.
    linear.arrange_by_key(|&(coefficient, _)| coefficient.unsigned_abs());
    let term = |(coefficient, cell): (i64, usize)| {
        let values = equation.cells[cell].values.iter();
        let amounts = values.map(|&(_, number)| number.checked_mul(coefficient).map(i128::from));
        Some((cell, amounts.collect::<Option<_>>()?))
    };
    let terms: Vec<_> = linear.into_iter().map(term).collect::<Option<_>>()?;
    let whole = (0, terms.len());
    let target = Target {
        total: -i128::from(sum.constant) - i128::from(equation.relation == Relation::Less),
        or_less: equation.relation != Relation::Equal,
    };
    let diagram = Diagram::new(equation.cells.iter().map(|cell| cell.values.len()));
    let (totals, nodes) = Default::default();
    let mut halves = Halves { terms, budget, diagram, totals, nodes };
    let root = halves.cases(whole, target)?;
    Some((halves.diagram, root))
}

fn split((start, end): Stretch) -> [Stretch; 2] {
    let middle = start + (end - start) / 2;
    [(start, middle), (middle, end)]
}

impl Halves<'_, '_> {
    /// Returns the totals that some terms can have, in order.
    fn totals(&mut self, stretch: Stretch) -> Option<Rc<[i128]>> {
        if let Some(known) = self.totals.get(&stretch) {
            return Some(known.clone());
        }
        let mut totals = if stretch.1 - stretch.0 == 1 {
            self.terms[stretch.0].1.clone()
        } else {
            let [first, second] = split(stretch);
            let (first, second) = (self.totals(first)?, self.totals(second)?);
            self.budget.spend((CASE_COST * first.len()).saturating_mul(second.len()))?;
            first.iter().flat_map(|a| second.iter().map(move |b| a + b)).collect()
        };
        totals.arrange();
        totals.dedup();
        Some(self.totals.entry(stretch).or_insert(totals.into()).clone())
    }

    /// Returns the condition under which some terms meet a target.
    fn condition(&mut self, stretch: Stretch, mut target: Target) -> Option<NodeId> {
        let totals = self.totals(stretch)?;
        match totals.partition_point(|&total| total <= target.total) {
            0 => return Some(FALSE),
            within if !target.or_less && totals[within - 1] != target.total => return Some(FALSE),
            within if within == totals.len() && (target.or_less || within == 1) => {
                return Some(TRUE);
            }
            within => target.total = totals[within - 1],
        }
        if let Some(&known) = self.nodes.get(&(stretch, target)) {
            return Some(known);
        }
        let node = self.cases(stretch, target)?;
        self.nodes.insert((stretch, target), node);
        Some(node)
    }

    fn cases(&mut self, stretch: Stretch, target: Target) -> Option<NodeId> {
        let mut cases = Vec::new();
        if let [(cell, amounts)] = &self.terms[stretch.0..stretch.1] {
            self.budget.spend(amounts.len())?;
            let meets = |amount| amount == target.total || target.or_less && amount < target.total;
            let values = (0..amounts.len()).filter(|&at| meets(amounts[at]));
            cases.extend(values.map(|at| self.diagram.has(*cell, at)));
            return Some(self.diagram.any(cases));
        }
        let [first, second] = split(stretch);
        for &total in self.totals(first)?.iter() {
            self.budget.spend(CASE_COST)?;
            let rest = self.condition(second, Target { total: target.total - total, ..target })?;
            if rest != FALSE {
                let start = self.condition(first, Target { total, or_less: false })?;
                cases.push(self.diagram.both(start, rest));
            }
        }
        Some(self.diagram.any(cases))
    }
}
