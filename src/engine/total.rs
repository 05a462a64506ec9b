//! The running value of `count`, `sum`, `min` or `max`. It does not depend on the order of the terms.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, ToPrimitive};

use super::Fault;
use crate::compile::Computed;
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
    // Every double is an integer times a power of two, so all are whole multiples of the least such power.
    let least = decimals.iter().map(|term| term.integer_decode().1).fold(0, i16::min);
    let mut multiples = BigInt::from(integers) << -least;
    for (mantissa, exponent, sign) in decimals.iter().map(|term| term.integer_decode()) {
        multiples += BigInt::from(mantissa as i64 * i64::from(sign)) << (exponent - least);
    }
    let sum = BigRational::new(multiples, BigInt::from(1) << -least);
    // A whole sum may need more digits than a double has, and still fit an integer.
    let whole = sum.is_integer().then(|| sum.to_i64()).flatten();
    whole.map(Integer).or_else(|| Number::from_f64(sum.to_f64()?))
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
            ([Decimal(-0.1), Decimal(-0.2), Decimal(-0.3)], Ok(Decimal(-0.6))),
            ([Decimal(-0.5), Decimal(-0.25), Integer(-1)], Ok(Decimal(-1.75))),
            ([Decimal(5e-324), Decimal(1e308), Decimal(-1e308)], Ok(Decimal(5e-324))),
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
