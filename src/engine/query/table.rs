//! The bindings of a path, after some of its steps.

use rustc_hash::FxHashSet;

use crate::compile::Var;
use crate::store::{Coreference, Val};

/// A set of bindings, with one column for each variable. A variable that is not bound holds
/// `Val::SHARED`.
///
/// Invariant: the rows differ from each other, and name no frame that had been merged into another
/// when the count of merges was `merges`.
#[derive(Clone)]
pub struct Table {
    width: usize,
    len: usize,
    cells: Vec<Val>,
    merges: usize,
}

impl Table {
    /// Makes a table of one row, in which nothing is bound.
    pub fn unit(width: usize, coreference: &Coreference) -> Self {
        Self { width, len: 1, cells: vec![Val::SHARED; width], merges: coreference.merges() }
    }

    /// Makes a table of the same width, with no rows.
    pub fn emptied(&self) -> Self {
        Self { len: 0, cells: Vec::new(), ..*self }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Returns what the rows count for against the limit on answers. Wide rows count for more, so
    /// that the limit bounds memory.
    #[inline]
    pub fn size(&self) -> usize {
        self.len * self.width.div_ceil(8)
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn row(&self, at: usize) -> &[Val] {
        &self.cells[at * self.width..][..self.width]
    }

    #[inline]
    pub fn rows(&self) -> impl Iterator<Item = &[Val]> {
        (0..self.len).map(|at| self.row(at))
    }

    /// Appends a copy of a row, and returns it so that more variables can be bound in it.
    #[inline]
    pub fn push(&mut self, row: &[Val]) -> &mut [Val] {
        self.cells.extend(row.iter().copied());
        self.len += 1;
        &mut self.cells[(self.len - 1) * self.width..]
    }

    /// Replaces each merged frame by its root, so that frames that are `same` make one binding.
    pub fn follow_merges(&mut self, coreference: &Coreference) {
        if std::mem::replace(&mut self.merges, coreference.merges()) != coreference.merges() {
            self.cells.iter_mut().for_each(|val| *val = coreference.find(*val));
            self.drop_repeats();
        }
    }

    /// Unbinds every variable that is not `kept`, and drops the rows that become repeats.
    pub fn keep_only(&mut self, kept: impl Fn(Var) -> bool) {
        let dropped: Vec<_> = (0..self.width).filter(|&at| !kept(Var::at(at))).collect();
        let mut changed = false;
        for row in self.cells.chunks_exact_mut(self.width.max(1)).filter(|_| !dropped.is_empty()) {
            dropped.iter().for_each(|&at| {
                changed |= std::mem::replace(&mut row[at], Val::SHARED) != Val::SHARED
            });
        }
        if changed {
            self.drop_repeats();
        }
    }

    /// Drops the rows that have no value for a variable.
    pub fn keep_bound(&mut self, var: Var) {
        let mut kept = self.emptied();
        self.rows()
            .filter(|row| row[var.index()] != Val::SHARED)
            .for_each(|row| _ = kept.push(row));
        *self = kept;
    }

    pub fn drop_repeats(&mut self) {
        if self.len > 1 {
            let mut met = FxHashSet::default();
            let mut distinct = self.emptied();
            for row in self.rows().filter(|&row| met.insert(row)) {
                distinct.push(row);
            }
            *self = distinct;
        }
    }
}
