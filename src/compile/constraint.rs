//! The checked form of a `constraint`: a condition that every fact of a slot must meet.

use super::rule::{Comparison, Var};
use crate::store::{RelId, Val};

#[derive(Debug)]
pub struct Constraint {
    pub rel: RelId,
    pub condition: Condition,
    /// The whole statement, without its full stop.
    pub text: String,
}

/// Its variables are the places of the slot.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Compare(Comparison),
    In(Var, Val),
}

impl Condition {
    pub fn memberships(&self, found: &mut Vec<(Var, Val)>) {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.memberships(found)),
            Self::Compare(_) => {}
            Self::In(place, set) => found.push((*place, *set)),
        }
    }
}
