//! Merges two frames that are `same`, and parts them if that fact is withdrawn.
//!
//! A merge retires each fact about one frame, the *loser*, and stores it again under the name of
//! the other. Joins therefore never have to look through the union-find. The new fact is the *twin*
//! of the retired one.

use super::taxonomy;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::tms::watchers;
use crate::engine::work::{Pass, Work};
use crate::engine::world::World;
use crate::engine::{insertion, mentions, queues};
use crate::store::{BuiltIn, FactId, Link, Note, Pending, RelId, SlotId, Store, Tuple, Val};

/// Merges `loser` into `winner`, because of a `same` fact. The facts about the loser are rewritten,
/// and the rules that name it are queued to run again.
pub fn merge_frames(engine: &mut Engine, because: FactId, loser: Val, winner: Val) -> Run {
    let store = &mut engine.world.store;
    let program = &mut engine.world.program;
    let affected: Vec<_> = (program.naming(loser).iter())
        .map(|&key| {
            let args = &program.compiled(key).rule.key().args;
            let in_key = args
                .iter()
                .filter_map(|arg| arg.as_const())
                .any(|val| store.coreference.find(val) == loser);
            (key, if in_key { Pending::First } else { Pending::Again })
        })
        .collect();
    if !engine.world.standing.is_empty() {
        engine.work.tms.renamed.extend(store.coreference.class(loser));
        engine.work.tms.must_restart_all |= !affected.is_empty();
    }
    engine.work.note_merge(store, loser, winner);
    program.rename(&store.coreference, loser, winner);
    store.coreference.merge(loser, Link { to: winner, because });
    engine.world.waits.follow_merge(loser, &store.coreference);
    engine.work.must_ask_again = true;
    engine.work.goals.invalidate_after_operation();
    if engine.world.built_ins.is_watched(loser) {
        taxonomy::watch(&mut engine.world, &mut engine.work, Some(winner));
    }
    for fact in engine.world.store.coreference.mentions(loser).to_vec() {
        let facts = &mut engine.world.store.facts;
        // What is absent for one frame need not be absent for the other, so a proviso is not
        // rewritten. It keeps its name, and is read again.
        if facts.is_live(fact) && !engine.world.program.flags(fact.rel).proviso {
            let had_left = !facts[fact.rel].is_parked(fact.row)
                && engine.work.began_after(facts.rank(fact))
                || engine.world.store.queues.is_replacement(fact);
            facts.retire(fact);
            engine.world.standing.running_totals.forget(fact.rel);
            watchers::note_retired(&engine.world, &mut engine.work.tms, fact);
            rewrite(engine, fact)?;
            if had_left && let Some(replacement) = twin_of(&engine.world.store, fact) {
                engine.world.store.queues.add_replacement(replacement);
            }
        }
    }
    engine.world.store.requeue_frame(winner);
    // The winner has the loser's partitions now, and one of those may be in scope.
    let queued = engine.world.store.queued_items_of(winner);
    queues::dequeue(&mut engine.world.store, &mut engine.work, queued);
    for (rule, state) in affected {
        queues::queue_rule(&mut engine.world, &mut engine.work, rule, state)?;
    }
    Ok(())
}

/// Stores the twin of a retired fact. Returns true if the twin is new.
pub fn rewrite(engine: &mut Engine, fact: FactId) -> Run<bool> {
    mentions::pass_on_mention(engine, fact)?;
    let known = twin_of(&engine.world.store, fact);
    let twin = match known {
        Some(twin) if twin == fact => return Ok(false),
        Some(twin) => {
            let declared = engine.world.store.catalogue.slots.get(&fact.rel.slot());
            if fact.rel == RelId::SUBSET || declared.is_some_and(|declared| declared.transitive) {
                engine.work.built_ins.push_back((twin, Pass::AsLink));
            }
            twin
        }
        None => {
            let note = Note::BuiltIn {
                built_in: BuiltIn::Substitute,
                slot: SlotId::SAME,
                premises: [Some(fact), None],
            };
            let support = engine.world.store.facts.add_note(note);
            insertion::store_fact(
                engine,
                fact.rel,
                &by_roots(&engine.world.store, fact),
                support,
                false,
            )?
        }
    };
    engine.world.store.coreference.add_twin(twin, fact);
    Ok(known.is_none())
}

/// Revives the facts about a class of frames whose link to another has been cut. They count as new
/// facts.
pub fn restore_parted(engine: &mut Engine, root: Val) -> Run {
    engine.work.must_ask_again = true;
    engine.work.tms.must_restart_all = true;
    engine.work.goals.invalidate_after_operation();
    for frame in engine.world.store.coreference.class(root) {
        for fact in engine.world.store.coreference.mentions(frame).to_vec() {
            let tuple = by_roots(&engine.world.store, fact);
            let facts = &mut engine.world.store.facts;
            if !facts[fact.rel].is_retired(fact.row) {
                continue;
            }
            if *tuple == *facts.tuple(fact) {
                facts.unflag(fact);
                engine.world.standing.running_totals.forget(fact.rel);
                let flags = engine.world.program.flags(fact.rel);
                engine.work.built_ins.extend(flags.has_built_ins.then_some((fact, Pass::AsLink)));
                insertion::enqueue_fact(&mut engine.world, &mut engine.work, fact, flags, &tuple);
            } else {
                rewrite(engine, fact)?;
            }
        }
    }
    engine.world.store.requeue_frame(root);
    Ok(())
}

/// Queues the rules that name these parted frames. Those rules now say something else, even of the
/// facts that were restored without starting any rule.
pub fn rerun_rules_naming(world: &mut World, work: &mut Work, frames: &[Val]) -> Run {
    let naming: Vec<_> =
        frames.iter().flat_map(|&frame| world.program.naming(frame)).copied().collect();
    naming.into_iter().try_for_each(|rule| queues::queue_rule(world, work, rule, Pending::Again))
}

/// Returns the fact that says the same of the roots, if it is stored.
fn twin_of(store: &Store, fact: FactId) -> Option<FactId> {
    store.facts.find(fact.rel, &by_roots(store, fact))
}

/// Returns a fact's arguments, each replaced by its root.
fn by_roots(store: &Store, fact: FactId) -> Tuple {
    store.coreference.roots(store.facts.tuple(fact))
}
