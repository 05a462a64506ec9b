//! When a fact is withdrawn, has the laws look again at whatever else could give it.
//!
//! The world was closed under the laws, so all that they find again was there before.

use super::Pass;
use crate::engine::{Engine, Run};
use crate::store::{BuiltIn, FactId, Mask, RelId, Side, SlotId, Tuple, Val};
use crate::syntax::ast::Sign;

impl Engine {
    fn recall(&mut self, rel: RelId, tuple: &[Val]) {
        self.work.built_ins.extend(self.world.store.facts.find(rel, tuple).map(|fact| (fact, Pass::Again)));
    }

    /// Each fact of a relation that has this frame at one place, or with `just_one` only the first.
    fn recall_with(&mut self, rel: RelId, place: usize, frame: Val, just_one: bool) {
        let facts = &mut self.world.store.facts;
        let (index, relation) = (facts.index_on(rel, Mask::only(place)), &facts[rel]);
        let rows = relation
            .group(index, &Tuple::from_elem(frame, relation.width()))
            .filter(|entry| relation.is_live(entry.row));
        let rows = rows.take(if just_one { 1 } else { usize::MAX });
        self.work.built_ins.extend(rows.map(|entry| (FactId { rel, row: entry.row }, Pass::Again)));
    }

    /// Looks for a way to `end` through some other value of the frame.
    fn rechain(&mut self, rel: RelId, then: RelId, built_in: BuiltIn, frame: Val, end: Val) -> Run {
        let (facts, values) = (&self.world.store.facts, self.values(rel, frame));
        self.work.meter.step(values.len())?;
        let way = values.into_iter().find_map(|(first, middle)| Some([first, facts.find(then, &[middle, end])?]));
        way.map_or(Ok(()), |premises| self.derive(rel, &[frame, end], built_in, then.slot(), &premises))
    }

    pub(in crate::engine) fn rederive_by_built_ins(&mut self, deleted: FactId) -> Run {
        for twin in self.world.store.coreference.twins(deleted).to_vec() {
            if self.world.store.facts[twin.rel].is_retired(twin.row) {
                self.rewrite(twin)?;
            }
        }
        let (rel, slot, store) = (deleted.rel, deleted.rel.slot(), &self.world.store);
        let tuple = store.coreference.roots(store.facts.tuple(deleted));
        if self.world.program.flags(rel).clued {
            self.mark_clues_dirty(rel, &tuple);
        }
        let &[frame, value] = &tuple[..] else { return Ok(()) };
        for source in
            self.world.store.profiles.slots_implying(slot).to_vec().into_iter().filter(|_| rel.sign() == Sign::Positive)
        {
            self.recall(source.positive(), &tuple);
        }
        if let Some(mirror) = rel.mirror() {
            self.recall(mirror, &[value, frame]);
        }
        match rel {
            RelId::ISA => self.recall_isa(frame, value),
            RelId::SUBSET => self.rechain(rel, rel, BuiltIn::Climb, frame, value),
            _ if slot == SlotId::SAME || slot == SlotId::DISJOINT => {
                self.recall(rel, &[value, frame]);
                let mentions = tuple
                    .iter()
                    .filter(|_| rel == RelId::SAME)
                    .flat_map(|&it| self.world.store.coreference.mentions(it));
                self.work.built_ins.extend(mentions.map(|&fact| (fact, Pass::Again)));
                Ok(())
            }
            _ if rel == SlotId::ISA.negative() => {
                self.recall_with(RelId::ISA, 0, frame, false);
                Ok(())
            }
            _ => self.recall_facets(rel, frame, value),
        }
    }

    fn recall_isa(&mut self, frame: Val, set: Val) -> Run {
        let catalogue = &self.world.store.catalogue;
        if catalogue.closed_sets.get(&set).is_some_and(|closed| closed.lists(frame)) {
            return self.list_member(frame, set);
        }
        let typed = self
            .world
            .store
            .profiles
            .slots_typed_by(set)
            .iter()
            .filter_map(|slot| Some((*slot, catalogue.slots.get(slot)?.clone())));
        for (slot, declared) in typed.collect::<Vec<_>>() {
            for (place, _) in declared.sets.iter().flatten().enumerate().filter(|&(_, &its_set)| its_set == Some(set)) {
                self.recall_with(slot.positive(), place, frame, true);
            }
        }
        self.rechain(RelId::ISA, RelId::SUBSET, BuiltIn::Climb, frame, set)
    }

    fn recall_facets(&mut self, rel: RelId, frame: Val, value: Val) -> Run {
        let (slot, pair) = (rel.slot(), [frame, value]);
        let Some(profile) = self.world.store.profiles.get(slot).cloned() else { return Ok(()) };
        let declared = &profile.own().declared;
        declared.inverses.iter().for_each(|inverse| self.recall(inverse.signed(rel.sign()), &[value, frame]));
        if rel.sign() == Sign::Positive {
            if declared.transitive {
                self.rechain(rel, rel, BuiltIn::Transitive, frame, value)?;
            }
            return Side::BOTH
                .into_iter()
                .try_for_each(|side| self.find_last_partner(&profile, side, pair[side.place()]));
        }
        if declared.asymmetric {
            self.recall(slot.positive(), &[value, frame]);
        }
        for side in Side::BOTH.into_iter().filter(|&side| profile.own().denies(side).is_some()) {
            if self.world.store.coreference.has_unknowns() {
                self.recall_with(slot.positive(), side.place(), pair[side.place()], false);
            }
        }
        self.materialise_denial(&profile, &pair)?;
        // It may have been a premise of the last partner, and be evident still.
        Side::BOTH.into_iter().try_for_each(|side| self.find_last_partner(&profile, side, pair[side.place()]))
    }
}
