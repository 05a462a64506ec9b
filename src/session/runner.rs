//! The way back into the statement loop, for the commands that run whole texts.
//!
//! The loop calls the commands, and `load`, `use` and `reload` need the loop. It is passed to them
//! as a `Runner`, so that they do not import it.

use super::context::Context;
use super::failure::Executed;
use super::loader::Loader;
use super::outcome::Outcome;
use super::problem::Error;
use super::state::State;
use crate::syntax::{Diagnostic, Parsed};

/// The result of running something whose error has its place. There is no error if the sink ended
/// the run.
pub type Placed<T> = Result<T, Option<Error>>;

/// Runs statements with all that the loop adds: a checkpoint, replies, limits and the log.
pub trait Runner {
    /// Runs the text of an included context, up to its first error. Returns the outcome of a
    /// `quit`.
    fn run_included(
        &self,
        state: &mut State,
        loader: &mut Loader,
        ctx: &mut Context<'_>,
    ) -> Placed<Option<Outcome>>;

    /// Runs one statement of an included context.
    fn run_inner(
        &self,
        state: &mut State,
        loader: &mut Loader,
        parsed: Parsed<'_>,
        ctx: &mut Context<'_>,
    ) -> Executed;

    /// Runs a statement that no other contains, without a journal.
    fn run_outermost(
        &self,
        state: &mut State,
        parsed: Result<Parsed<'_>, Diagnostic>,
        ctx: &mut Context<'_>,
    ) -> Placed<Outcome>;
}
