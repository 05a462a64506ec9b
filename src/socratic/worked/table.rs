//! Writes a formula out as the table of ways in which it can hold.
//!
//! Propagating a table finds all that its formula gives with the grid. That is the strength that a
//! person has when looking at one clue, and is more than the engine's unit propagation.

use super::board::Board;
use super::groups::{GroupId, Groups};
use super::node::Node;
use crate::socratic::atoms::Lit;
use crate::sorting::Sort;

const MOST_WAYS: usize = 3_000;
const MOST_BRANCHES: usize = 40_000;

/// Literals that together make a formula hold, and that the groups allow together.
pub type Way = Box<[Lit]>;

/// Invariant: wherever the formula and the groups hold, so does one of the ways.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub ways: Vec<Way>,
    /// The groups that the ways choose a cell from, as they would a value for a variable.
    pub variables: Vec<GroupId>,
}

impl Table {
    /// Returns `None` if there are too many ways, or if one has more than `widest` literals.
    /// `blank` is an empty board, and is left so.
    pub fn of(node: &Node, groups: &Groups, blank: &mut Board, widest: usize) -> Option<Self> {
        let mut search = Search {
            groups,
            board: blank,
            atoms: node.atoms(),
            way: Vec::new(),
            table: Self::default(),
            widest,
            branches: 0,
        };
        let finished = search.extend(node);
        search.board.truncate(0);
        finished.map(|()| search.table)
    }

    pub fn live<'t>(&'t self, board: &Board) -> impl Iterator<Item = &'t Way> {
        self.ways.iter().filter(|way| board.allows(way))
    }
}

pub fn way_implies(groups: &Groups, way: &[Lit], lit: Lit) -> bool {
    way.iter().any(|&it| groups.implies(it, lit))
}

/// Returns the open literals that follow from each of the ways, cells that hold first. Returns
/// `None` if there is no way.
pub fn agreed<'w>(
    groups: &Groups,
    board: &Board,
    mut ways: impl Iterator<Item = &'w [Lit]>,
) -> Option<Vec<Lit>> {
    let mut common = Vec::new();
    for &lit in ways.next()?.iter().filter(|&&lit| board.is_open(lit)) {
        common.push(lit);
        for group in groups.exclusive(lit).filter(|_| lit.is_positive()) {
            let rivals = board.candidates(&groups[group]).filter(|&it| it != lit);
            common.extend(rivals.map(|rival| !rival));
        }
    }
    for way in ways {
        if common.is_empty() {
            break;
        }
        common.retain(|&lit| way_implies(groups, way, lit));
    }
    Some(without_crossed_out(groups, common))
}

/// Sorts literals with the cells that hold first, and drops those that these cells cross out.
pub fn without_crossed_out(groups: &Groups, mut lits: Vec<Lit>) -> Vec<Lit> {
    lits.arrange_by_key(|&lit| (!lit.is_positive(), lit));
    lits.dedup();
    let placed = lits[..lits.partition_point(|lit| lit.is_positive())].to_vec();
    lits.retain(|&lit| lit.is_positive() || !way_implies(groups, &placed, lit));
    lits
}

struct Search<'s> {
    groups: &'s Groups,
    board: &'s mut Board,
    atoms: Vec<Lit>,
    way: Vec<Lit>,
    table: Table,
    widest: usize,
    branches: usize,
}

impl Search<'_> {
    /// Adds the ways that extend the present one. `node` is what is left of the formula.
    fn extend(&mut self, node: &Node) -> Option<()> {
        let Some(first) = node.lits().next() else {
            if *node == Node::Truth(true) {
                self.table.ways.push(without_crossed_out(self.groups, self.way.clone()).into());
            }
            return (self.table.ways.len() <= MOST_WAYS).then_some(());
        };
        self.branches += 1;
        if self.way.len() == self.widest || self.branches > MOST_BRANCHES {
            return None;
        }
        let choices: Vec<_> = match self.variable(first) {
            Some(group) => {
                let is_new = !self.table.variables.contains(&group);
                self.table.variables.extend(is_new.then_some(group));
                self.board.candidates(&self.groups[group]).collect()
            }
            None => vec![first, !first],
        };
        for choice in choices {
            let length = self.board.trail().len();
            self.board.mark(self.groups, choice);
            self.way.push(choice);
            self.extend(&node.restricted(&|lit| self.board.value(lit)))?;
            self.way.pop();
            self.board.truncate(length);
        }
        Some(())
    }

    /// Returns the group of a literal that the formula treats as a variable, by mentioning at least
    /// half of its cells.
    fn variable(&self, lit: Lit) -> Option<GroupId> {
        let share = |id: GroupId| {
            let cells = &self.groups[id].cells;
            let mentioned = cells.iter().filter(|it| self.atoms.binary_search(it).is_ok()).count();
            (mentioned >= 2).then(|| 100 * mentioned / cells.len()).filter(|&share| share >= 50)
        };
        let groups = self.groups.of(lit).iter().filter(|&&id| self.groups[id].is_exactly_one());
        let shares = groups.filter_map(|&id| Some((std::cmp::Reverse(share(id)?), id)));
        shares.min().map(|(_, id)| id)
    }
}
