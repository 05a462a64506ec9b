//! `single`, `distinct`, `total` and `one_to_one`: how many partners a thing on one side of a slot has.

use crate::engine::{Clash, Engine, Halt, Run};
use crate::store::{BuiltIn, ClosedSet, FactId, Mask, Profile, RelId, Relative, Side, SlotId, Store, Val};

/// How many members of a closed set are not denied.
pub(super) enum Open {
    /// Or none, and then this is any member: concluding it meets its denial.
    One(Val),
    Several,
    Empty,
}

/// Tries the two that were last found open, as a SAT solver watches two literals, and goes on from the second.
pub(super) fn open_member(set: &ClosedSet, hint: &mut [usize; 2], is_denied: impl Fn(Val) -> bool) -> Open {
    let members = set.members();
    let [watched, start] = hint.map(|at| if at < members.len() { at } else { 0 });
    let others = (start..members.len()).chain(0..start).filter(|&at| at != watched);
    let all = (watched < members.len()).then_some(watched).into_iter().chain(others);
    let mut open = all.filter(|&at| !is_denied(members[at]));
    match (open.next(), open.next()) {
        (Some(first), Some(second)) => {
            *hint = [first, second];
            Open::Several
        }
        (only, _) => only.map(|at| members[at]).or(members.last().copied()).map_or(Open::Empty, Open::One),
    }
}

impl Store {
    /// The facts that give a thing on one side a partner, with that partner.
    fn partners(&self, slot: SlotId, side: Side, subject: Val) -> impl Iterator<Item = (FactId, Val)> {
        let (rel, relation) = (slot.positive(), &self.facts[slot.positive()]);
        let index = relation.index_on(Mask::only(side.place()));
        let entries = index.into_iter().flat_map(move |index| relation.group(index, &[subject; 2]));
        let live = entries.filter(|entry| !relation.is_retired(entry.row));
        live.map(move |entry| (FactId { rel, row: entry.row }, entry.value))
    }

    /// The fact that denies a pair of this slot by giving one of the two another listed partner.
    fn rival(&self, its: &Relative, pair: &[Val]) -> Option<(FactId, Side)> {
        Side::BOTH.into_iter().find_map(|side| {
            let (range, denied) = (its.denies(side)?, pair[side.other().place()]);
            let mut partners = self.partners(its.slot, side, pair[side.place()]);
            let (fact, _) = partners.find(|&(_, partner)| partner != denied && range.lists(partner))?;
            range.lists(denied).then_some((fact, side))
        })
    }

    /// Whether a count alone shows that each thing on this side has a partner, or two that are not denied.
    fn leaves_all_a_choice(&self, profile: &Profile, side: Side) -> bool {
        let own = profile.own();
        let set_at = |its: &Relative, side: Side| Some(its.closed.get(side.place())?.as_ref()?.0);
        let narrows = |its: &Relative| {
            let differs =
                |side: Side| set_at(its, side.flipped(its.flipped)).is_some_and(|set| Some(set) != set_at(own, side));
            Side::BOTH.into_iter().any(differs)
        };
        // Each fact takes one partner away at most, and so does `irreflexive`.
        let pairs = profile.kin.iter().map(|its| self.facts[its.slot.positive()].live()).max().unwrap_or(0);
        let denied = pairs + self.facts[own.slot.negative()].live() + 1;
        !profile.kin.iter().any(narrows) && own.range(side).is_some_and(|range| range.members().len() >= denied + 2)
    }
}

fn by_side(side: Side, built_ins: [BuiltIn; 2]) -> BuiltIn {
    built_ins[side.place()]
}

impl Engine {
    fn deny(&mut self, side: Side, pair: &[Val], premises: &[FactId]) -> Run {
        let (built_in, slot) = (by_side(side, [BuiltIn::OtherValue, BuiltIn::OtherFrame]), premises[0].rel.slot());
        self.derive(slot.negative(), pair, built_in, slot, premises)
    }

    pub(super) fn keep_one_partner(&mut self, profile: &Profile, side: Side, fact: FactId, pair: [Val; 2]) -> Run {
        let (slot, subject, partner) = (fact.rel.slot(), pair[side.place()], pair[side.other().place()]);
        let rival = self.world.store.partners(slot, side, subject).find(|&(other, _)| other != fact);
        if let Some((other, earlier)) = rival {
            let built_in = by_side(side, [BuiltIn::Single, BuiltIn::Distinct]);
            self.derive(RelId::SAME, &[earlier, partner], built_in, slot, &[other, fact])?;
        }
        let Some(range) = profile.own().denies(side) else { return Ok(()) };
        let others = range.members().iter().copied().filter(|&member| member != partner);
        if self.world.store.coreference.is_unknown(partner) {
            for (differs, member) in self.values(RelId::NOT_SAME, partner) {
                if range.lists(member) {
                    self.deny(side, &side.pair(subject, member), &[fact, differs])?;
                }
            }
        } else if !range.lists(partner) {
            // It is outside the set, which is a contradiction already on the agenda.
        } else if profile.kin.iter().any(|its| self.world.program.flags(its.slot.negative()).read) {
            others.into_iter().try_for_each(|member| self.deny(side, &side.pair(subject, member), &[fact]))?;
        } else {
            // The denials stay latent, so nothing else will tell the `total` slots of them.
            for its in &profile.kin {
                let Some(theirs) = self.world.store.profiles.get(its.slot).cloned() else { continue };
                let side = side.flipped(its.flipped);
                self.find_last_partner(&theirs, side, subject)?;
                if its.declared.at_least_one[side.other().place()]
                    && !self.world.store.leaves_all_a_choice(&theirs, side.other())
                {
                    others.clone().try_for_each(|member| self.find_last_partner(&theirs, side.other(), member))?;
                }
            }
        }
        Ok(())
    }

    /// For a frame that has joined one of the slot's sets.
    pub(in crate::engine) fn find_last_partners(&mut self, slot: SlotId, frame: Val) -> Run {
        let Some(profile) = self.world.store.profiles.get(slot).cloned() else { return Ok(()) };
        Side::BOTH.into_iter().try_for_each(|side| self.find_last_partner(&profile, side, frame))
    }

    /// Concludes the last partner that is not denied, for a thing that must have one.
    pub(super) fn find_last_partner(&mut self, profile: &Profile, side: Side, subject: Val) -> Run {
        let (own, store) = (profile.own(), &self.world.store);
        let Some(range) = own.range(side).filter(|_| own.declared.at_least_one[side.place()]) else { return Ok(()) };
        self.work.meter.step(1)?;
        if store.partners(own.slot, side, subject).any(|(_, partner)| range.lists(partner)) {
            return Ok(());
        }
        let isa = match own.declared.set(side.place()).map(|domain| store.facts.find(RelId::ISA, &[subject, domain])) {
            Some(None) => return Ok(()),
            isa => isa.flatten(),
        };
        let is_plainly_denied = |store: &Store, pair: &[Val]| {
            store.facts[own.slot.negative()].contains(pair) || profile.rules_out(store, pair).is_some()
        };
        let has_rival = |pair: &[Val]| profile.kin.iter().any(|its| store.rival(its, &its.turn(pair)).is_some());
        let is_denied = |member| {
            let pair = side.pair(subject, member);
            has_rival(&pair) || is_plainly_denied(store, &pair)
        };
        let built_in = by_side(side, [BuiltIn::LastValue, BuiltIn::LastFrame]);
        // A domain of `_` has no members to go through, so only a denial about this frame brings it up.
        let is_brought_up = || {
            let mut pairs = range.members().iter().map(|&member| side.pair(subject, member));
            isa.is_some() || pairs.any(|pair| store.facts[own.slot.negative()].contains(&pair) || has_rival(&pair))
        };
        let last = match open_member(range, &mut self.world.built_ins.hint.0[side.place()], is_denied) {
            Open::Several => return Ok(()),
            _ if !is_brought_up() => return Ok(()),
            Open::Empty => return Halt::Contradiction(Clash::NoMember { built_in, slot: own.slot, isa }).stop(),
            Open::One(last) => last,
        };
        // The proof needs the denials, so they are stored now.
        let mut all_stored = true;
        for pair in range.members().iter().map(|&member| side.pair(subject, member)) {
            if !is_plainly_denied(&self.world.store, &pair) {
                self.materialise_denial(profile, &pair)?;
                all_stored &= pair[side.other().place()] == last || is_plainly_denied(&self.world.store, &pair);
            }
        }
        // One that an inverse has yet to carry across will bring us here again.
        if all_stored {
            self.derive(own.slot.positive(), &side.pair(subject, last), built_in, own.slot, isa.as_slice())?;
        }
        Ok(())
    }

    /// Stores a pair's latent denial in the slot that declares it; inverses carry it from there.
    pub(super) fn materialise_denial(&mut self, profile: &Profile, pair: &[Val]) -> Run {
        let rival = profile.kin.iter().find_map(|its| {
            let pair = its.turn(pair);
            self.world.store.rival(its, &pair).map(|(fact, side)| (fact, side, pair))
        });
        rival.map_or(Ok(()), |(fact, side, pair)| self.deny(side, &pair, &[fact]))
    }

    pub(super) fn materialise_denials(&mut self, rel: RelId, goal: &[Val]) -> Run {
        let Some(profile) = self.world.store.profiles.get(rel.slot()).cloned() else { return Ok(()) };
        if !goal[1].is_free() {
            return self.materialise_denial(&profile, goal);
        }
        for its in &profile.kin {
            // The goal's frame may have a partner, or be one that others cannot have.
            let side = Side::Frame.flipped(its.flipped);
            let mut values: Vec<_> = its.denies(side).map_or(Vec::new(), |range| range.members().into());
            if its.denies(side.other()).is_some_and(|range| range.lists(goal[0])) {
                let facts = &self.world.store.facts;
                values.extend(facts.live(its.slot.positive()).map(|fact| facts.tuple(fact)[side.other().place()]));
            }
            self.work.meter.step(values.len())?;
            values.into_iter().try_for_each(|value| self.materialise_denial(&profile, &[goal[0], value]))?;
        }
        Ok(())
    }
}
