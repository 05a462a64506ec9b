//! What groups give together, by Hall's theorem.
//!
//! Take some groups that each need a cell, and share none. If their candidates all lie within as
//! many groups that each allow one cell, then those have no room for any other. With one group on
//! each side that is a row pointing into a box. With more it is a pair, a triple or a fish.

use super::argument::{Inference, Reason, sorted};
use super::groups::GroupId;
use super::premises::{Grounds, Moment};
use crate::socratic::atoms::Lit;

/// A larger set in a grid of nine always comes with a smaller one that says the same.
const LARGEST: usize = 4;

/// Finds one of the smallest locked sets that crosses something out.
pub fn find(moment: Moment<'_>) -> Option<Inference> {
    all(moment, true).pop()
}

/// Finds the locked sets of the smallest size that cross something out, or just the first of them.
pub fn all(moment: Moment<'_>, only_first: bool) -> Vec<Inference> {
    let Moment { model, board, .. } = moment;
    let open = |(_, group): (GroupId, &super::groups::Group)| {
        let is_wanting = group.at_least_one && board.placed(group).is_none();
        board.candidates(group).filter(|_| is_wanting).collect()
    };
    let candidates: Vec<Vec<Lit>> = model.groups.iter().map(open).collect();
    let mut search = Search {
        moment,
        candidates,
        size: 0,
        bases: Vec::new(),
        covers: Vec::new(),
        found: vec![],
    };
    while search.found.is_empty() && search.size < LARGEST {
        search.size += 1;
        for (id, _) in model.groups.iter() {
            if !only_first || search.found.is_empty() {
                search.add_base(id);
            }
        }
    }
    search.found
}

struct Search<'m> {
    moment: Moment<'m>,
    /// The candidates of each group that still needs a cell.
    candidates: Vec<Vec<Lit>>,
    size: usize,
    bases: Vec<GroupId>,
    covers: Vec<GroupId>,
    found: Vec<Inference>,
}

impl Search<'_> {
    fn is_in_a_base(&self, cell: Lit) -> bool {
        self.moment.model.groups.of(cell).iter().any(|id| self.bases.contains(id))
    }

    fn add_base(&mut self, id: GroupId) {
        let cells = &self.candidates[id.0];
        let fits = self.size == 1 || cells.len() <= self.size;
        if fits && cells.len() >= 2 && !cells.iter().any(|&cell| self.is_in_a_base(cell)) {
            self.bases.push(id);
            self.cover(id, 0);
            self.bases.pop();
        }
    }

    /// Covers the candidates of the newest base from this position on, in every way.
    fn cover(&mut self, base: GroupId, at: usize) {
        let groups = &self.moment.model.groups;
        let Some(&cell) = self.candidates[base.0].get(at) else { return self.extend() };
        if groups.of(cell).iter().any(|id| self.covers.contains(id)) {
            return self.cover(base, at + 1);
        }
        for id in groups.exclusive(cell).filter(|&id| id != base) {
            if self.covers.len() < self.size {
                self.covers.push(id);
                self.cover(base, at + 1);
                self.covers.pop();
            }
        }
    }

    fn extend(&mut self) {
        let Moment { model, board, .. } = self.moment;
        let covered = self.covers.iter().flat_map(|&id| board.candidates(&model.groups[id]));
        let others = sorted(covered.filter(|&cell| !self.is_in_a_base(cell)).collect());
        if self.bases.len() == self.size {
            return self.conclude(others);
        }
        let near = others.iter().flat_map(|&cell| model.groups.of(cell)).copied();
        for id in sorted(near.filter(|&id| id > self.bases[0]).collect()) {
            self.add_base(id);
        }
    }

    fn conclude(&mut self, others: Vec<Lit>) {
        let concludes: Vec<_> = others.into_iter().map(|cell| !cell).collect();
        if concludes.is_empty() || self.found.iter().any(|it| it.concludes == concludes) {
            return;
        }
        let mut grounds = Grounds::default();
        self.bases.iter().for_each(|&id| self.moment.show_candidates(id, &mut grounds));
        grounds
            .clues
            .extend(self.covers.iter().filter_map(|&id| self.moment.model.groups[id].clue));
        let reason = Reason::Locked { bases: self.bases.clone(), covers: self.covers.clone() };
        self.found.push(grounds.infer(reason, concludes));
    }
}
