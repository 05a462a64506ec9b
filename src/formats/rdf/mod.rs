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

mod base;
mod export;
mod graph;
mod interpretation;
mod literals;
mod names;
mod ntriples;
mod parser;
mod tally;
mod vocabulary;

pub use export::{Export, Syntax};
pub use graph::{Graph, Node};
pub use interpretation::{Claim, Meaning, Predicate, SlotAxiom, meaning};
pub use names::{NodeNames, name_for, names};
pub use ntriples::{spelling, term};
pub use parser::{GraphError, read};
pub use tally::Tally;
