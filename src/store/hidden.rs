//! The slots that rules are compiled with, beyond those that they name.
//!
//! `unless`, aggregates, defaults and descriptions become literals of these slots. Waiting, withdrawal and
//! proofs then treat them as they treat any fact.

use std::sync::Arc;

use super::{RelId, SlotId};
use crate::syntax::ast::Fold;

/// A part of a statement as written, with the variables that a hidden fact gives values for.
#[derive(Clone, Debug)]
pub struct Wording {
    pub text: Arc<str>,
    pub inputs: Arc<[String]>,
}

/// Below, `·` is the shared frame. The first three are *provisos*: no rule concludes them, and they hold for
/// as long as a question keeps its answer.
#[derive(Clone, Debug)]
pub enum Hidden {
    /// The arguments of a literal that asking does not find, with `·` for `_`.
    Absent(RelId),
    /// `·`, the inputs, and the value of an aggregate over the facts of `each`.
    Fold { fold: Fold, each: SlotId, wording: Wording },
    /// The arguments and the set of a default that no other beats or disagrees with.
    Prefers(RelId),
    /// `·`, the inputs, and a binding of an aggregate's variables.
    Each,
    /// The arguments and the set of a default that applies, whether or not it is beaten.
    Candidate(RelId),
    /// `·` and the inputs of a description that must have a match, in `found`; else one goes in `made`.
    /// The description itself mentions the first `described` places; the others are for the conclusions after it.
    Request { found: SlotId, made: SlotId, described: usize },
    /// `·`, the inputs, and a match; with the key of its wish's slot.
    Found(Arc<str>),
    /// `·`, the inputs, and the frames created for them.
    Made(Wording),
    /// `·`, the inputs, and the frames that a told `the` stands for.
    The(Wording),
    /// A frame that local rules may be applied to.
    Mentioned,
    /// A compound term that is mentioned, its function symbol, and its arguments.
    Shape,
    /// `·`, once there is a local rule: the premise of one that has no other.
    Always,
}

impl Hidden {
    pub fn is_proviso(&self) -> bool {
        matches!(self, Self::Absent(_) | Self::Fold { .. } | Self::Prefers(_))
    }
}
