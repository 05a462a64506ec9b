//! All the stored facts, as one relation for each slot and sign, with the trail of changes to them.

use std::ops::Index;
use std::sync::Arc;

use super::relation::Meta;
use super::{
    Entry, FactId, IndexId, Log, Mask, Note, Rank, RelId, Relation, Row, SlotId, Support, Undo,
    Val, threshold,
};

/// Prefetching is skipped below this number of rows, since they fit in the cache anyway.
const MIN_PREFETCH_ROWS: usize = threshold(1 << 16, 8);

enum Change {
    /// Consecutive new rows were added to one relation, starting with this fact.
    Stored(FactId),
    Altered(FactId, Meta),
    /// This many consecutive rows were withdrawn, starting with this fact. None of them had a flag.
    Removed(FactId, u32),
}

/// The relations of a world, and the notes that their rows cite as support.
///
/// Invariant: every row has a rank of its own, and ranks rise in the order of storing.
pub struct Facts {
    relations: Vec<Relation>,
    notes: Vec<Note>,
    next: Rank,
    gone: u32,
    /// The number of rows of hidden slots that have not been withdrawn.
    hidden: u32,
    trail: Log<Change>,
    /// The relation whose `Change::Stored` ends the trail, with no mark taken since. Further rows
    /// of that relation need no entry of their own.
    run: Option<RelId>,
    /// The relation whose newest rows may still be missing from all its indexes but that by frame.
    partly_indexed: Option<RelId>,
}

impl Default for Facts {
    fn default() -> Self {
        let relations = (0..SlotId::BUILT_IN.len() * 2).map(|_| Relation::new(2)).collect();
        Self {
            relations,
            notes: Support::shared_notes(),
            next: Rank(0),
            gone: 0,
            hidden: 0,
            trail: Log::default(),
            run: None,
            partly_indexed: None,
        }
    }
}

impl Index<RelId> for Facts {
    type Output = Relation;

    #[inline]
    fn index(&self, rel: RelId) -> &Relation {
        &self.relations[rel.index()]
    }
}

impl Facts {
    /// Creates the two relations of a slot whose arity has just been fixed. A slot without
    /// arguments gets one column, which holds the shared frame.
    pub fn define(&mut self, slot: SlotId, arity: usize) {
        let end = slot.negative().index() + 1;
        if self.relations.len() < end {
            self.relations.resize_with(end, Relation::default);
        }
        self.relations[end - 2..end].fill_with(|| Relation::new(arity.max(1)));
    }

    /// Returns the number of rows that have not been withdrawn, including retired ones.
    #[inline]
    pub fn len(&self) -> usize {
        (self.next.0 - self.gone) as usize
    }

    /// Returns `len` without the facts of hidden slots.
    #[inline]
    pub fn visible(&self) -> usize {
        self.len() - self.hidden as usize
    }

    pub fn hide(&mut self, slot: SlotId) {
        self.relations[slot.positive().index()].hidden = true;
    }

    /// Whether any fact has been withdrawn.
    #[inline]
    pub fn has_withdrawals(&self) -> bool {
        self.gone > 0
    }

    /// Returns how many rows have been stored and not rolled back. Withdrawn rows count, because
    /// they keep their places.
    #[inline]
    pub fn ranks(&self) -> usize {
        self.next.0 as usize
    }

    #[inline]
    pub fn is_live(&self, fact: FactId) -> bool {
        self[fact.rel].is_live(fact.row)
    }

    #[inline]
    pub fn is_gone(&self, fact: FactId) -> bool {
        self[fact.rel].is_gone(fact.row)
    }

    /// Returns the rank that the next fact will get.
    pub fn now(&self) -> Rank {
        self.next
    }

    #[inline]
    pub fn tuple(&self, fact: FactId) -> &[Val] {
        self[fact.rel].tuple(fact.row)
    }

    pub fn rank(&self, fact: FactId) -> Rank {
        self[fact.rel].rank(fact.row)
    }

    pub fn support(&self, fact: FactId) -> Support {
        self[fact.rel].support(fact.row)
    }

    /// Returns the note that a support refers to, or `None` if the support is just a rule.
    pub fn note(&self, support: Support) -> Option<&Note> {
        match support {
            Support::Rule(_) => None,
            Support::Note(at) => Some(&self.notes[at as usize]),
        }
    }

    pub fn is_told(&self, fact: FactId) -> bool {
        matches!(
            self.note(self.support(fact)),
            Some(Note::Told(_) | Note::Imported(_) | Note::Replied)
        )
    }

    /// Whether none of the facts that a `consider` used has been withdrawn since. It is true of any
    /// other support.
    pub fn has_its_premises(&self, support: Support) -> bool {
        let Some(Note::Considered(considered)) = self.note(support) else { return true };
        considered.premises.iter().all(|&fact| !self.is_gone(fact))
    }

    /// Returns the label of a told fact. The label of an imported fact is its file and line.
    pub fn label(&self, fact: FactId) -> Option<Arc<str>> {
        match self.note(self.support(fact))? {
            Note::Told(label) => label.clone(),
            Note::Imported(batch) => {
                Some(batch.label(batch.position(fact.rel, self.tuple(fact))?).into())
            }
            _ => None,
        }
    }

    pub fn find(&self, rel: RelId, tuple: &[Val]) -> Option<FactId> {
        self[rel].find(tuple).map(|row| FactId { rel, row })
    }

    /// Loads into the cache the index entries of facts that are about to be stored. The loops are
    /// kept short so that their cache misses overlap.
    pub fn prefetch<'a>(&self, facts: impl Iterator<Item = (RelId, &'a [Val])>) {
        if self.ranks() < MIN_PREFETCH_ROWS {
            return;
        }
        let keys: Vec<_> = facts.flat_map(|(rel, tuple)| self[rel].keys(tuple)).collect();
        let groups: Vec<_> = keys.iter().map(|(index, key)| index.get(*key)).collect();
        let ends = groups.iter().flat_map(|group| group.first().into_iter().chain(group.last()));
        std::hint::black_box(ends.fold(0, |sum, entry| sum ^ entry.row.0));
    }

    pub fn add_note(&mut self, note: Note) -> Support {
        self.notes.push(note);
        Support::Note(self.notes.len() as u32 - 1)
    }

    /// Stores a fact. The caller must have checked that it is not stored already.
    #[inline(always)]
    pub fn push(&mut self, rel: RelId, tuple: &[Val], support: Support) -> FactId {
        if self.partly_indexed == Some(rel) {
            self.catch_up();
        }
        let row = self.relations[rel.index()].push(tuple, Meta::new(self.next, support));
        self.next.0 += 1;
        self.hidden += u32::from(self[rel].hidden);
        if self.run != Some(rel) {
            self.run = Some(rel);
            self.trail.push(Change::Stored(FactId { rel, row }));
        }
        FactId { rel, row }
    }

    /// Stores new binary facts about one frame, which count as having left the queue.
    ///
    /// Only the index by frame is updated. The others wait for `catch_up`, since often nothing
    /// reads them again.
    pub fn push_values(&mut self, rel: RelId, frame: Val, values: &[Val], support: Support) {
        if self.partly_indexed != Some(rel) {
            self.catch_up();
        }
        if self.run != Some(rel) {
            self.trail.push(Change::Stored(FactId { rel, row: self[rel].end() }));
        }
        self.relations[rel.index()].push_values(frame, values, self.next, support);
        self.next.0 += values.len() as u32;
        (self.run, self.partly_indexed) = (Some(rel), Some(rel));
    }

    /// Updates the indexes that `push_values` left behind. This must be called before any index
    /// other than that by frame is read.
    #[inline]
    pub fn catch_up(&mut self) {
        if let Some(rel) = self.partly_indexed.take() {
            self.relations[rel.index()].catch_up();
        }
    }

    fn alter(&mut self, fact: FactId, change: impl FnOnce(Meta) -> Meta) {
        self.catch_up();
        let relation = &mut self.relations[fact.rel.index()];
        let old = relation.replace(fact.row, change(relation.meta(fact.row)));
        self.trail.push(Change::Altered(fact, old));
        self.run = None;
    }

    pub fn set_support(&mut self, fact: FactId, support: Support) {
        self.alter(fact, |meta| meta.supported(support));
    }

    pub fn park(&mut self, fact: FactId) {
        self.alter(fact, |meta| meta.flagged(Meta::PARKED));
    }

    /// Makes a parked or retired fact an ordinary one.
    pub fn unflag(&mut self, fact: FactId) {
        self.alter(fact, |meta| meta.flagged(0));
    }

    pub fn retire(&mut self, fact: FactId) {
        self.alter(fact, |meta| meta.flagged(Meta::RETIRED));
    }

    /// Withdraws a fact. No look-up finds it afterwards, but its row stays readable so that a
    /// rollback can put it back.
    #[inline]
    pub fn remove(&mut self, fact: FactId) {
        self.catch_up();
        self.trail.push(Change::Altered(fact, self.relations[fact.rel.index()].remove(fact.row)));
        self.run = None;
        self.gone += 1;
        self.hidden -= u32::from(self[fact.rel].hidden);
    }

    /// Withdraws several facts of one frame-slot at once. The relation must satisfy
    /// `allows_bulk_removal`, and must not be hidden.
    #[inline]
    pub fn remove_values(&mut self, rel: RelId, frame: Val, entries: &[Entry]) {
        self.catch_up();
        for run in entries.chunk_by(|a, b| a.row.0 + 1 == b.row.0) {
            self.trail.push(Change::Removed(FactId { rel, row: run[0].row }, run.len() as u32));
        }
        self.relations[rel.index()].remove_values(frame, entries);
        self.run = None;
        self.gone += entries.len() as u32;
    }

    /// Records that the fact has left the queue.
    #[inline]
    pub fn see(&mut self, fact: FactId) {
        self.relations[fact.rel.index()].see(fact.row);
    }

    /// Returns the index on these places, and builds it if nothing has needed it before.
    pub fn index_on(&mut self, rel: RelId, mask: Mask) -> IndexId {
        self.catch_up();
        self.relations[rel.index()].build_index(mask)
    }

    /// Returns the facts of a relation that are neither retired nor withdrawn.
    pub fn live(&self, rel: RelId) -> impl Iterator<Item = FactId> {
        self[rel]
            .rows()
            .filter(move |&row| !self[rel].is_retired(row))
            .map(move |row: Row| FactId { rel, row })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct FactsMark {
    trail: u32,
    notes: u32,
    next: Rank,
    gone: u32,
    hidden: u32,
}

impl Undo for Facts {
    type Mark = FactsMark;

    fn mark(&mut self) -> FactsMark {
        self.run = None;
        FactsMark {
            trail: self.trail.end(),
            notes: self.notes.mark(),
            next: self.next,
            gone: self.gone,
            hidden: self.hidden,
        }
    }

    fn rollback(&mut self, mark: FactsMark) {
        let mut altered = Vec::new();
        for change in self.trail.unwind(mark.trail) {
            match change {
                Change::Stored(first) => self.relations[first.rel.index()].truncate(first.row),
                Change::Removed(FactId { rel, row }, count) => {
                    let relation = &mut self.relations[rel.index()];
                    for row in (row.0..row.0 + count).map(Row) {
                        relation.replace(row, relation.meta(row).flagged(0));
                    }
                    altered.push(rel);
                }
                Change::Altered(fact, old) => {
                    self.relations[fact.rel.index()].replace(fact.row, old);
                    altered.push(fact.rel);
                }
            }
        }
        altered.dedup();
        altered.into_iter().for_each(|rel| self.relations[rel.index()].reorder());
        self.notes.rollback(mark.notes);
        self.next = mark.next;
        self.gone = mark.gone;
        self.hidden = mark.hidden;
        self.run = None;
    }

    fn commit(&mut self, oldest: FactsMark) {
        self.trail.forget_before(oldest.trail);
    }

    fn shrink(&mut self) {
        self.trail.shrink();
        self.notes.shrink();
        self.relations.iter_mut().for_each(Relation::shrink);
    }
}
