//! A world in which a client of the session can reason freely, and which is then dropped.

use super::commands::solution::{self, Means, Solved};
use super::commands::{clue, puzzle};
use super::context::Context;
use super::errors;
use super::failure::Failure;
use super::loader::Loader;
use super::outcome::decision::Cited;
use super::outcome::socratic::Grid;
use super::outcome::solution::Solution;
use super::problem::Error;
use super::quiet::quietly;
use super::state::State;
use crate::engine::Engine;
use crate::socratic::PuzzleSlot;
use crate::syntax::{Code, Remark};

/// A knowledge base on loan. Invariant: all that is done through it is rolled back afterwards.
///
/// The work counts as one statement for the limits. It is not traced, and asks the user nothing.
pub struct Scratch<'a, 'c> {
    state: &'a mut State,
    ctx: &'a mut Context<'c>,
}

/// Does the work of `KnowledgeBase::scratch`.
pub fn run<T>(
    state: &mut State,
    loader: &mut Loader,
    ctx: &mut Context<'_>,
    work: impl FnOnce(&mut Scratch<'_, '_>) -> Result<T, Failure>,
) -> Result<T, Error> {
    let before = state.checkpoint();
    state.engine.begin_statement();
    let result = quietly(state, |state| work(&mut Scratch { state, ctx })).map_err(|failure| {
        let stopped =
            || Error { code: Code::Limit, notice: Box::new(Remark::new("interrupted").into()) };
        errors::describe(state, failure, ctx).unwrap_or_else(stopped)
    });
    loader.restore(state, 0, before);
    result
}

impl Scratch<'_, '_> {
    pub fn engine(&mut self) -> &mut Engine {
        &mut self.state.engine
    }

    /// Returns the slots of the goal. If there are none it fails, with `otherwise` as a further help.
    pub fn goal_slots(&self, otherwise: &str) -> Result<Vec<PuzzleSlot>, Failure> {
        puzzle::goal_slots(&self.state.engine, &[], otherwise)
    }

    /// Returns what `solution` finds for these slots, and what it shows of that.
    pub fn solution(
        &mut self,
        slots: &[PuzzleSlot],
        means: Option<Means<'_>>,
    ) -> Result<(Solved, Solution), Failure> {
        let State { engine, assumptions, .. } = &mut *self.state;
        let solved = solution::work_out(engine, assumptions, slots, means, self.ctx)?;
        let described = solution::describe(engine, assumptions, slots, &solved)?;
        Ok((solved, described))
    }

    /// Returns the grids of the goal, as `grid` would show them now.
    pub fn goal_grids(&mut self) -> Result<Vec<Grid>, Failure> {
        let slots = self.goal_slots("`meno example bank` shows one")?;
        puzzle::grids(&mut self.state.engine, &self.state.assumptions, &slots)
    }

    /// Cites all the clues, in the order of their numbers.
    pub fn clues(&self) -> Vec<Cited> {
        clue::numbered(&self.state.engine, usize::MAX).shown
    }

    /// Returns the grids of some slots, with every cell open.
    pub fn open_grids(&self, slots: &[PuzzleSlot]) -> Vec<Grid> {
        puzzle::grids_of(&self.state.engine, slots, std::iter::repeat(None))
    }

    /// Runs some statements that load no file, and returns the outcome of the last.
    pub fn run(&mut self, text: &str) -> super::failure::Executed {
        self.ctx.run_generated(text, |statement, ctx| {
            let runner = &super::execution::Loop;
            super::commands::execute(self.state, &mut Loader::default(), runner, statement, ctx)
        })
    }

    /// Evaluates a literal without variables.
    #[cfg(test)]
    pub fn ground(
        &mut self,
        literal: &crate::syntax::ast::Literal<'_>,
        purpose: crate::compile::Purpose,
    ) -> Result<crate::engine::SignedTuple, Failure> {
        let State { engine, assumptions, .. } = &mut *self.state;
        super::commands::arguments::ground(engine, assumptions, literal, purpose, self.ctx)
    }
}
