//! Tells many facts in one operation, and draws their consequences frame by frame, within the
//! cache.
//!
//! Precondition (`applies`): what is concluded depends neither on the order of the facts nor on
//! where one operation ends.

use super::{switch, traversal};
use crate::compile::{Arg, Hook, Kind, Program, Step, Trigger};
use crate::engine::built_ins::closure;
use crate::engine::halt::Run;
use crate::engine::rules::dispatch;
use crate::engine::state::Engine;
use crate::engine::trace::Trace;
use crate::engine::world::World;
use crate::engine::{agenda, assertion, operation, work};
use crate::store::{AgendaItem, PREFETCH_BATCH, RelId, Store, Support, Tuple, Vocabulary};

/// Whether what is concluded depends neither on the order of the facts nor on where one operation
/// ends.
pub fn applies(words: &Vocabulary, world: &World, trace: &Trace) -> bool {
    let store = &world.store;
    // A goal that an if-added rule asks ends with its operation, so the end of one would show.
    let asks = |step: &Step| match step {
        Step::Match { atom, known: false } => world.program.flags(atom.rel).can_be_asked(),
        _ => false,
    };
    let depends_on_order = store.coreference.has_unknowns()
        || words.hidden_count() > 0
        || store.profiles.has_askables()
        || world.templates.in_force().next().is_some()
        || world.constraints.name_sets();
    let shows_operations = !store.catalogue.partitions.is_trivial() || trace.on;
    let some_rule_asks = || {
        world
            .program
            .rules()
            .any(|(_, rule)| rule.kind == Kind::IfAdded && rule.steps.iter().any(asks))
    };
    switch::fast_paths_are_on() && !(depends_on_order || shows_operations || some_rule_asks())
}

/// Tells the facts that `next` gives, until it returns `None`. Returns how many of them were new.
pub fn tell_together(
    engine: &mut Engine,
    support: Support,
    mut next: impl FnMut(&mut Engine, &mut Tuple) -> Option<RelId>,
) -> Run<usize> {
    let mut ahead = vec![(RelId::ISA, Tuple::new()); PREFETCH_BATCH];
    let mut new = 0;
    operation::operate(engine, &work::main_scope(), |engine| {
        while ahead.len() == PREFETCH_BATCH {
            let given = ahead
                .iter_mut()
                .map_while(|(rel, tuple)| next(engine, tuple).map(|its| *rel = its))
                .count();
            ahead.truncate(given);
            engine.world.store.facts.prefetch(ahead.iter().map(|(rel, tuple)| (*rel, &tuple[..])));
            for (rel, tuple) in &ahead {
                new += usize::from(assertion::tell_fact(engine, *rel, tuple, support)?);
                if !engine.work.built_ins.is_empty() {
                    closure::apply_built_ins(engine)?;
                }
            }
        }
        for items in Vec::from(std::mem::take(&mut engine.work.agenda)).chunks(PREFETCH_BATCH) {
            prefetch_conclusions(&engine.world.store, &engine.world.program, items);
            for &item in items {
                dispatch::run_item(engine, item)?;
                agenda::store_conclusions(engine)?;
                closure::apply_built_ins(engine)?;
            }
        }
        follow_frame_by_frame(engine)
    })?;
    Ok(new)
}

/// Prefetches the places where rules of one step will store their conclusions from these facts.
/// Only the facts of the first item's relation are considered.
fn prefetch_conclusions(store: &Store, program: &Program, items: &[AgendaItem]) {
    let facts = &store.facts;
    let rel = items[0].fact.rel;
    let rules = program
        .hooked(Trigger::Added, rel, Hook::Any)
        .map(|(rule, _)| &program.compiled(rule).rule);
    for rule in rules.filter(|rule| rule.steps.len() == 1) {
        for atom in &rule.conclusions {
            let place = |arg: &Arg| rule.key().args.iter().position(|it| it == arg);
            let Some(places) = atom.args.iter().map(place).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let told = items.iter().filter(|it| it.fact.rel == rel).map(|it| facts.tuple(it.fact));
            let tuples: Vec<_> =
                told.flat_map(|tuple| places.iter().map(|&place| tuple[place])).collect();
            facts.prefetch(tuples.chunks(places.len()).map(|tuple| (atom.rel, tuple)));
        }
    }
}

/// Draws all that follows from one frame's agenda items before it turns to the next frame, so that
/// the frame's slots stay in the cache.
fn follow_frame_by_frame(engine: &mut Engine) -> Run {
    let facts = &engine.world.store.facts;
    let agenda = std::mem::take(&mut engine.work.agenda);
    let mut items: Vec<_> = agenda.into_iter().map(|it| (facts.tuple(it.fact)[0], it)).collect();
    items.sort_unstable_by_key(|&(frame, it)| (frame, it.fact.rel, it.fact.row));
    let (mut done, mut prefetched) = (0, 0);
    for those in items.chunk_by(|a, b| a.0 == b.0) {
        if done >= prefetched {
            prefetched = items.len().min(done + PREFETCH_BATCH);
            traversal::prefetch_traversals(
                &engine.world,
                &engine.work.listeners,
                &items[done..prefetched],
            );
        }
        done += those.len();
        engine.work.agenda.extend(those.iter().map(|&(_, item)| item));
        agenda::drain(engine)?;
    }
    Ok(())
}
