//! The stored facts of one slot and sign.

use super::index::{Entry, Index};
use super::{Mask, Rank, Row, Support, Val};

/// Valid for as long as the relation's slot has its arity: indexes are never dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexId(u32);

impl IndexId {
    pub const FRAME: Self = Self(0);
    /// Wide relations have an index on all their arguments from the start.
    const WHOLE: Self = Self(1);
}

/// What a row keeps besides its arguments.
#[derive(Clone, Copy)]
pub(super) struct Meta {
    rank: Rank,
    /// A `Support`, below the flags.
    bits: u32,
}

impl Meta {
    /// It names a frame that was merged into another, and lives on only as a premise.
    pub const RETIRED: u32 = 1 << 31;
    /// It was out of scope when it was stored, and is in its partitions' queues.
    pub const PARKED: u32 = 1 << 30;
    const FLAGS: u32 = Self::RETIRED | Self::PARKED;

    #[inline]
    pub fn new(rank: Rank, support: Support) -> Self {
        Self { rank, bits: support.pack() }
    }

    pub fn supported(self, support: Support) -> Self {
        Self { bits: self.bits & Self::FLAGS | support.pack(), ..self }
    }

    pub fn flagged(self, flags: u32) -> Self {
        Self { bits: self.bits & !Self::FLAGS | flags, ..self }
    }
}

/// Invariant: no two rows are equal, and every index holds every row.
#[derive(Default)]
pub struct Relation {
    width: usize,
    args: Vec<Val>,
    meta: Vec<Meta>,
    indexes: Vec<Index>,
    retired: u32,
    parked: u32,
    /// Unless they are parked, the rows from here on have yet to leave the queue in this operation.
    seen: u32,
}

impl Relation {
    pub(super) fn new(width: usize) -> Self {
        let mut indexes = vec![Index::new(Mask::FRAME, width)];
        if width > 2 {
            indexes.push(Index::new(Mask::all(width), width));
        }
        Self { width, indexes, ..Self::default() }
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.meta.is_empty()
    }

    /// The row that the next fact will get.
    #[inline]
    pub fn end(&self) -> Row {
        Row(self.meta.len() as u32)
    }

    /// Retired ones too.
    pub fn rows(&self) -> impl Iterator<Item = Row> + use<> {
        (0..self.end().0).map(Row)
    }

    pub fn row(&self, at: usize) -> Option<Row> {
        (at < self.meta.len()).then_some(Row(at as u32))
    }

    /// The number of rows that are not retired.
    pub fn live(&self) -> usize {
        self.meta.len() - self.retired as usize
    }

    pub fn parked(&self) -> usize {
        self.parked as usize
    }

    #[inline]
    pub fn tuple(&self, row: Row) -> &[Val] {
        &self.args[row.0 as usize * self.width..][..self.width]
    }

    #[inline]
    pub(super) fn meta(&self, row: Row) -> Meta {
        self.meta[row.0 as usize]
    }

    pub fn rank(&self, row: Row) -> Rank {
        self.meta(row).rank
    }

    pub fn support(&self, row: Row) -> Support {
        Support::unpack(self.meta(row).bits & !Meta::FLAGS)
    }

    #[inline]
    pub fn is_retired(&self, row: Row) -> bool {
        self.retired > 0 && self.meta(row).bits & Meta::RETIRED != 0
    }

    #[inline]
    pub fn is_parked(&self, row: Row) -> bool {
        self.parked > 0 && self.meta(row).bits & Meta::PARKED != 0
    }

    /// No row is retired or parked.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.retired == 0 && self.parked == 0
    }

    /// An if-added rule may pass over the rows from here on: each will wake it when it leaves the queue.
    #[inline]
    pub fn horizon(&self) -> Row {
        if self.parked == 0 { Row(self.seen) } else { self.end() }
    }

    #[inline]
    pub(super) fn see(&mut self, row: Row) {
        self.seen = self.seen.max(row.0 + 1);
    }

    /// The relation is binary.
    #[inline(always)]
    pub fn has_pair(&self, frame: Val, value: Val) -> bool {
        self.indexes[0].contains(frame, value)
    }

    #[inline]
    pub fn contains(&self, tuple: &[Val]) -> bool {
        match *tuple {
            [frame, value] => self.has_pair(frame, value),
            _ => self.find(tuple).is_some(),
        }
    }

    #[inline]
    pub fn find(&self, tuple: &[Val]) -> Option<Row> {
        match *tuple {
            [frame] => self.frame_slot(frame).first().map(|entry| entry.row),
            [frame, value] => self.indexes[0].find(frame, value),
            _ => self.group(IndexId::WHOLE, tuple).iter().map(|entry| entry.row).find(|&row| self.tuple(row) == tuple),
        }
    }

    /// Retired rows too.
    #[inline]
    pub fn frame_slot(&self, frame: Val) -> &[Entry] {
        self.indexes[0].get(frame)
    }

    /// The rows of a frame-slot that are not retired.
    pub fn values(&self, frame: Val) -> impl Iterator<Item = Entry> {
        self.frame_slot(frame).iter().copied().filter(|entry| !self.is_retired(entry.row))
    }

    /// Every row that agrees with `goal` at the index's places; in a wide relation, perhaps others too.
    #[inline]
    pub fn group(&self, index: IndexId, goal: &[Val]) -> &[Entry] {
        let index = &self.indexes[index.0 as usize];
        index.get(index.key(goal))
    }

    pub fn index_on(&self, mask: Mask) -> Option<IndexId> {
        self.indexes.iter().position(|index| index.mask == mask).map(|at| IndexId(at as u32))
    }

    pub(super) fn build_index(&mut self, mask: Mask) -> IndexId {
        self.index_on(mask).unwrap_or_else(|| {
            let mut index = Index::new(mask, self.width);
            self.rows().for_each(|row| index.push(self.tuple(row), row));
            self.indexes.push(index);
            IndexId(self.indexes.len() as u32 - 1)
        })
    }

    #[inline]
    pub(super) fn push(&mut self, tuple: &[Val], meta: Meta) -> Row {
        let row = self.end();
        match *tuple {
            [frame, value] => self.args.extend([frame, value]),
            _ => self.args.extend_from_slice(tuple),
        }
        self.meta.push(meta);
        self.indexes.iter_mut().for_each(|index| index.push(tuple, row));
        row
    }

    /// Gives back what the row had before.
    pub(super) fn replace(&mut self, row: Row, meta: Meta) -> Meta {
        let old = std::mem::replace(&mut self.meta[row.0 as usize], meta);
        let has = |meta: Meta, flag| u32::from(meta.bits & flag != 0);
        self.retired = self.retired + has(meta, Meta::RETIRED) - has(old, Meta::RETIRED);
        self.parked = self.parked + has(meta, Meta::PARKED) - has(old, Meta::PARKED);
        old
    }

    /// The rows that go have no flags.
    pub(super) fn truncate(&mut self, end: Row) {
        let kept = end.0 as usize * self.width;
        for tuple in self.args[kept..].rchunks_exact(self.width) {
            self.indexes.iter_mut().for_each(|index| index.pop(tuple));
        }
        self.args.truncate(kept);
        self.meta.truncate(end.0 as usize);
        self.seen = self.seen.min(end.0);
    }
}
