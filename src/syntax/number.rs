//! Numbers, in a canonical form that makes `2` and `2.0` the same value.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

/// An integer or a decimal.
///
/// Invariant: a `Decimal` is finite, and is never a whole number that `Integer` could hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Decimal(f64),
}

/// This is 2^63, the first double above `i64::MAX`.
const INTEGER_BOUND: f64 = 9_223_372_036_854_775_808.0;

impl Number {
    /// Returns the canonical form of a double, or `None` for an infinity or a NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        if value.fract() == 0.0 && (-INTEGER_BOUND..INTEGER_BOUND).contains(&value) {
            Some(Self::Integer(value as i64))
        } else {
            value.is_finite().then_some(Self::Decimal(value))
        }
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Decimal(value) => value,
        }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(match *self {
            Self::Integer(value) => value as u64,
            Self::Decimal(value) => value.to_bits(),
        });
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        // An integer and a decimal tie as doubles only if a large integer rounds up to 2^63. The
        // integer is then the smaller.
        let by_size = || self.to_f64().total_cmp(&other.to_f64());
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.cmp(b),
            (Self::Integer(_), Self::Decimal(_)) => by_size().then(Ordering::Less),
            (Self::Decimal(_), Self::Integer(_)) => by_size().then(Ordering::Greater),
            (Self::Decimal(_), Self::Decimal(_)) => by_size(),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(f),
            // `Debug` writes a huge value with an exponent, so that it reads back as a decimal.
            Self::Decimal(value) => write!(f, "{value:?}"),
        }
    }
}
