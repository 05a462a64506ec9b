//! Brings back the over-deleted facts that have other support. This is the second half of "delete
//! and rederive".
//!
//! Any rule may give that support, whether or not it has ever run. But only a fact that was stored
//! before can come back.

use std::ops::ControlFlow::{Break, Continue};

use super::deleted::Deleted;
use super::node::Asker;
use crate::compile::{Seed, Trigger, copied, fill};
use crate::engine::built_ins::{closure, coreference, rederivation};
use crate::engine::fast_paths::sole_derivation;
use crate::engine::halt::Run;
use crate::engine::insertion;
use crate::engine::rules::seek::{self, Among};
use crate::engine::rules::triggers;
use crate::engine::state::Engine;
use crate::engine::trace::{Event, Trace};
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{FactId, Note, Support, Tuple, Val};

/// Which of the deleted facts to look for other support for.
#[derive(Clone, Copy)]
pub enum Selection {
    /// Those from this position of the log on.
    From(usize),
    /// Each fact that is still missing, once.
    Missing,
}

/// Restores what it can of the facts that were just deleted, from position `from` of the log on.
/// `parted` are the frames whose merges the deletion undid.
///
/// What comes back starts no rule, since no rule has seen that it was missing.
pub fn restore_at_once(engine: &mut Engine, from: usize, parted: &[Val]) -> Run {
    let deleted = &mut engine.work.tms.deleted;
    if from == 0 {
        deleted.note_beginning(engine.world.store.facts.now());
    }
    let up_to_date = from == 0 || deleted.was_tried_at(engine.world.store.facts.now());
    deleted.begin_restoring(Some(from));
    let parted_names: Vec<_> =
        parted.iter().flat_map(|&root| engine.world.store.coreference.class(root)).collect();
    for &frame in parted {
        coreference::restore_parted(engine, frame)?;
    }
    let runs = engine.work.tms.deleted.all()[from..].chunk_by(|a, b| a.rel == b.rel);
    let needs_built_ins = |run: &&[FactId]| {
        engine.world.store.coreference.is_mentioned_in(run[0].rel)
            || engine.world.program.flags(run[0].rel).has_built_ins_or_is_hidden()
    };
    for fact in runs.filter(needs_built_ins).flatten().copied().collect::<Vec<_>>() {
        rederivation::rederive_by_built_ins(engine, fact)?;
        engine.work.tms.renew_request(&engine.words, &engine.world.store, fact);
    }
    closure::apply_built_ins(engine)?;
    restore_by_rules(engine, Selection::From(from))?;
    let deleted = &mut engine.work.tms.deleted;
    deleted.end_restoring();
    if up_to_date {
        deleted.note_tried(engine.world.store.facts.now());
    }
    coreference::rerun_rules_naming(&mut engine.world, &mut engine.work, &parted_names)
}

/// Tries all the deleted facts again, now that provisos may have been granted. Returns true if
/// there is more to do.
pub fn restore_deleted(engine: &mut Engine) -> Run<bool> {
    let before = engine.world.store.facts.now();
    if engine.work.tms.deleted.len() == 0 || engine.work.tms.deleted.was_tried_at(before) {
        return Ok(false);
    }
    engine.work.tms.deleted.begin_restoring(None);
    restore_by_rules(engine, Selection::Missing)?;
    let deleted = &mut engine.work.tms.deleted;
    let now = engine.world.store.facts.now();
    deleted.end_restoring();
    deleted.note_tried(now);
    Ok(now != before || !engine.work.tms.to_start.is_empty())
}

/// Rederives deleted facts by rules, until no more come back.
///
/// Each pass finds what any rule gives. Within a pass, joins from the facts that came back find
/// most of the rest.
pub fn restore_by_rules(engine: &mut Engine, selection: Selection) -> Run {
    loop {
        let before = engine.world.store.facts.now();
        for at in rederivation_candidates(engine, selection)? {
            rederive(engine, at)?;
            while let Some(fact) = engine.work.tms.deleted.next_returned() {
                follow_return(engine, fact)?;
            }
        }
        if engine.world.store.facts.now() == before {
            break;
        }
    }
    // A proviso that a rule lacked may hold without ever having been asked, so it is asked now.
    for (rel, goal) in std::mem::take(&mut engine.work.tms.missing) {
        let goal = engine.words.proviso_goal(rel, &goal);
        engine.world.standing.demand(&mut engine.work.tms, rel, &goal, Asker::Passing);
    }
    Ok(())
}

/// Adds the facts that did not come back to the world's losses and to the trace, and clears the
/// log.
pub fn record_losses(world: &mut World, trace: &mut Trace, deleted: &mut Deleted) {
    let facts = &world.store.facts;
    deleted.keep_only_losses(facts);
    for &fact in if trace.on { deleted.all() } else { &[] } {
        if !world.program.flags(fact.rel).hidden && !facts[fact.rel].contains(facts.tuple(fact)) {
            trace.record(|| Event::Withdrawn((fact.rel, facts.tuple(fact).into())));
        }
    }
    world.lost.extend_from_slice(deleted.all());
    deleted.clear();
}

/// Returns the positions of the deleted facts that a rule may still give. Most have no other
/// support, and this rules them out in bulk.
fn rederivation_candidates(engine: &mut Engine, selection: Selection) -> Run<Vec<usize>> {
    let facts = &engine.world.store.facts;
    let all = &mut engine.work.tms.deleted;
    let from = match selection {
        Selection::From(from) => from,
        Selection::Missing => return Ok(all.missing(facts)),
    };
    let deleted = all.all()[from..].to_vec();
    let (mut candidates, mut start) = (Vec::new(), from);
    for facts in deleted.chunk_by(|a, b| a.rel == b.rel) {
        // A fact that names a merged frame can come back only under another name.
        let coreference = &engine.world.store.coreference;
        if coreference.merges() > 0 && coreference.is_mentioned_in(facts[0].rel) {
            candidates.extend(start..start + facts.len());
            start += facts.len();
            continue;
        }
        seek::visit_rules_meeting(
            engine,
            Trigger::Conclusion,
            facts,
            |engine, (rule, at), first, facts| {
                if engine.world.program.compiled(rule).witnessed {
                    candidates.extend((0..facts.len()).map(|at| start + first + at));
                    return Ok(());
                }
                if sole_derivation::applies(&engine.world, &engine.work, rule, facts[0].rel) {
                    return Ok(());
                }
                seek::seek_each(
                    engine,
                    rule,
                    Seed::Conclusion { at, whole: false },
                    facts,
                    Among::Known,
                    |at, _| {
                        candidates.push(start + first + at);
                        Break(())
                    },
                )
            },
        )?;
        start += facts.len();
    }
    candidates.arrange();
    candidates.dedup();
    Ok(candidates)
}

/// Stores the deleted fact at this position again, if some rule gives it.
fn rederive(engine: &mut Engine, at: usize) -> Run {
    engine.work.meter.step(4)?;
    let store = &engine.world.store;
    let FactId { rel, row } = engine.work.tms.deleted.all()[at];
    // A fact that names a merged frame comes back only as the fact about the root.
    let mut tuple = copied(store.facts[rel].tuple(row));
    tuple.iter_mut().for_each(|val| *val = store.coreference.find(*val));
    if store.facts[rel].contains(&tuple) {
        return Ok(());
    }
    let flags = engine.world.program.flags(rel);
    for &(key, conclusion) in
        &triggers::rules_meeting(&engine.world, Trigger::Conclusion, rel, flags, &tuple)
    {
        let seed =
            seek::conclusion_seed(&engine.words, &engine.world.program, key, conclusion, &tuple);
        let (mut bindings, mut untraceable) = (Vec::new(), false);
        let found = seek::seek(engine, key, seed, &tuple, Among::Known, |seeker| {
            untraceable = seeker.untraceable;
            seeker.keep(&mut bindings)
        });
        if found {
            let compiled = engine.world.program.compiled(key);
            let store = &mut engine.world.store;
            let support = if untraceable || compiled.keeps_bindings(&store.coreference) {
                store
                    .facts
                    .add_note(Note::Instance { rule: compiled.number, bindings: bindings.into() })
            } else {
                Support::Rule(compiled.number)
            };
            insertion::store_fact(engine, rel, &tuple, support, false)?;
            return closure::apply_built_ins(engine);
        }
    }
    Ok(())
}

/// Rederives the deleted facts that rules conclude from a fact which has come back.
fn follow_return(engine: &mut Engine, fact: FactId) -> Run {
    let tuple = Tuple::from_slice(engine.world.store.facts.tuple(fact));
    let mut concluded = Vec::new();
    let flags = engine.world.program.flags(fact.rel);
    for (rule, at) in
        triggers::rules_meeting(&engine.world, Trigger::Premise, fact.rel, flags, &tuple)
    {
        seek::seek(engine, rule, Seed::Premise(at), &tuple, Among::Known, |seeker| {
            let store = seeker.store;
            let atoms = seeker.rule.conclusions.iter();
            let all =
                atoms.map(|atom| (atom.rel, fill(&atom.args, seeker.bindings, &store.coreference)));
            concluded.extend(all.filter(|(rel, tuple)| !store.facts[*rel].contains(tuple)));
            Continue(())
        });
    }
    for (rel, tuple) in concluded {
        if let Some(at) = engine.work.tms.deleted.position(&engine.world.store.facts, rel, &tuple) {
            rederive(engine, at)?;
        }
    }
    Ok(())
}
