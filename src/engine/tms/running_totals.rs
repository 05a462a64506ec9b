//! Keeps the large aggregates of rules up to date, so that a change costs one term and not all.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Float;
use rustc_hash::FxHashMap;

use super::matching;
use crate::engine::evaluation;
use crate::engine::fast_paths::switch;
use crate::engine::total::{exact_quotient, in_multiples, rounded_quotient};
use crate::store::{
    FactId, Hidden, Optimisation, RelId, Row, Store, Tuple, Undo, Val, Vocabulary, threshold,
};
use crate::syntax::ast::Fold;
use crate::syntax::{Comparable, Number};

/// An aggregate with no more terms than this is read afresh each time.
const FEW_TERMS: usize = threshold(16, 1);

/// The running totals. They affect only speed, so a rollback past a change to them drops them all.
#[derive(Default)]
pub struct RunningTotals {
    /// The totals, by the relation that holds their bindings.
    kept: FxHashMap<RelId, Groups>,
    changes: u32,
}

/// Invariant: each total has the terms of its rows before `end` that are live or in `removed`.
struct Groups {
    end: Row,
    removed: Vec<Row>,
    /// The totals, by the inputs of the aggregate.
    totals: FxHashMap<Tuple, RunningTotal>,
}

#[derive(Default)]
struct RunningTotal {
    count: isize,
    /// How many terms are of no use here. They are errors, which a full reading reports.
    others: isize,
    integers: i128,
    decimal_count: isize,
    /// The sum of the decimals, in multiples of two to the power `least`.
    decimals: BigInt,
    least: i16,
    /// How often each term of a `min` or a `max` occurs.
    sorted: BTreeMap<Comparable, isize>,
}

impl RunningTotals {
    /// Notes that a live fact is being withdrawn.
    #[inline]
    pub fn note_removal(&mut self, fact: FactId) {
        if let Some(groups) = self.kept.get_mut(&fact.rel).filter(|it| fact.row < it.end) {
            groups.removed.push(fact.row);
            self.changes = self.changes.wrapping_add(1);
        }
    }

    /// Drops the totals over a relation, one of whose rows is being retired or revived.
    pub fn forget(&mut self, rel: RelId) {
        self.kept.remove(&rel);
    }
}

impl Undo for RunningTotals {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.changes
    }

    fn rollback(&mut self, mark: u32) {
        if std::mem::replace(&mut self.changes, mark) != mark {
            self.kept.clear();
        }
    }
}

/// Returns the value of a large aggregate, given the goal of its proviso. Returns `None` for any
/// other proviso, and for an aggregate that has no value.
pub fn value_of(
    words: &mut Vocabulary,
    store: &mut Store,
    RunningTotals { kept, changes }: &mut RunningTotals,
    rel: RelId,
    goal: &[Val],
) -> Option<Comparable> {
    let &Hidden::Fold { fold, each, numbers_only: false, .. } = words.hidden(rel.slot())? else {
        return None;
    };
    let (each, inputs) = (each.positive(), &goal[..goal.len() - 1]);
    switch::fast_paths_are_on().then_some(())?;
    let mut first_rows = Vec::new();
    if kept.get(&each).is_none_or(|it| !it.totals.contains_key(inputs)) {
        let (_, question) = matching::bindings_of(store, each, goal);
        matching::matching(store, each, &question).nth(FEW_TERMS)?;
        first_rows.extend(matching::matching(store, each, &question).map(|it| it.row));
    }
    Optimisation::RunningTotal.note();
    *changes = changes.wrapping_add(1);
    let relation = &store.facts[each];
    let calculator = evaluation::calculator_for(words, store, &[]);
    let change = |totals: &mut FxHashMap<Tuple, RunningTotal>, row, by| {
        let (its_inputs, binding) = relation.tuple(row).split_at(inputs.len());
        if let Some(total) = totals.get_mut(its_inputs) {
            total.change(fold, || calculator.as_term(fold, binding[0]).ok().flatten(), by);
        }
    };
    let Groups { end, removed, totals } = kept.entry(each).or_insert_with(|| Groups {
        end: relation.end(),
        removed: Vec::new(),
        totals: FxHashMap::default(),
    });
    removed.drain(..).for_each(|row| change(totals, row, -1));
    let new = relation.rows_since(std::mem::replace(end, relation.end()));
    new.filter(|&row| relation.is_live(row)).for_each(|row| change(totals, row, 1));
    totals.entry(inputs.into()).or_default();
    first_rows.into_iter().for_each(|row| change(totals, row, 1));
    totals[inputs].value(fold)
}

impl RunningTotal {
    /// Adds a term if `by` is 1, and takes it away if `by` is -1.
    fn change(&mut self, fold: Fold, term: impl FnOnce() -> Option<Comparable>, by: isize) {
        self.count += by;
        if fold == Fold::Count {
            return;
        }
        match (fold, term()) {
            (Fold::Min | Fold::Max, Some(term)) => {
                let count = self.sorted.entry(term).or_default();
                *count += by;
                if *count == 0 {
                    self.sorted.remove(&term);
                }
            }
            (_, Some(Comparable::Number(Number::Integer(term)))) => {
                self.integers += i128::from(term) * by as i128
            }
            (_, Some(Comparable::Number(Number::Decimal(term)))) => {
                self.decimal_count += by;
                let least = self.least.min(term.integer_decode().1);
                self.decimals <<= std::mem::replace(&mut self.least, least) - least;
                self.decimals += in_multiples(term, least) * by;
            }
            _ => self.others += by,
        }
    }

    fn value(&self, fold: Fold) -> Option<Comparable> {
        if self.others > 0 || self.count == 0 {
            return None;
        }
        let divisor = match fold {
            Fold::Count => return Some(Comparable::Number(Number::Integer(self.count as i64))),
            Fold::Min | Fold::Max => {
                let (&least, &most) = (self.sorted.keys().next()?, self.sorted.keys().next_back()?);
                return least.is_like(most).then_some(if fold == Fold::Min { least } else { most });
            }
            Fold::Sum => 1,
            Fold::Avg => self.count as usize,
        };
        let value = match self.decimal_count {
            0 => exact_quotient(self.integers, &[], divisor),
            _ => rounded_quotient(self.integers, &self.decimals, self.least, divisor),
        };
        value.map(Comparable::Number)
    }
}
