//! Materialises lazy facts: inherited memberships and subsets, and the denials of a closed range.
//!
//! A question stores only those that match its goal. A rule or a clue has all that it could match
//! kept stored from then on.

use rustc_hash::FxHashSet;

use super::{closure, inference, partners, taxonomy, wide};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::work::Pass;
use crate::store::{BuiltIn, FactId, RelId, Side, SlotId, Val, threshold};

/// A question about one set climbs from at most this many sets, storing the frame's membership of
/// their supersets. Beyond that it uses `climb_far`.
const NEAR: usize = threshold(4, 1);

/// Stores the lazy facts that match a goal, so that a question can read them.
pub fn materialise(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Run {
    if !engine.world.program.flags(rel).has_lazy_facts {
        return Ok(());
    }
    outside_operation(engine, |engine| {
        if rel.slot().is_built_in() {
            materialise_taxonomy(engine, rel, goal)
        } else {
            materialise_denials(engine, rel, goal)
        }
    })
}

/// Keeps stored, from now on, the lazy facts that a rule's literal could match. `set` is the set
/// that the literal names, if any.
pub fn keep_materialised(engine: &mut Engine, rel: RelId, set: Option<Val>) -> Run {
    let was_read = engine.world.program.flags(rel).read;
    engine.world.program.set_flags(rel, |flags| flags.read = true);
    if !engine.world.program.flags(rel).has_lazy_facts {
        return Ok(());
    }
    outside_operation(engine, |engine| {
        if rel.slot().is_built_in() {
            taxonomy::watch(&mut engine.world, &mut engine.work, set);
        } else if !was_read {
            let store = &engine.world.store;
            for slot in store.catalogue.kin(rel.slot()) {
                inference::review(store, &mut engine.work, slot.positive(), Pass::Again);
            }
        }
        Ok(())
    })
}

/// Runs `store`, which materialises lazy facts, and then the built-in inferences. This needs no
/// operation, since such facts start no rule.
fn outside_operation(engine: &mut Engine, store: impl FnOnce(&mut Engine) -> Run) -> Run {
    engine.work.is_materialising = true;
    let result = store(engine).and_then(|()| closure::apply_declarations(engine));
    engine.work.is_materialising = false;
    result.inspect_err(|halt| engine.work.abandon(halt))
}

/// Stores the inherited `isa`, `member` or `subset` facts that match a goal.
fn materialise_taxonomy(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Run {
    match (rel, goal[0], goal[1]) {
        _ if engine.world.store.facts[RelId::SUBSET].is_empty() => Ok(()),
        (RelId::MEMBER, set, frame) if frame.is_free() => {
            taxonomy::watch(&mut engine.world, &mut engine.work, Some(set));
            Ok(())
        }
        (RelId::MEMBER, set, frame) => climb(engine, RelId::ISA, frame, set),
        (_, frame, set) => climb(engine, rel, frame, set),
    }
}

/// Stores what a frame inherits, breadth first, until `target` is among it. If `target` is free, it
/// stores everything.
fn climb(engine: &mut Engine, rel: RelId, frame: Val, target: Val) -> Run {
    if !target.is_free()
        && (engine.world.built_ins.is_watched(target)
            || engine.world.store.facts[rel].contains(&[frame, target]))
    {
        return Ok(());
    }
    let mut reached = inference::facts_with_values(&engine.world.store, rel, frame);
    let mut met: FxHashSet<_> = reached.iter().map(|&(_, set)| set).collect();
    let mut next = 0;
    while let Some(&(lower, set)) = reached.get(next).filter(|_| !met.contains(&target)) {
        if next == NEAR && !target.is_free() {
            return climb_far(engine, frame, target, reached.split_off(next), met);
        }
        next += 1;
        let above = inference::facts_with_values(&engine.world.store, RelId::SUBSET, set);
        engine.work.meter.step(above.len())?;
        for (subset, superset) in above.into_iter().filter(|&(_, superset)| met.insert(superset)) {
            inference::derive(
                engine,
                rel,
                &[frame, superset],
                BuiltIn::Inherit,
                SlotId::SUBSET,
                &[lower, subset],
            )?;
            reached.extend(
                engine.world.store.facts.find(rel, &[frame, superset]).map(|fact| (fact, superset)),
            );
        }
    }
    Ok(())
}

/// Climbs on to a distant `target`, from the sets that `starts` put the frame in.
///
/// It does not store that the frame is in each set on the way. It stores that those sets are within
/// `target`, which serves every frame below them.
fn climb_far(
    engine: &mut Engine,
    frame: Val,
    target: Val,
    starts: Vec<(FactId, Val)>,
    mut met: FxHashSet<Val>,
) -> Run {
    // Each entry has a set, the fact that led to it, and the position of the set before it.
    let mut way: Vec<_> = starts.into_iter().map(|(fact, set)| (set, fact, None)).collect();
    let mut at = 0;
    let mut upper = loop {
        let (Some(&(set, ..)), facts) = (way.get(at), &engine.world.store.facts) else {
            return Ok(());
        };
        if let Some(upper) = facts.find(RelId::SUBSET, &[set, target]) {
            break upper;
        }
        let above = inference::facts_with_values(&engine.world.store, RelId::SUBSET, set);
        engine.work.meter.step(above.len())?;
        way.extend(
            above
                .into_iter()
                .filter(|&(_, set)| met.insert(set))
                .map(|(fact, set)| (set, fact, Some(at))),
        );
        at += 1;
    };
    // Go back down the way that was found, deriving each step from the one above it.
    loop {
        let (_, lower, before) = way[at];
        let pair = [before.map_or(frame, |before| way[before].0), target];
        inference::derive(
            engine,
            lower.rel,
            &pair,
            BuiltIn::Inherit,
            SlotId::SUBSET,
            &[lower, upper],
        )?;
        let Some(next) = before.zip(engine.world.store.facts.find(lower.rel, &pair)) else {
            return Ok(());
        };
        (at, upper) = next;
    }
}

/// Stores the denials that match a goal, and that hold because one of the pair has another partner.
fn materialise_denials(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Run {
    let Some(profile) = engine.world.store.profiles.get(rel.slot()).cloned() else { return Ok(()) };
    if profile.own().declared.is_wide() {
        return wide::materialise_denials(engine, profile.own(), goal);
    }
    if !goal[1].is_free() {
        return partners::materialise_denial(engine, &profile, goal);
    }
    for its in &profile.kin {
        // A value is denied if the goal's frame has another partner, or if the value is another
        // frame's partner.
        let side = Side::Frame.flipped(its.flipped);
        let mut values: Vec<_> =
            its.denies(side).map_or(Vec::new(), |range| range.members().into());
        if its.denies(side.other()).is_some_and(|range| range.lists(goal[0])) {
            let facts = &engine.world.store.facts;
            values.extend(
                facts.live(its.slot.positive()).map(|fact| facts.tuple(fact)[side.other().place()]),
            );
        }
        engine.work.meter.step(values.len())?;
        values.into_iter().try_for_each(|value| {
            partners::materialise_denial(engine, &profile, &[goal[0], value])
        })?;
    }
    Ok(())
}
