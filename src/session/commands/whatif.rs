//! `whatif`, which makes some changes, asks a question, and takes the changes back.

use super::arguments::ground;
use super::ask::ask;
use super::retract::retract;
use super::suppose::run_steps;
use super::update::now;
use crate::compile::Purpose;
use crate::engine::Halt;
use crate::explain::{Namer, Rebuilder};
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::revision::{Cause, recheck};
use crate::session::state::State;
use crate::store::Support;
use crate::syntax::ast::{Question, Trial};

pub fn what_if(
    state: &mut State,
    trials: &[Trial<'_>],
    question: &Question<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    if state.assumptions.is_contradictory() {
        return ask(state, question, ctx);
    }
    let before = state.checkpoint();
    let tried = trials.iter().try_for_each(|trial| match trial {
        Trial::Retract(retraction) => retract(state, retraction, ctx).map(drop),
        Trial::Now(literal) => {
            now(state, std::slice::from_ref(literal), Purpose::Suppose, ctx).map(drop)
        }
        Trial::Tell(literal) => {
            let (rel, tuple) =
                ground(&mut state.engine, &state.assumptions, literal, Purpose::Suppose, ctx)?;
            state.engine.tell(rel, &tuple, Support::TOLD)?;
            recheck(state, Cause::FactsChanged, run_steps, ctx).map(drop)
        }
    });
    let outcome = match tried.and_then(|()| ask(state, question, ctx)) {
        Err(Failure::Halted(ref halt)) if let Halt::Contradiction(clash) = &**halt => {
            let derivation = Rebuilder::whole(&mut state.engine).clash(clash);
            Outcome::Contradiction(Namer(&state.engine).proof(&derivation))
        }
        other => other?,
    };
    state.go_back(&before);
    Ok(outcome)
}
