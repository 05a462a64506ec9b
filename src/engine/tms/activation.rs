//! Runs the standing nodes: starts one that has been asked, and resumes its rules with new facts.

use super::node::{Asker, NodeId, Status};
use super::watchers::{self, Change};
use super::{need, provisos};
use crate::engine::built_ins::lazy;
use crate::engine::halt::Run;
use crate::engine::rules::continuations::Owner;
use crate::engine::rules::{dispatch, resumption};
use crate::engine::state::Engine;
use crate::engine::work::Work;
use crate::engine::world::World;
use crate::store::{AgendaItem, FactId, RelId, Tuple, Val};

/// Runs a node. A goal runs its if-needed rules. A proviso asks and watches its questions, and is
/// marked as changed, so that it will be decided.
pub fn start_node(engine: &mut Engine, id: NodeId) -> Run {
    engine.work.meter.goal()?;
    engine.work.tms.is_active = true;
    let (rel, goal) = engine.world.standing.node(id);
    wake_node(engine, id);
    if !engine.world.standing.is_live(id) {
        return Ok(());
    }
    if !provisos::is_proviso(&engine.world, id) {
        // A goal about a merged frame can lapse, since whoever asked it asks again under the new
        // name.
        if !engine.world.store.coreference.are_roots(&goal) {
            engine.world.standing.lapse(id);
            return Ok(());
        }
        return dispatch::run_rules(engine, rel, &goal, Owner::Node(id));
    }
    for (asked, question) in provisos::questions_of(&engine.words, &engine.world.store, rel, &goal)
    {
        let set = if asked == RelId::MEMBER { question.first() } else { question.get(1) };
        lazy::keep_materialised(engine, asked, set.copied().filter(|set| !set.is_free()))?;
        engine.world.standing.watch(id, asked, &question);
        if engine.world.program.flags(asked).can_be_asked() {
            engine.work.tms.inquiry.record(Some((rel, goal.clone())), (asked, &question), || None);
            engine.world.standing.demand(&mut engine.work.tms, asked, &question, Asker::Node(id));
        }
    }
    engine.work.tms.changed.push(id);
    Ok(())
}

/// Notifies the nodes that watch a new fact, and resumes the standing rules that wait on it,
/// whatever its partition.
pub fn deliver_fact(engine: &mut Engine, fact: FactId) -> Run {
    if !engine.world.store.facts.is_live(fact) {
        return Ok(());
    }
    engine.work.tms.is_active = true;
    let tuple = Tuple::from_slice(engine.world.store.facts.tuple(fact));
    watchers::mark_dirty(&engine.world, &mut engine.work.tms, fact.rel, &tuple, Change::Added);
    hand_to_asker(&mut engine.world, &mut engine.work, fact, &tuple);
    for suspension in engine.world.standing.waits.woken(fact.rel, &tuple) {
        if let Owner::Node(id) = suspension.owner
            && need::keep_if_needed(engine, id)
        {
            resumption::wake(engine, suspension, true, fact.rel, &tuple, |engine| {
                engine.world.standing.waits.bindings(suspension)
            })?;
        }
    }
    Ok(())
}

/// Makes a dormant node live, if the rule that asked it is still waiting.
fn wake_node(engine: &mut Engine, id: NodeId) {
    if engine.world.standing.status(id) == Status::Dormant && need::keep_if_awaited(engine, id) {
        engine.world.standing.make_live(id);
    }
}

/// Takes a queued fact out of the queue if an if-added rule has asked for it. That rule must get
/// the fact, whatever the scope of the operation that brings it back.
fn hand_to_asker(world: &mut World, work: &mut Work, fact: FactId, tuple: &[Val]) {
    let standing = &world.standing;
    let facts = &mut world.store.facts;
    let is_asked_by_a_rule = |id: NodeId| {
        standing.is_live(id)
            && standing.rel(id) == fact.rel
            && standing.askers(id).iter().any(|asker| matches!(asker, Asker::Rule(_)))
    };
    if facts[fact.rel].is_parked(fact.row)
        && standing.watchers(fact.rel, tuple).into_iter().any(is_asked_by_a_rule)
    {
        facts.unflag(fact);
        work.agenda.push_back(AgendaItem { fact, rule: None });
    }
}
