//! An operation: one scope, and agendas that run until nothing is added.

use std::collections::BTreeSet;

use super::goals::Goals;
use super::halt::{Clash, Halt, Run};
use super::state::Engine;
use super::work::{Work, main_scope};
use super::world::World;
use super::{agenda, queues};
use crate::compile::{Kind, Rule};
use crate::engine::clues::propagation;
use crate::engine::constraints::check;
use crate::engine::consultation::search;
use crate::engine::rules::{installation, resumption};
use crate::engine::tms::work::{Beliefs, Doubt};
use crate::engine::tms::{merges, readings, requests, restoration, schedule, withdrawal};
use crate::store::{BuiltIn, FactId, Note, PartitionId, Scope, Store};

/// True if there is more monotone work.
fn run_later_phases(engine: &mut Engine) -> Run<bool> {
    if installation::instantiate_templates(engine)?
        || schedule::settle_provisos(engine)?
        || restoration::restore_deleted(engine)?
        || schedule::recheck_restored(engine)?
        || merges::make_deferred_merges(engine)?
    {
        return Ok(true);
    }
    engine.work.beliefs.changes.clear();
    engine.work.beliefs.merges.restart_counts();
    Ok(search::consult(engine)? || check_doubts(engine)? || requests::grant_request(engine)?)
}

/// Fails on a contradiction that has outlasted the provisos.
fn check_doubts(engine: &mut Engine) -> Run<bool> {
    let mut needless = Vec::new();
    for doubt in std::mem::take(&mut engine.work.beliefs.doubts) {
        let clash = match doubt {
            Doubt::Opposites((rel, tuple)) => {
                let find = |rel| engine.world.store.facts.find(rel, &tuple);
                needless.extend(
                    [rel, rel.opposite()]
                        .into_iter()
                        .filter_map(find)
                        .filter(|&it| is_virtual_row(&engine.world.store, it)),
                );
                find(rel.opposite()).zip(find(rel)).map(|pair| Clash::Opposites(pair.into()))
            }
            Doubt::Breach(fact) => {
                match check::broken_constraint(&mut engine.words, &engine.world.store, &engine.world.constraints, fact)
                {
                    Some(constraint) => return Halt::Breach(fact, constraint).stop(),
                    None => None,
                }
            }
            Doubt::Clue(instance) => propagation::clue_clash(&engine.world, instance),
            Doubt::Rule(spot) => resumption::revisit(engine, &spot).then(|| {
                let rule = engine.world.program.compiled(spot.plan.rule).number;
                Clash::Rule { rule, bindings: engine.registers[..spot.bindings.len()].into() }
            }),
        };
        clash.map_or(Ok(()), |clash| Halt::Contradiction(clash).stop())?;
    }
    let any = !needless.is_empty();
    withdrawal::withdraw(engine, needless).map(|()| any)
}

/// Such a fact is true on look-up, and is stored to meet its opposite. Left behind, it would be listed.
fn is_virtual_row(store: &Store, fact: FactId) -> bool {
    let facts = &store.facts;
    let note = facts.note(facts.support(fact));
    matches!(
        note,
        Some(Note::BuiltIn {
            built_in: BuiltIn::DifferentNames | BuiltIn::Irreflexive | BuiltIn::Outside | BuiltIn::Unlisted,
            ..
        })
    )
}

fn begin_beliefs(world: &World, beliefs: &mut Beliefs, goals: &mut Goals) {
    let standing = &world.standing;
    beliefs.inquiry.on = world.store.profiles.has_askables();
    beliefs.busy = beliefs.inquiry.on || !standing.is_empty();
    // What rests on them is not stored, so each operation must work it out again.
    beliefs.changed.extend(standing.undefined());
    // Both need each goal to run, rather than be found finished.
    if beliefs.inquiry.on || !standing.undefined().is_empty() {
        goals.doubt();
    }
}

/// Ends an operation that has used any of this.
fn end_beliefs(engine: &mut Engine) -> Run {
    check_aggregates(engine)?;
    let mut beliefs = std::mem::take(&mut engine.work.beliefs);
    engine.world.standing.set_undefined(beliefs.undefined);
    engine.memory.needed = beliefs.needed;
    restoration::record_losses(&mut engine.world, &mut engine.work.trace, &mut beliefs.deleted);
    engine.work.beliefs.deleted = beliefs.deleted;
    match beliefs.faults.into_iter().find(|(_, spot)| resumption::revisit(engine, spot)) {
        Some((fault, spot)) => {
            Halt::Arithmetic(fault, Some(engine.world.program.compiled(spot.plan.rule).number)).stop()
        }
        None => Ok(()),
    }
}

fn check_aggregates(engine: &mut Engine) -> Run {
    let faulty: BTreeSet<_> = std::mem::take(&mut engine.work.beliefs.faulty_aggregates).into_iter().collect();
    for id in faulty {
        let reading = readings::read_proviso(engine, id)?;
        if let Some(fault) = readings::fault_of(&mut engine.words, &engine.world.store, &reading)
            .filter(|_| engine.world.standing.is_live(id))
        {
            return Halt::Arithmetic(fault, None).stop();
        }
    }
    Ok(())
}

/// The rule comes last, after its hidden ones. False if it is there already.
pub fn add_rules(engine: &mut Engine, rules: Vec<Rule>) -> Run<bool> {
    let Some(main) = rules.last().filter(|rule| engine.world.program.find(rule).is_none()) else { return Ok(false) };
    let scope = if main.kind == Kind::IfAdded && !main.is_hidden() { main_scope() } else { Scope::new() };
    engine.work.goals.forget();
    operate(engine, &scope, |engine| rules.into_iter().try_for_each(|rule| installation::install(engine, rule)))?;
    Ok(true)
}

/// Runs `start`, and then all that follows from it in this scope.
#[inline]
pub fn operate(engine: &mut Engine, scope: &[PartitionId], start: impl FnOnce(&mut Engine) -> Run) -> Run {
    begin_beliefs(&engine.world, &mut engine.work.beliefs, &mut engine.work.goals);
    enter_scope(&mut engine.world.store, &mut engine.work, scope);
    let result = start(engine).and_then(|()| settle(engine));
    match &result {
        Ok(()) => engine.work.listeners.clear(),
        Err(halt) => engine.work.abandon(halt),
    }
    result
}

/// Turns to a scope, and takes what is due out of its queues.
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

#[inline]
fn settle(engine: &mut Engine) -> Run {
    agenda::drain(engine)?;
    if !engine.work.beliefs.busy {
        return Ok(());
    }
    while run_later_phases(engine)? {
        agenda::drain(engine)?;
    }
    end_beliefs(engine)
}
