//! `count`, `sum`, `min` and `max`.

use smallvec::{SmallVec, smallvec};

use super::path::{Walk, failed};
use super::total::Total;
use super::{Arg, Atom, Engine, Run, Var};
use crate::compile::Move;
use crate::store::{FastPath, Val};
use crate::syntax::Number;
use crate::syntax::ast::Fold;

impl Engine {
    /// Whether each value of a binary frame-slot makes one more binding of the variables that are kept.
    fn is_counted_whole(&self, walk: &Walk, atom: &Atom, is_kept: impl Fn(Var) -> bool) -> bool {
        matches!(atom.args[..], [frame, value @ Arg::Var(var)] if walk.bound.has(frame) && !walk.bound.has(value) && is_kept(var))
            && !walk.table.is_empty()
            && walk.bound.vars().all(is_kept)
            && !self.world.program.flags(atom.rel).has_virtual_facts
            && !self.world.store.coreference.has_unknowns()
            && self.words.hidden_count() == 0
    }

    /// Runs the inner path for all the outer bindings at once. Meanwhile `var` holds each one's position.
    pub(super) fn fold_step(&mut self, walk: &mut Walk, var: Var, fold: Fold, over: &[Var], moves: &[Move]) -> Run {
        let mut inner = walk.within();
        for (at, row) in walk.table.rows().enumerate() {
            inner.table.push(row)[var.index()] = self.words.number(Number::Integer(at as i64));
        }
        let is_kept = |kept| kept == var || over.contains(&kept) || walk.bound.has(Arg::Var(kept));
        let position = |row: &[Val]| row[var.index()].as_small().unwrap_or_default() as usize;
        let mut totals: SmallVec<[_; 1]> = smallvec![Total::new(fold); walk.table.len()];
        let (first, last) = moves.split_at(moves.len().saturating_sub(1));
        self.walk(&mut inner, first)?;
        match last {
            // The size of a frame-slot is known without going through it.
            [Move::Ask { atom, known, .. }] if fold == Fold::Count && self.is_counted_whole(&inner, atom, is_kept) => {
                FastPath::CountBySize.note();
                self.raise_step(&mut inner, atom, *known, false)?;
                let store = &self.world.store;
                for row in inner.table.rows() {
                    let count = store.facts[atom.rel].count(atom.args[0].read(row, &store.coreference));
                    if let Total::Count(total) = &mut totals[position(row)] {
                        *total += count;
                    }
                }
            }
            _ => {
                self.walk(&mut inner, last)?;
                if !inner.bound.vars().all(is_kept) {
                    inner.table.keep_only(is_kept);
                }
                let calculator = self.calculator(&[]);
                for row in inner.table.rows() {
                    totals[position(row)].add(|| calculator.as_number(row[over[0].index()]));
                }
            }
        }
        let mut folded = walk.table.emptied();
        for (row, total) in walk.table.rows().zip(totals) {
            // Little is known of an arbitrary member, so a count of it says nothing of the real ones.
            let is_arbitrary = |&val: &Val| self.memory.is_arbitrary(val, &self.world.store.coreference);
            if let Some(number) = total.value().map_err(failed)?.filter(|_| !row.iter().any(is_arbitrary)) {
                folded.push(row)[var.index()] = self.words.number(number);
            }
        }
        walk.bound.bind(var);
        walk.lessons.append(&mut inner.lessons);
        walk.table = folded;
        Ok(())
    }
}
