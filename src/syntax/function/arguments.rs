//! The values that functions take and give, and the checks on their kinds.

use std::borrow::Cow;
use std::fmt;

use crate::syntax::{Comparable, Date, Number};

/// The most characters that `@concat` gives. It is the one function that makes a name grow.
pub const MAX_CONCATENATED: usize = 10_000;

/// An argument or a result. The derived order is that in which answers are sorted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Datum<'a> {
    Number(Number),
    Name(Cow<'a, str>),
    /// A compound term. No function looks inside one, so it is known only by how many arguments of
    /// the same call are sorted before it.
    Term(usize),
}

impl From<Number> for Datum<'_> {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Datum<'_> {
    fn from(whole: i64) -> Self {
        Self::Number(Number::Integer(whole))
    }
}

impl From<bool> for Datum<'_> {
    fn from(holds: bool) -> Self {
        i64::from(holds).into()
    }
}

impl From<String> for Datum<'_> {
    fn from(name: String) -> Self {
        Self::Name(name.into())
    }
}

impl From<Date> for Datum<'_> {
    fn from(date: Date) -> Self {
        date.to_string().into()
    }
}

impl From<Comparable> for Datum<'_> {
    fn from(value: Comparable) -> Self {
        match value {
            Comparable::Number(number) => number.into(),
            Comparable::Date(date) => date.into(),
        }
    }
}

/// The kind of argument that a function needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Number,
    Whole,
    Name,
    Date,
    NameOrNumber,
    NumberOrDate,
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Number => "a number",
            Self::Whole => "a whole number",
            Self::Name => "a name",
            Self::Date => "a date",
            Self::NameOrNumber => "a name or a number",
            Self::NumberOrDate => "a number or a date",
        })
    }
}

/// The reason why a function has no value at some arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    /// The call has no answer, which is no error.
    NoAnswer,
    /// The argument at this place, counting from 0, is of the wrong kind.
    Argument(u16, Expected),
    Overflow,
    DivisionByZero,
    /// The arguments are of the right kinds, but lie outside the function's domain.
    Domain,
    /// The result would be no day from the year 0000 to 9999.
    NoSuchDay,
    /// The result would be longer than `MAX_CONCATENATED`.
    TooLong,
}

type Checked<T> = Result<T, Undefined>;

/// The arguments of one call.
#[derive(Clone, Copy)]
pub(super) struct Arguments<'n, 'a>(pub &'n [Datum<'a>]);

fn wrong(place: usize, expected: Expected) -> Undefined {
    Undefined::Argument(place.try_into().unwrap_or(u16::MAX), expected)
}

impl<'n> Arguments<'n, '_> {
    pub fn number(self, place: usize) -> Checked<Number> {
        match self.0[place] {
            Datum::Number(number) => Ok(number),
            _ => Err(wrong(place, Expected::Number)),
        }
    }

    pub fn whole(self, place: usize) -> Checked<i64> {
        match self.0[place] {
            Datum::Number(Number::Integer(whole)) => Ok(whole),
            _ => Err(wrong(place, Expected::Whole)),
        }
    }

    pub fn name(self, place: usize) -> Checked<&'n str> {
        match &self.0[place] {
            Datum::Name(name) => Ok(name),
            _ => Err(wrong(place, Expected::Name)),
        }
    }

    pub fn date(self, place: usize) -> Checked<Date> {
        self.name(place).ok().and_then(Date::parse).ok_or(wrong(place, Expected::Date))
    }

    /// Returns a name, or a number as it prints.
    pub fn text(self, place: usize) -> Checked<Cow<'n, str>> {
        match &self.0[place] {
            Datum::Name(name) => Ok(Cow::Borrowed(name)),
            Datum::Number(number) => Ok(number.to_string().into()),
            Datum::Term(_) => Err(wrong(place, Expected::NameOrNumber)),
        }
    }

    /// Folds arguments that are all numbers or all dates.
    pub fn extreme(self, pick: fn(Comparable, Comparable) -> Comparable) -> Checked<Comparable> {
        let first = (self.number(0).map(Comparable::Number))
            .or_else(|_| self.date(0).map(Comparable::Date))
            .map_err(|_| wrong(0, Expected::NumberOrDate))?;
        (1..self.0.len()).try_fold(first, |best, place| {
            let next = match first {
                Comparable::Number(_) => Comparable::Number(self.number(place)?),
                Comparable::Date(_) => Comparable::Date(self.date(place)?),
            };
            Ok(pick(best, next))
        })
    }
}
