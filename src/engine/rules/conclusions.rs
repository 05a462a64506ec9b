//! What a join has concluded, held back until it ends, so that it reads a store that stands still.

use rustc_hash::FxHashSet;

use crate::compile::Kind;
use crate::store::{RelId, RuleNo, Tuple, Val, threshold};

/// From this many on, repeats are kept out: a wide join may conclude the same few facts without end.
const DEDUPLICATE_FROM: usize = threshold(1 << 20, 3);

#[derive(Clone, Copy)]
pub struct Conclusion {
    pub rel: RelId,
    pub rule: RuleNo,
    pub kind: Kind,
    /// How many values follow its arguments, as a witness.
    pub witness: Option<u16>,
}

#[derive(Default)]
pub struct Conclusions {
    pub list: Vec<Conclusion>,
    pub values: Vec<Val>,
    /// How many loops of joins have added to the list. One loop concludes no fact twice.
    pub sources: usize,
    seen: FxHashSet<(RelId, Tuple)>,
}

impl Conclusions {
    /// False if it is a repeat.
    #[inline(always)]
    pub fn push(&mut self, conclusion: Conclusion, tuple: &[Val], bindings: &[Val]) -> bool {
        if self.list.len() >= DEDUPLICATE_FROM && !self.seen.insert((conclusion.rel, Tuple::from_slice(tuple))) {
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

    /// How many are sure to differ from each other.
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

/// The relations in which some fact has been concluded or told when it was there already. Never undone.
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
