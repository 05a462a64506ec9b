//! The running value of `count`, `sum`, `min` or `max`. It does not depend on the order of the terms.

use xsum::{Xsum, XsumSmall};

use super::Fault;
use super::arithmetic::Computed;
use crate::syntax::Number::{self, Integer};
use crate::syntax::ast::Fold;

#[derive(Clone, Debug, PartialEq)]
pub enum Total {
    Count(usize),
    /// The terms are kept exactly, so that the sum is rounded only once.
    Sum {
        integers: i128,
        decimals: Vec<f64>,
    },
    Min(Option<Number>),
    Max(Option<Number>),
    /// A term is an unknown, so there is no value yet.
    Waiting,
    Failed(Fault),
}

impl Total {
    pub fn new(fold: Fold) -> Self {
        match fold {
            Fold::Count => Self::Count(0),
            Fold::Sum => Self::Sum { integers: 0, decimals: Vec::new() },
            Fold::Min => Self::Min(None),
            Fold::Max => Self::Max(None),
        }
    }

    /// A count never calls `term`, since it may go over any frames.
    #[inline]
    pub fn add(&mut self, term: impl FnOnce() -> Computed<Number>) {
        if let Self::Count(count) = self {
            *count += 1;
            return;
        }
        match (&mut *self, term()) {
            (Self::Failed(_), _) => {}
            (_, Err(fault)) => *self = Self::Failed(fault),
            (_, Ok(None)) => *self = Self::Waiting,
            (Self::Sum { integers, .. }, Ok(Some(Integer(term)))) => *integers += i128::from(term),
            (Self::Sum { decimals, .. }, Ok(Some(term))) => decimals.push(term.to_f64()),
            (Self::Min(least), Ok(Some(term))) => *least = Some(least.map_or(term, |it| it.min(term))),
            (Self::Max(most), Ok(Some(term))) => *most = Some(most.map_or(term, |it| it.max(term))),
            (Self::Count(_) | Self::Waiting, _) => {}
        }
    }

    /// `Ok(None)` if it waits for an unknown, or is the `min` or `max` of nothing.
    pub fn value(&self) -> Computed<Number> {
        match self {
            &Self::Count(count) => Ok(Some(Integer(count as i64))),
            Self::Sum { integers, decimals } => exact_sum(*integers, decimals).map(Some).ok_or(Fault::Overflow),
            &Self::Min(number) | &Self::Max(number) => Ok(number),
            Self::Waiting => Ok(None),
            &Self::Failed(fault) => Err(fault),
        }
    }
}

/// `None` if the sum is too large for a number.
fn exact_sum(integers: i128, decimals: &[f64]) -> Option<Number> {
    if decimals.is_empty() {
        return i64::try_from(integers).ok().map(Integer);
    }
    let mut sum = XsumSmall::new();
    sum.add_list(decimals);
    let mut rest = integers;
    while rest != 0 {
        let part = rest as f64;
        sum.add(part);
        rest -= part as i128;
    }
    let rounded = sum.sum();
    Number::from_f64(rounded)?;

    // A whole sum may need more digits than a double has, and still fit an integer.
    sum.add(-rounded);
    let error = sum.sum();
    sum.add(-error);
    let is_whole = rounded.fract() == 0.0 && error.fract() == 0.0 && sum.sum() == 0.0;
    let whole = (rounded as i128).checked_add(error as i128).and_then(|it| i64::try_from(it).ok());
    whole.filter(|_| is_whole).map(Integer).or(Number::from_f64(rounded))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Number::Decimal;

    fn sum(terms: &[Number]) -> Computed<Number> {
        let mut total = Total::new(Fold::Sum);
        terms.iter().for_each(|&term| total.add(|| Ok(Some(term))));
        total.value()
    }

    #[test]
    fn a_sum_is_exact_in_every_order() {
        let odd = (1 << 53) + 1;
        for ([a, b, c], wanted) in [
            ([Decimal(0.1), Decimal(0.2), Decimal(0.3)], Ok(Decimal(0.6))),
            ([Decimal(1e100), Decimal(0.5), Decimal(-1e100)], Ok(Decimal(0.5))),
            ([Decimal(1e308), Decimal(1e308), Decimal(-1e308)], Ok(Decimal(1e308))),
            ([Integer(i64::MAX), Integer(1), Integer(-5)], Ok(Integer(i64::MAX - 4))),
            ([Integer(odd), Decimal(0.5), Decimal(-0.5)], Ok(Integer(odd))),
            ([Integer(i64::MAX), Decimal(0.25), Decimal(-0.25)], Ok(Integer(i64::MAX))),
            ([Integer(odd), Integer(1 - odd), Decimal(0.5)], Ok(Decimal(1.5))),
            ([Integer(i64::MAX), Integer(1), Integer(0)], Err(Fault::Overflow)),
            ([Decimal(1e308), Decimal(1e308), Integer(1)], Err(Fault::Overflow)),
        ] {
            for terms in [[a, b, c], [a, c, b], [b, a, c], [b, c, a], [c, a, b], [c, b, a]] {
                assert_eq!(sum(&terms), wanted.map(Some), "{terms:?}");
            }
        }
    }
}
