//! The running value of a `count`, `sum`, `min` or `max`.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, ToPrimitive};

use crate::compile::{Computed, Fault};
use crate::syntax::Number::{self, Integer};
use crate::syntax::ast::Fold;

/// An aggregate of the terms added so far. Its value does not depend on their order.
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
    /// A term was not a number.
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

    /// Adds one term. A count never calls `term`, since it may range over frames that are not
    /// numbers.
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
            (Self::Min(least), Ok(Some(term))) => {
                *least = Some(least.map_or(term, |it| it.min(term)))
            }
            (Self::Max(most), Ok(Some(term))) => *most = Some(most.map_or(term, |it| it.max(term))),
            (Self::Count(_) | Self::Waiting, _) => {}
        }
    }

    /// Returns the value, or `Ok(None)` if a term is an unknown or this is the `min` or `max` of
    /// nothing.
    pub fn value(&self) -> Computed<Number> {
        match self {
            &Self::Count(count) => Ok(Some(Integer(count as i64))),
            Self::Sum { integers, decimals } => {
                exact_sum(*integers, decimals).map(Some).ok_or(Fault::Overflow)
            }
            &Self::Min(number) | &Self::Max(number) => Ok(number),
            Self::Waiting => Ok(None),
            &Self::Failed(fault) => Err(fault),
        }
    }
}

/// Adds the terms without rounding. Returns `None` if the sum is too large for a number.
fn exact_sum(integers: i128, decimals: &[f64]) -> Option<Number> {
    if decimals.is_empty() {
        return i64::try_from(integers).ok().map(Integer);
    }
    // Every double is an integer times a power of two, so all are whole multiples of the least such
    // power.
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
