//! Applies `single`, `distinct`, `total` and `one_to_one`.
//!
//! These facets say how many *partners* a *subject* has: the subject is a frame on one side of a
//! binary slot, and its partners are those that it is paired with on the other side.

use super::{inference, wide};
use crate::engine::halt::{Clash, Halt, Run};
use crate::engine::state::Engine;
use crate::store::{
    BuiltIn, ClosedSet, FactId, Mask, Profile, RelId, Relative, Side, SlotId, Store, Val,
};

/// How many members of a closed set are not denied.
enum Undenied {
    /// Only this member is left. If all are denied, this is any member, so that concluding it gives
    /// the contradiction.
    One(Val),
    Several,
    /// The set has no members at all.
    Empty,
}

/// Applies "at most one partner" to a new fact. Any earlier partner is the same as the new one, and
/// the other members of a closed range are denied.
pub fn keep_one_partner(
    engine: &mut Engine,
    profile: &Profile,
    side: Side,
    fact: FactId,
    pair: [Val; 2],
) -> Run {
    let slot = fact.rel.slot();
    let subject = pair[side.place()];
    let partner = pair[side.other().place()];
    let rival =
        partners_of(&engine.world.store, slot, side, subject).find(|&(other, _)| other != fact);
    if let Some((other, earlier)) = rival {
        let built_in = by_side(side, [BuiltIn::Single, BuiltIn::Distinct]);
        inference::derive(
            engine,
            RelId::SAME,
            &[earlier, partner],
            built_in,
            slot,
            &[other, fact],
        )?;
    }
    let Some(range) = profile.own().denies(side) else { return Ok(()) };
    let others = range.members().iter().copied().filter(|&member| member != partner);
    if engine.world.store.coreference.is_unknown(partner) {
        for (differs, member) in
            inference::facts_with_values(&engine.world.store, RelId::NOT_SAME, partner)
        {
            if range.lists(member) {
                deny(engine, side, &side.pair(subject, member), &[fact, differs])?;
            }
        }
    } else if !range.lists(partner) {
        // The partner is outside the closed set, and that contradiction is on the agenda already.
    } else if profile.kin.iter().any(|its| engine.world.program.flags(its.slot.negative()).read) {
        others
            .into_iter()
            .try_for_each(|member| deny(engine, side, &side.pair(subject, member), &[fact]))?;
    } else {
        // The denials stay lazy, so they will not prompt the `total` slots to look for a last
        // partner. That is done here.
        for its in &profile.kin {
            let Some(theirs) = engine.world.store.profiles.get(its.slot).cloned() else { continue };
            let side = side.flipped(its.flipped);
            find_last_partner(engine, &theirs, side, subject)?;
            if its.declared.at_least_one[side.other().place()]
                && !leaves_all_a_choice(&engine.world.store, &theirs, side.other())
            {
                others.clone().try_for_each(|member| {
                    find_last_partner(engine, &theirs, side.other(), member)
                })?;
            }
        }
    }
    Ok(())
}

/// Looks for the last partner, on either side, of a frame that has joined one of the slot's sets.
pub fn find_last_partners(engine: &mut Engine, slot: SlotId, frame: Val) -> Run {
    let Some(profile) = engine.world.store.profiles.get(slot).cloned() else { return Ok(()) };
    if profile.own().declared.is_wide() {
        return wide::find_last_values_of(engine, profile.own(), frame);
    }
    Side::BOTH.into_iter().try_for_each(|side| find_last_partner(engine, &profile, side, frame))
}

/// Looks for the last partner of each of the two frames of a pair.
pub fn find_last_partners_of_pair(engine: &mut Engine, profile: &Profile, pair: [Val; 2]) -> Run {
    Side::BOTH
        .into_iter()
        .try_for_each(|side| find_last_partner(engine, profile, side, pair[side.place()]))
}

/// Concludes which member of a closed set an unknown is, once all the others are denied. `isa` is
/// the fact that puts the unknown in the set.
pub fn find_last_member(engine: &mut Engine, isa: FactId, frame: Val, set: Val) -> Run {
    let store = &engine.world.store;
    let Some(closed) =
        store.catalogue.closed_sets.get(&set).filter(|_| store.coreference.is_unknown(frame))
    else {
        return Ok(());
    };
    let is_denied = |member| store.facts[RelId::NOT_SAME].contains(&[frame, member]);
    let built_in = BuiltIn::LastMember;
    let slot = SlotId::ISA;
    match undenied_members(closed, engine.world.built_ins.search_hint(Side::Frame), is_denied) {
        Undenied::Several => Ok(()),
        Undenied::One(last) => {
            inference::derive(engine, RelId::SAME, &[frame, last], built_in, slot, &[isa])
        }
        Undenied::Empty => {
            Halt::Contradiction(Clash::NoMember { built_in, slot, isa: Some(isa) }).stop()
        }
    }
}

/// Stores the lazy denial of a pair, if it has one. The denial goes in the slot that has the
/// declaration, and inverses carry it from there.
pub fn materialise_denial(engine: &mut Engine, profile: &Profile, pair: &[Val]) -> Run {
    let rival = profile.kin.iter().find_map(|its| {
        let pair = its.orient(pair);
        rival_of(&engine.world.store, its, &pair).map(|(fact, side)| (fact, side, pair))
    });
    rival.map_or(Ok(()), |(fact, side, pair)| deny(engine, side, &pair, &[fact]))
}

/// Returns the live facts that give a subject a partner, each with that partner.
fn partners_of(
    store: &Store,
    slot: SlotId,
    side: Side,
    subject: Val,
) -> impl Iterator<Item = (FactId, Val)> {
    let rel = slot.positive();
    let relation = &store.facts[slot.positive()];
    let index = relation.index_on(Mask::only(side.place()));
    let entries = index.into_iter().flat_map(move |index| relation.group(index, &[subject; 2]));
    let live = entries.filter(|entry| !relation.is_retired(entry.row));
    live.map(move |entry| (FactId { rel, row: entry.row }, entry.value))
}

/// Picks the inference for a side, from those for the frame's side and the value's.
fn by_side(side: Side, built_ins: [BuiltIn; 2]) -> BuiltIn {
    built_ins[side.place()]
}

/// Stores the denial of a pair. The first premise gives the subject another partner.
fn deny(engine: &mut Engine, side: Side, pair: &[Val], premises: &[FactId]) -> Run {
    let built_in = by_side(side, [BuiltIn::OtherValue, BuiltIn::OtherFrame]);
    let slot = premises[0].rel.slot();
    inference::derive(engine, slot.negative(), pair, built_in, slot, premises)
}

/// Concludes the last partner that is not denied, for a subject that must have one.
fn find_last_partner(engine: &mut Engine, profile: &Profile, side: Side, subject: Val) -> Run {
    let own = profile.own();
    let store = &engine.world.store;
    let Some(range) = own.range(side).filter(|_| own.declared.at_least_one[side.place()]) else {
        return Ok(());
    };
    engine.work.meter.step(1)?;
    if partners_of(store, own.slot, side, subject).any(|(_, partner)| range.lists(partner)) {
        return Ok(());
    }
    let isa = match own
        .declared
        .set(side.place())
        .map(|domain| store.facts.find(RelId::ISA, &[subject, domain]))
    {
        Some(None) => return Ok(()),
        isa => isa.flatten(),
    };
    let is_plainly_denied = |store: &Store, pair: &[Val]| {
        store.facts[own.slot.negative()].contains(pair) || profile.rules_out(store, pair).is_some()
    };
    let has_rival = |pair: &[Val]| {
        profile.kin.iter().any(|its| rival_of(store, its, &its.orient(pair)).is_some())
    };
    let is_denied = |member| {
        let pair = side.pair(subject, member);
        has_rival(&pair) || is_plainly_denied(store, &pair)
    };
    let built_in = by_side(side, [BuiltIn::LastValue, BuiltIn::LastFrame]);
    // A domain of `_` has no members to go through, so the inference applies only to a frame that
    // some denial is about.
    let is_brought_up = || {
        let mut pairs = range.members().iter().map(|&member| side.pair(subject, member));
        isa.is_some()
            || pairs
                .any(|pair| store.facts[own.slot.negative()].contains(&pair) || has_rival(&pair))
    };
    let last = match undenied_members(range, engine.world.built_ins.search_hint(side), is_denied) {
        Undenied::Several => return Ok(()),
        _ if !is_brought_up() => return Ok(()),
        Undenied::Empty => {
            return Halt::Contradiction(Clash::NoMember { built_in, slot: own.slot, isa }).stop();
        }
        Undenied::One(last) => last,
    };
    // The proof needs the denials, so they are stored now.
    let mut all_stored = true;
    for pair in range.members().iter().map(|&member| side.pair(subject, member)) {
        if !is_plainly_denied(&engine.world.store, &pair) {
            materialise_denial(engine, profile, &pair)?;
            all_stored &=
                pair[side.other().place()] == last || is_plainly_denied(&engine.world.store, &pair);
        }
    }
    // If an inverse has yet to carry a denial across, that denial will lead here again when it
    // arrives.
    if all_stored {
        inference::derive(
            engine,
            own.slot.positive(),
            &side.pair(subject, last),
            built_in,
            own.slot,
            isa.as_slice(),
        )?;
    }
    Ok(())
}

/// Returns the fact that denies a pair by giving one of the two another listed partner, with the
/// side of that one.
fn rival_of(store: &Store, its: &Relative, pair: &[Val]) -> Option<(FactId, Side)> {
    Side::BOTH.into_iter().find_map(|side| {
        let range = its.denies(side)?;
        let denied = pair[side.other().place()];
        let mut partners = partners_of(store, its.slot, side, pair[side.place()]);
        let (fact, _) = partners.find(|&(_, partner)| partner != denied && range.lists(partner))?;
        range.lists(denied).then_some((fact, side))
    })
}

/// Looks for two members that are not denied. It first tries the two that it found last time, as a
/// SAT solver watches two literals, and goes on from the second.
fn undenied_members(
    set: &ClosedSet,
    hint: &mut [usize; 2],
    is_denied: impl Fn(Val) -> bool,
) -> Undenied {
    let members = set.members();
    let [watched, start] = hint.map(|at| if at < members.len() { at } else { 0 });
    let others = (start..members.len()).chain(0..start).filter(|&at| at != watched);
    let all = (watched < members.len()).then_some(watched).into_iter().chain(others);
    let mut open = all.filter(|&at| !is_denied(members[at]));
    match (open.next(), open.next()) {
        (Some(first), Some(second)) => {
            *hint = [first, second];
            Undenied::Several
        }
        (only, _) => only
            .map(|at| members[at])
            .or(members.last().copied())
            .map_or(Undenied::Empty, Undenied::One),
    }
}

/// Whether counting alone shows that each subject on this side has a partner, or two possible ones
/// that are not denied.
fn leaves_all_a_choice(store: &Store, profile: &Profile, side: Side) -> bool {
    let own = profile.own();
    let set_at = |its: &Relative, side: Side| Some(its.closed.get(side.place())?.as_ref()?.0);
    let narrows = |its: &Relative| {
        let differs = |side: Side| {
            set_at(its, side.flipped(its.flipped)).is_some_and(|set| Some(set) != set_at(own, side))
        };
        Side::BOTH.into_iter().any(differs)
    };
    // Each fact rules out at most one partner of a subject, and so does `irreflexive`.
    let pairs =
        profile.kin.iter().map(|its| store.facts[its.slot.positive()].live()).max().unwrap_or(0);
    let denied = pairs + store.facts[own.slot.negative()].live() + 1;
    !profile.kin.iter().any(narrows)
        && own.range(side).is_some_and(|range| range.members().len() >= denied + 2)
}
