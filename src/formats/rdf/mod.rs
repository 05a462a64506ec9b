//! Imports and exports Turtle and N-Triples.
//!
//! | file | job |
//! |---|---|
//! | `graph` | terms and triples, with the line of each triple |
//! | `parser` | parses text into a `Graph` |
//! | `literals` | gives the values of typed literals |
//! | `interpretation` | turns each triple into a fact, a declaration, or nothing |
//! | `names` | gives each term a name that no other term has |
//! | `export` | writes the store as triples |
//! | `ntriples` | spells one term as text, and parses it back |
//! | `vocabulary` | the IRIs that have a meaning for meno |
//! | `tally` | counts what was left out, by kind |

mod export;
mod interpretation;
mod literals;
mod names;
mod parser;
mod vocabulary;

use std::collections::BTreeMap;

pub use export::{Export, Syntax};
pub use interpretation::{Claim, Meaning, Predicate, Trait, meaning};
pub use names::{Called, names, spelling, term};
pub use parser::{Graph, Node, Unread, read};

/// A count for each kind of thing, by the words that describe the kind to the user.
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

    /// Returns each kind with its count, the most frequent first.
    pub fn counts(&self) -> Vec<(String, usize)> {
        let mut counts: Vec<_> = self.0.iter().map(|(kind, &count)| (kind.clone(), count)).collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
