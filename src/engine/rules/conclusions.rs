//! Holds back what a join concludes until the join ends, so that it reads a store that does not
//! change.

use rustc_hash::FxHashSet;

use crate::compile::Kind;
use crate::store::{RelId, RuleNo, Tuple, Val, threshold};

/// Once the list is this long, repeats are kept out of it. A wide join may conclude the same few
/// facts without end.
const DEDUPLICATE_FROM: usize = threshold(1 << 20, 3);

/// A fact that a rule has concluded. Its arguments are in `Conclusions::values`.
#[derive(Clone, Copy)]
pub struct Conclusion {
    pub rel: RelId,
    pub rule: RuleNo,
    pub kind: Kind,
    /// How many bindings follow the arguments, if the fact must keep them as its witness.
    pub witness: Option<u16>,
}

/// The conclusions that have yet to be stored.
#[derive(Default)]
pub struct Conclusions {
    pub list: Vec<Conclusion>,
    /// The arguments and then the witness of each conclusion, end to end.
    pub values: Vec<Val>,
    /// How many loops of joins have added to the list. One loop concludes no fact twice, so with
    /// one source no check for repeats is needed.
    pub sources: usize,
    /// The conclusions from position `DEDUPLICATE_FROM` on.
    seen: FxHashSet<(RelId, Tuple)>,
}

impl Conclusions {
    /// Adds a conclusion. Returns false if it was left out as a repeat.
    #[inline(always)]
    pub fn push(&mut self, conclusion: Conclusion, tuple: &[Val], bindings: &[Val]) -> bool {
        if self.list.len() >= DEDUPLICATE_FROM
            && !self.seen.insert((conclusion.rel, Tuple::from_slice(tuple)))
        {
            return false;
        }
        self.list.push(conclusion);
        match *tuple {
            [frame, value] => self.values.extend([frame, value]),
            _ => self.values.extend_from_slice(tuple),
        }
        if conclusion.witness.is_some() {
            self.values.extend_from_slice(bindings);
        }
        true
    }

    /// Returns how many of the conclusions are known to differ from each other.
    #[inline]
    pub fn distinct(&self) -> usize {
        self.seen.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.sources = 0;
        self.list.clear();
        self.values.clear();
        if !self.seen.is_empty() {
            *self = Self::default();
        }
    }
}

/// The relations in which some fact was concluded or told when it was already stored. In any other
/// relation, each fact has only one derivation.
///
/// This is never undone, which can only cost a fast path.
#[derive(Default)]
pub struct Duplicates(Vec<bool>);

impl Duplicates {
    #[inline]
    pub fn note(&mut self, rel: RelId) {
        if !self.has(rel) {
            self.0.resize(self.0.len().max(rel.index() + 1), false);
            self.0[rel.index()] = true;
        }
    }

    #[inline]
    pub fn has(&self, rel: RelId) -> bool {
        self.0.get(rel.index()) == Some(&true)
    }
}
