//! Why and where a piece of syntax is being lowered. These decide which checks apply, and how an
//! error is worded.

use crate::syntax::ast::{Literal, Rule, Step};

/// What will be done with the statement that is being lowered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It is a question. It may name a frame outside a closed set.
    Ask,
    /// It states something, so its names count as stated.
    Tell,
    /// It is a literal that is told only inside a hypothetical world. It must respect closed sets,
    /// but its names do not count as stated.
    Suppose,
}

/// The statement that is being lowered. It decides which constructs are allowed, and is quoted by
/// the advice in errors.
#[derive(Clone, Copy)]
pub(super) enum Context<'s> {
    Path(&'s [Step<'s>]),
    Rule(&'s Rule<'s>),
    /// Anything that has no access path: a single fact or term, a constraint, a query form or a
    /// local rule.
    Fact,
}

impl<'s> Context<'s> {
    pub(super) fn steps(self) -> &'s [Step<'s>] {
        match self {
            Self::Path(path) => path,
            Self::Rule(rule) => &rule.path,
            Self::Fact => &[],
        }
    }
}

/// Why a variable has to be bound at the place where it stands.
#[derive(Clone, Copy)]
pub(super) enum Need<'s> {
    /// It is in the first argument of this literal.
    Frame(&'s Literal<'s>),
    /// It follows an `of`, or the `in` of an `every`.
    Owner,
    /// It is in an argument that has to be computed.
    Sum,
    /// It is in a side of a comparison.
    Comparison,
    /// It is in an argument of a test.
    Test,
    /// It is in a conclusion.
    Conclusion,
    /// It is in a statement that allows no variables.
    Fact,
}
