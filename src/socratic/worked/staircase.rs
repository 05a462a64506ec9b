//! Gives a puzzle's model the cells of the magazines' staircase grid, which has one for each two
//! members of different lists.
//!
//! The puzzle's own slots lead from list 0 to each other list. The new cells are tied to those by
//! constraints of no clue, and each clue is restated over them as far as it can be.

use super::board::Board;
use super::model::{Constraint, Model, Tie};
use super::node::Node;
use super::table::{Table, Way, agreed, way_implies, without_crossed_out};
use crate::socratic::atoms::Lit;
use crate::sorting::Sort;

/// A list, and the position of a member in it.
pub type Member = (usize, usize);

/// The shape of a staircase. Its cells come a pair of lists at a time, in the order (0, 1), (0, 2) and
/// so on to (1, 2). Within a pair, the member of the later list changes fastest.
#[derive(Clone, Copy)]
pub struct Staircase {
    pub lists: usize,
    pub members: usize,
}

impl Staircase {
    /// Lists the pairs of lists.
    pub fn pairs(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.lists).flat_map(move |a| (a + 1..self.lists).map(move |b| (a, b)))
    }

    /// Returns the position of the cell for two members of different lists.
    pub fn position(self, a: Member, b: Member) -> usize {
        let (a, b) = (a.min(b), a.max(b));
        let pair = a.0 * (2 * self.lists - a.0 - 1) / 2 + b.0 - a.0 - 1;
        (pair * self.members + a.1) * self.members + b.1
    }
}

struct Linker<'a> {
    model: &'a Model,
    shape: Staircase,
    cells: &'a [Lit],
    blank: Board,
}

/// `cells` are those of the staircase, in its order. The model must have read their slots.
pub fn link(model: &mut Model, shape: Staircase, cells: &[Lit]) {
    let mut linker = Linker { model, shape, cells, blank: model.blank() };
    let restated: Vec<_> = linker.model.constraints.iter().map(|it| linker.restated(it)).collect();
    let ties = linker.ties();
    for (constraint, found) in model.constraints.iter_mut().zip(restated) {
        if let Some((node, table)) = found {
            (constraint.atoms, constraint.node) = (node.atoms(), node);
            (constraint.table, constraint.sum, constraint.loose) = (Some(table), None, None);
        }
    }
    model.constraints.extend(ties);
    model.index_readers();
}

impl Linker<'_> {
    fn cell(&self, a: Member, b: Member) -> Lit {
        self.cells[self.shape.position(a, b)]
    }

    /// Says that two members go together just if they go with the same member of a third list.
    fn tie(&self, a: Member, b: Member, list: usize) -> Node {
        let both = |at| Node::all([a, b].map(|it| Node::Lit(self.cell(it, (list, at)))).into());
        Node::at_least(1, (0..self.shape.members).map(both).collect())
            .iff(Node::Lit(self.cell(a, b)))
    }

    fn table(&mut self, node: &Node) -> Option<Table> {
        Table::of(node, &self.model.groups, &mut self.blank, usize::MAX)
    }

    /// For three lists, the ties of one pair of them give all that those of the other pairs would.
    fn ties(&mut self) -> Vec<Constraint> {
        let (mut found, size) = (Vec::new(), self.shape.members);
        for (first, second) in self.shape.pairs() {
            for (list, at) in (0..first).flat_map(|list| (0..size * size).map(move |at| (list, at)))
            {
                let (a, b) = ((first, at / size), (second, at % size));
                let shared = (0..size).map(|at| [a, b].map(|it| self.cell(it, (list, at))));
                let tie = Tie { together: self.cell(a, b), shared: shared.collect() };
                let node = self.tie(a, b, list);
                let (atoms, table) = (node.atoms(), self.table(&node));
                found.push(Constraint {
                    clue: None,
                    background: Vec::new(),
                    node,
                    atoms,
                    table,
                    loose: None,
                    sum: None,
                    told: None,
                    tie: Some(Box::new(tie)),
                });
            }
        }
        found
    }

    /// Lists the members whose places in list 0 a formula turns on. It leaves out a list that it
    /// speaks of as a whole.
    fn subjects(&self, node: &Node) -> Vec<Member> {
        let (atoms, size) = (node.atoms(), self.shape.members);
        let is_named = |&it: &Member| {
            (0..size).filter(|&at| atoms.contains(&self.cell((0, at), it))).count() > 1
        };
        let named = |list| Vec::from_iter((0..size).map(|at| (list, at)).filter(is_named));
        (1..self.shape.lists)
            .map(named)
            .filter(|it| it.len() < size || size == 2)
            .flatten()
            .collect()
    }

    /// Restates a constraint, unless it is about one list or has too many ways.
    fn restated(&mut self, constraint: &Constraint) -> Option<(Node, Table)> {
        let (node, subjects) = (&constraint.node, self.subjects(&constraint.node));
        let pairs = subjects.iter().flat_map(|&a| subjects.iter().map(move |&b| (a, b)));
        let pairs: Vec<_> = pairs.filter(|(a, b)| a.0 < b.0).collect();
        if pairs.is_empty() || !constraint.background.is_empty() {
            return None;
        }
        let ties = Node::all(pairs.iter().map(|&(a, b)| self.tie(a, b, 0)).collect());
        let whole = Node::all(vec![node.clone(), ties.clone()]);
        let table = self.table(&whole)?;
        let forced = agreed(&self.model.groups, &self.blank, table.ways.iter().map(|it| &it[..]))?;

        // Most clues say only who goes with whom, and at most two members of list 0 take part in that.
        let size = self.shape.members;
        let keys = (0..size)
            .map(|a| vec![a])
            .chain((0..size).flat_map(|a| (0..a).map(move |b| vec![a, b])));
        for keys in [Vec::new()].into_iter().chain(keys.filter(|it| it.len() + 1 < size)) {
            let with_keys =
                keys.iter().flat_map(|&key| subjects.iter().map(move |&it| ((0, key), it)));
            let cells: Vec<_> =
                pairs.iter().copied().chain(with_keys).map(|(a, b)| self.cell(a, b)).collect();
            let projected = self.projected(&table.ways, &cells, &forced);
            let gap = Node::all(vec![node.clone().signed(false), ties.clone(), projected.clone()]);
            if self.table(&gap).is_some_and(|it| it.ways.is_empty()) {
                return self.table(&projected).map(|table| (projected, table));
            }
        }
        Some((whole, table))
    }

    /// Says what some ways say of some cells, with what they all force.
    fn projected(&self, ways: &[Way], cells: &[Lit], forced: &[Lit]) -> Node {
        let groups = &self.model.groups;
        let seen = |way: &Way| {
            let lits =
                cells.iter().flat_map(|&it| [it, !it]).filter(|&it| way_implies(groups, way, it));
            without_crossed_out(groups, lits.chain(forced.iter().copied()).collect())
        };
        let mut all: Vec<_> = ways.iter().map(seen).collect();
        all.arrange();
        all.dedup();
        let conjunction = |lits: Vec<Lit>| Node::all(lits.into_iter().map(Node::Lit).collect());
        Node::at_least(1, all.into_iter().map(conjunction).collect())
    }
}
