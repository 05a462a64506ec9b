//! The stored facts of one slot and sign.

mod meta;
mod tuple_table;

use std::hint::black_box;

pub(super) use self::meta::Meta;
use self::tuple_table::TupleTable;
use super::index::{Entry, Index};
use super::{FrameSet, Mask, Rank, Row, Support, Val, threshold};

/// Identifies an index of one relation. Indexes are never dropped, so it stays valid for as long as
/// the relation's slot keeps its arity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IndexId(u32);

impl IndexId {
    pub const FRAME: Self = Self(0);
}

/// A frame-slot of more than two arguments goes into the `TupleTable` once it has more rows than
/// this.
const MAX_SCANNED_ROWS: usize = threshold(32, 2);

/// An index that must catch up on more rows than this counts them first, to reserve room.
const FAR_BEHIND: usize = threshold(1 << 16, 4);

/// The rows of one slot and sign, in the order of storing, with their indexes.
///
/// Invariant: no two rows that are not gone have the same arguments. Every index holds all those
/// rows, except that the last `behind` of them are in the frame index only.
#[derive(Default)]
pub struct Relation {
    width: usize,
    pub(super) hidden: bool,
    args: Vec<Val>,
    meta: Vec<Meta>,
    indexes: Vec<Index>,
    tuples: TupleTable,
    retired: u32,
    parked: u32,
    gone: u32,
    /// One bit for each row that is gone. This repeats the rows' flags, but is small enough to stay
    /// in the cache. It may end after the last row that was ever withdrawn.
    gone_bits: Vec<u64>,
    /// The rows from this one on have yet to leave the queue in this operation, unless they are
    /// parked.
    seen: u32,
    /// The number of rows at the end that are in the frame index only. They have no flags.
    behind: u32,
    /// The number of rows that were rolled back since the indexes were built. Their memory is still
    /// held.
    dropped: usize,
}

#[inline]
fn has_bit(bits: &[u64], row: Row) -> bool {
    bits.get(row.0 as usize / 64).is_some_and(|word| word >> (row.0 % 64) & 1 == 1)
}

impl Relation {
    pub(super) fn new(width: usize) -> Self {
        Self { width, indexes: vec![Index::new(Mask::FRAME, width)], ..Self::default() }
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn is_hidden(&self) -> bool {
        self.hidden
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.meta.len() == self.gone as usize
    }

    /// Returns the row that the next fact will get.
    #[inline]
    pub fn end(&self) -> Row {
        Row(self.meta.len() as u32)
    }

    /// Returns the rows that are not gone, including retired ones.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row> {
        (0..self.end().0).map(Row).filter(|&row| !self.is_gone(row))
    }

    /// Returns all the rows from `first` on, including those that are gone.
    pub fn rows_since(&self, first: Row) -> impl Iterator<Item = Row> + use<> {
        (first.0..self.end().0).map(Row)
    }

    /// Returns the number of rows that are neither retired nor gone.
    pub fn live(&self) -> usize {
        self.meta.len() - (self.retired + self.gone) as usize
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

    #[inline]
    pub fn rank(&self, row: Row) -> Rank {
        self.meta(row).rank
    }

    #[inline]
    pub fn support(&self, row: Row) -> Support {
        Support::unpack(self.meta(row).bits & !Meta::FLAGS)
    }

    #[inline]
    pub fn is_retired(&self, row: Row) -> bool {
        self.retired > 0 && self.meta(row).is(Meta::RETIRED)
    }

    #[inline]
    pub fn is_gone(&self, row: Row) -> bool {
        has_bit(&self.gone_bits, row)
    }

    #[inline]
    pub fn is_live(&self, row: Row) -> bool {
        !self.is_retired(row) && !self.is_gone(row)
    }

    #[inline]
    pub fn is_parked(&self, row: Row) -> bool {
        self.parked > 0 && self.meta(row).is(Meta::PARKED)
    }

    /// Whether no row is retired or parked.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.retired == 0 && self.parked == 0
    }

    /// Returns the first row that a join of an if-added rule may skip. Each row from there on will
    /// wake the rule itself when it leaves the queue.
    #[inline]
    pub fn horizon(&self) -> Row {
        if self.parked == 0 { Row(self.seen) } else { self.end() }
    }

    #[inline]
    pub(super) fn see(&mut self, row: Row) {
        self.seen = self.seen.max(row.0 + 1);
    }

    /// Returns the entries of a binary relation that have `key` on the indexed side. They may
    /// include rows that are gone.
    #[inline(always)]
    pub fn pairs(&self, index: IndexId, key: Val) -> &[Entry] {
        debug_assert!(index == IndexId::FRAME || self.behind == 0);
        self.indexes[index.0 as usize].get(key)
    }

    /// Returns the number of values in a frame-slot, including retired ones.
    #[inline]
    pub fn count(&self, frame: Val) -> usize {
        self.indexes[0].count(frame)
    }

    /// Whether a frame-slot of `other` has all the values of a frame-slot of this relation. Returns
    /// false unless their bit sets show it.
    #[inline]
    pub fn is_subset_by_bits(&self, frame: Val, other: &Self, its_frame: Val) -> bool {
        self.indexes[0].is_subset_by_bits(frame, &other.indexes[0], its_frame)
    }

    /// Whether all the values of a frame-slot are marked. Returns false unless its bit set shows
    /// it.
    #[inline]
    pub fn is_marked_by_bits(&self, frame: Val, marks: &FrameSet) -> bool {
        self.indexes[0].is_marked_by_bits(frame, marks)
    }

    /// Whether a pair is stored. The relation must be binary.
    #[inline(always)]
    pub fn has_pair(&self, frame: Val, value: Val) -> bool {
        self.indexes[0].contains(frame, value)
    }

    #[inline(always)]
    pub fn find_pair(&self, frame: Val, value: Val) -> Option<Row> {
        self.indexes[0].find(frame, value)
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
            [frame] => self.frame_slot(frame).next().map(|entry| entry.row),
            [frame, value] => self.find_pair(frame, value),
            _ => self.find_wide(tuple),
        }
    }

    fn find_wide(&self, tuple: &[Val]) -> Option<Row> {
        let is_it = |row| self.tuple(row).iter().zip(tuple).all(|(a, b)| a == b);
        if self.tuples.covers(tuple[0]) {
            return self.tuples.find(tuple, is_it);
        }
        let last = tuple[tuple.len() - 1];
        let mut entries = self.indexes[0].get(tuple[0]).iter();
        entries
            .find(|it| it.value == last && !self.is_gone(it.row) && is_it(it.row))
            .map(|it| it.row)
    }

    /// Returns the rows of a frame-slot that are not gone, including retired ones.
    #[inline]
    pub fn frame_slot(&self, frame: Val) -> impl Iterator<Item = Entry> {
        self.indexes[0].get(frame).iter().copied().filter(|entry| !self.is_gone(entry.row))
    }

    /// Returns the rows of a frame-slot that are neither retired nor gone.
    pub fn values(&self, frame: Val) -> impl Iterator<Item = Entry> {
        self.frame_slot(frame).filter(|entry| !self.is_retired(entry.row))
    }

    /// Returns every row that agrees with `goal` at the index's places. An index on several places
    /// is hashed, so it may give other rows too.
    #[inline]
    pub fn group<'a>(
        &'a self,
        index: IndexId,
        goal: &[Val],
    ) -> impl Iterator<Item = Entry> + use<'a> {
        self.entries(index, goal).iter().copied().filter(|entry| !self.is_gone(entry.row))
    }

    /// Estimates the size of a `group`. The result is at least the true size, and at most twice it.
    #[inline]
    pub fn group_size(&self, index: IndexId, goal: &[Val]) -> usize {
        self.entries(index, goal).len()
    }

    #[inline(always)]
    fn entries(&self, index: IndexId, goal: &[Val]) -> &[Entry] {
        debug_assert!(index == IndexId::FRAME || self.behind == 0);
        self.indexes[index.0 as usize].group_of(goal)
    }

    /// Returns each index with the key under which it would hold this tuple.
    #[inline]
    pub(super) fn keys(&self, tuple: &[Val]) -> impl Iterator<Item = (&Index, Val)> {
        self.indexes.iter().map(move |index| (index, index.key(tuple)))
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
        match *tuple {
            // A tuple of known length lets the compiler generate less code for each index.
            [frame, value] => {
                self.indexes.iter_mut().for_each(|index| index.push(&[frame, value], row))
            }
            _ => {
                self.indexes.iter_mut().for_each(|index| index.push(tuple, row));
                self.tuples.insert(tuple, row);
                if self.count(tuple[0]) > MAX_SCANNED_ROWS && !self.tuples.covers(tuple[0]) {
                    self.cover(tuple[0]);
                }
            }
        }
        row
    }

    /// Puts the rows of a frame-slot in the `TupleTable`.
    #[cold]
    fn cover(&mut self, frame: Val) {
        let mut tuples = std::mem::take(&mut self.tuples);
        tuples.cover(frame);
        self.frame_slot(frame).for_each(|it| tuples.insert(self.tuple(it.row), it.row));
        self.tuples = tuples;
    }

    pub(super) fn push_values(
        &mut self,
        frame: Val,
        values: &[Val],
        first: Rank,
        support: Support,
    ) {
        self.indexes[0].push_all(frame, values, Row(self.meta.len() as u32));
        self.args.reserve(2 * values.len());
        values.iter().for_each(|&value| self.args.extend([frame, value]));
        self.meta.extend(
            (first.0..first.0 + values.len() as u32).map(|rank| Meta::new(Rank(rank), support)),
        );
        (self.seen, self.behind) = (self.end().0, self.behind + values.len() as u32);
    }

    pub(super) fn catch_up(&mut self) {
        let first = self.end().0 - std::mem::take(&mut self.behind);
        for index in &mut self.indexes[1..] {
            let pairs = self.args[2 * first as usize..].chunks_exact(2);
            if pairs.len() > FAR_BEHIND && index.mask.single() == Some(1) {
                index.reserve(pairs.clone().map(|pair| pair[1]));
            }
            pairs.zip(first..).for_each(|(pair, row)| index.push(&[pair[0], pair[1]], Row(row)));
        }
    }

    /// Replaces a row's `Meta`, updates the counts and indexes to match, and returns the old one.
    pub(super) fn replace(&mut self, row: Row, meta: Meta) -> Meta {
        let old = std::mem::replace(&mut self.meta[row.0 as usize], meta);
        for (count, state) in [
            (&mut self.retired, Meta::RETIRED),
            (&mut self.parked, Meta::PARKED),
            (&mut self.gone, Meta::GONE),
        ] {
            *count = *count + u32::from(meta.is(state)) - u32::from(old.is(state));
        }
        let tuple = &self.args[row.0 as usize * self.width..][..self.width];
        if old.is(Meta::GONE) != meta.is(Meta::GONE) {
            let bits = &mut self.gone_bits;
            let word = row.0 as usize / 64;
            bits.resize(bits.len().max(word + 1), 0);
            bits[word] ^= 1 << (row.0 % 64);
            match old.is(Meta::GONE) {
                true => self.tuples.insert(tuple, row),
                false => self.tuples.remove(tuple, row),
            }
            for index in &mut self.indexes {
                if old.is(Meta::GONE) {
                    index.restore(tuple, row)
                } else {
                    index.remove(tuple, row, |row| has_bit(bits, row))
                }
            }
        }
        old
    }

    /// Marks a row as gone, and returns its old `Meta`. This is a faster `replace` for the usual
    /// case, in which the row has no flag.
    #[inline]
    pub(super) fn remove(&mut self, row: Row) -> Meta {
        let old = self.meta(row);
        let word = row.0 as usize / 64;
        if !old.is(0) || word >= self.gone_bits.len() {
            return self.replace(row, old.flagged(Meta::GONE));
        }
        self.meta[row.0 as usize] = old.flagged(Meta::GONE);
        self.gone += 1;
        self.gone_bits[word] |= 1 << (row.0 % 64);
        let tuple = &self.args[row.0 as usize * self.width..][..self.width];
        self.tuples.remove(tuple, row);
        self.indexes
            .iter_mut()
            .for_each(|index| index.remove(tuple, row, |row| has_bit(&self.gone_bits, row)));
        old
    }

    /// Marks several rows of one binary frame-slot as gone. None of them may have a flag.
    #[inline]
    pub(super) fn remove_values(&mut self, frame: Val, entries: &[Entry]) {
        let words = self.meta.len().div_ceil(64);
        if self.gone_bits.len() < words {
            self.gone_bits.resize(words, 0);
        }
        for &Entry { row, .. } in entries {
            let meta = &mut self.meta[row.0 as usize];
            *meta = meta.flagged(Meta::GONE);
            self.gone_bits[row.0 as usize / 64] |= 1 << (row.0 % 64);
        }
        self.gone += entries.len() as u32;
        let is_gone = |row| has_bit(&self.gone_bits, row);
        self.indexes[0].remove_all(frame, entries, is_gone);
        // The rows have different values, so in the index by value each is in a different group.
        if let [_, by_value] = &mut self.indexes[..] {
            entries.iter().for_each(|entry| by_value.add_gaps(entry.value, 1, is_gone));
        }
    }

    /// Whether `remove_values` can be used.
    pub fn allows_bulk_removal(&self) -> bool {
        let is_by_value = |index: &Index| index.mask.single() == Some(1);
        self.width == 2 && self.is_plain() && self.indexes[1..].iter().all(is_by_value)
    }

    /// Loads these frames' frame-slots into the cache. The loops are kept short so that their cache
    /// misses overlap.
    #[inline]
    pub fn prefetch(&self, frames: &[Val]) {
        let index = &self.indexes[0];
        black_box(frames.iter().map(|&frame| index.count(frame)).sum::<usize>());
        let ends = |entries: &[Entry]| {
            entries.first().zip(entries.last()).map_or(0, |(a, b)| a.row.0 ^ b.row.0)
        };
        black_box(frames.iter().fold(0, |sum, &frame| sum ^ ends(index.get(frame))));
    }

    /// Sorts the indexes after rows that were gone have been put back. This must be called before
    /// the relation is read or loses a row.
    pub(super) fn reorder(&mut self) {
        self.indexes.iter_mut().for_each(Index::reorder);
    }

    /// Drops the rows from `end` on. None of them may have a flag.
    pub(super) fn truncate(&mut self, end: Row) {
        self.reorder();
        let kept = end.0 as usize * self.width;
        for (tuple, row) in
            self.args[kept..].rchunks_exact(self.width).zip((end.0..self.meta.len() as u32).rev())
        {
            let indexes =
                if self.behind > 0 { &mut self.indexes[..1] } else { &mut self.indexes[..] };
            indexes.iter_mut().for_each(|index| {
                index.remove(tuple, Row(row), |row| has_bit(&self.gone_bits, row))
            });
            self.tuples.remove(tuple, Row(row));
            self.behind = self.behind.saturating_sub(1);
        }
        self.dropped += self.meta.len() - end.0 as usize;
        self.args.truncate(kept);
        self.meta.truncate(end.0 as usize);
        self.seen = self.seen.min(end.0);
    }

    /// Frees the memory of rolled-back rows, if there were enough of them to justify rebuilding the
    /// indexes.
    pub(super) fn shrink(&mut self) {
        if self.dropped <= self.meta.len() / 8 {
            return;
        }
        (self.dropped, self.behind) = (0, 0);
        self.args.shrink_to_fit();
        self.meta.shrink_to_fit();
        self.tuples.shrink();
        let masks: Vec<_> = self.indexes.drain(..).map(|index| index.mask).collect();
        for mask in masks {
            self.build_index(mask);
        }
    }
}
