//! The built-in functions and tests, such as `@round` and `@contains`.
//!
//! A row of `table::TABLE` holds everything that meno knows about a function, so a new function is
//! one new row. Every other module handles a call through [`Function`]. The table is in `syntax`
//! because the parser is the lowest module that needs it.
//!
//! | file | job |
//! |---|---|
//! | `table` | the rows |
//! | `arguments` | the values that functions take and give, and the checks on their kinds |
//! | `numbers` | the computations that are too long for a row |

mod arguments;
mod numbers;
mod table;

use std::fmt;
use std::ops::RangeInclusive;

use self::arguments::Arguments;
pub use self::arguments::{Datum, Expected, MAX_CONCATENATED, Undefined};
use self::table::TABLE;
use super::Number;

/// The definition of one function. Invariant: a function is pure.
struct Row {
    name: &'static str,
    /// The arguments, as an error shows them.
    parameters: &'static str,
    /// How many arguments a call may have. The parser refuses any other number.
    arity: RangeInclusive<usize>,
    signature: Signature,
    compute: for<'a> fn(Arguments<'_, 'a>) -> Result<Datum<'a>, Undefined>,
    /// How a schoolbook writes a call, if not by the name.
    notation: Option<fn(&[String]) -> String>,
    /// Without a form, the SQL export refuses any rule that calls the function, and names it.
    sql: Option<SqlForm>,
}

/// What the rest of meno may assume about the arguments and the value of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signature {
    /// It takes only numbers, and gives a number.
    Numeric,
    /// It is a test, which gives 1 if it holds and 0 if it does not.
    Test,
    Other,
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

/// A built-in function. It is the position of its row, so that it takes one byte in an expression.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Function(u8);

const _: () = assert!(TABLE.len() <= u8::MAX as usize);

impl Function {
    /// The one function that may also be called without `@`.
    pub const ABS: Self = Self(0);
    /// The test behind the step `?x in {a, b}`. Its first argument must equal one of the others.
    pub const IN: Self = Self(1);

    /// Returns the functions and tests that `@` can call.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.len() as u8).map(Self).filter(|&it| it != Self::IN)
    }

    /// Returns the function that `@word` calls.
    pub fn named(word: &str) -> Option<Self> {
        Self::all().find(|function| function.name() == word)
    }

    /// Returns the function that `word` calls when it is written without `@` or quotes.
    #[inline]
    pub fn bare(word: &str) -> Option<Self> {
        (word == Self::ABS.name()).then_some(Self::ABS)
    }

    #[inline]
    fn row(self) -> &'static Row {
        &TABLE[usize::from(self.0)]
    }

    /// Returns the name, without the `@`.
    #[inline]
    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn arity(self) -> &'static RangeInclusive<usize> {
        &self.row().arity
    }

    /// Returns a call with the names of its parameters, such as `@days(from, to)`.
    pub fn usage(self) -> String {
        format!("{self}({})", self.row().parameters)
    }

    pub fn signature(self) -> Signature {
        self.row().signature
    }

    pub fn is_test(self) -> bool {
        self.signature() == Signature::Test
    }

    /// Applies the function. The number of arguments must lie within [`Self::arity`].
    #[inline]
    pub fn compute<'a>(self, args: &[Datum<'a>]) -> Result<Datum<'a>, Undefined> {
        (self.row().compute)(Arguments(args))
    }

    /// Applies the function to numbers. Returns `None` unless that gives a number.
    pub fn of_numbers(self, args: impl IntoIterator<Item = Number>) -> Option<Number> {
        let args: Vec<_> = args.into_iter().map(Datum::Number).collect();
        if let Ok(Datum::Number(number)) = self.compute(&args) { Some(number) } else { None }
    }

    /// Writes a call for a reader, given the text of its arguments.
    pub fn in_a_formula(self, args: &[String]) -> String {
        let named = || format!("{}({})", self.name(), args.join(", "));
        self.row().notation.map_or_else(named, |write| write(args))
    }

    pub fn sql(self) -> Option<SqlForm> {
        self.row().sql
    }
}

/// A function is displayed as it is written in a call.
impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = if matches!(*self, Self::ABS | Self::IN) { "" } else { "@" };
        write!(f, "{at}{}", self.name())
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
