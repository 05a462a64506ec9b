//! `valid`, `exercise` and `answer`, which take formulas in textbook notation. They neither read
//! nor change the knowledge base.

use crate::engine::Engine;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::report::Topic;
use crate::session::outcome::{Change, Outcome};
use crate::session::recent::{LastAnswer, Recent};
use crate::syntax::ast::{Assignment, Exercise, TextbookFormula};
use crate::textbook;

pub fn valid(
    engine: &mut Engine,
    recent: &mut Recent,
    formula: &TextbookFormula<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    check(formula, ctx)?;
    let found = textbook::validity(formula, engine.limits(), &engine.monitor())?;
    let advice = "`valid` gives its countermodel with its answer, and keeps no proof.";
    recent.note_answer(engine, LastAnswer::Advice(advice.into()), ctx);
    Ok(Outcome::report(Topic::Validity(found)))
}

/// Running a sheet checks its keys, and shows its sentences.
pub fn exercise(exercise: &Exercise<'_>, ctx: &mut Context<'_>) -> Executed {
    if let Assignment::Formalise(key) = &exercise.task {
        check(key, ctx)?;
    }
    Ok(Outcome::Said(format!("{}. {}", exercise.label.text, exercise.text.text)))
}

/// Running a student's file checks that its formulas can be read.
pub fn answer(formula: Option<&TextbookFormula<'_>>, ctx: &mut Context<'_>) -> Executed {
    formula.into_iter().try_for_each(|it| check(it, ctx))?;
    Ok(Outcome::done(Change::Setting))
}

fn check(formula: &TextbookFormula<'_>, ctx: &mut Context<'_>) -> Result<(), Failure> {
    textbook::check(formula)?.into_iter().for_each(|it| ctx.warn(it));
    Ok(())
}
