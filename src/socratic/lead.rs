//! A leading question, as a value.

use crate::engine::SignedTuple;

/// One leading question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lead {
    /// Asks for an atom. It is always positive, since `ask` tries the opposite too.
    Ask(SignedTuple),
    /// Supposes a literal. The inner leads bring out its contradiction.
    Suppose(SignedTuple, Vec<Lead>),
}
