//! The innermost loop of a closure over slots of three arguments or more, such as a parse.
//!
//! Most conclusions are there already, and to hash each one waits on memory. They differ in one place only, so the values
//! that are stored there are marked once, and the loop tests a bit.

use std::mem::take;

use smallvec::SmallVec;

use super::Join;
use crate::compile::Lookup;
use crate::compile::fill;
use crate::engine::{Run, matches};
use crate::store::{FastPath, IndexId, Mask, Row, Val};

/// Marking a row is at least this many times cheaper than looking one up.
const CHEAPER: usize = 8;

impl Join<'_> {
    /// As `each`, for the rows of a group up to `end`. What the literal binds goes to this place of the conclusion.
    #[inline(never)]
    pub(super) fn each_unmarked(
        &mut self,
        at: usize,
        lookup: &Lookup,
        (index, end): (IndexId, Row),
        goal: &[Val],
        place: usize,
    ) -> Run {
        let (store, atom) = (self.store, &self.plan.conclusions[0]);
        let (read, concluded) = (&store.facts[lookup.rel], &store.facts[atom.rel]);
        let entries = read.group(index, goal).take_while(|entry| entry.row < end);
        let mut wanted = fill(&atom.args, self.bindings, &store.coreference);
        wanted[place] = Val::free(place);
        let is_cheaper = |&its: &IndexId| concluded.group_size(its, &wanted) <= CHEAPER * read.group_size(index, goal);
        let Some(its_index) = concluded.index_on(Mask::bound(&wanted)).filter(is_cheaper) else {
            return self.each(at, lookup, read, goal, entries.map(|entry| entry.row));
        };
        let (mut marks, mut marked) = (take(&mut self.work.reaching.marks), take(&mut self.work.reaching.marked));
        for entry in concluded.group(its_index, &wanted) {
            // The key of a group is a hash.
            let tuple = concluded.tuple(entry.row);
            if matches(&wanted, tuple) {
                marks.insert(tuple[place]);
                marked.push(tuple[place]);
            }
        }
        let (mut unmarked, mut skipped) = (SmallVec::<[Row; 16]>::new(), 0);
        for entry in entries {
            if marks.contains(entry.value) { skipped += 1 } else { unmarked.push(entry.row) }
        }
        marks.clear(marked.drain(..));
        (self.work.reaching.marks, self.work.reaching.marked) = (marks, marked);
        if skipped > 0 {
            FastPath::MarkedConclusions.note();
            self.work.overlaps.note(atom.rel);
        }
        self.work.meter.step(skipped)?;
        self.each(at, lookup, read, goal, unmarked.into_iter())
    }
}
