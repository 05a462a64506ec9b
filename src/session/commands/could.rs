//! `could`, which says whether a formula is true in some model.

use super::decide::{model_facts, needed, refusal, warn_of_closure};
use super::puzzle::grids_of;
use crate::compile;
use crate::decide::{Possibility, Theory, within_limits};
use crate::engine::Engine;
use crate::explain::Namer;
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::outcome::possibility::{Could, Way};
use crate::session::outcome::report::Topic;
use crate::session::recent::{LastAnswer, Recent};
use crate::session::warnings::warn_of_unknown;
use crate::socratic::{PuzzleSlot, cells};
use crate::store::{Undo, Val};
use crate::syntax::ast::Formula;

pub fn could(
    engine: &mut Engine,
    assumptions: &Assumptions,
    recent: &mut Recent,
    question: &Formula<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    // Like `decide`, it leaves no word behind, not even the arity of a slot.
    let words = engine.words.mark();
    let found = find(engine, assumptions, question, ctx);
    engine.words.rollback(words);
    let found = found?;
    let advice = "`could` gives its reasons with its answer. For a proof, name a fact after `why`.";
    recent.note_answer(engine, LastAnswer::Advice(advice.into()), ctx);
    Ok(Outcome::report(Topic::Could(found)))
}

fn find(
    engine: &mut Engine,
    assumptions: &Assumptions,
    question: &Formula<'_>,
    ctx: &mut Context<'_>,
) -> Result<Could, Failure> {
    let (query, unknown_names) = compile::lower_query(&mut engine.compiler(), question)?;
    warn_of_unknown(engine, assumptions, &unknown_names, ctx);
    let slots = PuzzleSlot::goal(engine);
    // A puzzle that is too large to fill in does not stand in the way of the answer.
    let cells = within_limits(cells(engine, &slots))?.unwrap_or_default();
    let mut theory = Theory::read(engine, &assumptions.literals(), &[&query]);
    let found = theory.could(&query, &cells).map_err(|it| refusal(&theory, it))?;
    let engine = theory.engine;
    let yes = |instance: &[Val], way| {
        let values = instance.iter().map(|&val| Namer(engine).value(val));
        Could::Yes { values: query.free.iter().cloned().zip(values).collect(), way }
    };
    Ok(match found {
        Possibility::Cells(instance, values) => {
            yes(&instance, Way::Grids(grids_of(engine, &slots, values.into_iter().map(Some))))
        }
        Possibility::Model(model) => yes(&model.instance, Way::Facts(model_facts(engine, &model))),
        Possibility::Impossible(reasons, closure) => {
            warn_of_closure(engine, closure, ctx);
            Could::No(needed(&theory, reasons))
        }
        Possibility::Inconsistent(reasons) => Could::Inconsistent(needed(&theory, reasons)),
    })
}
