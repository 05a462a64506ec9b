//! Virtual facts: those that are true whenever they are looked up, without being stored.
//!
//! They are `same(x, x)`, `not same` of two ordinary names, the denials that `irreflexive` gives,
//! and the denials for frames outside a closed set. There are too many of them to store.

use super::Store;
use super::built_in::BuiltIn;
use super::catalogue::ClosedSet;
use super::ids::{Mask, RelId, SlotId, Tuple, Val};
use super::profile::Profile;
use crate::syntax::ast::Sign;

/// Why a virtual fact holds, for its proof.
#[derive(Clone, Copy, Debug)]
pub struct VirtualBasis {
    pub built_in: BuiltIn,
    /// The position in the slot's profile of the entry that has the declaration. It is 0 for a
    /// built-in slot.
    pub relative: usize,
}

impl Store {
    /// Returns the instance of a goal that is a virtual fact, of which there is at most one. The
    /// goal's frame must be bound.
    pub fn virtual_fact(&self, rel: RelId, goal: &[Val]) -> Option<(Tuple, VirtualBasis)> {
        let by = |built_in| VirtualBasis { built_in, relative: 0 };
        if rel.sign() == Sign::Positive {
            let identity = (rel == RelId::SAME).then(|| reflexive(goal)).flatten();
            return identity.map(|tuple| (tuple, by(BuiltIn::Identity)));
        }
        let ordinary = |val: Val| !self.coreference.is_unknown(val);
        let built_in = match (rel.slot(), goal) {
            (slot, _) if !slot.is_built_in() => {
                return self.profiles.get(slot)?.rules_out(self, goal);
            }
            (_, &[_, value]) if value.is_free() => return None,
            (SlotId::SAME, &[a, b]) if a != b && ordinary(a) && ordinary(b) => {
                BuiltIn::DifferentNames
            }
            (SlotId::ISA, &[frame, set]) | (SlotId::MEMBER, &[set, frame])
                if self.excludes(set, frame) =>
            {
                BuiltIn::Unlisted
            }
            _ => return None,
        };
        Some((goal.into(), by(built_in)))
    }

    /// Whether a ground literal is stored or virtual. The caller must first have materialised any
    /// lazy facts that could match it.
    pub fn holds(&self, rel: RelId, tuple: &[Val]) -> bool {
        self.facts[rel].contains(tuple) || self.virtual_fact(rel, tuple).is_some()
    }

    /// Whether `set` is closed and `frame` is an ordinary name that it does not list. An unknown is
    /// never excluded, since it may be one of the members.
    fn excludes(&self, set: Val, frame: Val) -> bool {
        !self.coreference.is_unknown(frame)
            && self.catalogue.closed_sets.get(&set).is_some_and(|set| !set.lists(frame))
    }
}

impl Profile {
    /// Returns an instance of the goal that the declarations make false whatever is told, with the
    /// reason: the slot is irreflexive, or an argument is outside a closed set.
    pub fn rules_out(&self, store: &Store, goal: &[Val]) -> Option<(Tuple, VirtualBasis)> {
        let ground = Mask::bound(goal) == Mask::all(goal.len());
        self.kin.iter().enumerate().find_map(|(relative, its)| {
            if let Some(tuple) = its.declared.irreflexive.then(|| reflexive(goal)).flatten() {
                return Some((tuple, VirtualBasis { built_in: BuiltIn::Irreflexive, relative }));
            }
            let outside = its.closed.iter().zip(its.orient(goal)).any(|(closed, val)| {
                let is_outside =
                    |set: &ClosedSet| !set.lists(val) && !store.coreference.is_unknown(val);
                ground && closed.as_ref().is_some_and(|(_, set)| is_outside(set))
            });
            outside.then(|| (goal.into(), VirtualBasis { built_in: BuiltIn::Outside, relative }))
        })
    }
}

/// Returns the pair with the goal's frame at both places, if that is an instance of the goal.
fn reflexive(goal: &[Val]) -> Option<Tuple> {
    (goal[1] == goal[0] || goal[1].is_free()).then(|| Tuple::from_elem(goal[0], 2))
}
