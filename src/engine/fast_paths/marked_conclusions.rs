//! Speeds up the innermost loop of a closure over slots of three arguments or more, such as a
//! parse.
//!
//! Most of the loop's conclusions are already stored, and hashing each one waits on memory. They
//! differ in one place only, so the values that are stored there are marked once, and the loop
//! tests a bit.
//!
//! Precondition (`unmarked_rows`): an index lists the stored conclusions, and they are not many
//! more than the rows that the loop reads.

use std::mem::take;

use smallvec::SmallVec;

use super::switch;
use crate::compile::matches;
use crate::engine::halt::Run;
use crate::engine::work::Work;
use crate::store::{IndexId, Mask, Optimisation, RelId, Relation, Row, Store, Val};

/// Marking a row is at least this many times cheaper than looking one up.
const CHEAPER: usize = 8;

/// The rows of an index that match a goal, up to `end`.
pub struct Group<'a> {
    pub relation: &'a Relation,
    pub index: IndexId,
    pub goal: &'a [Val],
    pub end: Row,
}

/// Returns the rows of a group whose conclusion is not stored yet, or `None` if the precondition
/// fails.
///
/// `wanted` is the conclusion, with `place` free. That place takes the value of each row.
#[inline(never)]
pub fn unmarked_rows(
    store: &Store,
    work: &mut Work,
    group: &Group<'_>,
    (rel, wanted): (RelId, &[Val]),
    place: usize,
) -> Run<Option<SmallVec<[Row; 16]>>> {
    let concluded = &store.facts[rel];
    let rows_to_read = group.relation.group_size(group.index, group.goal);
    let is_cheaper = |&index: &IndexId| {
        switch::fast_paths_are_on() && concluded.group_size(index, wanted) <= CHEAPER * rows_to_read
    };
    let Some(index) = concluded.index_on(Mask::bound(wanted)).filter(is_cheaper) else {
        return Ok(None);
    };

    let mut marks = take(&mut work.buffers.marks);
    let mut marked = take(&mut work.buffers.marked);
    for entry in concluded.group(index, wanted) {
        // The key of a group is a hash, so the group may hold rows that do not match.
        let tuple = concluded.tuple(entry.row);
        if matches(wanted, tuple) {
            marks.insert(tuple[place]);
            marked.push(tuple[place]);
        }
    }
    let mut unmarked = SmallVec::new();
    let mut skipped = 0;
    for entry in
        group.relation.group(group.index, group.goal).take_while(|entry| entry.row < group.end)
    {
        if marks.contains(entry.value) { skipped += 1 } else { unmarked.push(entry.row) }
    }
    marks.clear(marked.drain(..));
    (work.buffers.marks, work.buffers.marked) = (marks, marked);
    if skipped > 0 {
        Optimisation::MarkedConclusions.note();
        work.duplicates.note(rel);
    }
    work.meter.step(skipped)?;
    Ok(Some(unmarked))
}
