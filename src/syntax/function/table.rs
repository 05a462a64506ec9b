//! The table of functions and tests.

use std::ops::RangeInclusive;

use super::arguments::{Arguments, Datum, MAX_CONCATENATED, Undefined};
use super::numbers::{self, finite};
use super::{Row, Signature, SqlForm};
use crate::syntax::{Date, Number};

type Computed<'a> = Result<Datum<'a>, Undefined>;
type Compute = for<'a> fn(Arguments<'_, 'a>) -> Computed<'a>;

const TWO_OR_MORE: RangeInclusive<usize> = 2..=usize::MAX;

/// On whole numbers, rounding changes nothing.
const UNCHANGED: SqlForm = SqlForm { nesting: 0, write: |args| args[0].clone() };

pub(super) const TABLE: &[Row] = &[
    // `Function::ABS` and `Function::IN` are the first two rows.
    Row {
        notation: Some(|args| format!("|{}|", args[0])),
        sql: Some(SqlForm { nesting: 1, write: |args| format!("abs({})", args[0]) }),
        ..numeric("abs", "x", 1..=1, |a| Ok(numbers::abs(a.number(0)?)?.into()))
    },
    test("in", "x, member, ...", 1..=usize::MAX, |a| Ok(a.0[1..].contains(&a.0[0]).into())),
    // Numbers.
    numeric("round", "x, places", 1..=2, |a| {
        let number = a.number(0)?;
        Ok(numbers::round(number, if a.0.len() == 2 { a.whole(1)? } else { 0 })?.into())
    }),
    Row {
        sql: Some(UNCHANGED),
        ..numeric("floor", "x", 1..=1, |a| Ok(numbers::to_whole(a.number(0)?, f64::floor)?.into()))
    },
    Row {
        sql: Some(UNCHANGED),
        ..numeric("ceil", "x", 1..=1, |a| Ok(numbers::to_whole(a.number(0)?, f64::ceil)?.into()))
    },
    numeric("div", "x, y", 2..=2, |a| Ok(numbers::div(a.number(0)?, a.number(1)?)?.into())),
    other("min", "x, y, ...", TWO_OR_MORE, |a| Ok(a.extreme(Ord::min)?.into())),
    other("max", "x, y, ...", TWO_OR_MORE, |a| Ok(a.extreme(Ord::max)?.into())),
    numeric("pow", "x, y", 2..=2, |a| Ok(numbers::pow(a.number(0)?, a.number(1)?)?.into())),
    numeric("sqrt", "x", 1..=1, |a| real(a, f64::sqrt)),
    numeric("exp", "x", 1..=1, |a| real(a, f64::exp)),
    numeric("ln", "x", 1..=1, |a| real(a, |x| if x > 0.0 { x.ln() } else { f64::NAN })),
    numeric("sin", "x", 1..=1, |a| real(a, f64::sin)),
    numeric("cos", "x", 1..=1, |a| real(a, f64::cos)),
    numeric("tan", "x", 1..=1, |a| real(a, f64::tan)),
    numeric("asin", "x", 1..=1, |a| real(a, f64::asin)),
    numeric("acos", "x", 1..=1, |a| real(a, f64::acos)),
    numeric("atan", "x", 1..=1, |a| real(a, f64::atan)),
    numeric("pi", "", 0..=0, |_| Ok(Number::Decimal(std::f64::consts::PI).into())),
    test("is_number", "x", 1..=1, |a| Ok(a.number(0).is_ok().into())),
    // Names.
    other("length", "name", 1..=1, |a| Ok((a.name(0)?.chars().count() as i64).into())),
    other("lower", "name", 1..=1, |a| Ok(a.name(0)?.to_lowercase().into())),
    other("upper", "name", 1..=1, |a| Ok(a.name(0)?.to_uppercase().into())),
    other("trim", "name", 1..=1, |a| Ok(a.name(0)?.trim().to_owned().into())),
    other("concat", "x, y, ...", TWO_OR_MORE, concat),
    other("substr", "name, from, count", 3..=3, substr),
    other("number", "name", 1..=1, |a| {
        Ok(numbers::read(&a.text(0)?).ok_or(Undefined::NoAnswer)?.into())
    }),
    test("is_name", "x", 1..=1, |a| Ok(a.name(0).is_ok().into())),
    test("contains", "name, part", 2..=2, |a| Ok(a.name(0)?.contains(a.name(1)?).into())),
    test("starts_with", "name, start", 2..=2, |a| Ok(a.name(0)?.starts_with(a.name(1)?).into())),
    test("ends_with", "name, end", 2..=2, |a| Ok(a.name(0)?.ends_with(a.name(1)?).into())),
    test("precedes", "x, y", 2..=2, |a| Ok((a.0[0] < a.0[1]).into())),
    // Dates.
    other("date", "year, month, day", 3..=3, |a| {
        day(Date::new(a.whole(0)?, a.whole(1)?, a.whole(2)?))
    }),
    other("year", "date", 1..=1, |a| Ok(a.date(0)?.year().into())),
    other("month", "date", 1..=1, |a| Ok(a.date(0)?.month().into())),
    other("day", "date", 1..=1, |a| Ok(a.date(0)?.day().into())),
    other("weekday", "date", 1..=1, |a| Ok(a.date(0)?.weekday().into())),
    other("days", "from, to", 2..=2, |a| Ok(a.date(0)?.days_until(a.date(1)?).into())),
    other("years", "from, to", 2..=2, |a| Ok(a.date(0)?.years_until(a.date(1)?).into())),
    other("add_days", "date, days", 2..=2, |a| day(a.date(0)?.add_days(a.whole(1)?))),
    other("add_months", "date, months", 2..=2, |a| day(a.date(0)?.add_months(a.whole(1)?))),
    test("is_date", "x", 1..=1, |a| Ok(a.date(0).is_ok().into())),
];

type Text = &'static str;

const fn other(
    name: Text,
    parameters: Text,
    arity: RangeInclusive<usize>,
    compute: Compute,
) -> Row {
    Row { name, parameters, arity, signature: Signature::Other, compute, notation: None, sql: None }
}

const fn numeric(name: Text, parameters: Text, arity: RangeInclusive<usize>, it: Compute) -> Row {
    Row { signature: Signature::Numeric, ..other(name, parameters, arity, it) }
}

const fn test(name: Text, parameters: Text, arity: RangeInclusive<usize>, it: Compute) -> Row {
    Row { signature: Signature::Test, ..other(name, parameters, arity, it) }
}

fn real<'a>(args: Arguments<'_, 'a>, function: fn(f64) -> f64) -> Computed<'a> {
    Ok(finite(function(args.number(0)?.to_f64()))?.into())
}

fn day<'a>(date: Option<Date>) -> Computed<'a> {
    Ok(date.ok_or(Undefined::NoSuchDay)?.into())
}

fn concat<'a>(args: Arguments<'_, 'a>) -> Computed<'a> {
    let (mut joined, mut length) = (String::new(), 0);
    for place in 0..args.0.len() {
        let part = args.text(place)?;
        length += part.chars().count();
        if length > MAX_CONCATENATED {
            return Err(Undefined::TooLong);
        }
        joined += &part;
    }
    Ok(joined.into())
}

/// Takes characters, counting from 1. It takes fewer if the name ends first.
fn substr<'a>(args: Arguments<'_, 'a>) -> Computed<'a> {
    let (name, from, count) = (args.name(0)?, args.whole(1)?, args.whole(2)?);
    if from < 1 || count < 0 {
        return Err(Undefined::Domain);
    }
    let size = |number: i64| usize::try_from(number).unwrap_or(usize::MAX);
    Ok(name.chars().skip(size(from - 1)).take(size(count)).collect::<String>().into())
}
