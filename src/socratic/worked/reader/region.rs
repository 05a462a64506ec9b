//! Finds the slots that bear on the puzzle, and those of them that the engine is asked for.

use rustc_hash::FxHashSet;

use super::Reader;
use crate::compile::{Formula, Rule, Step};
use crate::decide::{atoms_of_rule, is_first_order};
use crate::engine::Engine;
use crate::socratic::clues::{Clue, ClueId, Content};
use crate::socratic::puzzle::PuzzleSlot;
use crate::store::{Hidden, SlotId};

pub fn slots_of(rule: &Rule) -> impl Iterator<Item = SlotId> {
    atoms_of_rule(rule).map(|atom| atom.rel.slot()).filter(|it| !it.is_built_in())
}

/// Returns a slot, with all those that a rule of any kind may conclude it from.
fn sources(engine: &Engine, slot: SlotId) -> FxHashSet<SlotId> {
    let world = engine.world();
    let mut met = FxHashSet::default();
    let mut next = vec![slot];
    while let Some(slot) = next.pop() {
        if !met.insert(slot) {
            continue;
        }
        next.extend(world.store.catalogue.kin(slot));
        next.extend(world.store.profiles.slots_implying(slot));
        next.extend(match engine.words.hidden(slot) {
            Some(Hidden::Absent(of) | Hidden::Prefers(of) | Hidden::Candidate(of)) => {
                Some(of.slot())
            }
            Some(Hidden::Fold { each, .. }) => Some(*each),
            _ => None,
        });
        let rules = world.program.rules().map(|(_, rule)| rule);
        let own = rules.filter(|rule| rule.conclusions.iter().any(|it| it.rel.slot() == slot));
        let read = own.flat_map(|rule| rule.steps.iter().filter_map(Step::atom));
        next.extend(read.map(|atom| atom.rel.slot()));
    }
    met
}

impl Reader<'_> {
    /// Returns the slots that the clues and rules connect with the puzzle, and notes those that
    /// must be looked up.
    pub(super) fn region(
        &mut self,
        puzzle: &[PuzzleSlot],
        chosen: &[(ClueId, &Clue)],
    ) -> Vec<SlotId> {
        let engine = &*self.engine;
        let world = engine.world();
        let mut region: Vec<_> = puzzle.iter().map(|it| it.slot).collect();
        for (_, clue) in chosen {
            let Content::Formula(number) = clue.content else { continue };
            world.clues.get(number).formula.walk(&mut |part| {
                region.extend(if let Formula::Atom(slot, _) = part { Some(*slot) } else { None })
            });
        }
        let mut decided = region.clone();
        decided.retain(|&it| !engine.is_settled_slot(it));
        // An unknown connects the facts about it, whatever their slots.
        let store = &world.store;
        let has_unknown = |slot: &SlotId| {
            let relations = [slot.positive(), slot.negative()].map(|rel| &store.facts[rel]);
            let mut values =
                relations.iter().flat_map(|it| it.rows().flat_map(|row| it.tuple(row)));
            values.any(|&val| store.coreference.is_unknown(val))
        };
        region.extend(
            engine.words.slots().filter(|_| store.coreference.has_unknowns()).filter(has_unknown),
        );
        self.looked_up.extend([SlotId::ISA, SlotId::SUBSET, SlotId::DISJOINT]);
        let mut met = FxHashSet::default();
        while let Some(slot) = region.pop() {
            if slot.is_built_in() || engine.words.hidden(slot).is_some() || !met.insert(slot) {
                continue;
            }
            region.extend(world.store.catalogue.kin(slot));
            region.extend(world.store.catalogue.slots.get(&slot).iter().flat_map(|it| &it.implies));
            let is_settled = engine.is_settled_slot(slot);
            self.looked_up.extend(is_settled.then_some(slot));
            self.is_partial |= !is_settled && world.store.profiles.is_complete(slot);
            region.extend(world.store.profiles.slots_implying(slot).iter().filter(|_| !is_settled));
            for (_, rule) in world.program.rules().filter(|_| !is_settled) {
                let concludes = rule.conclusions.iter().any(|it| it.rel.slot() == slot);
                if is_first_order(engine, rule) && slots_of(rule).any(|it| it == slot) {
                    region.extend(slots_of(rule));
                } else if concludes {
                    self.looked_up.extend(world.store.catalogue.kin(slot));
                }
            }
        }
        // An answer that depends on an open cell may change as the steps decide that cell.
        let is_stable =
            |&slot: &SlotId| sources(engine, slot).iter().all(|it| !decided.contains(it));
        let (stable, unstable): (FxHashSet<_>, _) =
            self.looked_up.iter().copied().partition(is_stable);
        self.has_rules_left_out = !unstable.is_empty();
        self.is_partial |= self.has_rules_left_out;
        self.looked_up = stable;
        super::sorted(met.into_iter().collect())
    }
}
