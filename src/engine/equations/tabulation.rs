//! Chooses how to write out an equation.

use super::budget::Budget;
use super::diagram::{Diagram, NodeId};
use super::equation::{Cell, Equation};
use super::halves::by_halves;
use super::search::search;
use super::sum::Sum;
use crate::store::threshold;

/// What a literal of a tree, or a node of a graph, counts for against the grounding limit.
pub const LITERAL_COST: usize = 10;
/// A list of solutions with no more literals than this is preferred to the form by halves, which
/// does not draw on `distinct`.
const SHORT_LIST: usize = threshold(5_000, 50);
/// The nodes and the work that the first search may take, where the form by halves is possible too.
const FIRST_SEARCH_NODES: usize = 50_000;
const FIRST_SEARCH_WORK: usize = 2_000_000;

/// How the caller will hold a diagram, which decides how large it is.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Each part is written out wherever it is used.
    Tree,
    /// Parts are shared.
    Graph,
}

impl Shape {
    fn size(self, diagram: &Diagram, root: NodeId) -> usize {
        match self {
            Self::Tree => diagram.size(root),
            Self::Graph => diagram.len(),
        }
    }
}

/// A comparison, written out. It holds exactly if each cell has a value, and the root is true.
///
/// That rests on the declarations of the cells' slots, and of their sets.
pub struct Table {
    pub cells: Vec<Cell>,
    pub diagram: Diagram,
    pub root: NodeId,
}

/// Writes out an equation, unless that passes the budget or its arithmetic fails in some case.
/// The size of the result is charged to the budget too.
pub fn tabulate(equation: Equation<'_>, shape: Shape, budget: &mut Budget<'_>) -> Option<Table> {
    budget.spend(equation.cells.iter().map(|cell| cell.values.len()).sum())?;
    let sum = Sum::difference(equation.words, &equation.sides);
    let most = budget.left() / LITERAL_COST;
    let linear = sum.as_ref().filter(|sum| sum.linear().is_some());
    let (mut diagram, root) = linear
        .and_then(|sum| of_linear(&equation, sum, shape, budget))
        .filter(|(diagram, root)| shape.size(diagram, *root) <= most)
        .or_else(|| {
            search(&equation, sum.as_ref(), most, budget).map(|it| (it.diagram, it.root))
        })?;
    budget.spend(shape.size(&diagram, root).saturating_mul(LITERAL_COST))?;
    let root = if equation.is_negated { diagram.not(root) } else { root };
    Some(Table { cells: equation.cells, diagram, root })
}

/// Writes out a linear equation by a short search or by halves, whichever serves better.
fn of_linear(
    equation: &Equation<'_>,
    sum: &Sum,
    shape: Shape,
    budget: &mut Budget<'_>,
) -> Option<(Diagram, NodeId)> {
    let share = FIRST_SEARCH_WORK.min(budget.left() / 4);
    let listed = budget.with_share(share, |it| search(equation, Some(sum), FIRST_SEARCH_NODES, it));
    let mut halved = || budget.with_share(budget.left() / 2, |it| by_halves(equation, sum, it));
    let Some(listed) = listed else { return halved() };
    let size = listed.diagram.size(listed.root);
    if shape == Shape::Tree
        && size > SHORT_LIST
        && let Some((mut diagram, root)) = halved().filter(|(it, root)| it.size(*root) < size)
    {
        // The search has shown which values `distinct` leaves possible, and that much is kept.
        let root = diagram.restricted(root, &listed.supported);
        return Some((diagram, root));
    }
    Some((listed.diagram, listed.root))
}
