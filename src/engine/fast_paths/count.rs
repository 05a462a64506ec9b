//! Takes the last step of a `count` from the size of a frame-slot, without listing its values.
//!
//! Precondition (`applies`): each stored row of that frame-slot is one more distinct binding of the
//! counted variables.

use super::switch;
use crate::compile::{Arg, Atom, Var};
use crate::engine::query::steps::Walk;
use crate::engine::world::World;
use crate::store::{Optimisation, RelId, Store, Val};

/// Whether the precondition holds for the last step of a count, which asks `atom`.
pub fn applies(world: &World, walk: &Walk, atom: &Atom, is_kept: impl Fn(Var) -> bool) -> bool {
    let World { store, program, .. } = world;
    let [frame, value @ Arg::Var(var)] = atom.args[..] else { return false };
    let flags = program.flags(atom.rel);
    let lists_a_frame_slot =
        walk.bound.has(frame) && !walk.bound.has(value) && !walk.table.is_empty();
    let lists_unknowns = atom.rel == RelId::MEMBER && store.coreference.has_unknowns();
    let rows_are_the_values = !(flags.has_virtual_facts || flags.hidden || lists_unknowns);
    switch::fast_paths_are_on()
        && lists_a_frame_slot
        && is_kept(var)
        && walk.bound.vars().all(is_kept)
        && rows_are_the_values
}

/// Returns how many values the frame-slot of `atom` has under these bindings.
#[inline]
pub fn size_for(store: &Store, atom: &Atom, bindings: &[Val]) -> usize {
    Optimisation::CountBySize.note();
    let (relation, frame) =
        (&store.facts[atom.rel], atom.args[0].read(bindings, &store.coreference));
    if relation.is_plain() { relation.count(frame) } else { relation.values(frame).count() }
}
