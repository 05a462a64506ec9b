//! The rank, support and state of a row, packed into eight bytes.

use crate::store::{Rank, Support};

/// What a row holds besides its arguments: its rank, its support and its state.
#[derive(Clone, Copy)]
pub struct Meta {
    pub(super) rank: Rank,
    /// The two flags in the top bits, and a packed `Support` below them.
    pub(super) bits: u32,
}

impl Meta {
    /// The row names a frame that was merged into another, and is kept only as a premise of proofs.
    pub const RETIRED: u32 = 1 << 31;
    /// The row was out of scope when it was stored, and waits in the queues of its partitions.
    pub const PARKED: u32 = 1 << 30;
    /// The row was withdrawn, and no look-up finds it. This state uses both flags, which is
    /// possible because no row is both retired and parked.
    pub const GONE: u32 = Self::FLAGS;
    pub(super) const FLAGS: u32 = Self::RETIRED | Self::PARKED;

    #[inline]
    pub(super) fn is(self, state: u32) -> bool {
        self.bits & Self::FLAGS == state
    }

    #[inline]
    pub fn new(rank: Rank, support: Support) -> Self {
        Self { rank, bits: support.pack() }
    }

    pub fn supported(self, support: Support) -> Self {
        Self { bits: self.bits & Self::FLAGS | support.pack(), ..self }
    }

    pub fn flagged(self, flags: u32) -> Self {
        Self { bits: self.bits & !Self::FLAGS | flags, ..self }
    }
}
