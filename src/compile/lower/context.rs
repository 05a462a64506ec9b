//! Why and where a piece of syntax is being lowered. These decide which checks apply, and how an
//! error is worded.

use crate::syntax::ast::{Literal, Rule, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Ask,
    Tell,
    /// A literal that is told only inside a world of its own.
    Suppose,
}

/// What is being read.
#[derive(Clone, Copy)]
pub(super) enum Context<'s> {
    Path(&'s [Step<'s>]),
    Rule(&'s Rule<'s>),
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

/// Why a variable had to be bound.
#[derive(Clone, Copy)]
pub(super) enum Need<'s> {
    Frame(&'s Literal<'s>),
    /// What follows an `of`, or the `in` of an `every`.
    Owner,
    Sum,
    Comparison,
    Conclusion,
    Fact,
}
