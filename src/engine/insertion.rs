use super::halt::{Clash, Halt, Run};
use super::meter::Meter;
use super::state::Engine;
use super::trace::Event;
use super::work::{Pass, Work};
use crate::compile::{Program, RelationFlags, Use, find_mentioned};
use crate::engine::rules::triggers;
use crate::engine::tms::dependents::Dependents;
use crate::engine::tms::standing::Standing;
use crate::engine::tms::work::{Beliefs, Doubt};
use crate::store::{AgendaItem, FactId, Pending, RelId, Store, Support, Val, Vocabulary};

/// For a fact that is stored while restoring. True if it takes the place in the queues that it had.
fn returns_quietly(store: &mut Store, program: &Program, beliefs: &mut Beliefs, fact: FactId, tuple: &[Val]) -> bool {
    let deleted = &mut beliefs.deleted;
    let Some((old, was_queued)) = deleted.note_return(&store.facts, fact, tuple) else { return false };
    if was_queued {
        store.facts.park(fact);
        store.enqueue(AgendaItem { fact, rule: None });
    } else {
        store.facts.see(fact);
    }
    if !store.queues.is_calm() {
        for (rule, _) in triggers::rules_meeting(store, program, Use::Added, fact.rel, program.flags(fact.rel), tuple) {
            let rule = program.compiled(rule).number;
            let state = store.queues.pending(rule, old);
            if state != Pending::Done {
                store.queues.set_pending(rule, fact, state);
                store.enqueue(AgendaItem { fact, rule: Some(rule) });
            }
        }
    }
    true
}

/// `None` if nothing ever was.
pub fn mentioned_relation(words: &Vocabulary) -> Option<RelId> {
    find_mentioned(words)
}

pub fn is_mentioned(words: &Vocabulary, store: &Store, frame: Val) -> bool {
    mentioned_relation(words).is_some_and(|rel| store.facts[rel].contains(&[frame]))
}

/// Whether a fact or a goal of this relation may mention anything.
#[inline(always)]
pub fn may_mention(words: &Vocabulary, program: &Program, rel: RelId) -> bool {
    words.has_terms() || program.flags(rel).local
}

/// A compound term is mentioned wherever it stands; a name or a number only in a slot that local rules speak of.
#[inline(never)]
pub fn note_mentions(engine: &mut Engine, rel: RelId, args: &[Val]) {
    let is_local = engine.world.program.flags(rel).local;
    for &arg in args {
        if (is_local || engine.words.is_term(arg)) && !is_mentioned(&engine.words, &engine.world.store, arg) {
            engine.work.mentions.push(arg);
        }
    }
}

/// Stores a fact that is new, and names no frame that has been merged into another.
#[inline]
pub fn store_fact(engine: &mut Engine, rel: RelId, tuple: &[Val], support: Support, by_if_needed: bool) -> Run<FactId> {
    let fact =
        push_row(&mut engine.world.store, &mut engine.world.dependents, &mut engine.work.meter, rel, tuple, support)?;
    let facts = &engine.world.store.facts;
    if !facts[rel.opposite()].is_empty()
        && let Some(opposite) = facts.find(rel.opposite(), tuple)
    {
        if engine.world.standing.is_empty() {
            return Halt::Contradiction(Clash::Opposites([opposite, fact])).stop();
        }
        engine.work.beliefs.doubts.push(Doubt::Opposites((rel, tuple.into())));
    }
    let flags = engine.world.program.flags(rel);
    if flags.local || engine.words.has_terms() {
        note_mentions(engine, rel, tuple);
    }
    if flags.has_built_ins {
        engine.work.built_ins.push_back((fact, Pass::First));
    }
    if engine.work.silent {
        engine.world.store.facts.see(fact);
    } else if !(engine.work.beliefs.deleted.is_restoring()
        && returns_quietly(&mut engine.world.store, &engine.world.program, &mut engine.work.beliefs, fact, tuple))
    {
        engine.work.goals.note_fact(rel, by_if_needed);
        announce(&mut engine.world.store, &engine.world.standing, &mut engine.work, fact, flags, tuple);
    }
    Ok(fact)
}

#[inline(always)]
pub fn push_row(
    store: &mut Store,
    dependents: &mut Dependents,
    meter: &mut Meter,
    rel: RelId,
    tuple: &[Val],
    support: Support,
) -> Run<FactId> {
    let Store { facts, coreference, .. } = store;
    let fact = facts.push(rel, tuple, support);
    dependents.note(fact, support);
    if coreference.has_unknowns() {
        for &val in tuple {
            if coreference.is_unknown(val) {
                coreference.mention(val, fact);
            }
        }
    }
    meter.fact(facts.len(), facts.ranks()).map(|()| fact)
}

/// Queues a fact that is news.
#[inline(always)]
pub fn announce(
    store: &mut Store,
    standing: &Standing,
    work: &mut Work,
    fact: FactId,
    flags: RelationFlags,
    tuple: &[Val],
) {
    let rel = fact.rel;
    if standing.cares_for(rel) {
        work.beliefs.news.push(fact);
    }
    let (item, in_scope) = (AgendaItem { fact, rule: None }, work.in_scope(store, flags, rel, tuple[0]));
    if !in_scope {
        store.facts.park(fact);
        store.enqueue(item);
        work.trace.record(|| Event::Queued((rel, tuple.into()), store.homes(rel.slot(), tuple[0])));
    }
    if in_scope && flags.wakes || work.listeners.is_listening(rel) {
        work.agenda.push_back(item);
    } else if in_scope {
        store.facts.see(fact);
    }
}
