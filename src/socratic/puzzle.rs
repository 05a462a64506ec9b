//! Puzzle slots, which are declared slots whose arguments all range over closed sets. A *cell* is
//! one of their atoms.

use std::sync::Arc;

use crate::engine::{Engine, Halt, Limit, PuzzleGoal, Run, SignedTuple};
use crate::sorting::Sort;
use crate::store::{ClosedSet, SlotId, Tuple, Val};

/// The cost of a cell, in units of the grounding limit.
const CELL_COST: usize = 20;

#[derive(Clone)]
pub struct PuzzleSlot {
    pub slot: SlotId,
    /// The set of each argument, with its name.
    pub sets: Vec<(Val, Arc<ClosedSet>)>,
}

/// Returns every tuple with one value from each list, with the last place changing fastest. With no
/// lists, the only tuple is the shared frame.
pub fn tuples(places: &[&[Val]]) -> impl Iterator<Item = Tuple> {
    (0..size(places)).map(move |mut number| {
        let mut tuple = Tuple::from_elem(Val::SHARED, places.len().max(1));
        for (val, values) in tuple.iter_mut().zip(places).rev() {
            *val = values[number % values.len()];
            number /= values.len();
        }
        tuple
    })
}

pub fn size(places: &[&[Val]]) -> usize {
    places.iter().fold(1, |size, values| size.saturating_mul(values.len()))
}

impl PuzzleSlot {
    pub fn of(engine: &Engine, slot: SlotId) -> Option<Self> {
        let catalogue = &engine.world().store.catalogue;
        let closed = |set: &Option<Val>| {
            set.and_then(|set| Some((set, catalogue.closed_sets.get(&set)?.clone())))
        };
        let sets =
            catalogue.slots.get(&slot)?.sets.as_ref()?.iter().map(closed).collect::<Option<_>>()?;
        Some(Self { slot, sets })
    }

    /// Returns the puzzle slot that is this slot or an inverse of it, and whether it is turned round.
    pub fn behind(engine: &Engine, slot: SlotId) -> Option<(Self, bool)> {
        let kin = engine.world().store.profiles.get(slot).into_iter().flat_map(|it| &it.kin);
        let inverses = kin.filter_map(|it| Some((Self::of(engine, it.slot)?, it.flipped)));
        Self::of(engine, slot).map(|it| (it, false)).or_else(|| inverses.min_by_key(|it| it.0.slot))
    }

    /// Returns all the puzzle slots, in the order in which they were first named.
    pub fn all(engine: &Engine) -> Vec<Self> {
        let mut slots: Vec<_> = engine
            .world()
            .store
            .catalogue
            .slots
            .keys()
            .filter_map(|&it| Self::of(engine, it))
            .collect();
        slots.arrange_by_key(|it| it.slot);
        slots
    }

    /// Returns the slots that `goal` statements name, in that order, or else all the puzzle slots.
    pub fn goal(engine: &Engine) -> Vec<Self> {
        let named = engine.world().puzzle_goals.iter().filter_map(|goal| match goal {
            PuzzleGoal::Slot(slot) => Self::of(engine, *slot),
            PuzzleGoal::Question { .. } => None,
        });
        let named: Vec<_> = named.collect();
        if named.is_empty() { Self::all(engine) } else { named }
    }

    fn places(&self) -> Vec<&[Val]> {
        self.sets.iter().map(|(_, set)| set.members()).collect()
    }
}

/// Returns the atoms of some puzzle slots, slot by slot.
pub fn cells(engine: &Engine, slots: &[PuzzleSlot]) -> Run<Vec<SignedTuple>> {
    let count = slots.iter().map(|it| size(&it.places())).fold(0, usize::saturating_add);
    if count.saturating_mul(CELL_COST) > engine.limits().get(Limit::Grounding) {
        return Halt::Limit(Limit::Grounding, None).stop();
    }
    let mut cells = Vec::with_capacity(count);
    for it in slots {
        cells.extend(tuples(&it.places()).map(|tuple| (it.slot.positive(), tuple)));
    }
    Ok(cells)
}
