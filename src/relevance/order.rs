//! The order between two values, as a set of possibilities that can be intersected and composed.

use crate::syntax::ast::Comparator;

/// A set of the ways in which two values can compare, with one bit for each of `LESS`, `EQUAL`,
/// `GREATER` and `APART`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order(u8);

impl Order {
    pub const NONE: Self = Self(0);
    pub const LESS: Self = Self(1);
    pub const EQUAL: Self = Self(2);
    pub const GREATER: Self = Self(4);
    /// The values differ, and at least one of them is neither a number nor a date.
    pub const APART: Self = Self(8);
    pub const AT_MOST: Self = Self(3);
    pub const AT_LEAST: Self = Self(6);
    pub const COMPARABLE: Self = Self(7);
    pub const DIFFER: Self = Self(13);
    pub const ANY: Self = Self(15);

    pub fn of(comparator: Comparator) -> Self {
        match comparator {
            Comparator::Equal => Self::EQUAL,
            Comparator::Differ => Self::DIFFER,
            Comparator::Less => Self::LESS,
            Comparator::LessOrEqual => Self::AT_MOST,
            Comparator::Greater => Self::GREATER,
            Comparator::GreaterOrEqual => Self::AT_LEAST,
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    pub fn has(self, all: Self) -> bool {
        self.and(all) == all
    }

    pub fn reversed(self) -> Self {
        Self(self.0 & 10 | (self.0 & 1) << 2 | (self.0 & 4) >> 2)
    }

    /// Composes two orders: if this relates `a` to `b`, and `next` relates `b` to `c`, the result
    /// relates `a` to `c`.
    pub fn then(self, next: Self) -> Self {
        let is_ordered = |it: Self| it.0 & 5 != 0;
        let turns = self.has(Self::LESS) && next.has(Self::GREATER)
            || self.has(Self::GREATER) && next.has(Self::LESS);
        let parts =
            self.has(Self::APART) && is_ordered(next) || next.has(Self::APART) && is_ordered(self);
        Self(self.0 & next.0 & 5)
            .or(next.only_if(self.has(Self::EQUAL)))
            .or(self.only_if(next.has(Self::EQUAL)))
            .or(Self::COMPARABLE.only_if(turns))
            .or(Self::APART.only_if(parts))
            .or(Self::ANY.only_if(self.and(next).has(Self::APART)))
    }
}
