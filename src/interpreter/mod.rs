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
mod inspect;
mod leading;
mod loading;
mod outcome;
mod picturing;
mod problem;
mod puzzles;
mod questions;
mod reconsidering;
mod reloading;
pub mod report;
mod retraction;
pub mod socratic;
mod source;
mod statements;
mod suppositions;
mod wording;

pub use base::{Audience, KnowledgeBase};
pub use decision::Decision;
pub use exporting::replace;
pub use loading::LIBRARIES;
pub use outcome::{Answers, Asked, Change, Done, Outcome, Question, Refutation, Truth, Wanting};
pub use problem::{Error, Notice, Place};
pub use source::Source;
