//! Tests the rows of a literal against the next step in one tight loop, before any is bound.
//!
//! Precondition (`Join::is_pure`): where that step has no stored match, it leaves nothing behind.

use smallvec::SmallVec;

use super::marked_conclusions::Group;
use crate::compile::SemiJoin;
use crate::store::{FrameSet, Optimisation, Relation, Row, Side, Val};

/// Marking a value is at least this many times cheaper than looking one up.
const CHEAPER: usize = 4;

/// Returns the rows of a group that pass a test, whose other side has the value `other`.
#[inline]
pub fn passing_rows(
    group: &Group<'_>,
    test: &SemiJoin,
    (tested, other): (&Relation, Val),
    marks: &mut FrameSet,
) -> SmallVec<[Row; 16]> {
    Optimisation::SemiJoin.note();
    let &Group { relation, index, goal, end } = group;
    let rows = relation.group(index, goal).map(|entry| entry.row).take_while(|&row| row < end);
    let value_of = |row| relation.tuple(row)[usize::from(test.place)];
    let mut passing = SmallVec::new();
    if test.side == Side::Value && tested.count(other) <= CHEAPER * relation.group_size(index, goal)
    {
        let values = || tested.frame_slot(other).map(|entry| entry.value);
        values().for_each(|value| _ = marks.insert(value));
        rows.filter(|&row| marks.contains(value_of(row))).for_each(|row| passing.push(row));
        marks.clear(values());
    } else {
        for row in rows {
            let [frame, value] = test.side.pair(value_of(row), other);
            if tested.has_pair(frame, value) {
                passing.push(row);
            }
        }
    }
    passing
}
