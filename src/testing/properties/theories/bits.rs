//! A column of a truth table, with one bit for each world.

#[derive(Clone, PartialEq)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn filled(words: usize, truth: bool) -> Self {
        Self(vec![if truth { u64::MAX } else { 0 }; words])
    }

    pub fn first_only() -> Self {
        Self(vec![1])
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn any(&self) -> bool {
        self.0.iter().any(|&word| word != 0)
    }

    pub fn not(mut self) -> Self {
        self.0.iter_mut().for_each(|word| *word = !*word);
        self
    }

    pub fn and(self, other: &Self) -> Self {
        self.with(other, |a, b| a & b)
    }

    pub fn or(self, other: &Self) -> Self {
        self.with(other, |a, b| a | b)
    }

    pub fn xor(self, other: &Self) -> Self {
        self.with(other, |a, b| a ^ b)
    }

    fn with(mut self, other: &Self, join: fn(u64, u64) -> u64) -> Self {
        for at in 0..self.0.len() {
            self.0[at] = join(self.0[at], other.0[at]);
        }
        self
    }

    pub fn followed_by(&self, other: &Self) -> Self {
        Self([&self.0[..], &other.0].concat())
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn ones(&self) -> Vec<usize> {
        (0..self.0.len() * 64).filter(|at| self.0[at / 64] >> (at % 64) & 1 == 1).collect()
    }

    /// Returns the bits at these positions, packed together.
    pub fn picked(&self, places: &[usize]) -> Self {
        let word = |places: &[usize]| {
            places.iter().rfold(0, |word, at| word << 1 | self.0[at / 64] >> (at % 64) & 1)
        };
        Self(places.chunks(64).map(word).collect())
    }
}
