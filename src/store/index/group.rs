//! The entries of an index, and how its groups share one arena.

use crate::store::{Row, Val};

/// A row as an index holds it.
#[derive(Clone, Copy)]
pub struct Entry {
    /// A copy of one argument that is not in the key, so that a join need not fetch the row. It is
    /// the last argument in the index by frame, and the first such argument in any other.
    pub value: Val,
    pub row: Row,
}

/// Replaces the value of a withdrawn row in groups that are searched by value, so that no search
/// matches it.
pub const GAP: Val = Val::free(0);

/// The entries that share one key. They are a slice of the arena, whose capacity is a power of two.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Group {
    pub(super) start: u32,
    /// The number of entries, including gaps. A gap is the entry of a withdrawn row; it is left in
    /// place because removing it at once would cost the size of the group.
    pub(super) len: u32,
    pub(super) gaps: u32,
    /// The low five bits hold the base-2 logarithm of the capacity. The bits above hold one more
    /// than the position of the group's set, or zero if it has none.
    pub(super) packed: u32,
}

impl Group {
    pub(super) fn log_capacity(self) -> usize {
        (self.packed & 31) as usize
    }

    #[inline]
    pub(super) fn set(self) -> Option<usize> {
        ((self.packed >> 5) as usize).checked_sub(1)
    }

    #[inline]
    pub(super) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// Moves a group to a slice of the arena whose capacity is two to the power of `log_capacity`.
#[inline]
pub(super) fn relocate(
    arena: &mut Vec<Entry>,
    free: &mut Vec<Vec<u32>>,
    group: &mut Group,
    log_capacity: usize,
) {
    let start = free.get_mut(log_capacity).and_then(Vec::pop).unwrap_or_else(|| {
        let start = arena.len();
        arena.resize(start + (1 << log_capacity), Entry { value: GAP, row: Row::default() });
        start as u32
    });
    if group.len > 0 {
        arena.copy_within(group.range(), start as usize);
        release(free, *group);
    }
    group.start = start;
    group.packed = group.packed & !31 | log_capacity as u32;
}

pub(super) fn release(free: &mut Vec<Vec<u32>>, group: Group) {
    if free.len() <= group.log_capacity() {
        free.resize_with(group.log_capacity() + 1, Vec::new);
    }
    free[group.log_capacity()].push(group.start);
}
