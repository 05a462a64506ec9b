//! Runs a rule `r(?x, ?y), e(?y, ?z) -> r(?x, ?z)`, of either kind, as a breadth-first traversal of
//! `e`.
//!
//! The values that it reaches from one frame are stored together, with the supports that the
//! evaluator would give them. Frames that have just gained the same value share one traversal.
//!
//! Precondition (`precondition`): nothing but this rule reacts to new facts in that frame-slot of
//! `r`, and `e` is a fixed table of stored rows.

use smallvec::SmallVec;

use super::buffers::Buffers;
use super::switch;
use crate::compile::{Hook, Kind, PlanId, Program, Trigger};
use crate::engine::halt::Run;
use crate::engine::meter::Meter;
use crate::engine::rules::listeners::Listener;
use crate::engine::state::Engine;
use crate::engine::work::Work;
use crate::engine::world::World;
use crate::store::{
    AgendaItem, FactId, IndexId, Optimisation, PREFETCH_BATCH, RelId, Store, Support, Val,
    threshold,
};

/// A frame-slot with no more values than this has them all marked at the start. A larger one is
/// searched for each value that is reached.
const FEW: usize = threshold(64, 3);

/// How many steps of a traversal are prefetched. Later steps tend to meet frames that many
/// traversals share, which are in the cache already.
const PREFETCHED_STEPS: usize = 6;

/// Runs the agenda item of a live fact that is not queued, together with the items that follow it
/// for the same frame-slot. Returns false, having done nothing, if the precondition fails.
#[inline]
pub fn try_traversal(engine: &mut Engine, fact: FactId, [frame, value]: [Val; 2]) -> Run<bool> {
    let Some((plan, along)) = precondition(&engine.world, &engine.work, fact, frame) else {
        return Ok(false);
    };
    let compiled = engine.world.program.compiled(plan.rule);
    let work = &engine.work;
    let rel = fact.rel;
    let kind = compiled.rule.kind;
    Optimisation::Traversal.note();
    let support = Support::Rule(compiled.number);
    let has_listeners = work.listeners.is_listening(rel);
    let mut buffers = std::mem::take(&mut engine.work.buffers);
    buffers.reached.push(value);
    let facts = &mut engine.world.store.facts;
    facts.see(fact);
    while let Some(next) = engine.work.agenda.pop_front_if(|next| {
        next.rule.is_none()
            && next.fact.rel == rel
            && next.fact.row > fact.row
            && facts.is_live(next.fact)
            && facts.tuple(next.fact)[0] == frame
    }) {
        facts.see(next.fact);
        buffers.reached.push(facts.tuple(next.fact)[1]);
    }
    let given = buffers.reached.len();
    let has_duplicates = traverse(engine, &mut buffers, (rel, frame), along, plan)?;
    if buffers.reached.len() > given {
        engine.work.goals.note_fact(rel, kind == Kind::IfNeeded);
    }
    store_reached(
        &mut engine.world.store,
        &mut engine.work.meter,
        rel,
        frame,
        &buffers.reached[given..],
        support,
    )?;
    if has_duplicates {
        engine.work.duplicates.note(rel);
    } else if given == 1 && !has_listeners {
        share_traversal(&mut engine.world.store, &mut engine.work, &mut buffers, rel, support)?;
    }
    buffers.reached.clear();
    engine.work.buffers = buffers;
    Ok(true)
}

/// Takes the first steps of the traversals that these items may start, side by side, so that their
/// cache misses overlap.
pub fn prefetch_traversals(world: &World, work: &Work, items: &[(Val, AgendaItem)]) {
    let facts = &world.store.facts;
    let (frame, AgendaItem { fact, .. }) = items[0];
    let along = sole_reader(world, work, fact, frame)
        .and_then(|plan| world.program.compiled(plan.rule).traverses);
    let Some(edges) = along.map(|along| &facts[along]) else { return };
    let values = items.iter().filter_map(|(_, item)| facts.tuple(item.fact).last().copied());
    let mut reached: SmallVec<[_; PREFETCH_BATCH]> = values.collect();
    facts[fact.rel].prefetch(
        &items.iter().map(|&(frame, _)| frame).collect::<SmallVec<[_; PREFETCH_BATCH]>>(),
    );
    for _ in 0..PREFETCHED_STEPS {
        std::hint::black_box(reached.iter().map(|&from| edges.count(from)).sum::<usize>());
        for from in &mut reached {
            *from = edges.pairs(IndexId::FRAME, *from).first().map_or(*from, |entry| entry.value);
        }
    }
    std::hint::black_box(reached);
}

/// Returns the plan of the rule and the relation `e`, if the precondition holds for this fact.
#[inline]
fn precondition(world: &World, work: &Work, fact: FactId, frame: Val) -> Option<(PlanId, RelId)> {
    let plan = sole_reader(world, work, fact, frame)?;
    let compiled = world.program.compiled(plan.rule);
    let along = compiled.traverses?;
    let holds = switch::fast_paths_are_on()
        && is_unobserved(world, work, fact.rel, along)
        && is_merely_stored(&world.store, &world.program, fact.rel)
        && is_fully_stored(&world.store, &world.program, along, compiled.rule.kind)
        && !(compiled.rule.kind == Kind::IfNeeded && work.goals.tracks(along))
        && !compiled.witnessed
        && !world.program.is_retracted(compiled.number);
    holds.then_some((plan, along))
}

/// Returns the plan of the rule that reacts to the facts of this frame-slot, if there is just one.
#[inline]
fn sole_reader(world: &World, work: &Work, fact: FactId, frame: Val) -> Option<PlanId> {
    let (program, listeners) = (&world.program, &work.listeners);
    let flags = program.flags(fact.rel);
    if !listeners.is_listening(fact.rel) {
        let mut rules = program.hooked(Trigger::Added, fact.rel, Hook::Any);
        let is_alone =
            !flags.hooks(Trigger::Added).name_constants() && !world.waits.is_on(fact.rel);
        return rules
            .next()
            .filter(|&(_, step)| step == 0 && is_alone && rules.next().is_none())
            .map(|(rule, _)| PlanId { rule, plan: 0 });
    }
    let id = listeners.sole(fact, frame).filter(|_| !flags.read_by_if_added)?;
    let goes_on = |goal| work.goals.is_active(goal) && work.goals.is_current(goal, id);
    match listeners.get(id) {
        Listener::Rule { suspension, untraceable: false }
            if suspension.op == 0 && suspension.owner.goal().is_some_and(goes_on) =>
        {
            let compiled = program.compiled(suspension.plan.rule);
            let is_open = compiled.plans[suspension.plan.plan as usize].shape[..]
                == [Val::SHARED, Val::free(1)];
            let key = compiled.rule.key().args[0]
                .read(listeners.bindings(suspension), &world.store.coreference);
            (is_open && key == frame && compiled.rule.key().rel == fact.rel)
                .then_some(suspension.plan)
        }
        _ => None,
    }
}

/// Whether no queue, unknown, proviso or trace is concerned with these two relations.
#[inline]
fn is_unobserved(world: &World, work: &Work, rel: RelId, along: RelId) -> bool {
    let World { store, standing, .. } = world;
    let is_ordinary = |rel| work.has_all_of(store, rel) && !store.coreference.is_mentioned_in(rel);
    is_ordinary(rel)
        && is_ordinary(along)
        && store.queues.has_no_pending_rules()
        && !(standing.is_watching(rel) || work.trace.on || work.tms.inquiry.on)
}

/// Whether a new fact of this relation can clash with nothing, and start no built-in inference.
#[inline]
fn is_merely_stored(store: &Store, program: &Program, rel: RelId) -> bool {
    let facts = &store.facts;
    let flags = program.flags(rel);
    facts[rel.opposite()].is_empty()
        && facts[rel].is_plain()
        && !(flags.has_built_ins || flags.local || flags.hidden)
}

/// Whether the stored rows of a relation are all that a rule of this kind can find in it.
#[inline]
fn is_fully_stored(store: &Store, program: &Program, rel: RelId, reader: Kind) -> bool {
    let flags = program.flags(rel);
    let may_grow_meanwhile = reader == Kind::IfNeeded && flags.grows;
    store.facts[rel].is_plain()
        && !(flags.hidden || flags.has_virtual_facts || flags.can_be_asked() || may_grow_meanwhile)
}

/// Appends to `buffers.reached` the new values that can be reached from those in it. Returns true
/// if it met a value twice, or one that the frame-slot already had.
fn traverse(
    engine: &mut Engine,
    buffers: &mut Buffers,
    (rel, frame): (RelId, Val),
    along: RelId,
    plan: PlanId,
) -> Run<bool> {
    let compiled = engine.world.program.compiled(plan.rule);
    let kind = compiled.rule.kind;
    let admits = compiled.plans[plan.plan as usize].admits();
    let Buffers { marks, marked, reached, .. } = buffers;
    let concluded = &engine.world.store.facts[rel];
    let edges = &engine.world.store.facts[along];
    let end = if kind == Kind::IfAdded { edges.horizon() } else { edges.end() };
    let is_marked = concluded.count(frame) <= FEW;
    marked.extend(
        concluded.frame_slot(frame).take(if is_marked { FEW } else { 0 }).map(|entry| entry.value),
    );
    marked.iter().for_each(|&value| _ = marks.insert(value));
    let given = reached.len();
    let mut next = 0;
    let mut has_duplicates = false;
    while let Some(&from) = reached.get(next) {
        next += 1;
        let entries = edges.pairs(IndexId::FRAME, from);
        engine.work.meter.step(1 + entries.len())?;
        if entries.len() > FEW / 2 && edges.is_marked_by_bits(from, marks) {
            has_duplicates = true;
            continue;
        }
        for entry in entries
            .iter()
            .take_while(|entry| entry.row < end)
            .filter(|entry| !edges.is_gone(entry.row))
        {
            if !marks.insert(entry.value) {
                has_duplicates = true;
            } else if admits.is_some_and(|it| {
                !it.passes(&engine.world.store, &engine.words, &[frame, entry.value])
            }) {
                marked.push(entry.value);
            } else if is_marked || !concluded.has_pair(frame, entry.value) {
                reached.push(entry.value);
            } else {
                has_duplicates = true;
                marked.push(entry.value);
            }
        }
    }
    marks.clear(marked.drain(..));
    marks.clear(reached[given..].iter().copied());
    engine.work.tally.rule_runs += next as u64;
    Ok(has_duplicates)
}

/// Stores the values that a traversal has reached, as facts that have left the queue.
#[inline]
fn store_reached(
    store: &mut Store,
    meter: &mut Meter,
    rel: RelId,
    frame: Val,
    values: &[Val],
    support: Support,
) -> Run {
    let facts = &mut store.facts;
    if !values.is_empty() {
        facts.push_values(rel, frame, values, support);
    }
    meter.fact(facts.len(), facts.ranks())
}

/// Reuses a traversal for the next items on the agenda, for as long as it fits them.
///
/// A traversal from one value that met nothing twice serves any frame that has just gained that
/// value, and has none of the others. A new edge gives many such frames in a row.
fn share_traversal(
    store: &mut Store,
    work: &mut Work,
    Buffers { marks, reached, .. }: &mut Buffers,
    rel: RelId,
    support: Support,
) -> Run {
    let start = reached[0];
    let values = &reached[1..];
    let mut is_marked = false;
    while let Some(&AgendaItem { fact, rule: None }) =
        work.agenda.front().filter(|next| next.fact.rel == rel)
    {
        let concluded = &store.facts[rel];
        let &[frame, value] = concluded.tuple(fact.row) else { break };
        if value != start || concluded.is_gone(fact.row) || concluded.count(frame) > FEW {
            break;
        }
        if !std::mem::replace(&mut is_marked, true) {
            values.iter().for_each(|&value| _ = marks.insert(value));
        }
        if concluded.pairs(IndexId::FRAME, frame).iter().any(|entry| marks.contains(entry.value)) {
            break;
        }
        Optimisation::SharedTraversal.note();
        work.agenda.pop_front();
        store.facts.see(fact);
        work.tally.rule_runs += reached.len() as u64;
        work.meter.count(reached.len());
        store_reached(store, &mut work.meter, rel, frame, values, support)?;
    }
    if is_marked {
        marks.clear(values.iter().copied());
    }
    Ok(())
}
