//! Finds the slots whose facts may depend on a reply. The search need not look at any other.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::find_candidates;
use crate::engine::Engine;
use crate::store::{Hidden, SlotId};

/// Returns the `askable` slots, and all that rules and declarations lead to from them.
pub fn reached_slots(engine: &Engine) -> FxHashSet<SlotId> {
    let (words, world) = (&engine.words, engine.world());
    // A clue or a merge can carry a fact to any slot.
    if world.clues.in_force().next().is_some() || world.store.coreference.has_unknowns() {
        return words.all_slots().collect();
    }
    let mut edges = vec![(SlotId::ISA, SlotId::MEMBER), (SlotId::MEMBER, SlotId::ISA)];
    edges.extend([SlotId::SUBSET, SlotId::DISJOINT].map(|slot| (slot, SlotId::ISA)));
    let mut left = Vec::new();
    for (_, rule) in world.program.rules() {
        for read in rule.steps.iter().filter_map(|step| step.reads()) {
            edges.extend(rule.conclusions.iter().map(|head| (read.slot(), head.rel.slot())));
        }
    }
    for slot in words.all_slots() {
        match words.hidden(slot) {
            Some(Hidden::Absent(of)) => edges.push((of.slot(), slot)),
            Some(Hidden::Fold { each, .. }) => edges.push((*each, slot)),
            Some(Hidden::Request { made, .. }) => edges.push((slot, *made)),
            Some(&Hidden::Prefers(of)) => {
                let rivals = [of, of.opposite()].map(|rel| find_candidates(words, rel));
                edges.extend(rivals.into_iter().flatten().chain([of]).map(|it| (it.slot(), slot)));
            }
            _ => {}
        }
        let Some(declared) = world.store.catalogue.slots.get(&slot) else { continue };
        left.extend(declared.askable.then_some(slot));
        edges.extend(declared.inverses.iter().chain(&declared.implies).map(|&to| (slot, to)));
        let is_typed = declared.sets.iter().flatten().any(Option::is_some);
        edges.extend(is_typed.then_some((slot, SlotId::ISA)));
    }
    let mut next = FxHashMap::<_, Vec<_>>::default();
    edges.into_iter().for_each(|(from, to)| next.entry(from).or_default().push(to));
    let mut reached = FxHashSet::default();
    while let Some(slot) = left.pop() {
        reached.insert(slot);
        left.extend(next.remove(&slot).into_iter().flatten());
    }
    reached
}
