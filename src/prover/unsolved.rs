//! The reasons for which a search ends without an answer.

use std::fmt;

use crate::engine::{Halt, Limit, Limits};
use crate::store::MAX_ARITY;

#[derive(Clone, Copy, Debug)]
pub enum Unsolved {
    GaveUp(GaveUp),
    /// The user pressed Ctrl-C, or time or memory ran out.
    Interrupted,
}

/// A reason to stop that is the same on every machine.
#[derive(Clone, Copy, Debug)]
pub enum GaveUp {
    /// This limit, which had this value, was reached.
    Limit(Limit, usize),
    NestedEquivalences,
    Arity,
    /// The sentence is outside the decidable fragment, and the search found nothing.
    Undecidable,
}

impl Unsolved {
    pub(super) fn of(halt: &Halt, limits: Limits) -> Self {
        match *halt {
            Halt::Limit(limit, _) => GaveUp::Limit(limit, limits.get(limit)).into(),
            _ => Self::Interrupted,
        }
    }
}

impl From<GaveUp> for Unsolved {
    fn from(why: GaveUp) -> Self {
        Self::GaveUp(why)
    }
}

impl GaveUp {
    /// Returns the way forward. `setting` writes how the user sets the limit of a given name.
    pub fn help(self, setting: impl FnOnce(&str) -> String) -> String {
        match self {
            Self::Limit(limit, _) => format!("raise the limit with {}", setting(limit.name())),
            Self::NestedEquivalences => "give the inner ones predicates of their own".into(),
            Self::Arity => "split it into several".into(),
            Self::Undecidable => {
                "such problems cannot always be decided; give this one to a prover such as E".into()
            }
        }
    }
}

impl fmt::Display for GaveUp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Limit(limit, most) => {
                write!(f, "the problem needs more than {most} {}", limit.counts())
            }
            Self::NestedEquivalences => {
                f.write_str("the equivalences around quantifiers are nested too deep to write out")
            }
            Self::Arity => write!(f, "a predicate has more than {MAX_ARITY} arguments"),
            Self::Undecidable => f.write_str(
                "an existential depends on a universal, and neither a small model nor a \
                 contradiction was found",
            ),
        }
    }
}
