//! A list that is cut short for display.

/// The first items of a list that may be long.
#[derive(Clone, Debug)]
pub struct Cut<T> {
    pub shown: Vec<T>,
    /// How many items were left out.
    pub more: usize,
}

impl<T> Cut<T> {
    pub fn map<U>(self, describe: impl FnMut(T) -> U) -> Cut<U> {
        Cut { shown: self.shown.into_iter().map(describe).collect(), more: self.more }
    }
}

/// Describes at most `most` of the items, and counts the rest.
pub fn cut<T, U>(
    mut items: impl Iterator<Item = T>,
    most: usize,
    describe: impl FnMut(T) -> U,
) -> Cut<U> {
    Cut { shown: items.by_ref().take(most).map(describe).collect(), more: items.count() }
}
