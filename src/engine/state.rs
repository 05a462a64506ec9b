//! The `Engine` record, which the rest of this module works on.

use super::consultation::replies::Replies;
use super::rules::guidance::Guidance;
use super::tms::carryover::Carryover;
use super::work::Work;
use super::world::World;
use crate::compile::{Compiler, Schema};
use crate::store::{Val, Vocabulary};

/// A knowledge base, with the means to run operations on it.
///
/// Invariant: between operations every agenda is empty, and the world is closed under its
/// declarations.
#[derive(Default)]
pub struct Engine {
    /// The names of frames and slots. They stand outside the world, so that a refutation can name
    /// what was met under an assumption.
    pub words: Vocabulary,
    /// All that a rollback undoes.
    pub(super) world: World,
    /// What the user has replied, and the replies that are prepared.
    pub replies: Replies,
    /// The guides that prepared questions follow.
    pub(super) guidance: Guidance,
    /// The agendas and counts of the running operation.
    pub(super) work: Work,
    /// What truth maintenance keeps from one operation to the next.
    pub(super) carryover: Carryover,
    /// The variables of the rule that is running.
    pub(super) registers: Vec<Val>,
}

impl Engine {
    /// Returns the vocabulary and the declarations, for checks that change nothing.
    #[inline]
    pub fn schema(&self) -> Schema<'_> {
        Schema { words: &self.words, store: &self.world.store }
    }

    /// Returns what `compile` needs to lower a statement for this engine.
    #[inline]
    pub fn compiler(&mut self) -> Compiler<'_> {
        Compiler::new(&mut self.words, &mut self.world.store, &mut self.world.program)
    }
}
