//! `count`, `sum`, `min` and `max`.

use smallvec::{SmallVec, smallvec};

use super::arithmetic::apply;
use super::path::{Walk, failed};
use super::rule::Move;
use super::{Arg, Atom, Engine, Fault, Run, Var};
use crate::store::{Shortcut, Val};
use crate::syntax::Number;
use crate::syntax::ast::{Fold, Operator};

#[derive(Clone, Copy)]
pub enum Total {
    Running(Option<Number>),
    /// It met an unknown.
    Waiting,
}

impl Total {
    pub fn new(fold: Fold) -> Self {
        Self::Running(matches!(fold, Fold::Count | Fold::Sum).then_some(Number::Integer(0)))
    }

    pub fn number(self) -> Option<Number> {
        if let Self::Running(number) = self { number } else { None }
    }
}

impl Engine {
    #[inline]
    pub(super) fn add_to(&mut self, total: Total, fold: Fold, val: Val) -> Result<Total, Fault> {
        let next = if fold == Fold::Count { Some(Number::Integer(1)) } else { self.calculator(&[]).as_number(val)? };
        let (Total::Running(total), Some(next)) = (total, next) else { return Ok(Total::Waiting) };
        Ok(Total::Running(Some(match (fold, total) {
            (_, None) => next,
            (Fold::Count | Fold::Sum, Some(total)) => apply(Operator::Add, total, next)?,
            (Fold::Min, Some(total)) => total.min(next),
            (Fold::Max, Some(total)) => total.max(next),
        })))
    }

    /// Whether each value of a binary frame-slot makes one more binding of the variables that are kept.
    fn is_counted_whole(&self, walk: &Walk, atom: &Atom, is_kept: impl Fn(Var) -> bool) -> bool {
        matches!(atom.args[..], [frame, value @ Arg::Var(var)] if walk.bound.has(frame) && !walk.bound.has(value) && is_kept(var))
            && !walk.table.is_empty()
            && walk.bound.vars().all(is_kept)
            && !self.world.program.traits(atom.rel).evident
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
                Shortcut::CountBySize.note();
                self.raise_step(&mut inner, atom, *known, false)?;
                let store = &self.world.store;
                for row in inner.table.rows() {
                    let count = store.facts[atom.rel].count(atom.args[0].read(row, &store.coreference)) as i64;
                    if let Total::Running(Some(Number::Integer(total))) = &mut totals[position(row)] {
                        *total += count;
                    }
                }
            }
            _ => {
                self.walk(&mut inner, last)?;
                if !inner.bound.vars().all(is_kept) {
                    inner.table.keep_only(is_kept);
                }
                for row in inner.table.rows() {
                    let total = &mut totals[position(row)];
                    *total = self.add_to(*total, fold, row[over[0].index()]).map_err(failed)?;
                }
            }
        }
        let mut folded = walk.table.emptied();
        for (row, total) in walk.table.rows().zip(totals) {
            // Little is known of an arbitrary member, so a count of it says nothing of the real ones.
            let is_arbitrary = |&val: &Val| self.memory.is_arbitrary(val, &self.world.store.coreference);
            if let Some(number) = total.number().filter(|_| !row.iter().any(is_arbitrary)) {
                folded.push(row)[var.index()] = self.words.number(number);
            }
        }
        walk.bound.bind(var);
        walk.lessons.append(&mut inner.lessons);
        walk.table = folded;
        Ok(())
    }
}
