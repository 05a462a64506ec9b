//! `solution`, which argues the cells of a puzzle as a person would.

use super::puzzle::goal_slots;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::outcome::{Change, Outcome};
use crate::session::state::State;
use crate::syntax::ast::Name;

pub fn solution(state: &mut State, names: &[Name<'_>], _: &mut Context<'_>) -> Executed {
    goal_slots(&state.engine, names, "`questions PATH.` finds the way to one answer")?;
    Ok(Outcome::done(Change::Setting))
}
