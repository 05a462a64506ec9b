//! Hidden slots: those that the compiler adds to rules, and that no statement can name.
//!
//! `unless`, aggregates, defaults and descriptions are compiled to literals of these slots.
//! Waiting, withdrawal and proofs can then treat them as they treat any other fact.

use std::sync::Arc;

use super::{RelId, SlotId};
use crate::syntax::ast::Fold;

/// The source text of a part of a statement, and the variables whose values a hidden fact holds.
#[derive(Clone, Debug)]
pub struct Wording {
    pub text: Arc<str>,
    pub inputs: Arc<[String]>,
}

/// What a hidden slot is for. The comment on each variant lists the arguments of its facts, with
/// `·` for the shared frame.
///
/// The first three variants are *provisos*: no rule concludes their facts, which hold for as long
/// as some question keeps its answer.
#[derive(Clone, Debug)]
pub enum Hidden {
    /// The arguments of a literal for which asking finds no answer, with `·` in place of `_`.
    Absent(RelId),
    /// `·`, the inputs, and the value of an aggregate over the facts of `each`.
    Fold { fold: Fold, each: SlotId, wording: Wording, numbers_only: bool },
    /// The arguments and the set of a default that no other default beats or disagrees with.
    Prefers(RelId),
    /// `·`, the inputs, and one binding of an aggregate's variables.
    Each,
    /// `·` and the inputs for which the path after an `unless` has an answer.
    Exception(Wording),
    /// The arguments and the set of a default that applies, whether or not it is beaten.
    Candidate(RelId),
    /// An existential request: `·` and the inputs of a description that must have a match.
    ///
    /// Matches are facts of `found`. If there is none, frames are created and recorded in `made`.
    /// The description itself uses the first `described` places, and the other places serve the
    /// conclusions that follow it.
    Request { found: SlotId, made: SlotId, described: usize },
    /// `·`, the inputs, and a match of a description. The field is the key of the slot that holds
    /// the description's existential requests.
    Found(Arc<str>),
    /// `·`, the inputs, and the frames that were created for a description.
    Made(Wording),
    /// `·`, the inputs, and the frames that a told `the` stands for.
    The(Wording),
    /// A frame that local rules may be applied to.
    Mentioned,
    /// A mentioned compound term, its function symbol, and its arguments.
    Shape,
    /// `·` alone. This fact holds once there is a local rule, and serves as the premise of a local
    /// rule that has no other.
    Always,
}

impl Hidden {
    pub fn is_proviso(&self) -> bool {
        matches!(self, Self::Absent(_) | Self::Fold { .. } | Self::Prefers(_))
    }
}
