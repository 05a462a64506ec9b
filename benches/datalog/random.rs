//! Seeded random choices, which are the same on every machine.

use std::ops::Range;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

pub struct Random(Xoshiro256PlusPlus);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn within(&mut self, range: Range<usize>) -> usize {
        range.start + (self.0.next_u64() % range.len() as u64) as usize
    }

    /// Picks `count` different numbers from the range, in random order.
    pub fn sample(&mut self, range: Range<usize>, count: usize) -> Vec<usize> {
        let mut numbers = Vec::from_iter(range);
        for at in 0..count {
            let other = self.within(at..numbers.len());
            numbers.swap(at, other);
        }
        numbers.truncate(count);
        numbers
    }
}
