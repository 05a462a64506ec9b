//! Makes the goals that provisos ask, and finds the stored facts that match a goal.

use crate::compile::matches;
use crate::engine::halt::SignedTuple;
use crate::store::{FactId, IndexId, Mask, RelId, Store, Tuple, Val};

/// Returns the live facts that match a goal. It builds an index if one is needed.
pub fn matching(store: &mut Store, rel: RelId, goal: &[Val]) -> impl Iterator<Item = FactId> {
    let facts = &mut store.facts;
    let mask = Mask::bound(goal);
    let ground = mask == Mask::all(goal.len());
    let index = if ground { IndexId::FRAME } else { facts.index_on(rel, mask) };
    let relation = &facts[rel];
    let group = (!ground).then(|| relation.group(index, goal).map(|entry| entry.row));
    let rows = group.into_iter().flatten().chain(ground.then(|| relation.find(goal)).flatten());
    rows.filter(move |&row| relation.is_live(row) && matches(goal, relation.tuple(row)))
        .map(move |row| FactId { rel, row })
}

/// Returns the goal of an `unless`, from the arguments of its proviso. Each `_` becomes a free
/// place.
pub fn opened(absent: &[Val]) -> Tuple {
    let open = |(place, &val)| if place > 0 && val == Val::SHARED { Val::free(place) } else { val };
    absent.iter().enumerate().map(open).collect()
}

/// Returns a goal of this width that starts with these values, and leaves the rest free.
pub fn starting_with(start: &[Val], width: usize) -> Tuple {
    start.iter().copied().chain((start.len()..width).map(Val::free)).collect()
}

/// Returns the goal for all the bindings that an aggregate ranges over. `total` is the tuple of its
/// proviso.
pub fn bindings_of(store: &Store, each: RelId, total: &[Val]) -> SignedTuple {
    (each, starting_with(&total[..total.len() - 1], store.facts[each].width()))
}
