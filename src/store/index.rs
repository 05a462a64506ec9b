//! The rows of a relation, grouped by some of their arguments. Grouped by frame, a group is a frame-slot.

use rustc_hash::FxHashMap;

use super::members::Members;
use super::val_map::ValMap;
use super::{Marks, Mask, Optimisation, Row, Val, threshold};

/// A frame-slot with more values than this gets a set; a smaller one is searched from end to end.
const SMALL: u32 = threshold(32, 2) as u32;

/// Room is reserved for a group that is about to gain this many rows.
const RESERVED: u32 = threshold(4, 2) as u32;

#[derive(Clone, Copy)]
pub struct Entry {
    /// An argument that is not in the key, so that a join need not fetch the row: by frame the last, and else the first.
    pub value: Val,
    pub row: Row,
}

/// Takes the place of a withdrawn row's value where a group is searched by value.
pub(super) const GAP: Val = Val::free(0);

/// A run of the arena, with room for a power of two of entries.
#[derive(Clone, Copy, Default, PartialEq)]
struct Group {
    start: u32,
    /// With its gaps: the entries of withdrawn rows. Closing one at once would cost the size of the group.
    len: u32,
    gaps: u32,
    /// The logarithm of the room in the low five bits; above them, one more than the position of its set.
    rest: u32,
}

impl Group {
    fn class(self) -> usize {
        (self.rest & 31) as usize
    }

    #[inline]
    fn set(self) -> Option<usize> {
        ((self.rest >> 5) as usize).checked_sub(1)
    }

    #[inline]
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// Invariant: each group is in the order of its rows, and at most half of it is gaps.
pub struct Index {
    pub mask: Mask,
    /// The one place of the mask, or none that a tuple has.
    place: usize,
    /// The first place that the mask lacks, if there is one.
    first_other: usize,
    groups: ValMap<Group>,
    arena: Vec<Entry>,
    /// The starts of unused runs, by the logarithm of their room.
    free: Vec<Vec<u32>>,
    /// Only the frame index of a binary relation has sets: there a group's values all differ.
    sets: Option<Vec<Members>>,
    /// During a rollback, the groups that are out of order, each with the length of the part that is not.
    disordered: FxHashMap<Val, usize>,
}

impl Index {
    pub fn new(mask: Mask, width: usize) -> Self {
        let sets = (mask == Mask::FRAME && width == 2).then(Vec::new);
        Self {
            mask,
            place: mask.single().unwrap_or(usize::MAX),
            first_other: (0..width).find(|&at| !mask.has(at)).unwrap_or(0),
            groups: ValMap::default(),
            arena: Vec::new(),
            free: Vec::new(),
            sets,
            disordered: FxHashMap::default(),
        }
    }

    /// Keys of several places are hashes, so such a group may hold rows that do not match.
    #[inline(always)]
    pub fn key(&self, tuple: &[Val]) -> Val {
        tuple.get(self.place).copied().unwrap_or_else(|| self.hashed_key(tuple))
    }

    #[inline(never)]
    fn hashed_key(&self, tuple: &[Val]) -> Val {
        Val::from_bits(self.mask.hash(0, tuple) as u32)
    }

    #[inline(always)]
    pub fn get(&self, key: Val) -> &[Entry] {
        &self.arena[self.groups.get(key).range()]
    }

    #[inline]
    fn set(&self, group: Group) -> Option<&Members> {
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
            None => self.arena[group.range()].iter().find(|entry| entry.value == value).map(|entry| entry.row),
        }
    }

    /// The size of a group, without its gaps.
    #[inline]
    pub fn count(&self, key: Val) -> usize {
        let group = self.groups.get(key);
        (group.len - group.gaps) as usize
    }

    /// Whether a group has no value that one of another index lacks, where both are bit sets.
    #[inline]
    pub fn is_plainly_within(&self, key: Val, other: &Self, its_key: Val) -> bool {
        let sets = self.set(self.groups.get(key)).and_then(|set| Some((set, other.set(other.groups.get(its_key))?)));
        sets.is_some_and(|(ours, theirs)| ours.is_plainly_within(theirs))
    }

    #[inline]
    pub fn is_plainly_among(&self, key: Val, marks: &Marks) -> bool {
        self.set(self.groups.get(key)).is_some_and(|set| set.is_plainly_among(marks))
    }

    #[inline]
    fn value(&self, tuple: &[Val]) -> Val {
        if self.mask == Mask::FRAME { tuple[tuple.len() - 1] } else { tuple[self.first_other] }
    }

    /// The row is newer than all the others.
    #[inline(always)]
    pub fn push(&mut self, tuple: &[Val], row: Row) {
        let (key, entry) = (self.key(tuple), Entry { value: self.value(tuple), row });
        let group = self.groups.entry(key);
        if group.len > 0 && group.len < 1 << group.class() && group.set().is_none() {
            self.arena[group.range().end] = entry;
            group.len += 1;
        } else {
            self.push_with_care(tuple.len(), key, entry);
        }
    }

    /// For the frame index of a binary relation: new values, in rows that follow each other.
    pub fn push_all(&mut self, key: Val, values: &[Val], first: Row) {
        let rows = (first.0..).map(Row);
        if self.groups.get(key).set().is_some() {
            return values.iter().zip(rows).for_each(|(&value, row)| self.push(&[key, value], row));
        }
        let group = self.groups.entry(key);
        let len = group.len + values.len() as u32;
        if group.len == 0 || len > 1 << group.class() {
            relocate(&mut self.arena, &mut self.free, group, len.max(2).next_power_of_two().ilog2() as usize);
        }
        let entries = values.iter().zip(rows).map(|(&value, row)| Entry { value, row });
        self.arena[group.range().end..].iter_mut().zip(entries).for_each(|(place, entry)| *place = entry);
        group.len = len;
        if let Some(sets) = self.sets.as_mut().filter(|_| len > SMALL) {
            add_set(sets, group, &self.arena);
        }
    }

    /// The group is new or full, or has a set. `push` has counted its key.
    fn push_with_care(&mut self, width: usize, key: Val, entry: Entry) {
        let group = self.groups.counted(key);
        let full = group.len == 0 || group.len == 1 << group.class();
        if full {
            // Most frame-slots hold one or two values.
            let class = if group.len == 0 { usize::from(width == 2) } else { group.class() + 1 };
            relocate(&mut self.arena, &mut self.free, group, class);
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
        } else if group.len > SMALL {
            add_set(sets, group, &self.arena);
        }
    }

    /// Puts back a row that was removed. If its gap was closed it goes last, and `reorder` must follow.
    pub fn restore(&mut self, tuple: &[Val], row: Row) {
        let (key, value) = (self.key(tuple), self.value(tuple));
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

    pub fn reorder(&mut self) {
        for key in std::mem::take(&mut self.disordered).into_keys() {
            self.arena[self.groups.get(key).range()].sort_by_key(|entry| entry.row);
        }
    }

    /// Makes room at once for all that some rows will add, where pushing them would move a group many times.
    pub fn reserve(&mut self, keys: impl Iterator<Item = Val>) {
        let (mut counts, mut met) = (ValMap::<u32>::default(), Vec::new());
        for key in keys {
            let count = counts.entry(key);
            *count += 1;
            if *count == RESERVED {
                met.push(key);
            }
        }
        // An empty group may not have a run.
        met.retain(|&key| self.groups.get(key).len > 0);
        let class = |group: Group, key| (group.len + counts.get(key)).next_power_of_two().ilog2() as usize;
        self.arena.reserve(met.iter().map(|&key| 1 << class(self.groups.get(key), key)).sum());
        for key in met {
            let group = self.groups.entry(key);
            if class(*group, key) > group.class() {
                Optimisation::ReservedRoom.note();
                relocate(&mut self.arena, &mut self.free, group, class(*group, key));
            }
        }
    }

    /// Removes rows that are gone, from a group without a set.
    #[inline(always)]
    pub fn discount(&mut self, key: Val, rows: u32, is_gone: impl Fn(Row) -> bool) {
        let group = self.groups.counted(key);
        group.gaps += rows;
        if group.gaps * 2 > group.len {
            self.close_up(key, is_gone);
        }
    }

    /// The same for the frame index of a binary relation.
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
            self.arena[group.range()].iter_mut().filter(|it| is_gone(it.row)).for_each(|it| it.value = GAP);
        }
        self.discount(key, gone.len() as u32, is_gone);
    }

    /// `is_gone` holds of the rows that are gaps.
    #[inline(always)]
    pub fn remove(&mut self, tuple: &[Val], row: Row, is_gone: impl Fn(Row) -> bool) {
        let (key, value) = (self.key(tuple), self.value(tuple));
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
            (Some(_), None) => entries.iter_mut().rfind(|it| it.row == row).into_iter().for_each(|it| it.value = GAP),
            (None, _) => {}
        }
        if group.gaps * 2 > group.len || group.len == 0 {
            self.close_up(key, is_gone);
        }
    }

    fn close_up(&mut self, key: Val, is_gone: impl Fn(Row) -> bool) {
        let group = self.groups.counted(key);
        let (entries, mut kept) = (&mut self.arena[group.range()], 0);
        for at in 0..if group.gaps < group.len { entries.len() } else { 0 } {
            entries[kept] = entries[at];
            kept += usize::from(!is_gone(entries[at].row));
        }
        (group.len, group.gaps) = (kept as u32, 0);
        if group.len == 0 {
            if let (Some(sets), Some(set)) = (&mut self.sets, group.set()) {
                // Emptied, not removed: the groups after it keep their positions.
                sets[set] = Members::default();
            }
            release(&mut self.free, *group);
            self.groups.remove(key);
        }
    }
}

/// Moves a group to a run with room for two to the power of `class`.
#[inline]
fn relocate(arena: &mut Vec<Entry>, free: &mut Vec<Vec<u32>>, group: &mut Group, class: usize) {
    let start = free.get_mut(class).and_then(Vec::pop).unwrap_or_else(|| {
        let start = arena.len();
        arena.resize(start + (1 << class), Entry { value: GAP, row: Row::default() });
        start as u32
    });
    if group.len > 0 {
        arena.copy_within(group.range(), start as usize);
        release(free, *group);
    }
    group.start = start;
    group.rest = group.rest & !31 | class as u32;
}

fn add_set(sets: &mut Vec<Members>, group: &mut Group, arena: &[Entry]) {
    let mut set = Members::default();
    set.refit(&arena[group.range()]);
    sets.push(set);
    group.rest |= (sets.len() as u32) << 5;
}

fn release(free: &mut Vec<Vec<u32>>, group: Group) {
    if free.len() <= group.class() {
        free.resize_with(group.class() + 1, Vec::new);
    }
    free[group.class()].push(group.start);
}
