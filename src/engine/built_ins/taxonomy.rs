//! `isa`, `member`, `subset` and `disjoint`.
//!
//! What is inherited is stored only for *watched* sets: those that a rule, a partition or a declaration
//! names. A question about any other set climbs the taxonomy when it is asked.

use rustc_hash::FxHashSet;

use super::Pass;
use crate::engine::{Engine, Run};
use crate::store::{BuiltIn, FactId, Mask, RelId, SlotId, Support, Val};
use crate::syntax::ast::Sign;

/// A question about one set stores that the frame is in this many others, at most, and their supersets.
const NEAR: usize = if cfg!(test) { 1 } else { 4 };

impl Engine {
    pub fn is_watched(&self, set: Val) -> bool {
        let watched = &self.world.built_ins.watched;
        watched.last(None).is_some() || watched.last(Some(set)).is_some()
    }

    /// `None` is every set.
    pub(in crate::engine) fn watch(&mut self, set: Option<Val>) {
        if self.world.built_ins.watched.last(None).is_some() || !self.world.built_ins.watched.push_new(set, ()) {
            return;
        }
        let Some(set) = set else { return self.review(RelId::SUBSET, Pass::Again) };
        let facts = &mut self.world.store.facts;
        let by_superset = facts.index_on(RelId::SUBSET, Mask::only(1));
        let below = facts[RelId::SUBSET].group(by_superset, &[Val::free(0), set]);
        self.work.built_ins.extend(below.map(|entry| (FactId { rel: RelId::SUBSET, row: entry.row }, Pass::Again)));
    }

    pub(super) fn pass_on_watch(&mut self, loser: Val, winner: Val) {
        if self.is_watched(loser) {
            self.watch(Some(winner));
        }
    }

    /// The `isa` facts of a set's stored members. One that only `member` has yet will meet the laws by itself.
    pub(in crate::engine) fn members(&self, set: Val) -> Vec<(FactId, Val)> {
        let facts = &self.world.store.facts;
        let isa = |member| Some((facts.find(RelId::ISA, &[member, set])?, member));
        facts[RelId::MEMBER].values(set).filter_map(|entry| isa(entry.value)).collect()
    }

    pub(super) fn infer_from_taxonomy(&mut self, fact: FactId, frame: Val, value: Val, pass: Pass) -> Run {
        let (slot, sign) = (fact.rel.slot(), fact.rel.sign());
        let mirrored = self.world.store.facts.support(fact) == Support::MIRRORED;
        match slot {
            SlotId::ISA | SlotId::MEMBER if !mirrored => {
                let other = if slot == SlotId::ISA { SlotId::MEMBER } else { SlotId::ISA };
                self.derive(other.signed(sign), &[value, frame], BuiltIn::Member, slot, &[])?;
            }
            SlotId::DISJOINT => self.derive(fact.rel, &[value, frame], BuiltIn::Symmetric, slot, &[fact])?,
            _ => {}
        }
        match (slot, sign) {
            (SlotId::ISA, Sign::Positive) => self.infer_from_isa(fact, frame, value)?,
            (SlotId::SUBSET, Sign::Positive) => self.infer_from_subset(fact, frame, value, pass)?,
            // The opposite must be stored to be met.
            (SlotId::ISA | SlotId::SUBSET, Sign::Negative) => self.watch(Some(value)),
            (SlotId::DISJOINT, Sign::Positive) => {
                self.watch(Some(frame));
                for (isa, member) in self.members(frame) {
                    self.derive(SlotId::ISA.negative(), &[member, value], BuiltIn::Disjoint, slot, &[isa, fact])?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn infer_from_isa(&mut self, fact: FactId, frame: Val, set: Val) -> Run {
        if self.world.store.facts.support(fact) != Support::LISTED {
            self.deny_if_virtual(fact, &[frame, set])?;
            self.find_last_member(fact, frame, set)?;
        }
        self.climb_to_watched(fact, frame, set)?;
        for (disjoint, other) in self.values(RelId::DISJOINT, set) {
            self.derive(
                SlotId::ISA.negative(),
                &[frame, other],
                BuiltIn::Disjoint,
                SlotId::DISJOINT,
                &[fact, disjoint],
            )?;
        }
        for slot in self.world.store.profiles.slots_typed_by(set).to_vec() {
            self.find_last_partners(slot, frame)?;
        }
        for &template in self.world.templates.over(set) {
            self.work.beliefs.recruits.push((template, frame));
            self.work.beliefs.busy = true;
        }
        if self.world.store.catalogue.partitions.names_set(set) {
            self.world.store.requeue_frame(frame);
            self.work.goals.doubt();
        }
        Ok(())
    }

    fn climb_to_watched(&mut self, fact: FactId, frame: Val, set: Val) -> Run {
        for (subset, superset) in self.values(RelId::SUBSET, set) {
            if self.is_watched(superset) {
                self.derive(fact.rel, &[frame, superset], BuiltIn::Climb, SlotId::SUBSET, &[fact, subset])?;
            }
        }
        Ok(())
    }

    fn infer_from_subset(&mut self, fact: FactId, set: Val, superset: Val, pass: Pass) -> Run {
        if self.link(fact, superset, BuiltIn::Climb, pass) {
            self.climb_to_watched(fact, set, superset)?;
        }
        if self.is_watched(superset) {
            for (lower, frame) in self.links_to(RelId::SUBSET, set).into_iter().chain(self.members(set)) {
                self.derive(lower.rel, &[frame, superset], BuiltIn::Climb, SlotId::SUBSET, &[lower, fact])?;
            }
        }
        Ok(())
    }

    pub(super) fn materialise_taxonomy(&mut self, rel: RelId, goal: &[Val]) -> Run {
        match (rel, goal[0], goal[1]) {
            _ if self.world.store.facts[RelId::SUBSET].is_empty() => Ok(()),
            (RelId::MEMBER, set, frame) if frame.is_free() => {
                self.watch(Some(set));
                Ok(())
            }
            (RelId::MEMBER, set, frame) => self.climb(RelId::ISA, frame, set),
            (_, frame, set) => self.climb(rel, frame, set),
        }
    }

    /// Stores what a frame inherits, until `target` is among it.
    fn climb(&mut self, rel: RelId, frame: Val, target: Val) -> Run {
        if !target.is_free() && (self.is_watched(target) || self.world.store.facts[rel].contains(&[frame, target])) {
            return Ok(());
        }
        let mut reached = self.values(rel, frame);
        let mut met: FxHashSet<_> = reached.iter().map(|&(_, set)| set).collect();
        let mut next = 0;
        while let Some(&(lower, set)) = reached.get(next).filter(|_| !met.contains(&target)) {
            if next == NEAR && !target.is_free() {
                return self.climb_far(frame, target, reached.split_off(next), met);
            }
            next += 1;
            let above = self.values(RelId::SUBSET, set);
            self.work.meter.step(above.len())?;
            for (subset, superset) in above.into_iter().filter(|&(_, superset)| met.insert(superset)) {
                self.derive(rel, &[frame, superset], BuiltIn::Climb, SlotId::SUBSET, &[lower, subset])?;
                reached.extend(self.world.store.facts.find(rel, &[frame, superset]).map(|fact| (fact, superset)));
            }
        }
        Ok(())
    }

    /// Goes on from the sets that `starts` put the frame in. It stores that the sets on the way are within
    /// `target`, which serves every frame below them, and not that this frame is in each.
    fn climb_far(&mut self, frame: Val, target: Val, starts: Vec<(FactId, Val)>, mut met: FxHashSet<Val>) -> Run {
        // Each set with the fact that led to it, and the position of the set before.
        let mut way: Vec<_> = starts.into_iter().map(|(fact, set)| (set, fact, None)).collect();
        let mut at = 0;
        let mut upper = loop {
            let (Some(&(set, ..)), facts) = (way.get(at), &self.world.store.facts) else { return Ok(()) };
            if let Some(upper) = facts.find(RelId::SUBSET, &[set, target]) {
                break upper;
            }
            let above = self.values(RelId::SUBSET, set);
            self.work.meter.step(above.len())?;
            way.extend(above.into_iter().filter(|&(_, set)| met.insert(set)).map(|(fact, set)| (set, fact, Some(at))));
            at += 1;
        };
        loop {
            let (_, lower, before) = way[at];
            let pair = [before.map_or(frame, |before| way[before].0), target];
            self.derive(lower.rel, &pair, BuiltIn::Climb, SlotId::SUBSET, &[lower, upper])?;
            let Some(next) = before.zip(self.world.store.facts.find(lower.rel, &pair)) else { return Ok(()) };
            (at, upper) = next;
        }
    }

    pub(in crate::engine) fn list_member(&mut self, member: Val, set: Val) -> Run {
        self.derive(RelId::ISA, &[member, set], BuiltIn::Listed, SlotId::ISA, &[])
    }
}
