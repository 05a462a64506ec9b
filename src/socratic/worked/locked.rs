//! What groups give together, by Hall's theorem.
//!
//! Take some groups that each need a cell, and share none. If their candidates all lie within as
//! many groups that each allow one cell, then those have no room for any other. With one group on
//! each side that is a row pointing into a box. With more it is a pair, a triple or a fish.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::argument::{Inference, Reason, sorted};
use super::groups::{Group, GroupId};
use super::premises::{Grounds, Moment};
use crate::socratic::atoms::Lit;
use crate::sorting::Sort;

/// The largest set that is looked for under a supposition, where the search is made many times.
const LARGEST_SUPPOSED: usize = 2;
/// The most choices of bases and covers that one search looks at.
const MOST_TRIED: usize = 50_000;

/// Finds one small locked set that crosses something out, and says how much work that was.
pub fn first(moment: Moment<'_>) -> (Option<Inference>, usize) {
    let mut search = Search::new(moment, 1);
    search.run(LARGEST_SUPPOSED);
    (search.found.pop(), search.candidates.len() + search.tried.len())
}

/// Finds the locked sets of the smallest size that cross something out.
pub fn smallest(moment: Moment<'_>) -> Vec<Inference> {
    let mut search = Search::new(moment, usize::MAX);
    // A set of more than half a line comes with a smaller one that says the same.
    let longest = moment.model.groups.iter().map(|(_, it)| it.cells.len()).max();
    search.run(longest.unwrap_or(0) / 2);
    search.found
}

type Groups = SmallVec<[GroupId; 4]>;

struct Search<'m> {
    moment: Moment<'m>,
    /// The candidates of each group that still needs a cell.
    candidates: Vec<SmallVec<[Lit; 6]>>,
    size: usize,
    bases: Groups,
    covers: Groups,
    /// Whether each atom is a candidate of one of the bases.
    is_taken: Vec<bool>,
    tried: FxHashSet<[Groups; 2]>,
    found: Vec<Inference>,
    wanted: usize,
}

impl<'m> Search<'m> {
    fn new(moment: Moment<'m>, wanted: usize) -> Self {
        let Moment { model, board, .. } = moment;
        let open = |(_, group): (GroupId, &Group)| {
            board.candidates(group).filter(|&it| group.at_least_one && board.is_open(it)).collect()
        };
        let candidates = model.groups.iter().map(open).collect();
        let (bases, covers, tried, found) = Default::default();
        let is_taken = vec![false; model.atoms.items.len()];
        Self { moment, candidates, is_taken, size: 0, bases, covers, tried, found, wanted }
    }

    fn run(&mut self, largest: usize) {
        while self.found.is_empty() && self.size < largest {
            self.size += 1;
            self.tried.clear();
            self.moment.model.groups.iter().for_each(|(id, _)| self.add_base(id));
        }
    }

    fn is_in_a_base(&self, cell: Lit) -> bool {
        self.is_taken[cell.atom()]
    }

    fn add_base(&mut self, id: GroupId) {
        let cells = &self.candidates[id.0];
        let is_over = self.found.len() >= self.wanted || self.tried.len() > MOST_TRIED;
        let fits = !is_over && (self.size == 1 || cells.len() <= self.size);
        if fits && cells.len() >= 2 && !cells.iter().any(|&cell| self.is_in_a_base(cell)) {
            self.bases.push(id);
            self.candidates[id.0].iter().for_each(|it| self.is_taken[it.atom()] = true);
            self.cover(id, 0);
            self.candidates[id.0].iter().for_each(|it| self.is_taken[it.atom()] = false);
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
        let others: Vec<_> = covered.filter(|&cell| !self.is_in_a_base(cell)).collect();
        let mut choice = [self.bases.clone(), self.covers.clone()];
        choice.iter_mut().for_each(|it| it.arrange());
        if others.is_empty() || !self.tried.insert(choice) {
            return;
        }
        if self.bases.len() == self.size {
            return self.conclude(sorted(others));
        }
        let near = others.iter().flat_map(|&cell| model.groups.of(cell)).copied();
        let may_fit =
            |id: &GroupId| *id > self.bases[0] && self.candidates[id.0].len() <= self.size;
        for id in sorted(near.filter(may_fit).collect()) {
            self.add_base(id);
        }
    }

    fn conclude(&mut self, others: Vec<Lit>) {
        let concludes: Vec<_> = others.into_iter().map(|cell| !cell).collect();
        if self.found.iter().any(|it| it.concludes == concludes) {
            return;
        }
        let mut grounds = Grounds::default();
        self.bases.iter().for_each(|&id| self.moment.show_candidates(id, &mut grounds));
        grounds
            .clues
            .extend(self.covers.iter().filter_map(|&id| self.moment.model.groups[id].clue));
        let reason = Reason::Locked { bases: self.bases.to_vec(), covers: self.covers.to_vec() };
        self.found.push(grounds.infer(reason, concludes));
    }
}
