//! Turtle and N-Triples, in and out.
//!
//! | file | job |
//! |---|---|
//! | `reading` | text to a `Graph`, with the line of each triple |
//! | `literals` | the values of typed literals |
//! | `meaning` | what each triple says: a fact, a declaration, or nothing |
//! | `naming` | a name for each term, which no other term has |
//! | `writing` | the store as triples |
//! | `vocabulary` | the IRIs that mean something here |

mod literals;
mod meaning;
mod naming;
mod reading;
mod vocabulary;
mod writing;

use std::collections::BTreeMap;

pub use meaning::{Claim, Meaning, Predicate, Trait, meaning};
pub use naming::{Called, names, spelling, term};
pub use reading::{Graph, Node, Unread, read};
pub use writing::{Export, Syntax};

/// How many there were of each kind.
#[derive(Default)]
pub struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn add(&mut self, kind: &str, count: usize) {
        match self.0.get_mut(kind) {
            Some(sum) => *sum += count,
            None if count > 0 => drop(self.0.insert(kind.into(), count)),
            None => {}
        }
    }

    /// The most frequent first.
    pub fn counts(&self) -> Vec<(String, usize)> {
        let mut counts: Vec<_> = self.0.iter().map(|(kind, &count)| (kind.clone(), count)).collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
