//! Statement in, `Outcome` out. Prints nothing.

mod axioms;
mod base;
pub mod classroom;
mod consulting;
mod deciding;
pub mod decision;
mod declarations;
mod exporting;
mod failure;
mod forbidding;
mod history;
mod importing;
#[cfg(any(test, fuzzing))]
mod in_memory;
mod inspect;
mod keeping;
mod leading;
mod loading;
mod outcome;
mod overwriting;
mod picturing;
mod portraying;
mod problem;
mod puzzles;
mod questions;
mod reconsidering;
mod reloading;
pub mod report;
mod retraction;
mod saving;
pub mod socratic;
mod source;
mod statements;
mod suppositions;
mod tables;
mod tabulating;
mod transcript;
mod triples;
mod wording;

pub use base::{Audience, KnowledgeBase};
pub use decision::Decision;
pub use loading::LIBRARIES;
pub use outcome::{Answers, Asked, Change, Done, Imported, Outcome, Question, Refutation, Truth, Wanting};
pub use problem::{Error, Notice, Place};
pub use source::Source;
