//! What can go wrong in evaluating an expression or a comparison.

use std::sync::Arc;

use crate::store::{Callee, MAX_TERM_SIZE, Val};
use crate::syntax::{Function, MAX_TERM_DEPTH, Remark, Undefined};

/// An error in evaluating an expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Overflow,
    DivisionByZero,
    NotANumber(Val),
    /// The value of this function is a name, and is used as a number.
    GivesAName(Callee),
    /// A call has no value. If one argument is at fault and is a frame, that comes last.
    Call(Function, Undefined, Option<Val>),
    /// A function of the program's failed, as this message says. The pointer is thin, to keep a
    /// fault small.
    Defined(Arc<String>),
    /// A `min` or `max` met both numbers and dates.
    Mixed,
    TermTooLarge,
}

impl Fault {
    /// Returns the message for `TermTooLarge`, which lowering also uses for a written term.
    pub fn too_large() -> Remark {
        Remark::new(format!(
            "a term may be {MAX_TERM_DEPTH} levels deep, and have {MAX_TERM_SIZE} symbols when it is written out"
        ))
        .help("a recursion that builds terms needs a bound; a `local` rule builds none, and always ends")
    }
}

/// Why the two sides of an order comparison have no order, where that is probably a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch<T = Val> {
    /// Both are names, and they are not both dates.
    Names([T; 2]),
    /// One side is this date, and the other a number.
    DateAndNumber(T),
    /// Both are dates, but the comparison was saved in format 1.
    Saved([T; 2]),
}

impl<T> Mismatch<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Mismatch<U> {
        match self {
            Self::Names(sides) => Mismatch::Names(sides.map(convert)),
            Self::DateAndNumber(date) => Mismatch::DateAndNumber(convert(date)),
            Self::Saved(sides) => Mismatch::Saved(sides.map(convert)),
        }
    }
}
