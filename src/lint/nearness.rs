//! Finds the words that are a slip of the keyboard apart, without comparing each with every other.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

/// Only words of these lengths are compared. Shorter ones are all near each other, and longer ones
/// are not typed by hand.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=64;
/// A missing letter is a slip only in a word this long, since a short word often becomes another
/// real one, as `sent` becomes `spent`.
const LONG: usize = 6;
/// How many words are kept under one key.
const CROWD: usize = 8;

/// How two words differ. An earlier variant is more likely to be a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    Case,
    /// Two letters are swapped, or one is missing inside a long word.
    Slip,
    /// The words differ by any other single edit, as `likes` and `lives` do.
    Edit,
}

fn letters(word: &str) -> SmallVec<[char; 32]> {
    word.chars().flat_map(char::to_lowercase).collect()
}

/// Whether two words belong to a series, as `room101` and `room102` do, or `block_a` and `block_b`,
/// or `planA` and `planB`.
pub fn are_of_a_series(a: &str, b: &str) -> bool {
    fn stem(word: &str) -> &str {
        let mut letters = word.chars();
        let last = letters.next_back();
        let rest = letters.as_str();
        let is_tag = last.is_some_and(char::is_uppercase) && rest.ends_with(char::is_lowercase);
        if is_tag { rest } else { rest.strip_suffix(['_', ' ', '-']).unwrap_or(word) }
    }
    let digits = |word| str::chars(word).filter(|c| c.is_numeric());
    !digits(a).eq(digits(b)) || stem(a) == stem(b) && letters(a) != letters(b)
}

/// Returns how two words differ, or `None` if they are more than one edit apart or belong to a
/// series.
pub fn difference(a: &str, b: &str) -> Option<Difference> {
    if a == b || are_of_a_series(a, b) {
        return None;
    }
    let a = letters(a);
    let b = letters(b);
    let start = a.iter().zip(&b).take_while(|(x, y)| x == y).count();
    let end =
        a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(x, y)| x == y).count();
    match (&a[start..a.len() - end], &b[start..b.len() - end]) {
        ([], []) => Some(Difference::Case),
        ([p, q], [r, s]) if (p, q) == (s, r) => Some(Difference::Slip),
        ([_], []) | ([], [_]) if start > 0 && end > 0 && a.len().max(b.len()) >= LONG => {
            Some(Difference::Slip)
        }
        ([_] | [], [_] | []) => Some(Difference::Edit),
        _ => None,
    }
}

/// Hashes a word, and the word less each letter, so that words one edit apart share a key.
fn keys(word: &str, furthest: Difference) -> impl Iterator<Item = u64> {
    let letters = letters(word);
    let count = match furthest {
        _ if !LENGTHS.contains(&letters.len()) => 0,
        Difference::Case => 1,
        _ => letters.len() + 1,
    };
    (0..count).filter_map(move |key| {
        let left_out = key.checked_sub(1);
        // Digits are never left out, since a whole series would then share one key.
        if left_out.is_some_and(|at| letters[at].is_numeric()) {
            return None;
        }
        let mut hasher = FxHasher::default();
        letters
            .iter()
            .enumerate()
            .filter(|&(at, _)| Some(at) != left_out)
            .for_each(|(_, c)| c.hash(&mut hasher));
        Some(hasher.finish())
    })
}

pub struct Neighbours<'w>(FxHashMap<u64, SmallVec<[&'w str; 1]>>);

impl<'w> Neighbours<'w> {
    /// Indexes some words. Where too many share a key, the first are kept.
    pub fn new(words: impl Iterator<Item = &'w str>, furthest: Difference) -> Self {
        let mut index = FxHashMap::<_, SmallVec<_>>::default();
        for word in words {
            for key in keys(word, furthest) {
                let crowd = index.entry(key).or_default();
                if crowd.len() < CROWD {
                    crowd.push(word);
                }
            }
        }
        Self(index)
    }

    /// Lists the words that are near this one. Some may come twice.
    pub fn of(&self, word: &str, furthest: Difference) -> impl Iterator<Item = &'w str> {
        let sharing = keys(word, furthest).filter_map(|key| self.0.get(&key)).flatten().copied();
        sharing.filter(move |other| difference(word, other).is_some_and(|it| it <= furthest))
    }
}
