//! Numbered atoms and their literals, which the search handles in place of facts.

use rustc_hash::FxHashMap;

use crate::engine::SignedTuple;
use crate::store::{RelId, Tuple, Val};
use crate::syntax::ast::Sign;

/// A literal: the number of an atom, with the sign in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub u32);

impl Lit {
    #[inline]
    pub fn new(atom: usize, positive: bool) -> Self {
        Self((atom as u32) << 1 | u32::from(!positive))
    }

    #[inline]
    pub fn atom(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Returns the literal that says that the atom holds.
    #[inline]
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A numbering of ground atoms, in the order in which they were first met.
#[derive(Default)]
pub struct Atoms {
    pub items: Vec<SignedTuple>,
    numbers: FxHashMap<SignedTuple, usize>,
}

impl Atoms {
    pub fn lit(&mut self, rel: RelId, tuple: &[Val]) -> Lit {
        let item = (rel.slot().positive(), Tuple::from_slice(tuple));
        let atom = *self.numbers.entry(item.clone()).or_insert(self.items.len());
        self.items.extend((atom == self.items.len()).then_some(item));
        Lit::new(atom, rel.sign() == Sign::Positive)
    }

    /// Returns the literal, if its atom has a number.
    pub fn find(&self, rel: RelId, tuple: &[Val]) -> Option<Lit> {
        let atom = self.numbers.get(&(rel.slot().positive(), Tuple::from_slice(tuple)))?;
        Some(Lit::new(*atom, rel.sign() == Sign::Positive))
    }

    pub fn item(&self, lit: Lit) -> SignedTuple {
        let (rel, tuple) = &self.items[lit.atom()];
        (if lit.is_positive() { *rel } else { rel.opposite() }, tuple.clone())
    }

    /// Makes a numbering whose first atom stands for `true`.
    pub fn with_truth() -> Self {
        let mut atoms = Self::default();
        atoms.lit(RelId::SAME, &[Val::SHARED; 2]);
        atoms
    }
}
