//! Stores one fact, and puts it on the agendas of everything that must react to it.
//!
//! Facts and goals also *mention* frames, for local rules. The mentions are noted here, and stored
//! later by `mentions`.

use super::halt::{Clash, Halt, Run};
use super::meter::Meter;
use super::rules::triggers;
use super::state::Engine;
use super::tms::deleted::Deleted;
use super::tms::work::Conflict;
use super::trace::Event;
use super::work::{Pass, Work};
use super::world::World;
use crate::compile::{Program, RelationFlags, Trigger, find_mentioned};
use crate::store::{AgendaItem, FactId, Pending, RelId, Store, Support, Val, Vocabulary};

/// Stores a fact, checks it against its negation, and puts it on the agendas.
///
/// The fact must be new, and must name no frame that has been merged into another. `by_if_needed`
/// says whether an if-needed rule concluded it.
#[inline]
pub fn store_fact(
    engine: &mut Engine,
    rel: RelId,
    tuple: &[Val],
    support: Support,
    by_if_needed: bool,
) -> Run<FactId> {
    let fact = push_row(&mut engine.world, &mut engine.work.meter, rel, tuple, support)?;
    let facts = &engine.world.store.facts;
    if !facts[rel.opposite()].is_empty()
        && let Some(opposite) = facts.find(rel.opposite(), tuple)
    {
        if engine.world.standing.is_empty() {
            return Halt::Contradiction(Clash::Opposites([opposite, fact])).stop();
        }
        // A proviso may yet be revoked, and take one of the two facts away.
        engine.work.tms.conflicts.push(Conflict::Opposites((rel, tuple.into())));
    }
    let flags = engine.world.program.flags(rel);
    if flags.local || engine.words.has_terms() {
        note_mentions(engine, rel, tuple);
    }
    if flags.has_built_ins {
        engine.work.built_ins.push_back((fact, Pass::First));
    }
    if engine.work.is_materialising {
        engine.world.store.facts.see(fact);
    } else if !(engine.work.tms.deleted.is_restoring()
        && requeue_as_before(&mut engine.world, &mut engine.work.tms.deleted, fact, tuple))
    {
        engine.work.goals.note_fact(rel, by_if_needed);
        enqueue_fact(&mut engine.world, &mut engine.work, fact, flags, tuple);
    }
    Ok(fact)
}

/// Adds a fact's row, and counts it against the limits. Nothing is put on an agenda.
#[inline(always)]
pub fn push_row(
    world: &mut World,
    meter: &mut Meter,
    rel: RelId,
    tuple: &[Val],
    support: Support,
) -> Run<FactId> {
    let Store { facts, coreference, .. } = &mut world.store;
    let fact = facts.push(rel, tuple, support);
    world.dependents.note(fact, support);
    if coreference.has_unknowns() {
        for &val in tuple {
            if coreference.is_unknown(val) {
                coreference.mention(val, fact);
            }
        }
    }
    meter.fact(facts.len(), facts.ranks()).map(|()| fact)
}

/// Puts a new fact where the rules will see it: on the agenda if it is in scope, and otherwise in
/// the queues of its partitions.
#[inline(always)]
pub fn enqueue_fact(
    world: &mut World,
    work: &mut Work,
    fact: FactId,
    flags: RelationFlags,
    tuple: &[Val],
) {
    let World { store, standing, .. } = world;
    let rel = fact.rel;
    if standing.is_watching(rel) {
        work.tms.undelivered.push(fact);
        work.tally.deliveries += 1;
    }
    let item = AgendaItem { fact, rule: None };
    let in_scope = work.in_scope(store, flags, rel, tuple[0]);
    if !in_scope {
        work.tally.queued += 1;
        work.tms.is_active |= !standing.is_empty();
        store.facts.park(fact);
        store.enqueue(item);
        work.trace.record(|| {
            Event::Queued((rel, tuple.into()), store.partitions_of(rel.slot(), tuple[0]))
        });
    }
    if in_scope && flags.read_by_if_added || work.listeners.is_listening(rel) {
        work.agenda.push_back(item);
    } else if in_scope {
        store.facts.see(fact);
    }
}

/// Notes the frames that a fact or a goal mentions for the first time. A compound term is mentioned
/// wherever it occurs, but a name or a number only in a slot that a local rule uses.
#[inline(never)]
pub fn note_mentions(engine: &mut Engine, rel: RelId, args: &[Val]) {
    let is_local = engine.world.program.flags(rel).local;
    for &arg in args {
        if (is_local || engine.words.is_term(arg))
            && !is_mentioned(&engine.words, &engine.world.store, arg)
        {
            engine.work.mentions.push(arg);
        }
    }
}

/// Whether a fact or a goal of this relation may mention anything.
#[inline(always)]
pub fn may_mention(words: &Vocabulary, program: &Program, rel: RelId) -> bool {
    words.has_terms() || program.flags(rel).local
}

/// Whether a frame's mention is stored, so that local rules are applied to it.
pub fn is_mentioned(words: &Vocabulary, store: &Store, frame: Val) -> bool {
    find_mentioned(words).is_some_and(|rel| store.facts[rel].contains(&[frame]))
}

/// Records a fact that is stored while withdrawn facts are being restored. If it comes back
/// quietly, it takes the place in the queues that its old row had, and this returns true.
fn requeue_as_before(
    world: &mut World,
    deleted: &mut Deleted,
    fact: FactId,
    tuple: &[Val],
) -> bool {
    let store = &mut world.store;
    let Some((old, was_queued)) = deleted.note_return(&store.facts, fact, tuple) else {
        return false;
    };
    if was_queued {
        store.facts.park(fact);
        store.enqueue(AgendaItem { fact, rule: None });
    } else {
        store.facts.see(fact);
    }
    if !store.queues.has_no_pending_rules() {
        let flags = world.program.flags(fact.rel);
        for (rule, _) in triggers::rules_meeting(world, Trigger::Added, fact.rel, flags, tuple) {
            let store = &mut world.store;
            let rule = world.program.compiled(rule).number;
            let state = store.queues.pending(rule, old);
            if state != Pending::Done {
                store.queues.set_pending(rule, fact, state);
                store.enqueue(AgendaItem { fact, rule: Some(rule) });
            }
        }
    }
    true
}
