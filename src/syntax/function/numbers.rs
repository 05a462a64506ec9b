//! The computations on numbers that are too long for a row of the table.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive};

use super::Undefined;
use crate::syntax::Number::{self, Decimal, Integer};

type Computed = Result<Number, Undefined>;

/// No double has a digit further than this from its decimal point.
const MOST_PLACES: i64 = 400;

/// Converts the result of a computation in floating point.
pub fn finite(value: f64) -> Computed {
    let undefined = if value.is_nan() { Undefined::Domain } else { Undefined::Overflow };
    Number::from_f64(value).ok_or(undefined)
}

pub fn abs(number: Number) -> Computed {
    match number {
        Integer(value) => value.checked_abs().map(Integer).ok_or(Undefined::Overflow),
        Decimal(value) => Ok(Decimal(value.abs())),
    }
}

/// Applies `floor` or `ceil`. An integer is left alone, since a double may not hold all its digits.
pub fn to_whole(number: Number, direction: fn(f64) -> f64) -> Computed {
    if let Decimal(value) = number { finite(direction(value)) } else { Ok(number) }
}

/// Rounds the number as it prints, with halves away from zero. So 1.255 becomes 1.26, although the
/// nearest double lies just below it.
pub fn round(number: Number, places: i64) -> Computed {
    if matches!(number, Integer(_)) && places >= 0 {
        return Ok(number);
    }
    let scale = power_of_ten(places.clamp(-MOST_PLACES, MOST_PLACES) as i32);
    let rounded = (as_printed(number) * &scale).round() / scale;
    match (rounded.is_integer().then(|| rounded.to_i64()).flatten(), number) {
        (Some(whole), _) => Ok(Integer(whole)),
        (None, Integer(_)) => Err(Undefined::Overflow),
        (None, Decimal(_)) => finite(rounded.to_f64().ok_or(Undefined::Overflow)?),
    }
}

fn power_of_ten(exponent: i32) -> BigRational {
    BigRational::from(BigInt::from(10)).pow(exponent)
}

/// Returns the exact value of the digits with which a number prints.
fn as_printed(number: Number) -> BigRational {
    // Unlike `Number`, a double is displayed without an exponent.
    let text = if let Decimal(value) = number { value.to_string() } else { number.to_string() };
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let digits: BigInt = format!("{whole}{fraction}").parse().expect("a number prints as digits");
    BigRational::from(digits) / power_of_ten(fraction.len() as i32)
}

/// Divides, and rounds down.
pub fn div(dividend: Number, divisor: Number) -> Computed {
    match (dividend, divisor) {
        (_, Integer(0)) => Err(Undefined::DivisionByZero),
        (Integer(i64::MIN), Integer(-1)) => Err(Undefined::Overflow),
        (Integer(a), Integer(b)) => Ok(Integer(num_integer::div_floor(a, b))),
        _ => finite((dividend.to_f64() / divisor.to_f64()).floor()),
    }
}

/// Raises to a power. The result is exact if both are integers and the exponent is not negative.
pub fn pow(base: Number, exponent: Number) -> Computed {
    match (base, exponent) {
        (Integer(0), _) if exponent < Integer(0) => Err(Undefined::DivisionByZero),
        (Integer(base), Integer(exponent @ 0..)) => {
            // Past 64 only -1, 0 and 1 do not overflow, and for them just the parity matters.
            let exponent = exponent.min(64 + exponent % 2) as u32;
            base.checked_pow(exponent).map(Integer).ok_or(Undefined::Overflow)
        }
        _ => finite(base.to_f64().powf(exponent.to_f64())),
    }
}

/// Reads a number in the digits of the language, which may have a sign and spaces around it.
pub fn read(text: &str) -> Option<Number> {
    let text = text.trim();
    let decimal = || text.parse().ok().and_then(Number::from_f64);
    text.parse().map(Integer).ok().or_else(decimal)
}
