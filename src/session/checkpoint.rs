//! A moment that the session can go back to.

use std::sync::Arc;

use super::log::LogMark;
use crate::engine::WorldMark;
use crate::store::{Derivation, VocabularyMark};

/// A mark in each part of a `State`. Failure, `undo`, `whatif` and assumptions all use one.
///
/// Invariant: it is used only on the state that made it, and only while that has not gone further
/// back.
#[derive(Clone)]
pub struct Checkpoint {
    pub words: VocabularyMark,
    pub world: WorldMark,
    pub log: LogMark,
    /// How many slots the vocabulary had.
    pub slots: usize,
    /// How many assumptions were open.
    pub depth: usize,
    /// How many steps had been taken under them.
    pub steps: usize,
    /// The contradiction of the innermost assumption.
    pub clash: Option<Arc<Derivation>>,
    pub undo_points: usize,
    /// How many replies the user had given.
    pub replies: usize,
    /// The replies from this one on were given for the statement that starts at this checkpoint.
    pub earlier_replies: usize,
}
