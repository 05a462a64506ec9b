//! The alternating fixpoint (Van Gelder), which gives provisos in a cycle their well-founded
//! values.
//!
//! The store itself serves as each bound in turn. With only the certain provisos granted, it holds
//! what is certain: the *lower bound*. Granting all that are possible beside those facts gives the
//! *upper bound*, and that makes more provisos certain. When the bounds stop moving, what lies
//! between them is undefined.

use super::bounds::{self, Component, Member};
use super::carryover::UpperBound;
use super::node::{Level, NodeId};
use super::readings::{self, MOST_VALUES, Reading};
use super::{best_first, monotone, provisos, revision, undefined};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::store::{FactId, Tuple, Val, Vocabulary};

/// The rounds, and the times that a member may gain values, are bounded in terms of the number of
/// members, plus this many. Only arithmetic could need more.
const SPARE_ROUNDS: usize = 8;

/// In a component with more aggregates than this, each is tried only with the values at its bounds.
/// Every value that is tried costs all that follows from it, and recursion through `min` or `max`
/// needs no others.
const MOST_AGGREGATES: usize = 64;

/// Decides these provisos together, in a component that is empty so far. Any within its reach join
/// them if their questions change meanwhile.
pub fn alternate(engine: &mut Engine, provisos: Vec<NodeId>, mut component: Component) -> Run {
    undefined::forget_undefined(&mut engine.work.tms, &mut engine.carryover);
    bounds::add_members(engine, &mut component, provisos)?;
    let upper_bound = loop {
        let upper_bound = narrow(engine, &mut component)?;
        let restored = component.restores;
        match upper_bound {
            // Whatever rests on something undefined may be undefined too, at any level.
            Some(_) if component.reach != Level::MAX => {
                component.open(&mut engine.work.tms);
                component.reach = Level::MAX;
            }
            None if !restored && revision::restore_all(engine)? => {}
            _ => break upper_bound,
        }
        component.restores = true;
    };
    component.open(&mut engine.work.tms);
    conclude_alternation(engine, &component, upper_bound)?;
    best_first::note_unranked(engine, component.members.iter().map(|it| it.id));
    Ok(())
}

/// Alternates between the bounds until they stop moving, and leaves the store at the lower bound.
/// Returns the last upper bound, or `None` if the two met.
fn narrow(engine: &mut Engine, component: &mut Component) -> Run<Option<UpperBound>> {
    component.members.iter_mut().for_each(|member| member.upper = None);
    let mut rounds = 0;
    let mut has_upper_bound = false;
    let mut open_at_last_stop = usize::MAX;
    loop {
        let upper_bound = undefined::mark_upper_bound(&mut engine.world, &engine.work.tms);
        let size = component.members.len();
        grant_certain(engine, component)?;
        let has_moved = read_lower_bound(engine, component)? || component.members.len() > size;
        let is_open =
            |member: &&Member| !bounds::is_determined(&mut engine.words, &engine.world, member);
        let open = component.members.iter().filter(is_open).count();
        if open == 0 {
            return Ok(None);
        }
        if has_upper_bound && (!has_moved || rounds > 2 * size + SPARE_ROUNDS) {
            let has_progressed = open < std::mem::replace(&mut open_at_last_stop, open);
            if !has_progressed || !monotone::raise_lower_bounds(engine, component)? {
                return Ok(Some(upper_bound));
            }
            has_upper_bound = false;
            continue;
        }
        let size = component.members.len();
        grant_possible(engine, component)?;
        // A member that joined meanwhile was never read at the lower bound, so it may allow more
        // than it did. The store is then no upper bound yet.
        has_upper_bound = component.members.len() == size;
        if has_upper_bound {
            rounds += 1;
            for member in &mut component.members {
                member.upper = Some(readings::read_proviso(engine, member.id)?);
            }
        }
    }
}

/// Takes the store down to the lower bound, and then up again for as long as what follows makes
/// further members certain.
fn grant_certain(engine: &mut Engine, component: &mut Component) -> Run {
    // In the first wave the store is still at the upper bound, so the last lower readings are used.
    let (mut due, mut is_first): (Vec<_>, _) = ((0..component.members.len()).collect(), true);
    loop {
        let (mut revoked, mut granted) = (Vec::new(), Vec::new());
        for at in due {
            let member = &mut component.members[at];
            let certain = if is_first {
                certain_fact(&mut engine.words, &engine.world, member, &member.lower)
            } else {
                let now = readings::read_proviso(engine, member.id)?;
                certain_fact(&mut engine.words, &engine.world, member, &now)
            };
            let mut uncertain = granted_besides(&mut engine.world, member.id, certain.as_deref());
            uncertain.retain(|&fact| !engine.work.tms.merges.rest_on(fact));
            if is_first || uncertain.is_empty() {
                granted.extend(certain.map(|tuple| (member.id, tuple)));
            } else {
                // The facts have passed this member's upper bound, as they can after a merge or a
                // value that was not tried.
                member.upper = None;
            }
            revoked.extend(uncertain);
        }
        revision::revise(engine, revoked, &granted)?;
        due = bounds::dirty_members(engine, component)?;
        if std::mem::take(&mut is_first) {
            due = (0..component.members.len()).collect();
        } else if due.is_empty() {
            return Ok(());
        }
    }
}

/// Returns the fact that a member is certain to have, between this lower reading and its upper one.
fn certain_fact(
    words: &mut Vocabulary,
    world: &World,
    member: &Member,
    lower: &Reading,
) -> Option<Tuple> {
    readings::outcomes_between(words, world, member.id, lower, member.upper.as_ref()?).certain()
}

/// Returns the granted facts of a proviso, other than the one that is certain.
fn granted_besides(world: &mut World, id: NodeId, certain: Option<&[Val]>) -> Vec<FactId> {
    let mut granted = provisos::all_granted(world, id);
    granted.retain(|&fact| Some(world.store.facts.tuple(fact)) != certain);
    granted
}

/// Reads every member at the lower bound. Returns true if any reading has changed.
fn read_lower_bound(engine: &mut Engine, component: &mut Component) -> Run<bool> {
    let mut has_moved = false;
    for member in &mut component.members {
        let lower = readings::read_proviso(engine, member.id)?;
        has_moved |= lower != member.lower;
        member.lower = lower;
    }
    Ok(has_moved)
}

/// Takes the store up to the upper bound, by granting all that is possible. Nothing is withdrawn on
/// the way.
fn grant_possible(engine: &mut Engine, component: &mut Component) -> Run {
    component.members.iter_mut().for_each(|member| member.widenings = 0);
    let mut due: Vec<_> = (0..component.members.len()).collect();
    while !due.is_empty() {
        let mut granted = Vec::new();
        let most_widenings = component.members.len() + SPARE_ROUNDS;
        for at in due {
            let member = &mut component.members[at];
            let rel = engine.world.standing.rel(member.id);
            let now = readings::read_proviso(engine, member.id)?;
            let mut possible = readings::outcomes_between(
                &mut engine.words,
                &engine.world,
                member.id,
                &member.lower,
                &now,
            );
            if component.aggregates > MOST_AGGREGATES
                || provisos::all_granted(&mut engine.world, member.id).len() >= MOST_VALUES
            {
                possible.facts.truncate(possible.at_the_bounds);
            }
            possible.facts.retain(|tuple| !engine.world.store.facts[rel].contains(tuple));
            member.widenings += usize::from(!possible.facts.is_empty());
            if member.widenings <= most_widenings {
                granted.extend(possible.facts.into_iter().map(|tuple| (member.id, tuple)));
            }
        }
        revision::revise(engine, Vec::new(), &granted)?;
        due = bounds::dirty_members(engine, component)?;
    }
    Ok(())
}

/// Revokes the granted provisos that turned out not to be certain. If there are none, it records
/// what is undefined.
fn conclude_alternation(
    engine: &mut Engine,
    component: &Component,
    upper_bound: Option<UpperBound>,
) -> Run {
    // A proviso that was kept for the sake of a merge must go if it is not certain after all.
    let (mut unfounded, mut granted) = (Vec::new(), Vec::new());
    for member in &component.members {
        let certain = certain_fact(&mut engine.words, &engine.world, member, &member.lower);
        let kept = granted_besides(&mut engine.world, member.id, certain.as_deref());
        granted.extend(certain.filter(|_| !kept.is_empty()).map(|tuple| (member.id, tuple)));
        unfounded.extend(kept);
    }
    if !unfounded.is_empty() {
        engine.work.tms.changed.extend(component.members.iter().map(|member| member.id));
        return revision::revise_beneath_merges(engine, unfounded, &granted);
    }
    if let Some(upper_bound) = upper_bound {
        let is_open =
            |member: &&Member| !bounds::is_determined(&mut engine.words, &engine.world, member);
        let undefined = component.members.iter().filter(is_open).map(|member| member.id).collect();
        undefined::record_undefined(
            &engine.world,
            &mut engine.work.tms,
            &mut engine.carryover,
            undefined,
            upper_bound,
        );
    }
    Ok(())
}
