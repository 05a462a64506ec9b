//! The size, depth and seed of the puzzle that is wanted.

use std::fmt;
use std::ops::RangeInclusive;

pub const LARGEST: usize = 6;
/// How many places a puzzle may have, and how many attributes.
pub const SIDES: RangeInclusive<usize> = 2..=LARGEST;
/// A seed that meno picks is below this, so that it can be read out to a class.
pub const OWN_SEEDS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub places: usize,
    pub attributes: usize,
}

impl Size {
    pub fn usual_depth(self) -> usize {
        self.deepest().min(1)
    }

    /// Returns the greatest depth on offer. Drafts that go deeper are too rare to count on, if
    /// there are any.
    pub fn deepest(self) -> usize {
        match (self.places, self.attributes) {
            (..=2, _) => 0,
            (3, _) | (4, ..=2) => 1,
            _ => 2,
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.places, self.attributes)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Order {
    /// Invariant: both sides are within `SIDES`.
    pub size: Size,
    /// How deep suppositions must nest. At depth 0 propagation alone is enough.
    pub depth: usize,
    pub seed: u64,
}
