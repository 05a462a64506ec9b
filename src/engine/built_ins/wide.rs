//! Applies `single` and `total` to a *wide* slot, which has three or more arguments.
//!
//! The last argument is the value, and the others together are its *key*. The inferences are those
//! that `partners` draws for a binary slot, with the key in place of the frame.

use super::inference;
use crate::compile::matches;
use crate::engine::halt::{Clash, Halt, Run};
use crate::engine::state::Engine;
use crate::sorting::Sort;
use crate::store::{BuiltIn, FactId, Mask, RelId, Relative, Side, Store, Tuple, Val};
use crate::syntax::ast::Sign;

/// Builds the index by which the values of a key are found, if a facet needs it.
pub fn build_index(store: &mut Store, own: &Relative) {
    if own.declared.at_most_one[0] || own.declared.at_least_one[0] {
        let key = Mask::all(own.declared.partner_place(Side::Frame));
        store.facts.index_on(own.slot.positive(), key);
    }
}

/// Draws what the facets conclude from a fact of either sign.
pub fn infer(engine: &mut Engine, own: &Relative, fact: FactId, tuple: &[Val]) -> Run {
    let (key, value) = split(tuple);
    if fact.rel.sign() == Sign::Negative {
        return find_last_value(engine, own, key);
    }
    if !own.declared.at_most_one[0] {
        return Ok(());
    }
    let rival = values_of(&engine.world.store, own, key).find(|&(other, _)| other != fact);
    if let Some((other, earlier)) = rival {
        let pair = [earlier, value];
        inference::derive(engine, RelId::SAME, &pair, BuiltIn::Single, own.slot, &[other, fact])?;
    }
    // As on a binary slot, the denials by an ordinary value stay lazy until something reads them.
    if engine.world.store.coreference.is_unknown(value)
        || engine.world.program.flags(own.slot.negative()).read
    {
        deny_others(engine, own, fact, None)?;
    }
    Ok(())
}

/// Stores the lazy denials that match a goal.
pub fn materialise_denials(engine: &mut Engine, own: &Relative, goal: &[Val]) -> Run {
    if own.denies(Side::Frame).is_none() {
        return Ok(());
    }
    let (key, value) = split(goal);
    let only = Some(value).filter(|value| !value.is_free());
    let rel = own.slot.positive();
    let facts = &mut engine.world.store.facts;
    let index = facts.index_on(rel, Mask::bound(key));
    let relation = &facts[rel];
    let rows = relation.group(index, goal).map(|entry| entry.row);
    let valued: Vec<_> =
        rows.filter(|&row| relation.is_live(row) && matches(key, relation.tuple(row))).collect();
    valued.into_iter().try_for_each(|row| deny_others(engine, own, FactId { rel, row }, only))
}

/// Derives a withdrawn fact again, if the facets of a wide slot still give it.
pub fn rederive(engine: &mut Engine, rel: RelId, tuple: &[Val]) -> Run {
    let profile = engine.world.store.profiles.get(rel.slot());
    let Some(profile) = profile.filter(|it| it.own().declared.is_wide()).cloned() else {
        return Ok(());
    };
    if rel.sign() == Sign::Negative {
        materialise_denials(engine, profile.own(), tuple)?;
    }
    find_last_value(engine, profile.own(), split(tuple).0)
}

/// Looks for the last value of each key that has this frame, which has joined one of the slot's
/// sets.
pub fn find_last_values_of(engine: &mut Engine, own: &Relative, frame: Val) -> Run {
    let Some(range) = own.range(Side::Frame).filter(|_| own.declared.at_least_one[0]) else {
        return Ok(());
    };
    for place in own.declared.subject_places(Side::Frame) {
        let is_member = |set| engine.world.store.facts[RelId::ISA].contains(&[frame, set]);
        if !own.declared.set(place).is_some_and(is_member) {
            continue;
        }
        // With fewer than two members, the range leaves no choice even if nothing is denied.
        if range.members().len() < 2 {
            find_for_all_keys(engine, own, &mut Tuple::new(), (place, frame))?;
        }
        for key in denied_keys(&mut engine.world.store, own, place, frame) {
            find_last_value(engine, own, &key)?;
        }
    }
    Ok(())
}

/// Looks for the last value of each key of the domain that starts with `start`, and has the
/// `fixed` frame at its place.
fn find_for_all_keys(
    engine: &mut Engine,
    own: &Relative,
    start: &mut Tuple,
    fixed: (usize, Val),
) -> Run {
    let place = start.len();
    if place == own.declared.partner_place(Side::Frame) {
        return find_last_value(engine, own, start);
    }
    let frames = match own.declared.set(place) {
        _ if place == fixed.0 => vec![fixed.1],
        Some(set) => {
            let members = engine.world.store.facts[RelId::MEMBER].values(set);
            members.map(|entry| entry.value).collect()
        }
        None => Vec::new(),
    };
    engine.work.meter.step(1 + frames.len())?;
    for frame in frames {
        start.push(frame);
        find_for_all_keys(engine, own, start, fixed)?;
        start.pop();
    }
    Ok(())
}

/// Returns the keys that have this frame at a place, and of which some value is denied.
fn denied_keys(store: &mut Store, own: &Relative, place: usize, frame: Val) -> Vec<Tuple> {
    let rel = own.slot.negative();
    if store.facts[rel].is_empty() {
        return Vec::new();
    }
    let index = store.facts.index_on(rel, Mask::only(place));
    let relation = &store.facts[rel];
    let denials = relation.group(index, &Tuple::from_elem(frame, relation.width()));
    let live = denials.filter(|entry| relation.is_live(entry.row));
    let mut keys: Vec<Tuple> =
        live.map(|entry| split(relation.tuple(entry.row)).0.into()).collect();
    keys.arrange();
    keys.dedup();
    keys
}

/// Concludes the last value that is not denied, for a key that must have one.
fn find_last_value(engine: &mut Engine, own: &Relative, key: &[Val]) -> Run {
    let Some(range) = own.range(Side::Frame).filter(|_| own.declared.at_least_one[0]) else {
        return Ok(());
    };
    engine.work.meter.step(1)?;
    let store = &engine.world.store;
    if values_of(store, own, key).any(|(_, value)| range.lists(value)) {
        return Ok(());
    }
    let memberships = key.iter().enumerate().filter_map(|(place, &frame)| {
        Some(store.facts.find(RelId::ISA, &[frame, own.declared.set(place)?]))
    });
    let Some(memberships) = memberships.collect::<Option<Vec<_>>>() else { return Ok(()) };
    let is_denied = |member| store.facts[own.slot.negative()].contains(&joined(key, member));
    let mut open = range.members().iter().copied().filter(|&member| !is_denied(member));
    let (only, None) = (open.next(), open.next()) else { return Ok(()) };
    // A domain of `_` has no members to go through, so the inference applies only to a key that
    // some denial is about.
    if memberships.len() < key.len() && !range.members().iter().any(|&member| is_denied(member)) {
        return Ok(());
    }
    let built_in = BuiltIn::LastValue;
    // If all are denied, concluding any of them gives the contradiction.
    let Some(last) = only.or(range.members().last().copied()) else {
        let isa = memberships.first().copied();
        return Halt::Contradiction(Clash::NoMember { built_in, slot: own.slot, isa }).stop();
    };
    inference::derive(engine, own.slot.positive(), &joined(key, last), built_in, own.slot, &[])
}

/// Stores the denials of the other members of a closed range that follow from a value, or `only`
/// the denial of one member.
fn deny_others(engine: &mut Engine, own: &Relative, fact: FactId, only: Option<Val>) -> Run {
    let Some(range) = own.denies(Side::Frame) else { return Ok(()) };
    let tuple = Tuple::from_slice(engine.world.store.facts.tuple(fact));
    let (key, value) = split(&tuple);
    let members = match only {
        Some(member) if !range.lists(member) => &[],
        Some(_) => only.as_slice(),
        None => range.members(),
    };
    let is_unknown = engine.world.store.coreference.is_unknown(value);
    engine.work.meter.step(members.len())?;
    for &member in members.iter().filter(|&&member| member != value) {
        let differs = match engine.world.store.facts.find(RelId::NOT_SAME, &[value, member]) {
            Some(differs) if is_unknown => Some(differs),
            _ if range.lists(value) => None,
            _ => continue,
        };
        let premises: smallvec::SmallVec<[_; 2]> = [fact].into_iter().chain(differs).collect();
        let (rel, denied) = (own.slot.negative(), joined(key, member));
        inference::derive(engine, rel, &denied, BuiltIn::OtherValue, own.slot, &premises)?;
    }
    Ok(())
}

/// Returns the live facts that give a key a value, each with that value.
fn values_of(store: &Store, own: &Relative, key: &[Val]) -> impl Iterator<Item = (FactId, Val)> {
    let rel = own.slot.positive();
    let relation = &store.facts[rel];
    let index = relation.index_on(Mask::all(key.len()));
    let goal = joined(key, Val::free(key.len()));
    let entries = index.into_iter().flat_map(move |index| relation.group(index, &goal));
    entries.filter(|entry| relation.is_live(entry.row)).filter_map(move |entry| {
        let (its_key, value) = split(relation.tuple(entry.row));
        (its_key == key).then_some((FactId { rel, row: entry.row }, value))
    })
}

fn split(tuple: &[Val]) -> (&[Val], Val) {
    (&tuple[..tuple.len() - 1], tuple[tuple.len() - 1])
}

fn joined(key: &[Val], value: Val) -> Tuple {
    key.iter().copied().chain([value]).collect()
}
