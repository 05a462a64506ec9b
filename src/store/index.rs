//! An index that groups the rows of a relation by some of their arguments.
//!
//! In the index by frame, each group is a frame-slot.

pub(super) mod group;

use rustc_hash::FxHashMap;

pub use self::group::Entry;
use self::group::{GAP, Group, release, relocate};
use super::members::ValueSet;
use super::val_map::ValMap;
use super::{FrameSet, Mask, Optimisation, Row, Val, threshold};

/// A frame-slot with more values than this gets a set of them. A smaller one is searched linearly.
const MAX_SCANNED_VALUES: u32 = threshold(32, 2) as u32;

/// `Index::reserve` makes room in a group only if the group is about to gain this many rows.
const MIN_RESERVED_ROWS: u32 = threshold(4, 2) as u32;

/// Finds the rows of a relation that have given values at the places in `mask`.
///
/// Invariant: the entries of each group are in the order of their rows, and at most half of them
/// are gaps.
pub struct Index {
    pub mask: Mask,
    /// The only place in the mask. If the mask has several, this is a place that no tuple has.
    place: usize,
    /// The first place that is not in the mask, or 0 if the mask has them all.
    first_other: usize,
    groups: ValMap<Group>,
    /// If the mask has several places, this has a one-word Bloom filter of the keys for each value
    /// at the first. A join tries many keys with one such value, and most find nothing.
    filters: ValMap<u64>,
    first_place: usize,
    arena: Vec<Entry>,
    /// The starts of the unused slices of the arena, indexed by the logarithm of their capacity.
    free: Vec<Vec<u32>>,
    /// The value sets of large groups. Only the frame index of a binary relation has sets, because
    /// only there are a group's values all different.
    sets: Option<Vec<ValueSet>>,
    /// The groups that a rollback has put out of order, each with the length of its prefix that is
    /// still in order.
    disordered: FxHashMap<Val, usize>,
}

impl Index {
    pub fn new(mask: Mask, width: usize) -> Self {
        let sets = (mask == Mask::FRAME && width == 2).then(Vec::new);
        Self {
            mask,
            place: mask.single().unwrap_or(usize::MAX),
            first_other: (0..width).find(|&at| !mask.has(at)).unwrap_or(0),
            groups: if mask.single().is_some() { ValMap::default() } else { ValMap::of_hashes() },
            filters: ValMap::default(),
            first_place: (0..width).find(|&at| mask.has(at)).unwrap_or(usize::MAX),
            arena: Vec::new(),
            free: Vec::new(),
            sets,
            disordered: FxHashMap::default(),
        }
    }

    /// Returns the key of the group that holds a tuple. A key over several places is a hash, so its
    /// group may also hold rows that do not match.
    #[inline(always)]
    pub fn key(&self, tuple: &[Val]) -> Val {
        tuple.get(self.place).copied().unwrap_or_else(|| self.hashed_key(tuple))
    }

    #[inline]
    fn hashed_key(&self, tuple: &[Val]) -> Val {
        Val::from_bits(self.mask.hash(0, tuple) as u32)
    }

    #[inline(always)]
    pub fn get(&self, key: Val) -> &[Entry] {
        &self.arena[self.groups.get(key).range()]
    }

    /// Returns the group that would hold a tuple.
    #[inline(always)]
    pub fn group_of(&self, tuple: &[Val]) -> &[Entry] {
        tuple.get(self.place).map_or_else(|| self.hashed_group_of(tuple), |&key| self.get(key))
    }

    #[inline(never)]
    fn hashed_group_of(&self, tuple: &[Val]) -> &[Entry] {
        let key = self.hashed_key(tuple);
        if self.filters.get(self.first_of(tuple)) & key.bit() == 0 { &[] } else { self.get(key) }
    }

    #[inline(never)]
    fn add_hashed_key(&mut self, tuple: &[Val]) -> Val {
        let key = self.hashed_key(tuple);
        *self.filters.entry(self.first_of(tuple)) |= key.bit();
        key
    }

    /// Returns the value at the first place of the mask, which may have none.
    #[inline]
    fn first_of(&self, tuple: &[Val]) -> Val {
        tuple.get(self.first_place).copied().unwrap_or(Val::SHARED)
    }

    #[inline]
    fn set(&self, group: Group) -> Option<&ValueSet> {
        Some(&self.sets.as_ref()?[group.set()?])
    }

    #[inline(always)]
    pub fn contains(&self, key: Val, value: Val) -> bool {
        let group = self.groups.get(key);
        match self.set(group) {
            Some(set) => set.contains(value, &self.arena[group.range()]),
            None => self.arena[group.range()].iter().any(|entry| entry.value == value),
        }
    }

    #[inline(always)]
    pub fn find(&self, key: Val, value: Val) -> Option<Row> {
        let group = self.groups.get(key);
        match self.set(group) {
            Some(set) => set.row(value, &self.arena[group.range()]),
            None => self.arena[group.range()]
                .iter()
                .find(|entry| entry.value == value)
                .map(|entry| entry.row),
        }
    }

    /// Returns the number of rows in a group, not counting gaps.
    #[inline]
    pub fn count(&self, key: Val) -> usize {
        let group = self.groups.get(key);
        (group.len - group.gaps) as usize
    }

    /// Whether every value of a group is also in a group of another index. Returns false unless
    /// that can be seen from their bit sets.
    #[inline]
    pub fn is_subset_by_bits(&self, key: Val, other: &Self, its_key: Val) -> bool {
        let sets = self
            .set(self.groups.get(key))
            .and_then(|set| Some((set, other.set(other.groups.get(its_key))?)));
        sets.is_some_and(|(ours, theirs)| ours.is_subset_by_bits(theirs))
    }

    #[inline]
    pub fn is_marked_by_bits(&self, key: Val, marks: &FrameSet) -> bool {
        self.set(self.groups.get(key)).is_some_and(|set| set.is_marked_by_bits(marks))
    }

    #[inline]
    fn value(&self, tuple: &[Val]) -> Val {
        if self.mask == Mask::FRAME { tuple[tuple.len() - 1] } else { tuple[self.first_other] }
    }

    /// Adds a row, which must be newer than all the rows in the index.
    #[inline(always)]
    pub fn push(&mut self, tuple: &[Val], row: Row) {
        let key = tuple.get(self.place).copied().unwrap_or_else(|| self.add_hashed_key(tuple));
        let entry = Entry { value: self.value(tuple), row };
        let group = self.groups.entry(key);
        if group.len > 0 && group.len < 1 << group.log_capacity() && group.set().is_none() {
            self.arena[group.range().end] = entry;
            group.len += 1;
        } else {
            self.push_slow(tuple.len(), key, entry);
        }
    }

    /// Adds consecutive new rows to one group. This is only for the frame index of a binary
    /// relation.
    pub fn push_all(&mut self, key: Val, values: &[Val], first: Row) {
        let rows = (first.0..).map(Row);
        if self.groups.get(key).set().is_some() {
            return values.iter().zip(rows).for_each(|(&value, row)| self.push(&[key, value], row));
        }
        let group = self.groups.entry(key);
        let len = group.len + values.len() as u32;
        if group.len == 0 || len > 1 << group.log_capacity() {
            relocate(
                &mut self.arena,
                &mut self.free,
                group,
                len.max(2).next_power_of_two().ilog2() as usize,
            );
        }
        let entries = values.iter().zip(rows).map(|(&value, row)| Entry { value, row });
        self.arena[group.range().end..]
            .iter_mut()
            .zip(entries)
            .for_each(|(place, entry)| *place = entry);
        group.len = len;
        if let Some(sets) = self.sets.as_mut().filter(|_| len > MAX_SCANNED_VALUES) {
            add_set(sets, group, &self.arena);
        }
    }

    /// Handles the slow cases of `push`: the group is new, is full, or has a set. `push` has
    /// already counted the key in `groups`.
    fn push_slow(&mut self, width: usize, key: Val, entry: Entry) {
        let group = self.groups.counted(key);
        let full = group.len == 0 || group.len == 1 << group.log_capacity();
        if full {
            // Most frame-slots hold one or two values.
            let log_capacity =
                if group.len == 0 { usize::from(width == 2) } else { group.log_capacity() + 1 };
            relocate(&mut self.arena, &mut self.free, group, log_capacity);
        }
        self.arena[group.range().end] = entry;
        group.len += 1;
        let Some(sets) = &mut self.sets else { return };
        let all = &self.arena[group.range()];
        if let Some(set) = group.set().map(|set| &mut sets[set]) {
            set.insert(entry, all);
            if full && set.is_hashed() {
                set.refit(all);
            }
        } else if group.len > MAX_SCANNED_VALUES {
            add_set(sets, group, &self.arena);
        }
    }

    /// Puts back a row that was removed. If its gap has been closed, the row goes to the end of its
    /// group, and the caller must call `reorder` afterwards.
    pub fn restore(&mut self, tuple: &[Val], row: Row) {
        let key = self.key(tuple);
        let value = self.value(tuple);
        let ordered = self.disordered.get(&key).map_or(self.get(key), |&len| &self.get(key)[..len]);
        match ordered.binary_search_by_key(&row, |entry| entry.row) {
            Ok(at) => {
                let group = self.groups.entry(key);
                group.gaps -= 1;
                self.arena[group.start as usize + at].value = value;
                if let (Some(sets), Some(set)) = (&mut self.sets, group.set()) {
                    sets[set].insert(Entry { value, row }, &self.arena[group.range()]);
                }
            }
            Err(_) => {
                self.disordered.entry(key).or_insert(self.groups.get(key).len as usize);
                self.push(tuple, row);
            }
        }
    }

    #[expect(clippy::disallowed_methods, reason = "a group is nearly in order, and may be huge")]
    pub fn reorder(&mut self) {
        for key in std::mem::take(&mut self.disordered).into_keys() {
            self.arena[self.groups.get(key).range()].sort_by_key(|entry| entry.row);
        }
    }

    /// Grows each group once for all the rows with these keys that are about to be pushed. Pushing
    /// them one by one would move a group many times.
    pub fn reserve(&mut self, keys: impl Iterator<Item = Val>) {
        let mut counts = ValMap::<u32>::default();
        let mut met = Vec::new();
        for key in keys {
            let count = counts.entry(key);
            *count += 1;
            if *count == MIN_RESERVED_ROWS {
                met.push(key);
            }
        }
        // Empty groups are skipped, because a group without entries must not own a slice of the
        // arena.
        met.retain(|&key| self.groups.get(key).len > 0);
        let log_capacity =
            |group: Group, key| (group.len + counts.get(key)).next_power_of_two().ilog2() as usize;
        self.arena
            .reserve(met.iter().map(|&key| 1 << log_capacity(self.groups.get(key), key)).sum());
        for key in met {
            let group = self.groups.entry(key);
            if log_capacity(*group, key) > group.log_capacity() {
                Optimisation::ReservedRoom.note();
                relocate(&mut self.arena, &mut self.free, group, log_capacity(*group, key));
            }
        }
    }

    /// Counts `rows` more withdrawn rows of a group as gaps, and closes the gaps if they are more
    /// than half of it. The caller must update the group's set, if it has one.
    #[inline(always)]
    pub fn add_gaps(&mut self, key: Val, rows: u32, is_gone: impl Fn(Row) -> bool) {
        let group = self.groups.counted(key);
        group.gaps += rows;
        if group.gaps * 2 > group.len {
            self.close_gaps(key, is_gone);
        }
    }

    /// Removes withdrawn rows from one group of the frame index of a binary relation.
    #[inline]
    pub fn remove_all(&mut self, key: Val, gone: &[Entry], is_gone: impl Fn(Row) -> bool) {
        let group = self.groups.get(key);
        if let (Some(sets), Some(set)) = (&mut self.sets, group.set()) {
            let entries = &mut self.arena[group.range()];
            for entry in gone {
                sets[set].remove(entry.value);
                if let Ok(at) = entries.binary_search_by_key(&entry.row, |entry| entry.row) {
                    entries[at].value = GAP;
                }
            }
        } else if (group.gaps + gone.len() as u32) * 2 <= group.len {
            self.arena[group.range()]
                .iter_mut()
                .filter(|it| is_gone(it.row))
                .for_each(|it| it.value = GAP);
        }
        self.add_gaps(key, gone.len() as u32, is_gone);
    }

    /// Removes one row. `is_gone` tells which other rows are gaps, in case they must be closed.
    #[inline(always)]
    pub fn remove(&mut self, tuple: &[Val], row: Row, is_gone: impl Fn(Row) -> bool) {
        let key = self.key(tuple);
        let value = self.value(tuple);
        let group = self.groups.counted(key);
        let entries = &mut self.arena[group.range()];
        let is_last = entries.last().is_some_and(|last| last.row == row);
        if is_last {
            group.len -= 1;
        } else {
            group.gaps += 1;
        }
        match (&mut self.sets, group.set()) {
            (Some(sets), Some(set)) => {
                sets[set].remove(value);
                if let Ok(at) = entries.binary_search_by_key(&row, |entry| entry.row) {
                    entries[at].value = GAP;
                }
            }
            (Some(_), None) => entries
                .iter_mut()
                .rfind(|it| it.row == row)
                .into_iter()
                .for_each(|it| it.value = GAP),
            (None, _) => {}
        }
        if group.gaps * 2 > group.len || group.len == 0 {
            self.close_gaps(key, is_gone);
        }
    }

    fn close_gaps(&mut self, key: Val, is_gone: impl Fn(Row) -> bool) {
        let group = self.groups.counted(key);
        let entries = &mut self.arena[group.range()];
        let mut kept = 0;
        let scanned = if group.gaps < group.len { entries.len() } else { 0 };
        for at in 0..scanned {
            entries[kept] = entries[at];
            kept += usize::from(!is_gone(entries[at].row));
        }
        group.len = kept as u32;
        group.gaps = 0;
        if group.len == 0 {
            if let (Some(sets), Some(set)) = (&mut self.sets, group.set()) {
                // The set is emptied rather than removed, so that the later sets keep their
                // positions.
                sets[set] = ValueSet::default();
            }
            release(&mut self.free, *group);
            self.groups.remove(key);
        }
    }
}

fn add_set(sets: &mut Vec<ValueSet>, group: &mut Group, arena: &[Entry]) {
    let mut set = ValueSet::default();
    set.refit(&arena[group.range()]);
    sets.push(set);
    group.packed |= (sets.len() as u32) << 5;
}
