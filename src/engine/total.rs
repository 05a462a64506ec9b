//! The running value of a `count`, `sum`, `avg`, `min` or `max`.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, ToPrimitive};

use crate::compile::{Computed, Fault};
use crate::syntax::Comparable;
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
        /// For an average, how many terms there are.
        count: Option<usize>,
    },
    Min(Option<Comparable>),
    Max(Option<Comparable>),
    /// A term is an unknown, so there is no value yet. One known term of a `min` or a `max` is
    /// kept, so that a later one of the other kind is still an error.
    Waiting(Option<Comparable>),
    /// A term was of the wrong kind.
    Failed(Fault),
}

impl Total {
    pub fn new(fold: Fold) -> Self {
        match fold {
            Fold::Count => Self::Count(0),
            Fold::Sum | Fold::Avg => Self::Sum {
                integers: 0,
                decimals: Vec::new(),
                count: (fold == Fold::Avg).then_some(0),
            },
            Fold::Min => Self::Min(None),
            Fold::Max => Self::Max(None),
        }
    }

    /// Adds one term. A count never calls `term`, since it may range over frames that are not
    /// numbers.
    #[inline]
    pub fn add(&mut self, term: impl FnOnce() -> Computed<Comparable>) {
        if let Self::Count(count) = self {
            *count += 1;
            return;
        }
        match (&mut *self, term()) {
            (Self::Failed(_), _) => {}
            (_, Err(fault)) => *self = Self::Failed(fault),
            (&mut (Self::Min(kept) | Self::Max(kept) | Self::Waiting(kept)), Ok(None)) => {
                *self = Self::Waiting(kept)
            }
            (_, Ok(None)) => *self = Self::Waiting(None),
            (Self::Sum { integers, decimals, count }, Ok(Some(Comparable::Number(term)))) => {
                count.iter_mut().for_each(|count| *count += 1);
                match term {
                    Integer(term) => *integers += i128::from(term),
                    Number::Decimal(term) => decimals.push(term),
                }
            }
            (
                Self::Min(Some(best)) | Self::Max(Some(best)) | Self::Waiting(Some(best)),
                Ok(Some(term)),
            ) if !best.is_like(term) => *self = Self::Failed(Fault::Mixed),
            (Self::Sum { .. }, Ok(Some(Comparable::Date(_)))) => *self = Self::Failed(Fault::Mixed),
            (Self::Min(least), Ok(Some(term))) => {
                *least = Some(least.map_or(term, |it| it.min(term)))
            }
            (Self::Max(most), Ok(Some(term))) => *most = Some(most.map_or(term, |it| it.max(term))),
            (Self::Waiting(kept), Ok(term)) => *kept = kept.or(term),
            (Self::Count(_), _) => {}
        }
    }

    /// Returns the value, or `Ok(None)` if a term is an unknown or this is the `avg`, `min` or
    /// `max` of nothing.
    pub fn value(&self) -> Computed<Comparable> {
        match self {
            &Self::Count(count) => Ok(Some(Comparable::Number(Integer(count as i64)))),
            Self::Sum { count: Some(0), .. } => Ok(None),
            Self::Sum { integers, decimals, count } => {
                let value = exact_quotient(*integers, decimals, count.unwrap_or(1));
                value.map(|it| Some(Comparable::Number(it))).ok_or(Fault::Overflow)
            }
            &Self::Min(value) | &Self::Max(value) => Ok(value),
            Self::Waiting(_) => Ok(None),
            Self::Failed(fault) => Err(fault.clone()),
        }
    }
}

/// Adds the terms and divides, with just one rounding. Returns `None` if the result is too large
/// for a number.
pub fn exact_quotient(integers: i128, decimals: &[f64], divisor: usize) -> Option<Number> {
    if decimals.is_empty() && (divisor == 1 || integers % divisor as i128 == 0) {
        return i64::try_from(integers / divisor as i128).ok().map(Integer);
    }
    // Every double is an integer times a power of two, so all are whole multiples of the least such
    // power.
    let least = decimals.iter().map(|term| term.integer_decode().1).fold(0, i16::min);
    let multiples = decimals.iter().map(|&term| in_multiples(term, least)).sum();
    rounded_quotient(integers, &multiples, least, divisor)
}

/// Returns a decimal as a whole multiple of two to the power `least`.
pub fn in_multiples(term: f64, least: i16) -> BigInt {
    let (mantissa, exponent, sign) = term.integer_decode();
    BigInt::from(mantissa as i64 * i64::from(sign)) << (exponent - least)
}

/// Adds some integers to some `multiples` of two to the power `least`, and divides.
pub fn rounded_quotient(
    integers: i128,
    multiples: &BigInt,
    least: i16,
    divisor: usize,
) -> Option<Number> {
    let multiples = (BigInt::from(integers) << -least) + multiples;
    let sum = BigRational::new(multiples, BigInt::from(divisor) << -least);
    // A whole sum may need more digits than a double has, and still fit an integer.
    let whole = sum.is_integer().then(|| sum.to_i64()).flatten();
    whole.map(Integer).or_else(|| Number::from_f64(sum.to_f64()?))
}
