//! The loop that does the monotone work of an operation, until every agenda is empty.

use super::built_ins::closure;
use super::halt::Run;
use super::rules::{dispatch, runaway};
use super::state::Engine;
use super::tms::{activation, merges};
use super::trace::Event;
use super::{insertion, mentions};
use crate::compile::Kind;
use crate::store::{Note, Support};

/// Does the monotone work until none is left.
///
/// Built-in inferences come first, since declarations hold at once. Facts come before goals, which
/// keeps the work local. The merges that rules have led to come last.
pub fn drain(engine: &mut Engine) -> Run {
    loop {
        if !engine.work.conclusions.list.is_empty() {
            store_conclusions(engine)?;
        }
        if !engine.work.built_ins.is_empty() || !engine.work.clues.is_empty() {
            closure::apply_built_ins(engine)?;
        }
        if !engine.work.mentions.is_empty() {
            mentions::store_mentions(engine)?;
        }
        if engine.world.store.coreference.has_unknowns() {
            engine.work.waiting_merges.get_or_insert_default();
        }
        if let Some(item) = engine.work.agenda.pop_front() {
            dispatch::run_item(engine, item)?;
        } else if let Some(fact) = engine.work.tms.undelivered.pop() {
            activation::deliver_fact(engine, fact)?;
        } else if let Some(goal) = engine.work.goals.next() {
            dispatch::run_goal(engine, goal)?;
        } else if let Some(node) = engine.work.tms.to_start.pop() {
            activation::start_node(engine, node)?;
        } else if std::mem::take(&mut engine.work.must_ask_again) {
            dispatch::ask_all_again(engine)?;
        } else if let Some(merges) =
            engine.work.waiting_merges.take().filter(|merges| !merges.is_empty())
        {
            merges.into_iter().try_for_each(|same| merges::merge_or_defer(engine, same))?;
        } else {
            return Ok(());
        }
    }
}

/// Stores the conclusions that the last joins held back, each with its support.
pub fn store_conclusions(engine: &mut Engine) -> Run {
    let list = std::mem::take(&mut engine.work.conclusions.list);
    let all = std::mem::take(&mut engine.work.conclusions.values);
    let mut values = &all[..];
    let may_repeat = engine.work.conclusions.sources > 1;
    for conclusion in &list {
        let rel = conclusion.rel;
        let rule = conclusion.rule;
        let facts = &mut engine.world.store.facts;
        let (tuple, rest) = values.split_at(facts[rel].width());
        let witness;
        (witness, values) = rest.split_at(conclusion.witness.map_or(0, usize::from));
        if may_repeat && facts[rel].contains(tuple) {
            engine.work.duplicates.note(rel);
            continue;
        }
        let support = match conclusion.witness {
            Some(_) => {
                // A witness lists the values of the rule's variables, and then of its constants.
                let constants = engine
                    .world
                    .program
                    .compiled(engine.world.program.key(rule))
                    .opened
                    .constants
                    .iter();
                let roots =
                    constants.map(|&constant| engine.world.store.coreference.find(constant));
                facts.add_note(Note::Instance {
                    rule,
                    bindings: witness.iter().copied().chain(roots).collect(),
                })
            }
            None => Support::Rule(rule),
        };
        engine.work.trace.record(|| {
            Event::Fired(engine.world.program.rule(rule).cite(rule), (rel, tuple.into()))
        });
        let fact =
            insertion::store_fact(engine, rel, tuple, support, conclusion.kind == Kind::IfNeeded)?;
        if conclusion.witness.is_some() {
            runaway::check(engine, fact, rule)?;
        }
    }
    engine.work.conclusions.list = list;
    engine.work.conclusions.values = all;
    engine.work.conclusions.clear();
    Ok(())
}
