//! `count`, `sum`, `min` and `max`.

use super::arithmetic::apply;
use super::path::{Walk, failed};
use super::rule::Move;
use super::{Arg, Engine, Fault, Run, Var};
use crate::store::Val;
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

    /// Runs the inner path for all the outer bindings at once. Meanwhile `var` holds each one's position.
    pub(super) fn fold_step(&mut self, walk: &mut Walk, var: Var, fold: Fold, over: &[Var], moves: &[Move]) -> Run {
        let mut inner = walk.within();
        for (at, row) in walk.table.rows().enumerate() {
            inner.table.push(row)[var.index()] = self.words.number(Number::Integer(at as i64));
        }
        self.walk(&mut inner, moves)?;
        let is_kept = |kept| kept == var || over.contains(&kept) || walk.bound.has(Arg::Var(kept));
        if !inner.bound.vars().all(is_kept) {
            inner.table.keep_only(is_kept);
        }
        let mut totals = vec![Total::new(fold); walk.table.len()];
        for row in inner.table.rows() {
            let total = &mut totals[row[var.index()].as_small().unwrap_or_default() as usize];
            *total = self.add_to(*total, fold, row[over[0].index()]).map_err(failed)?;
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
