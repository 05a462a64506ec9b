//! The values that order comparisons, `min` and `max` apply to.

use super::{Date, Number};

/// A number or a date.
///
/// The language orders only two of one kind. The derived order also puts numbers before dates, as
/// answers are sorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Comparable {
    Number(Number),
    Date(Date),
}

impl Comparable {
    /// Whether both are numbers, or both are dates.
    pub fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}
