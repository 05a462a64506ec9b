//! Statement in, `Outcome` out. Prints nothing.

mod axioms;
mod base;
mod consulting;
mod deciding;
pub mod decision;
mod declarations;
mod exporting;
mod failure;
mod history;
mod importing;
mod inspect;
mod keeping;
mod leading;
mod loading;
mod outcome;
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
mod transcript;
mod wording;

pub use base::{Audience, KnowledgeBase};
pub use decision::Decision;
pub use loading::LIBRARIES;
pub use outcome::{Answers, Asked, Change, Done, Imported, Outcome, Question, Refutation, Truth, Wanting};
pub use problem::{Error, Notice, Place};
pub use source::Source;
