use super::consultation::replies::Replies;
use super::rules::guidance::Guidance;
use super::tms::carryover::Carryover;
use super::work::Work;
use super::world::World;
use crate::compile::{Compiler, Schema};
use crate::store::{Val, Vocabulary};

/// Invariant: between operations every agenda is empty, and the world is closed under its declarations.
#[derive(Default)]
pub struct Engine {
    pub words: Vocabulary,
    pub(super) world: World,
    pub replies: Replies,
    pub(super) guidance: Guidance,
    pub(super) work: Work,
    pub(super) carryover: Carryover,
    /// The variables of the rule that is running.
    pub(super) registers: Vec<Val>,
}

impl Engine {
    /// The vocabulary and the declarations, for checks that change nothing.
    #[inline]
    pub fn schema(&self) -> Schema<'_> {
        Schema { words: &self.words, store: &self.world.store }
    }

    /// What `compile` needs to lower a statement for this engine.
    #[inline]
    pub fn compiler(&mut self) -> Compiler<'_> {
        Compiler::new(&mut self.words, &mut self.world.store, &mut self.world.program)
    }
}
