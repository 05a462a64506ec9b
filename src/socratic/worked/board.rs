//! What has been shown so far: the marks on the grid, in the order in which they were made.

use super::groups::{Group, Groups};
use crate::socratic::atoms::Lit;

/// Invariant: if a cell holds, its rivals in every group are crossed out.
#[derive(Clone)]
pub struct Board {
    holds: Vec<bool>,
    /// For each atom with a value, its position on the trail, and whether a rival crossed it out.
    marks: Vec<(u32, bool)>,
    trail: Vec<Lit>,
}

impl Board {
    pub fn new(atoms: usize) -> Self {
        Self { holds: vec![false; 2 * atoms], marks: vec![(0, false); atoms], trail: Vec::new() }
    }

    /// Lets the board take this many atoms.
    pub fn make_room(&mut self, atoms: usize) {
        self.holds.resize(2 * atoms, false);
        self.marks.resize(atoms, (0, false));
    }

    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.holds[lit.index()]
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        (!self.is_open(lit)).then(|| self.holds(lit))
    }

    /// Whether none of the literals is false.
    #[inline]
    pub fn allows(&self, lits: &[Lit]) -> bool {
        lits.iter().all(|&lit| !self.holds(!lit))
    }

    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Returns the position on the trail of an atom that has a value.
    pub fn position(&self, lit: Lit) -> usize {
        self.marks[lit.atom()].0 as usize
    }

    /// Whether the atom has its value only because a rival holds.
    pub fn is_crossed_out(&self, lit: Lit) -> bool {
        self.marks[lit.atom()].1
    }

    /// Marks a literal, and crosses out its rivals. Returns false, and does nothing, if its atom
    /// has a value.
    pub fn mark(&mut self, groups: &Groups, lit: Lit) -> bool {
        if !self.is_open(lit) {
            return false;
        }
        self.push(lit, false);
        for group in groups.exclusive(lit).filter(|_| lit.is_positive()) {
            for &rival in &groups[group].cells {
                if self.is_open(rival) {
                    self.push(!rival, true);
                }
            }
        }
        true
    }

    /// Marks a literal without crossing anything out, for a board that is only a set of literals.
    pub fn mark_alone(&mut self, lit: Lit) {
        if self.is_open(lit) {
            self.push(lit, false);
        }
    }

    fn push(&mut self, lit: Lit, is_crossed_out: bool) {
        self.holds[lit.index()] = true;
        self.marks[lit.atom()] = (self.trail.len() as u32, is_crossed_out);
        self.trail.push(lit);
    }

    /// Takes back all but the first `length` marks.
    pub fn truncate(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|lit| self.holds[lit.index()] = false);
    }

    /// Returns the cell of a group that holds.
    pub fn placed(&self, group: &Group) -> Option<Lit> {
        group.cells.iter().copied().find(|&cell| self.holds(cell))
    }

    /// Returns the cells of a group that are not false.
    pub fn candidates(&self, group: &Group) -> impl Iterator<Item = Lit> {
        group.cells.iter().copied().filter(|&cell| !self.holds(!cell))
    }
}
