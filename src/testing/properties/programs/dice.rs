//! The source of the random choices behind one statement.

/// A fixed supply of random bytes. Smaller bytes make simpler choices, which is how a statement
/// shrinks, and every byte past the end is zero.
pub struct Dice(std::vec::IntoIter<u8>);

impl Dice {
    /// A number of bytes that is more than the longest statement of the core forms uses.
    pub const COUNT: usize = 96;
    /// The same for a statement whose steps nest.
    pub const NESTED_COUNT: usize = 600;

    pub fn new(bytes: Vec<u8>) -> Self {
        Self(bytes.into_iter())
    }

    pub fn from_seed(seed: u64) -> Self {
        Self::many_from_seed(seed, Self::COUNT)
    }

    pub fn many_from_seed(mut seed: u64, count: usize) -> Self {
        let mut next = || {
            seed = seed
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            seed.to_be_bytes()[0]
        };
        Self::new((0..count).map(|_| next()).collect())
    }

    pub fn is_spent(&self) -> bool {
        self.0.len() == 0
    }

    pub fn below(&mut self, sides: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) * sides / 256
    }

    pub fn one_in(&mut self, sides: usize) -> bool {
        self.below(sides) == sides - 1
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn weighted<T: Copy>(&mut self, choices: &[(usize, T)]) -> T {
        let spread: Vec<_> = choices
            .iter()
            .flat_map(|&(weight, choice)| std::iter::repeat_n(choice, weight))
            .collect();
        self.pick(&spread)
    }
}
