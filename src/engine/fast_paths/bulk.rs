//! Tells many facts in one operation, and draws their consequences frame by frame, within the
//! cache.
//!
//! Precondition (`applies`): what is concluded depends neither on the order of the facts nor on
//! where one operation ends. Part of that shows only as the rules run, and `tell_together` then
//! gives up.

use rustc_hash::FxHashSet;

use super::{switch, traversal};
use crate::compile::{Arg, Hook, Kind, Program, Step, Trigger};
use crate::engine::built_ins::closure;
use crate::engine::halt::Run;
use crate::engine::rules::dispatch;
use crate::engine::state::Engine;
use crate::engine::trace::Trace;
use crate::engine::world::World;
use crate::engine::{agenda, assertion, operation, work};
use crate::store::{AgendaItem, PREFETCH_BATCH, RelId, Store, Support, Tuple};

/// Whether the facts of this relation may be told together, as far as the rules show.
///
/// A goal that an if-added rule asks ends with its operation, and a proviso is decided at the end
/// of one. So neither may be concerned with the relation, or with what follows from it.
pub fn applies(world: &World, trace: &Trace, rel: RelId) -> bool {
    let World { store, program, standing, .. } = world;
    let is_in_main =
        |rel: RelId| store.catalogue.partitions.is_trivial() || store.is_all_in_main(rel.slot());
    let asks = |step: &Step| match step {
        Step::Match { atom, known: false } => program.flags(atom.rel).can_be_asked(),
        _ => false,
    };
    let (mut left, mut met) = (vec![rel], FxHashSet::default());
    while let Some(rel) = left.pop() {
        let readers = program.readers(rel).iter().map(|&it| &program.compiled(it).rule);
        let started = readers.filter(|it| it.kind == Kind::IfAdded);
        if !met.insert(rel) {
            continue;
        }
        if !is_in_main(rel)
            || standing.is_watching(rel)
            || started.clone().any(|it| it.steps.iter().any(asks))
        {
            return false;
        }
        left.extend(started.flat_map(|it| &it.conclusions).map(|it| it.rel));
    }
    switch::fast_paths_are_on() && !trace.on && !world.constraints.name_sets()
}

/// Counts what would show the order of the facts, or the end of an operation.
fn signs_of_order(Engine { world, work, .. }: &Engine) -> impl PartialEq + use<> {
    let store = &world.store;
    let has_later_phases = work.tms.has_work() || !work.tms.undelivered.is_empty();
    let has_merges = work.waiting_merges.as_ref().is_some_and(|it| !it.is_empty());
    let counts = (store.coreference.merges(), work.tally.queued, work.tally.deliveries);
    // A frame that joins a set may move to another partition.
    let sets =
        store.catalogue.partitions.depends_on_frames().then(|| store.facts[RelId::ISA].end());
    (counts, sets, has_later_phases, has_merges, work.goals.any_asked())
}

/// Tells the facts that `next` gives, until it returns `None`. Returns how many of them were new,
/// or `None` if their order may have mattered. The caller must then roll them back.
pub fn tell_together(
    engine: &mut Engine,
    support: Support,
    mut next: impl FnMut(&mut Engine, &mut Tuple) -> Option<RelId>,
) -> Run<Option<usize>> {
    let mut ahead = vec![(RelId::ISA, Tuple::new()); PREFETCH_BATCH];
    let (mut new, mut is_unordered) = (0, false);
    operation::operate(engine, &work::main_scope(), |engine| {
        let (before, is_idle) =
            (signs_of_order(engine), engine.work.agenda.is_empty() && !engine.work.tms.has_work());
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
        follow_frame_by_frame(engine)?;
        agenda::drain(engine)?;
        is_unordered = is_idle && signs_of_order(engine) == before;
        Ok(())
    })?;
    Ok(is_unordered.then_some(new))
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
            traversal::prefetch_traversals(&engine.world, &engine.work, &items[done..prefetched]);
        }
        done += those.len();
        engine.work.agenda.extend(those.iter().map(|&(_, item)| item));
        agenda::drain(engine)?;
    }
    Ok(())
}
