//! The formats of saved bases and journals, which differ in what some text means.

use std::fmt;

/// The format in which statements are read. A `format` statement sets it for the rest of its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FormatVersion {
    /// There are no dates: `1990-05-17` is a subtraction, and only numbers have an order.
    One,
    #[default]
    Two,
}

impl FormatVersion {
    pub const LATEST: Self = Self::Two;

    /// Returns the format with this number, or `None` if it is newer than this release.
    pub fn numbered(number: u64) -> Option<Self> {
        match number {
            ..=1 => Some(Self::One),
            2 => Some(Self::Two),
            _ => None,
        }
    }

    pub fn number(self) -> u64 {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }
}

/// A format is displayed as the statement that sets it.
impl fmt::Display for FormatVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "format {}.", self.number())
    }
}
