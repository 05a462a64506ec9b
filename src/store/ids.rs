//! The small values that rows and indexes are made of.

use smallvec::SmallVec;

use crate::syntax::ast::Sign;

/// The most arguments that a slot can have: one for each bit of a `Mask`.
pub const MAX_ARITY: usize = 32;

/// An argument of a row, in 32 bits.
///
/// If the top bit is set, the rest is a small natural number. Otherwise it is the position of a
/// frame in the vocabulary, or one of the reserved values below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Val(u32);

pub type Tuple = SmallVec<[Val; 4]>;

impl Val {
    const SMALL: u32 = 1 << 31;
    /// The frame under which facts without arguments are stored.
    pub const SHARED: Self = Self(MAX_ARITY as u32);
    /// Values below this one are the free variables and the shared frame, not names or numbers.
    pub(super) const RESERVED: usize = MAX_ARITY + 1;

    #[inline]
    pub fn small(number: i64) -> Option<Self> {
        (0..i64::from(Self::SMALL)).contains(&number).then_some(Self(number as u32 | Self::SMALL))
    }

    #[inline]
    pub fn as_small(self) -> Option<u32> {
        self.0.checked_sub(Self::SMALL)
    }

    /// Returns the value that stands in a goal for the unbound variable first used at `place`.
    #[inline]
    pub const fn free(place: usize) -> Self {
        debug_assert!(place < MAX_ARITY);
        Self(place as u32)
    }

    #[inline]
    pub fn as_free(self) -> Option<usize> {
        self.is_free().then_some(self.0 as usize)
    }

    #[inline]
    pub fn is_free(self) -> bool {
        self.0 < MAX_ARITY as u32
    }

    #[inline]
    pub(super) fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline]
    pub(super) fn bits(self) -> u32 {
        self.0
    }

    /// Maps the value to one of 64 bits. A union of such bits is a Bloom filter: it may seem to
    /// hold values that were never added, but it lacks none that were.
    #[inline]
    pub fn bit(self) -> u64 {
        1 << (self.0 % 64)
    }

    /// Returns the kind of the value (1 for a small number, else 0) and its position in that kind.
    #[inline]
    pub(super) fn split(self) -> (usize, usize) {
        ((self.0 >> 31) as usize, (self.0 & !Self::SMALL) as usize)
    }
}

/// A set of argument places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mask(u32);

impl Mask {
    pub const FRAME: Self = Self(1);

    pub fn only(place: usize) -> Self {
        Self(1 << place)
    }

    pub fn all(width: usize) -> Self {
        Self(u32::MAX >> (MAX_ARITY - width))
    }

    /// Returns the places of a goal that do not hold a free variable.
    #[inline]
    pub fn bound(goal: &[Val]) -> Self {
        Self(
            goal.iter()
                .enumerate()
                .fold(0, |bits, (place, val)| bits | u32::from(!val.is_free()) << place),
        )
    }

    pub fn with(self, place: usize) -> Self {
        Self(self.0 | 1 << place)
    }

    #[inline]
    pub fn has(self, place: usize) -> bool {
        self.0 >> place & 1 == 1
    }

    /// Returns the only place in the mask, or `None` if it has none or several.
    #[inline]
    pub fn single(self) -> Option<usize> {
        self.0.is_power_of_two().then(|| self.0.trailing_zeros() as usize)
    }

    /// Hashes the tuple's values at the places in the mask.
    #[inline]
    pub fn hash(self, seed: u32, tuple: &[Val]) -> u64 {
        let mix = |hash: u64, bits: u32| {
            (hash ^ u64::from(bits)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        };
        let chosen = tuple.iter().enumerate().filter(|&(place, _)| self.has(place));
        chosen.fold(mix(u64::from(self.0) << 32, seed), |hash, (_, val)| mix(hash, val.0))
    }
}

/// The position of a slot in the vocabulary. The built-in slots come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SlotId(pub(super) u32);

impl SlotId {
    pub const ISA: Self = Self(0);
    pub const MEMBER: Self = Self(1);
    pub const SUBSET: Self = Self(2);
    pub const DISJOINT: Self = Self(3);
    pub const SAME: Self = Self(4);
    pub const BUILT_IN: [&str; 5] = ["isa", "member", "subset", "disjoint", "same"];

    pub fn is_built_in(self) -> bool {
        (self.0 as usize) < Self::BUILT_IN.len()
    }

    pub const fn positive(self) -> RelId {
        RelId(self.0 * 2)
    }

    pub const fn negative(self) -> RelId {
        RelId(self.0 * 2 + 1)
    }

    pub fn signed(self, sign: Sign) -> RelId {
        match sign {
            Sign::Positive => self.positive(),
            Sign::Negative => self.negative(),
        }
    }
}

/// Identifies a relation, which is a slot with a sign: `p` and `not p` are two relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RelId(u32);

impl RelId {
    pub const ISA: Self = SlotId::ISA.positive();
    pub const MEMBER: Self = SlotId::MEMBER.positive();
    pub const SUBSET: Self = SlotId::SUBSET.positive();
    pub const DISJOINT: Self = SlotId::DISJOINT.positive();
    pub const SAME: Self = SlotId::SAME.positive();
    pub const NOT_SAME: Self = SlotId::SAME.negative();

    pub fn slot(self) -> SlotId {
        SlotId(self.0 / 2)
    }

    pub fn sign(self) -> Sign {
        if self.0 & 1 == 0 { Sign::Positive } else { Sign::Negative }
    }

    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Returns `member` for `isa` and `isa` for `member`, with the same sign. Other relations have
    /// no mirror.
    #[inline]
    pub fn mirror(self) -> Option<Self> {
        (self.slot() <= SlotId::MEMBER).then_some(Self(self.0 ^ 2))
    }

    pub fn hash_all(self, tuple: &[Val]) -> u64 {
        self.hash(Mask::all(tuple.len()), tuple)
    }

    /// Hashes this relation together with the tuple's values at the places in the mask.
    #[inline]
    pub fn hash(self, mask: Mask, tuple: &[Val]) -> u64 {
        mask.hash(self.0, tuple)
    }
}

/// The position of a fact in its relation. A higher row was stored later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Row(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FactId {
    pub rel: RelId,
    pub row: Row,
}

/// The number of facts that were stored before a given one.
///
/// Invariant: the premises of a fact have lower ranks than the fact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank(pub(super) u32);

impl Rank {
    /// A rank that is higher than that of every fact.
    pub const NEVER: Self = Self(u32::MAX);
}

/// The position of a rule in the order in which rules were stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleNo(pub u32);

/// The position of a clue in the order in which clues were stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClueNo(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PartitionId(pub(super) u32);

impl PartitionId {
    pub const MAIN: Self = Self(0);
}
