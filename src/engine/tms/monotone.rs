//! Settles recursion through an aggregate that only grows, as when a guest comes once enough of
//! their friends do.
//!
//! Such a count has no single value between the bounds, yet what the rule concludes holds at both.
//! Those conclusions raise the count's lower bound, and may bring it up to the upper one.

use super::bounds::{self, Component};
use super::readings::{self, Reading};
use super::revision;
use crate::engine::halt::Run;
use crate::engine::state::Engine;

/// Raises the lower bounds of the undetermined aggregates by what follows from both their least and
/// their greatest values. Returns true if the alternating fixpoint has more to do.
///
/// The store must be at the lower bound, and is left there.
pub fn raise_lower_bounds(engine: &mut Engine, component: &mut Component) -> Run<bool> {
    let mut open = Vec::new();
    let mut lowers = Vec::new();
    let mut uppers = Vec::new();
    for (at, member) in component.members.iter().enumerate() {
        if let Some(upper @ Reading::Aggregate(..)) = &member.upper
            && !bounds::is_determined(&mut engine.words, &engine.world, member)
        {
            open.push(at);
            lowers.push(member.lower.clone());
            uppers.push(upper.clone());
        }
    }
    if open.is_empty() {
        return Ok(false);
    }

    let size = component.members.len();
    let at_upper_values = try_values(engine, component, &open, &uppers)?;
    let mut has_risen = true;
    while std::mem::take(&mut has_risen) {
        let at_lower_values = try_values(engine, component, &open, &lowers)?;
        for (lower, (one, other)) in
            lowers.iter_mut().zip(at_lower_values.iter().zip(&at_upper_values))
        {
            has_risen |= lower.extend_by_shared(one, other);
        }
    }

    let mut any = component.members.len() > size;
    for (at, (lower, upper)) in open.into_iter().zip(lowers.into_iter().zip(&uppers)) {
        let member = &mut component.members[at];
        let outcomes =
            readings::outcomes_between(&mut engine.words, &engine.world, member.id, &lower, upper);
        if outcomes.is_determined() {
            member.lower = lower;
            any = true;
        }
    }
    Ok(any)
}

/// Returns what the members at the `open` positions would read, if each were granted the value of
/// its given reading. The values are revoked again afterwards.
fn try_values(
    engine: &mut Engine,
    component: &mut Component,
    open: &[usize],
    readings: &[Reading],
) -> Run<Vec<Reading>> {
    let ids: Vec<_> = open.iter().map(|&at| component.members[at].id).collect();
    let mut tried = Vec::new();
    for (&id, reading) in ids.iter().zip(readings) {
        let rel = engine.world.standing.rel(id);
        let fact =
            readings::outcomes_between(&mut engine.words, &engine.world, id, reading, reading)
                .certain();
        tried.extend(
            fact.filter(|tuple| !engine.world.store.facts[rel].contains(tuple))
                .map(|tuple| (id, tuple)),
        );
    }
    revision::revise(engine, Vec::new(), &tried)?;
    bounds::dirty_members(engine, component)?;
    let found = ids.iter().map(|&id| readings::read_proviso(engine, id)).collect();

    let facts = &engine.world.store.facts;
    let standing = &engine.world.standing;
    let granted =
        tried.iter().filter_map(|(id, tuple)| facts.find(standing.rel(*id), tuple)).collect();
    revision::revise(engine, granted, &[])?;
    bounds::dirty_members(engine, component)?;
    found
}
