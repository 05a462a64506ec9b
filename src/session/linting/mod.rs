//! `meno lint`: what is legal in a program, and probably not meant.
//!
//! | file | job |
//! |---|---|
//! | `reading` | runs the statements that build a base, and passes over the rest |
//! | `mentions` | the words of a statement, each with what it does there |
//! | `census` | how a whole program uses each word, and where |
//! | `nearness` | which words are a slip of the keyboard apart |
//! | `firing`, `unfilled`, `variables`, `spelling`, `waiting`, `members` | one check each |
//! | `finding` | what is reported |

mod census;
mod finding;
mod firing;
mod members;
mod mentions;
mod nearness;
mod reading;
mod spelling;
mod unfilled;
mod variables;
mod waiting;

pub use finding::{Entry, Flaw, Reported};
pub(super) use reading::Lint;
