//! Declarations, in persistent maps, so that a snapshot is a clone.

use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::partitions::Partitions;
use super::{SlotId, Val, Versioned};
use crate::syntax::ast::Piece;

/// The only names by which the crate knows the persistent collections.
pub type Map<K, V> = imbl::GenericHashMap<K, V, FxBuildHasher, imbl::shared_ptr::DefaultSharedPtr>;
pub type List<T> = imbl::Vector<T>;

/// The members of a closed set, all ordinary names or numbers.
#[derive(Debug, PartialEq, Eq)]
pub struct ClosedSet(Vec<Val>);

impl ClosedSet {
    pub fn new(mut members: Vec<Val>) -> Self {
        members.sort_unstable();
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

    /// The pair that has `here` on this side.
    pub fn pair(self, here: Val, there: Val) -> [Val; 2] {
        if self == Self::Frame { [here, there] } else { [there, here] }
    }
}

/// All that has been declared of a slot.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Declaration {
    /// The set of each argument; `None` if the slot is only named by another's `inverse`.
    pub sets: Option<Vec<Option<Val>>>,
    /// By `Side`: a thing there has at most one partner. That is `single`, then `distinct`.
    pub at_most_one: [bool; 2],
    /// By `Side`: each member there has a partner. That is `total`, then the rest of `one_to_one`.
    pub at_least_one: [bool; 2],
    pub transitive: bool,
    pub asymmetric: bool,
    pub irreflexive: bool,
    pub askable: bool,
    pub complete: bool,
    /// Kept on both slots. A `symmetric` slot is its own inverse.
    pub inverses: Vec<SlotId>,
    pub implies: Vec<SlotId>,
}

impl Declaration {
    pub fn set(&self, place: usize) -> Option<Val> {
        self.sets.as_ref()?[place]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    pub positive: Vec<Piece>,
    pub negative: Option<Vec<Piece>>,
}

/// The RDF terms that names stand for, as N-Triples spells them. Invariant: the two maps are each other's inverse.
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

    /// Neither is here yet.
    pub fn insert(&mut self, name: Arc<str>, term: Arc<str>) {
        self.terms.insert(name.clone(), term.clone());
        self.names.insert(term, name);
    }
}

#[derive(Clone, Default)]
pub struct Entries {
    pub closed_sets: Map<Val, Arc<ClosedSet>>,
    pub slots: Map<SlotId, Arc<Declaration>>,
    pub phrases: Map<SlotId, Arc<Phrase>>,
    pub partitions: Partitions,
    pub terms: TermNames,
}

pub type Catalogue = Versioned<Entries>;
