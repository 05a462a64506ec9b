//! Puzzle slots: declared slots whose arguments are all closed sets.

use std::sync::Arc;

use crate::engine::{Engine, Halt, Item, Limit, Run};
use crate::store::{ClosedSet, SlotId, Tuple, Val};

/// What a cell counts for in a grounding.
const CELL: usize = 20;

#[derive(Clone)]
pub struct PuzzleSlot {
    pub slot: SlotId,
    /// The set of each argument, with its name.
    pub sets: Vec<(Val, Arc<ClosedSet>)>,
}

/// Every tuple with one value from each list, the last changing fastest. With no lists, the shared frame.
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
        let closed = |set: &Option<Val>| set.and_then(|set| Some((set, catalogue.closed_sets.get(&set)?.clone())));
        let sets = catalogue.slots.get(&slot)?.sets.as_ref()?.iter().map(closed).collect::<Option<_>>()?;
        Some(Self { slot, sets })
    }

    /// In the order in which they were first named.
    pub fn all(engine: &Engine) -> Vec<Self> {
        let mut slots: Vec<_> =
            engine.world().store.catalogue.slots.keys().filter_map(|&it| Self::of(engine, it)).collect();
        slots.sort_by_key(|it| it.slot);
        slots
    }

    fn places(&self) -> Vec<&[Val]> {
        self.sets.iter().map(|(_, set)| set.members()).collect()
    }
}

/// The atoms of some puzzle slots, slot by slot.
pub fn cells(engine: &Engine, slots: &[PuzzleSlot]) -> Run<Vec<Item>> {
    let count = slots.iter().map(|it| size(&it.places())).fold(0, usize::saturating_add);
    if count.saturating_mul(CELL) > engine.limits().get(Limit::Grounding) {
        return Halt::Limit(Limit::Grounding, None).stop();
    }
    let mut cells = Vec::with_capacity(count);
    for it in slots {
        cells.extend(tuples(&it.places()).map(|tuple| (it.slot.positive(), tuple)));
    }
    Ok(cells)
}
