//! Explains why no rule gives a goal, as a tree of the conditions that fail.
//!
//! It works from each rule as the user wrote it, so no branch or helper that lowering made can
//! show. The steps are put to the engine one at a time as questions, and a step that fails does not
//! end its rule. Those questions store facts, so the caller rolls the world back.
//!
//! | file | job |
//! |---|---|
//! | `goals` | why a goal has no answer: its rules, or else what was not told |
//! | `rules` | the rules for a goal as they were written, and why each gives no answer |
//! | `conditions` | which steps of a rule fail, for each candidate |
//! | `failures` | why one step fails |
//! | `support` | why steps hold: where a value came from, and what blocks an `unless` |
//! | `explainer` | the state of one explanation, and its questions to the engine |
//! | `row`, `steps` | the values of a rule's variables; its steps, made simple |
//! | `tree`, `trim`, `words` | the result, cutting it to size, and its English |

mod conditions;
mod explainer;
mod failures;
mod goals;
mod row;
mod rules;
mod steps;
mod support;
mod tree;
mod trim;
mod words;

use self::explainer::{Explainer, Place};
pub use self::tree::{Cause, CauseKind};
use crate::compile::Fault;
use crate::engine::{Engine, Run, SignedTuple};

/// Explains a goal that has been asked, and has no answer. `describe` puts an error in words.
pub fn cause(
    engine: &mut Engine,
    (rel, goal): &SignedTuple,
    describe: fn(&Engine, Fault) -> String,
) -> Run<Cause> {
    let texts = engine.world().program.rules().map(|(number, it)| (number, it.text.clone()));
    let texts = texts.collect();
    let goal = engine.world().store.coreference.roots(goal);
    let mut explainer = Explainer::new(engine, &texts, describe);
    Ok(trim::trimmed(&explainer.goal(*rel, &goal, &[], Place::default())?))
}
