//! Runs one operation: a first action in one scope, and then all that follows from it.
//!
//! An operation has fixed phases, and goes back to the first whenever a later one adds anything:
//!
//! 1. the monotone work, in `agenda`;
//! 2. instantiating rules over slots;
//! 3. deciding provisos, restoring withdrawn facts, and making the merges that rest on provisos;
//! 4. questions to the user;
//! 5. contradictions that have outlasted the provisos;
//! 6. the new frames for one description.
//!
//! Most operations need only the first phase. An arithmetic error is reported at the very end,
//! since a contradiction takes precedence.

use rustc_hash::FxHashSet;

use super::clues::propagation;
use super::constraints::check;
use super::consultation::search;
use super::halt::{Clash, Halt, Run};
use super::rules::{installation, resumption};
use super::state::Engine;
use super::tms::carryover::Carryover;
use super::tms::work::Conflict;
use super::tms::{foundation, merges, readings, requests, restoration, schedule, withdrawal};
use super::work::{self, Work};
use super::world::World;
use super::{agenda, queues};
use crate::compile::{Kind, Rule};
use crate::sorting::Sort;
use crate::store::{BuiltIn, FactId, Note, PartitionId, Scope, Store};

/// Runs `start`, and then all that follows from it in this scope. With an empty scope, no
/// partition's queue is run.
#[inline]
pub fn operate(
    engine: &mut Engine,
    scope: &[PartitionId],
    start: impl FnOnce(&mut Engine) -> Run,
) -> Run {
    begin_tms(&engine.world, &mut engine.work, &mut engine.carryover);
    enter_scope(&mut engine.world.store, &mut engine.work, scope);
    let result = start(engine).and_then(|()| settle(engine));
    match &result {
        Ok(()) => engine.work.end(),
        Err(halt) => engine.work.abandon(halt),
    }
    result
}

/// Adds a rule in one operation. The rule comes last in `rules`, after its hidden rules. Returns
/// false if the rule is already stored.
pub fn add_rules(engine: &mut Engine, rules: Vec<Rule>) -> Run<bool> {
    let Some(main) = rules.last().filter(|rule| engine.world.program.find(rule).is_none()) else {
        return Ok(false);
    };
    let scope = if main.kind == Kind::IfAdded && !main.is_hidden() {
        work::main_scope()
    } else {
        Scope::new()
    };
    engine.work.goals.forget();
    operate(engine, &scope, |engine| {
        rules.into_iter().try_for_each(|rule| installation::install(engine, rule))
    })?;
    Ok(true)
}

/// Prepares truth maintenance for an operation.
#[inline]
fn begin_tms(world: &World, work: &mut Work, carryover: &mut Carryover) {
    let Work { tms, goals, .. } = work;
    let standing = &world.standing;
    tms.inquiry.on = world.store.profiles.has_askables();
    tms.is_active = tms.inquiry.on;
    if !carryover.needed.is_empty() {
        carryover.needed = FxHashSet::default();
    }
    // What rests on undefined provisos is not stored, so each operation must work it out again.
    tms.changed.extend(standing.undefined());
    // Questions to the user and undefined provisos both need each goal to run, and not to be found
    // finished.
    if tms.inquiry.on || !standing.undefined().is_empty() {
        goals.invalidate_after_operation();
    }
}

/// Makes a scope the active one, and moves the items that are due from its queues to the agenda.
fn enter_scope(store: &mut Store, work: &mut Work, scope: &[PartitionId]) {
    work.begin(store, scope);
    if work.is_everywhere() {
        return;
    }
    for &partition in scope {
        let items = store.queues.take(partition);
        queues::dequeue(store, work, items);
    }
}

/// Runs the phases until none of them adds anything.
#[inline]
fn settle(engine: &mut Engine) -> Run {
    agenda::drain(engine)?;
    if !engine.work.tms.has_work() && !must_look_at_rules(engine) {
        return Ok(());
    }
    while run_later_phases(engine)? {
        agenda::drain(engine)?;
    }
    end_tms(engine)
}

/// Whether a change to the rules, or a rollback, may have left the provisos something to do.
#[inline]
fn must_look_at_rules(Engine { words, world, work, carryover, .. }: &Engine) -> bool {
    !world.standing.is_empty()
        && (carryover.strata.as_ref().is_none_or(|it| !it.is_of(words, world))
            || carryover.must_search_queues && !work.is_everywhere())
}

/// Runs the phases after the monotone work. Returns true as soon as one of them has added anything.
fn run_later_phases(engine: &mut Engine) -> Run<bool> {
    if installation::instantiate_templates(engine)?
        || schedule::settle_provisos(engine)?
        || restoration::restore_deleted(engine)?
        || foundation::recheck_restored(engine)?
        || merges::make_deferred_merges(engine)?
    {
        return Ok(true);
    }
    engine.work.tms.changes.clear();
    engine.work.tms.merges.restart_counts();
    Ok(search::consult(engine)? || check_conflicts(engine)? || requests::grant_request(engine)?)
}

/// Fails on a contradiction, or a broken constraint, that has outlasted the provisos.
///
/// Otherwise it withdraws the virtual facts that were stored only to show a contradiction, and
/// returns true if there were any.
fn check_conflicts(engine: &mut Engine) -> Run<bool> {
    let mut virtual_rows = Vec::new();
    for conflict in std::mem::take(&mut engine.work.tms.conflicts) {
        let clash = match conflict {
            Conflict::Opposites((rel, tuple)) => {
                let find = |rel| engine.world.store.facts.find(rel, &tuple);
                let stored = [rel, rel.opposite()].into_iter().filter_map(find);
                virtual_rows
                    .extend(stored.filter(|&fact| is_virtual_row(&engine.world.store, fact)));
                find(rel.opposite()).zip(find(rel)).map(|pair| Clash::Opposites(pair.into()))
            }
            Conflict::Breach(fact) => {
                match check::broken_constraint(&mut engine.words, &engine.world, fact) {
                    Some(constraint) => return Halt::Breach(fact, constraint).stop(),
                    None => None,
                }
            }
            Conflict::Clue(instance) => propagation::clue_clash(&engine.world, instance),
            Conflict::Rule(snapshot) => resumption::revisit(engine, &snapshot).then(|| {
                let rule = engine.world.program.compiled(snapshot.plan.rule).number;
                Clash::Rule { rule, bindings: engine.registers[..snapshot.bindings.len()].into() }
            }),
        };
        if let Some(clash) = clash {
            return Halt::Contradiction(clash).stop();
        }
    }
    let any = !virtual_rows.is_empty();
    withdrawal::withdraw(engine, virtual_rows).map(|()| any)
}

/// Whether a row holds a virtual fact, which was stored only so that it would clash with its
/// negation. If the row were left behind, questions would list it.
fn is_virtual_row(store: &Store, fact: FactId) -> bool {
    let facts = &store.facts;
    let note = facts.note(facts.support(fact));
    matches!(
        note,
        Some(Note::BuiltIn {
            built_in: BuiltIn::DifferentNames
                | BuiltIn::Irreflexive
                | BuiltIn::Outside
                | BuiltIn::Unlisted,
            ..
        })
    )
}

/// Ends an operation that has used truth maintenance. Fails on an arithmetic error that a rule can
/// still reach.
fn end_tms(engine: &mut Engine) -> Run {
    check_aggregates(engine)?;
    let mut tms = std::mem::take(&mut engine.work.tms);
    engine.world.standing.set_undefined(tms.undefined);
    engine.carryover.needed = tms.needed;
    restoration::record_losses(&mut engine.world, &mut engine.work.trace, &mut tms.deleted);
    engine.work.tms.deleted = tms.deleted;
    let Some((fault, snapshot)) =
        tms.faults.into_iter().find(|(_, snapshot)| resumption::revisit(engine, snapshot))
    else {
        return Ok(());
    };
    let rule = engine.world.program.compiled(snapshot.plan.rule).number;
    Halt::Arithmetic(fault, Some(rule)).stop()
}

/// Fails if a live aggregate still has an arithmetic error, now that the provisos are settled.
fn check_aggregates(engine: &mut Engine) -> Run {
    let mut faulty = std::mem::take(&mut engine.work.tms.faulty_aggregates);
    faulty.arrange();
    faulty.dedup();
    for id in faulty {
        let reading = readings::read_proviso(engine, id)?;
        let fault = readings::fault_of(&mut engine.words, &engine.world.store, &reading);
        if let Some(fault) = fault
            && engine.world.standing.is_live(id)
        {
            return Halt::Arithmetic(fault, None).stop();
        }
    }
    Ok(())
}
