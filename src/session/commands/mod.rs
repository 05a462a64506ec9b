//! What each statement does. There is a file for each keyword, or family of keywords.
//!
//! A command is a free function of the parts that it needs. Most need only the engine and the
//! `Context`. Those that roll back or run other statements take the whole `State`. A command need
//! not clean up after a failure, or log itself: `transaction` does both, as its `Effects` direct.

mod answer_facts;
pub mod arguments;
mod ask;
mod axiom;
mod browse;
pub mod clue;
mod consider;
mod constraint;
mod could;
mod decide;
mod declare;
mod export;
pub mod goal;
mod import;
pub(super) mod inspect;
pub mod leading_questions;
mod limit;
mod load;
mod locality;
pub mod puzzle;
mod relevant;
mod reload;
mod reply;
mod retract;
mod rule;
mod save;
mod show;
pub mod solution;
mod solve;
mod supplied;
mod suppose;
mod taxonomy;
mod tell;
mod undo;
mod update;
mod valid;
mod whatif;
mod why;
mod why_alone;
mod whynot;

pub use self::supplied::written;
pub use self::suppose::run_steps;
use super::context::Context;
use super::failure::{Executed, Failure};
use super::loader::Loader;
use super::outcome::report::Topic;
use super::outcome::{Change, Outcome};
use super::runner::Runner;
use super::state::State;
use crate::compile::Purpose;
use crate::engine::Engine;
use crate::syntax::ast::Statement;

/// Hands a statement to its command.
pub fn execute(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    statement: &Statement<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let State { engine, assumptions, log, recent, rule_places, prepared, .. } = state;
    if !assumptions.is_empty() && !statement.effects().is_allowed_under_assumption {
        assumptions.check_none_open(engine)?;
    }
    match statement {
        Statement::Tell { label, path } => tell::tell(engine, label.as_ref(), path, ctx),
        Statement::Rule(written) => {
            stated(engine, |engine| rule::rule(engine, rule_places, written, ctx))
        }
        Statement::Local(written) => stated(engine, |engine| rule::local(engine, written)),
        Statement::Set { name, members } => {
            stated(engine, |engine| declare::set(engine, name, members))
        }
        Statement::Slot { name, args, given, facets } => {
            stated(engine, |engine| declare::slot(engine, name, args, given, facets))
        }
        Statement::Unknown(names) => stated(engine, |engine| declare::unknowns(engine, names)),
        Statement::Partition { name, regions } => {
            stated(engine, |engine| declare::partition(engine, name, regions))
        }
        Statement::Phrase { slot, arity, positive, negative } => stated(engine, |engine| {
            declare::phrase(engine, slot, *arity, positive, negative.as_deref())
        }),
        Statement::Rdf { name, term } => {
            stated(engine, |engine| declare::rdf_term(engine, name, term))
        }
        Statement::Constraint { literal, condition } => {
            stated(engine, |engine| constraint::constraint(engine, literal, condition))
        }
        Statement::Axiom(sentence) => {
            stated(engine, |engine| axiom::axiom(engine, assumptions, sentence, ctx))
        }
        Statement::Domain(count) => stated(engine, |engine| axiom::open_domain(engine, *count)),
        Statement::Clue(sentence) => {
            stated(engine, |engine| clue::clue(engine, assumptions, sentence, ctx))
        }
        Statement::Goal(names) => stated(engine, |engine| goal::slots(engine, names)),
        Statement::GoalQuestion { label, path } => {
            stated(engine, |engine| goal::question(engine, assumptions, label, path, ctx))
        }
        Statement::Retract(retraction) => retract::retract(state, retraction, ctx),
        Statement::Supplied(change) => supplied::supplied(state, loader, runner, *change, ctx),
        Statement::Now(facts) => update::now(state, facts, Purpose::Tell, ctx),

        Statement::Ask(question) => ask::ask(state, question, ctx),
        Statement::AskAs { question, file } => ask::ask_into_file(state, question, file, ctx),
        Statement::Assume(literal) => suppose::assume(state, literal, ctx),
        Statement::Suppose { literal, ask } => suppose::suppose(state, literal, ask, ctx),
        Statement::Discharge => suppose::discharge(state, ctx),
        Statement::WhatIf { trials, ask } => whatif::what_if(state, trials, ask, ctx),
        Statement::Decide(question) => decide::decide(engine, assumptions, recent, question, ctx),
        Statement::Could(question) => could::could(engine, assumptions, recent, question, ctx),
        Statement::Valid(formula) => valid::valid(engine, recent, formula, ctx),
        Statement::Exercise(exercise) => valid::exercise(exercise, ctx),
        Statement::Answer { formula, .. } => valid::answer(formula.as_deref(), ctx),
        Statement::Reply { question, replies } => {
            reply::reply(engine, assumptions, question, replies, ctx)
        }
        Statement::Quietly(inner) => execute(state, loader, runner, inner, ctx),

        Statement::Why(literal) => why::why(state, literal, ctx),
        Statement::WhyAs { literal, file } => why::draw(state, literal, file, ctx),
        Statement::WhyAlone => why_alone::why_alone(state, ctx),
        Statement::WhyNot(literal) => whynot::why_not(state, literal, ctx),
        Statement::Questions(path) => leading_questions::questions(state, path, ctx),
        Statement::Hint(path) => solve::hint(state, path, ctx),
        Statement::Solve(path) => solve::solve(state, path, ctx),
        Statement::Consider(clues) => consider::consider(state, clues, ctx),
        Statement::Solution(slots) => solution::solution(state, slots, ctx),
        Statement::Check(slots) => puzzle::check(engine, assumptions, slots),
        Statement::Models(most) => puzzle::models(engine, assumptions, *most),
        Statement::Grid(slot) => puzzle::grid(engine, assumptions, slot.as_ref()),
        Statement::Locality(set) => locality::locality(engine, set),
        Statement::Relevant { form, file } => relevant::relevant(state, form, file.as_ref(), ctx),
        Statement::Prepare { form, only_indexes } => {
            relevant::prepare(engine, assumptions, prepared, form, *only_indexes, ctx)
        }

        Statement::Show(frame) => show::show(engine, assumptions, frame, ctx),
        Statement::ShowAs { frame, file } => show::draw(engine, assumptions, frame, file, ctx),
        Statement::Rules(slot) => Ok(inspect::rules(engine, assumptions, slot.as_ref(), ctx)),
        Statement::Slots => browse::slots(engine),
        Statement::Sets => browse::sets(engine),
        Statement::Find(text) => browse::find(engine, text),
        Statement::Axioms => Ok(axiom::axioms(engine)),
        Statement::Clues => Ok(clue::clues(engine)),
        Statement::Partitions => Ok(inspect::partitions(engine)),
        Statement::Queue => inspect::queue(engine),
        Statement::Stats => Ok(inspect::stats(engine, assumptions)),

        Statement::Load(file) => load::load(state, loader, runner, file, ctx),
        Statement::Use(library) => load::use_library(state, loader, runner, library, ctx),
        Statement::Reload => reload::reload(state, runner, ctx),
        Statement::Import(written) => import::import(engine, log, written, ctx),
        Statement::Export { file, only } => export::export(engine, file, only.as_ref(), ctx),
        Statement::Save(file) => save::save(state, file, ctx),
        Statement::Format(version) => save::format(*version),
        Statement::Undo => undo::undo(state, ctx),
        Statement::Reset => Ok(undo::reset(state, loader, ctx)),

        Statement::Limit { name, value } => limit::limit(engine, name, *value, ctx),
        Statement::Limits => Ok(limit::limits(engine)),
        Statement::Trace(on) => {
            engine.set_tracing(*on);
            Ok(Outcome::done(Change::Setting))
        }
        Statement::Say(text) => Ok(Outcome::Said(text.text.as_ref().into())),
        Statement::Help(topic) => {
            Ok(Outcome::report(Topic::Help(topic.as_ref().map(|topic| topic.text.as_ref().into()))))
        }
        Statement::Quit => Ok(Outcome::done(Change::Quit)),
    }
}

/// Makes the outcome of a rule or a declaration. `declare` returns false if it added nothing.
fn stated(
    engine: &mut Engine,
    declare: impl FnOnce(&mut Engine) -> Result<bool, Failure>,
) -> Executed {
    let before = engine.visible_facts();
    let repeated = !declare(engine)?;
    Ok(Outcome::done(Change::Stated {
        repeated,
        concluded: engine.visible_facts().saturating_sub(before),
    }))
}
