//! Finds what is legal in a program but probably not meant. It is a client of the session.
//!
//! | file | job |
//! |---|---|
//! | `linter` | has a session run the statements that build a base, and skip the rest |
//! | `mentions` | the words of a statement, each with what it does there |
//! | `census` | how a whole program uses each word, and where |
//! | `nearness` | which words are a slip of the keyboard apart |
//! | `dead_rules`, `unfilled`, `members`, `partitions` | one check each, of what rules can find |
//! | `variables`, `misspellings` | one check each, of spelling |
//! | `finding` | what is reported |

mod census;
mod dead_rules;
mod finding;
mod linter;
mod members;
mod mentions;
mod misspellings;
mod nearness;
mod partitions;
mod unfilled;
mod variables;

pub use finding::{Entry, Flaw, Reported};
pub use linter::lint;
