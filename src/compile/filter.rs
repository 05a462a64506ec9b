//! Conditions on the values of variables. A query-tree derives them, and the evaluator tests them
//! to discard irrelevant bindings early.

use std::cmp::Ordering;

use super::rule::{Arg, Var};
use crate::store::{RelId, Store, Val, Vocabulary};
use crate::syntax::ast::Comparator;

/// A condition in disjunctive normal form: bindings pass if they meet all the checks of any one
/// alternative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    alternatives: Vec<Vec<Check>>,
    /// The first alternative as inclusive ranges, if it can be put so. Small integers within all
    /// the ranges pass at once, which is quicker than running the checks.
    bounds: Option<Vec<(Var, u32, u32)>>,
}

impl Filter {
    pub fn new(alternatives: Vec<Vec<Check>>) -> Self {
        Self { bounds: alternatives.first().and_then(|checks| bounds(checks)), alternatives }
    }

    /// Whether `values`, which is indexed by variable, passes the filter.
    #[inline(always)]
    pub fn passes(&self, store: &Store, words: &Vocabulary, values: &[Val]) -> bool {
        let is_within = |&(var, low, high): &(Var, _, _)| {
            values[var.index()].as_small().is_some_and(|it| low <= it && it <= high)
        };
        self.bounds.as_ref().is_some_and(|bounds| bounds.iter().all(is_within))
            || self.meets_any(store, words, values)
    }

    #[inline(never)]
    fn meets_any(&self, store: &Store, words: &Vocabulary, values: &[Val]) -> bool {
        self.alternatives
            .iter()
            .any(|checks| checks.iter().all(|check| check.holds(store, words, values)))
    }

    /// Whether the result depends on the stored `isa` facts.
    pub fn reads_sets(&self) -> bool {
        self.alternatives.iter().flatten().any(|check| matches!(check, Check::In(..)))
    }
}

/// Converts checks to inclusive ranges. Returns `None` unless every check bounds a variable by a
/// small integer.
fn bounds(checks: &[Check]) -> Option<Vec<(Var, u32, u32)>> {
    let mut bounds: Vec<(Var, u32, u32)> = Vec::new();
    for &check in checks {
        let Check::Compare(var, comparator, Arg::Const(val)) = check else { return None };
        let (low, high) = match (comparator, val.as_small()?) {
            (Comparator::Less, end) => (0, end.checked_sub(1)?),
            (Comparator::LessOrEqual, end) => (0, end),
            (Comparator::Greater, end) => (end + 1, u32::MAX),
            (Comparator::GreaterOrEqual, end) => (end, u32::MAX),
            (Comparator::Equal, end) => (end, end),
            (Comparator::Differ, _) => return None,
        };
        match bounds.last_mut() {
            Some(last) if last.0 == var => *last = (var, last.1.max(low), last.2.min(high)),
            _ => bounds.push((var, low, high)),
        }
    }
    Some(bounds)
}

/// One test of a variable's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Compare(Var, Comparator, Arg),
    /// The value is a number or a date.
    Comparable(Var),
    /// The value is stored as a member of this set.
    In(Var, Val),
    /// The value is not in this set. This check always passes, because the denial may only be found
    /// later.
    NotIn(Var, Val),
}

impl Check {
    pub fn vars(self) -> impl Iterator<Item = Var> {
        let (first, second) = match self {
            Self::Compare(var, _, Arg::Var(other)) => (var, Some(other)),
            Self::Compare(var, ..)
            | Self::Comparable(var)
            | Self::In(var, _)
            | Self::NotIn(var, _) => (var, None),
        };
        [first].into_iter().chain(second)
    }

    /// Whether `values` meets the check. None of the values may be an unknown.
    #[inline(always)]
    pub fn holds(self, store: &Store, words: &Vocabulary, values: &[Val]) -> bool {
        match self {
            Self::Compare(var, comparator, arg) => {
                let a = values[var.index()];
                let b = match arg {
                    Arg::Var(other) => values[other.index()],
                    Arg::Const(val) => val,
                };
                match comparator {
                    Comparator::Equal => a == b,
                    Comparator::Differ => a != b,
                    Comparator::Less => order(words, a, b).is_some_and(Ordering::is_lt),
                    Comparator::LessOrEqual => order(words, a, b).is_some_and(Ordering::is_le),
                    Comparator::Greater => order(words, a, b).is_some_and(Ordering::is_gt),
                    Comparator::GreaterOrEqual => order(words, a, b).is_some_and(Ordering::is_ge),
                }
            }
            Self::Comparable(var) => words.label(values[var.index()]).as_comparable().is_some(),
            Self::In(var, set) => store.facts[RelId::ISA].has_pair(values[var.index()], set),
            Self::NotIn(..) => true,
        }
    }
}

/// Compares two values that are numbers or dates, and returns `None` for any others.
///
/// Query-trees put all numbers before all dates. That lets more pass than the rule itself will.
#[inline(always)]
fn order(words: &Vocabulary, a: Val, b: Val) -> Option<Ordering> {
    match (a.as_small(), b.as_small()) {
        (Some(a), Some(b)) => Some(a.cmp(&b)),
        _ => order_of_any(words, a, b),
    }
}

#[inline(never)]
fn order_of_any(words: &Vocabulary, a: Val, b: Val) -> Option<Ordering> {
    Some(words.label(a).as_comparable()?.cmp(&words.label(b).as_comparable()?))
}
