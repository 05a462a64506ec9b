//! Compound terms. Each term is one frame, however often it is written, so two terms are equal
//! exactly when their `Val`s are.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Label, Val, Vocabulary};
use crate::syntax::{Applied, MAX_TERM_DEPTH, end_argument};

/// The most symbols that a term may have when it is written out. Without a limit, shared subterms
/// could make that number exponential.
pub const MAX_TERM_SIZE: usize = 1_000_000;

/// The structure of a compound term. Its depth and size are cached, and are within the limits.
#[derive(Clone)]
pub struct Compound {
    /// The function symbol, which is a name, followed by the arguments.
    pub parts: Box<[Val]>,
    depth: u32,
    size: u32,
}

impl Compound {
    /// Returns `None` if the term would be too deep or too large.
    pub(super) fn new(words: &Vocabulary, parts: &[Val]) -> Option<Self> {
        let inner = || {
            parts[1..]
                .iter()
                .map(|&arg| words.compound(arg).map_or((0, 1), |it| (it.depth, it.size)))
        };
        let depth = 1 + inner().map(|(depth, _)| depth).max()?;
        let size = 1 + inner().map(|(_, size)| size).sum::<u32>();
        let fits = depth as usize <= MAX_TERM_DEPTH && size as usize <= MAX_TERM_SIZE;
        fits.then(|| Self { parts: parts.into(), depth, size })
    }

    pub fn size(&self) -> usize {
        self.size as usize
    }
}

/// A compound term together with its vocabulary, so that it can be printed and sorted.
#[derive(Clone, Copy)]
pub struct TermLabel<'a> {
    pub(super) words: &'a Vocabulary,
    pub(super) val: Val,
}

impl fmt::Display for TermLabel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![self.val];
        let mut open = Vec::new();
        while let Some(val) = pending.pop() {
            match self.words.compound(val).and_then(|term| term.parts.split_first()) {
                Some((&symbol, args)) => {
                    Applied(self.words.label(symbol).as_name().unwrap_or_default()).fmt(f)?;
                    open.push(args.len());
                    pending.extend(args.iter().rev());
                }
                None => self.words.label(val).fmt(f).and_then(|()| end_argument(f, &mut open))?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for TermLabel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for TermLabel<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.val == other.val
    }
}

impl Eq for TermLabel<'_> {}

impl Hash for TermLabel<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.val.hash(state);
    }
}

/// Terms are ordered by their symbols, and then by the first argument in which they differ.
impl Ord for TermLabel<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let words = self.words;
        let mut pair = (self.val, other.val);
        while let Some((ours, theirs)) = words.compound(pair.0).zip(words.compound(pair.1)) {
            let Some((&a, &b)) = ours.parts.iter().zip(&theirs.parts).find(|(a, b)| a != b) else {
                return ours.parts.len().cmp(&theirs.parts.len());
            };
            pair = (a, b);
        }
        Label::cmp(&words.label(pair.0), &words.label(pair.1))
    }
}

impl PartialOrd for TermLabel<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
