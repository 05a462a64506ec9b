//! A world in which a client of the session can reason freely, and which is then dropped.

use super::commands::{self, arguments, leading_questions, puzzle};
use super::context::Context;
use super::errors;
use super::execution::Loop;
use super::failure::{Executed, Failure};
use super::loader::Loader;
use super::outcome::socratic::{Dialogue, Grid};
use super::problem::Error;
use super::quiet::quietly;
use super::state::State;
use crate::compile::Purpose;
use crate::engine::{Engine, SignedTuple};
use crate::socratic::{Aim, Plan, PuzzleSlot};
use crate::syntax::ast::Literal;
use crate::syntax::{Code, Remark};

/// A knowledge base on loan. Invariant: all that is done through it is rolled back afterwards.
///
/// The work counts as one statement for the limits. It is not traced, and asks the user nothing.
pub struct Scratch<'a, 'c> {
    state: &'a mut State,
    loader: &'a mut Loader,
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
    let result =
        quietly(state, |state| work(&mut Scratch { state, loader, ctx })).map_err(|failure| {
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

    /// Runs some statements, and returns the outcome of the last.
    pub fn run(&mut self, text: &str) -> Executed {
        self.ctx.run_generated(text, |statement, ctx| {
            commands::execute(self.state, self.loader, &Loop, statement, ctx)
        })
    }

    /// Evaluates a literal without variables, and warns of the names in it that are unknown.
    pub fn ground(
        &mut self,
        literal: &Literal<'_>,
        purpose: Purpose,
    ) -> Result<SignedTuple, Failure> {
        arguments::ground(
            &mut self.state.engine,
            &self.state.assumptions,
            literal,
            purpose,
            self.ctx,
        )
    }

    /// Returns the puzzle slots. If there are none it fails, with `otherwise` as a further help.
    pub fn puzzle_slots(&self, otherwise: &str) -> Result<Vec<PuzzleSlot>, Failure> {
        puzzle::puzzle_slots(&self.state.engine, &[], otherwise)
    }

    /// Finds the leading questions of the puzzle, and asks them all.
    pub fn solve_puzzle(&mut self) -> Result<(Plan, Dialogue), Failure> {
        let aim = Aim::puzzle(&self.state.engine)?;
        let plan = leading_questions::plan(
            &mut self.state.engine,
            &self.state.assumptions,
            &aim,
            self.ctx,
        )?;
        let dialogue = leading_questions::ask_all(self.state, &plan, &mut Vec::new(), self.ctx)?;
        Ok((plan, dialogue))
    }

    /// Returns the cells of these slots as they are known now.
    pub fn grids(&mut self, slots: &[PuzzleSlot]) -> Result<Vec<Grid>, Failure> {
        puzzle::grids(&mut self.state.engine, &self.state.assumptions, slots)
    }
}
