//! Puts the rows of a question in the order in which they are reported.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::compile::Layout;
use crate::store::{Val, Vocabulary};
use crate::syntax::ast::Direction;

/// Sorts distinct rows by their values, from left to right.
pub fn sort(words: &Vocabulary, rows: &mut [&[Val]]) {
    rows.sort_unstable_by(|a, b| left_to_right(words, a, b));
}

/// Sorts distinct rows as `by` says, and cuts them as `first` does.
///
/// A row keeps the columns that are only sorted by. Of rows that differ in no other, the earliest
/// stays.
pub fn arrange(words: &Vocabulary, rows: &mut Vec<&[Val]>, layout: &Layout) {
    let order = |a: &&[Val], b: &&[Val]| {
        let mut keys = layout.by.iter().filter(|&&(at, _)| a[at] != b[at]);
        match keys.next() {
            Some(&(at, direction)) => compare(words, a[at], b[at], direction),
            None => left_to_right(words, a, b),
        }
    };
    if rows.first().is_some_and(|row| row.len() > layout.shown) {
        let mut earliest = FxHashMap::<&[Val], &[Val]>::default();
        for row in rows.drain(..) {
            let kept = earliest.entry(&row[..layout.shown]).or_insert(row);
            *kept = std::cmp::min_by(*kept, row, order);
        }
        rows.extend(earliest.into_values());
    }
    // Selection takes linear time, so only the rows that stay are sorted.
    if let Some(count) = layout.first.filter(|&count| count < rows.len()) {
        rows.select_nth_unstable_by(count, order);
        rows.truncate(count);
    }
    rows.sort_unstable_by(order);
}

#[inline]
fn left_to_right(words: &Vocabulary, a: &[Val], b: &[Val]) -> Ordering {
    let differ = a.iter().zip(b).find(|(a, b)| a != b);
    differ.map_or(Ordering::Equal, |(&a, &b)| compare(words, a, b, Direction::Ascending))
}

/// Compares two different values. A missing one comes last in either direction.
#[inline]
fn compare(words: &Vocabulary, a: Val, b: Val, direction: Direction) -> Ordering {
    match (a, b, direction) {
        (Val::SHARED, ..) => Ordering::Greater,
        (_, Val::SHARED, _) => Ordering::Less,
        (_, _, Direction::Ascending) => words.label(a).cmp(&words.label(b)),
        (_, _, Direction::Descending) => words.label(b).cmp(&words.label(a)),
    }
}
