//! Facts that are true whenever they are looked up.

use super::Laws;
use super::profile::Profile;
use crate::engine::{Engine, Run};
use crate::store::{Law, Mask, RelId, SlotId, Store, Tuple, Val};
use crate::syntax::ast::Sign;

#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub law: Law,
    /// Which relative in the slot's profile has the declaration.
    pub relative: usize,
}

impl Store {
    /// A set that is closed cannot hold an ordinary name that it does not list.
    fn excludes(&self, set: Val, frame: Val) -> bool {
        !self.coreference.is_unknown(frame) && self.catalogue.closed_sets.get(&set).is_some_and(|set| !set.lists(frame))
    }
}

/// The goal with its frame at both places, if that is an instance of it.
fn reflexive(goal: &[Val]) -> Option<Tuple> {
    (goal[1] == goal[0] || goal[1].is_free()).then(|| Tuple::from_elem(goal[0], 2))
}

impl Profile {
    /// Why the slot cannot hold of this goal, whatever is told.
    pub fn rules_out(&self, store: &Store, goal: &[Val]) -> Option<(Tuple, Evidence)> {
        let ground = Mask::bound(goal) == Mask::all(goal.len());
        self.kin.iter().enumerate().find_map(|(relative, its)| {
            if let Some(tuple) = its.declared.irreflexive.then(|| reflexive(goal)).flatten() {
                return Some((tuple, Evidence { law: Law::Irreflexive, relative }));
            }
            let outside = its.closed.iter().zip(its.turn(goal)).any(|(closed, val)| {
                ground && closed.as_ref().is_some_and(|(_, set)| !set.lists(val) && !store.coreference.is_unknown(val))
            });
            outside.then(|| (goal.into(), Evidence { law: Law::Outside, relative }))
        })
    }
}

impl Laws {
    /// The instance of a goal that is evident; there is at most one. The goal's frame is bound.
    pub fn evident(&self, store: &Store, rel: RelId, goal: &[Val]) -> Option<(Tuple, Evidence)> {
        let by = |law| Evidence { law, relative: 0 };
        if rel.sign() == Sign::Positive {
            return (rel == RelId::SAME).then(|| reflexive(goal)).flatten().map(|tuple| (tuple, by(Law::Identity)));
        }
        let ordinary = |val: Val| !store.coreference.is_unknown(val);
        let law = match (rel.slot(), goal) {
            (slot, _) if !slot.is_built_in() => return self.profile(slot)?.rules_out(store, goal),
            (_, &[_, value]) if value.is_free() => return None,
            (SlotId::SAME, &[a, b]) if a != b && ordinary(a) && ordinary(b) => Law::DifferentNames,
            (SlotId::ISA, &[frame, set]) | (SlotId::MEMBER, &[set, frame]) if store.excludes(set, frame) => {
                Law::Unlisted
            }
            _ => return None,
        };
        Some((goal.into(), by(law)))
    }

    /// Whether a literal is stored or evident. Latent ones must have been realised.
    pub fn holds(&self, store: &Store, rel: RelId, tuple: &[Val]) -> bool {
        store.facts[rel].contains(tuple) || self.evident(store, rel, tuple).is_some()
    }
}

impl Engine {
    /// Stores those of the goals that a declaration has made evident, so that they wake the rules waiting on them.
    pub(in crate::engine) fn store_evident(&mut self, goals: &[(RelId, Tuple)]) -> Run {
        for (rel, goal) in goals {
            let laws = &self.world.laws;
            let Some((tuple, evidence)) = laws.evident(&self.world.store, *rel, goal) else { continue };
            // It goes in the slot that has the declaration; inverses carry it from there.
            let (slot, tuple) = match laws.profile(rel.slot()).map(|profile| &profile.kin[evidence.relative]) {
                Some(its) => (its.slot, its.turn(&tuple)),
                None => (rel.slot(), tuple),
            };
            self.derive(slot.negative(), &tuple, evidence.law, slot, &[])?;
        }
        Ok(())
    }
}
