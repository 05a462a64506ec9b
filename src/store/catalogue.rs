//! The declarations of a knowledge base: closed sets, slots, phrases, partitions and RDF names.
//!
//! They are held in persistent maps, so a snapshot of them is a cheap clone.

use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::partitions::Partitions;
use super::{Mask, SlotId, Val, Versioned};
use crate::sorting::Sort;
use crate::syntax::ast::Piece;

/// A persistent map. The crate names `imbl`'s collections only through this alias and `List`.
pub type Map<K, V> = imbl::GenericHashMap<K, V, FxBuildHasher, imbl::shared_ptr::DefaultSharedPtr>;
pub type List<T> = imbl::Vector<T>;

/// The members of a closed set.
///
/// Invariant: they are sorted and distinct, and none is an unknown.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct ClosedSet(Vec<Val>);

impl ClosedSet {
    pub fn new(mut members: Vec<Val>) -> Self {
        members.arrange();
        members.dedup();
        Self(members)
    }

    pub fn members(&self) -> &[Val] {
        &self.0
    }

    pub fn lists(&self, frame: Val) -> bool {
        self.0.binary_search(&frame).is_ok()
    }
}

/// One of the two places of a binary slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Frame,
    Value,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Frame, Self::Value];

    pub fn place(self) -> usize {
        self as usize
    }

    pub fn other(self) -> Self {
        Self::BOTH[1 - self.place()]
    }

    pub fn flipped(self, flip: bool) -> Self {
        if flip { self.other() } else { self }
    }

    /// Returns the pair that has `here` on this side and `there` on the other.
    pub fn pair(self, here: Val, there: Val) -> [Val; 2] {
        if self == Self::Frame { [here, there] } else { [there, here] }
    }
}

/// Everything that has been declared about one slot.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Declaration {
    /// The declared set of each argument. This is `None` if the slot was only named by another
    /// slot's `inverse`.
    pub sets: Option<Vec<Option<Val>>>,
    /// The places that callers must bind.
    pub given: Mask,
    /// For each `Side`, whether a frame on that side has at most one partner. The first is the
    /// facet `single`, and the second is `distinct`. On a wide slot only the first can be set, and
    /// speaks of the last argument.
    pub at_most_one: [bool; 2],
    /// For each `Side`, whether every member of that side's set has a partner. The first is the
    /// facet `total`, and the second comes from `one_to_one`. On a wide slot it is as above.
    pub at_least_one: [bool; 2],
    pub transitive: bool,
    pub asymmetric: bool,
    pub irreflexive: bool,
    pub askable: bool,
    /// A reply to a question about the slot may give several values.
    pub many: bool,
    pub complete: bool,
    /// The slot's inverses. Both slots of a pair record it, and a `symmetric` slot is its own
    /// inverse.
    pub inverses: Vec<SlotId>,
    pub implies: Vec<SlotId>,
}

impl Declaration {
    pub fn set(&self, place: usize) -> Option<Val> {
        self.sets.as_ref()?[place]
    }

    /// Whether the slot has three or more arguments.
    pub fn is_wide(&self) -> bool {
        self.sets.as_ref().is_some_and(|sets| sets.len() > 2)
    }

    /// Returns the places whose frames, taken together, are the subject on this side.
    pub fn subject_places(&self, side: Side) -> std::ops::Range<usize> {
        match side {
            Side::Frame => 0..self.partner_place(side),
            Side::Value => 1..2,
        }
    }

    /// Returns the place of the partners of a subject on this side.
    pub fn partner_place(&self, side: Side) -> usize {
        match (side, &self.sets) {
            (Side::Frame, Some(sets)) if self.is_wide() => sets.len() - 1,
            _ => side.other().place(),
        }
    }
}

/// The wording that a `phrase` statement gives to a slot's facts and to their denials.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub positive: Vec<Piece>,
    pub negative: Option<Vec<Piece>>,
}

/// The RDF terms that names stand for, spelt as in N-Triples.
///
/// Invariant: the two maps are inverses of each other.
#[derive(Clone, Default)]
pub struct TermNames {
    terms: Map<Arc<str>, Arc<str>>,
    names: Map<Arc<str>, Arc<str>>,
}

impl TermNames {
    pub fn term(&self, name: &str) -> Option<&Arc<str>> {
        self.terms.get(name)
    }

    pub fn name(&self, term: &str) -> Option<&Arc<str>> {
        self.names.get(term)
    }

    /// Records that a name stands for a term. Neither of them may be recorded already.
    pub fn insert(&mut self, name: Arc<str>, term: Arc<str>) {
        self.terms.insert(name.clone(), term.clone());
        self.names.insert(term, name);
    }
}

/// One version of the catalogue.
#[derive(Clone, Default)]
pub struct CatalogueVersion {
    pub closed_sets: Map<Val, Arc<ClosedSet>>,
    pub slots: Map<SlotId, Arc<Declaration>>,
    pub phrases: Map<SlotId, Arc<Phrase>>,
    pub partitions: Partitions,
    pub terms: TermNames,
}

pub type Catalogue = Versioned<CatalogueVersion>;
