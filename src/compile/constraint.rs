//! The checked form of a `constraint`: a condition that every fact of a slot must meet.

use super::rule::{Comparison, Var};
use crate::store::{RelId, Val};

/// A condition that every fact of `rel` must meet.
#[derive(Debug)]
pub struct Constraint {
    pub rel: RelId,
    pub condition: Condition,
    /// The whole statement, without its full stop.
    pub text: String,
}

/// A condition on the arguments of one fact. Variable `n` is the argument at place `n`.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Compare(Comparison),
    /// The argument is a member of this set.
    In(Var, Val),
}

impl Condition {
    /// Appends the variable and the set of each `In` to `found`.
    pub fn memberships(&self, found: &mut Vec<(Var, Val)>) {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.memberships(found))
            }
            Self::Compare(_) => {}
            Self::In(place, set) => found.push((*place, *set)),
        }
    }
}
