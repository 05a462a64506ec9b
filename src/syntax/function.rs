//! The table of built-in functions, such as `abs`.
//!
//! A row of [`TABLE`] holds everything that meno knows about a function, so a new function is one
//! new row. Every other module handles a call through [`Function`], and names no function itself.
//! The table is in `syntax` because the parser is the lowest module that needs it.

use std::fmt;
use std::ops::RangeInclusive;

use super::Number;

const TABLE: &[Row] = &[Row {
    name: "abs",
    arity: 1..=1,
    compute: |args| match args[0] {
        Number::Integer(value) => {
            value.checked_abs().map(Number::Integer).ok_or(Undefined::Overflow)
        }
        Number::Decimal(value) => Ok(Number::Decimal(value.abs())),
    },
    notation: Some(|args| format!("|{}|", args[0])),
    sql: Some(SqlForm { nesting: 1, write: |args| format!("abs({})", args[0]) }),
}];

/// The definition of one function.
///
/// Invariant: a function is pure, takes only numbers and gives a number. The evaluator, the ranges
/// of query-trees and the SQL export all rely on this.
struct Row {
    /// The word that calls the function. A compound term with this symbol must put it in quotes.
    name: &'static str,
    /// How many arguments a call may have. The parser refuses any other number.
    arity: RangeInclusive<usize>,
    compute: fn(&[Number]) -> Result<Number, Undefined>,
    /// How a schoolbook writes a call, if not by the name.
    notation: Option<fn(&[String]) -> String>,
    /// Without a form, the SQL export refuses any rule that calls the function, and names it.
    sql: Option<SqlForm>,
}

/// How to write a call so that SQLite and PostgreSQL both compute what meno does.
///
/// The arguments are whole numbers or NULL. The result must be a whole number, and must be NULL if
/// any argument is.
#[derive(Clone, Copy)]
pub struct SqlForm {
    /// How many levels of nesting the form adds, which count against the limit of SQLite's parser.
    pub nesting: usize,
    /// Writes the call, given the SQL of each argument.
    pub write: fn(&[String]) -> String,
}

/// The reason why a function has no value at some arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    Overflow,
}

/// A built-in function. It is the position of its row, so that it takes one byte in an expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Function(u8);

const _: () = assert!(TABLE.len() <= u8::MAX as usize);

impl Function {
    #[inline]
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len() as u8).map(Self)
    }

    /// Returns the function that `word` calls when it is written without quotes.
    #[inline]
    pub fn named(word: &str) -> Option<Self> {
        Self::all().find(|function| function.name() == word)
    }

    #[inline]
    fn row(self) -> &'static Row {
        &TABLE[usize::from(self.0)]
    }

    #[inline]
    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn arity(self) -> &'static RangeInclusive<usize> {
        &self.row().arity
    }

    /// Applies the function. The number of arguments must lie within [`Self::arity`].
    #[inline]
    pub fn compute(self, args: &[Number]) -> Result<Number, Undefined> {
        (self.row().compute)(args)
    }

    /// Writes a call for a reader, given the text of its arguments.
    pub fn in_a_formula(self, args: &[String]) -> String {
        let named = || format!("{}({})", self.name(), args.join(", "));
        TABLE[usize::from(self.0)].notation.map_or_else(named, |write| write(args))
    }

    pub fn sql(self) -> Option<SqlForm> {
        self.row().sql
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
