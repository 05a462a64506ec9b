//! A frame-based knowledge system whose reasoning is *access-limited*: fast and incomplete on
//! purpose, yet whatever follows can be reached by asking the right leading questions.
//!
//! Make a [`KnowledgeBase`], [`run`](KnowledgeBase::run) text in it, and read the [`Outcome`]s.
//!
//! ```
//! use meno::{Code, KnowledgeBase, Outcome, Truth, Value};
//!
//! let mut base = KnowledgeBase::new();
//! base.run("parent(John, Mary). sister(Mary, Ann).")?;
//! base.run("aunt(?p, ?a) <- parent(?p, ?x), sister(?x, ?a).")?;
//!
//! let [Outcome::Answers(answers)] = &base.run("ask aunt(John, ?who)")?[..] else { panic!() };
//! assert_eq!(answers.variables(), ["who"]);
//! assert_eq!(answers.rows().collect::<Vec<_>>(), [[Value::Name("Ann".into())]]);
//!
//! // A statement that fails changes nothing. A question must say whose slot to look in.
//! let error = base.run("ask parent(?x, Mary)").unwrap_err();
//! assert_eq!(error.code(), Code::AccessPath);
//!
//! // Rules have no contrapositives, but a supposition supplies one.
//! base.run("penguin(?x) -> not flies(?x). flies(Robin).")?;
//! assert!(matches!(base.run("ask penguin(Robin)")?[..], [Outcome::Truth(Truth::Unknown)]));
//! let [Outcome::Refuted(refutation)] = &base.run("suppose penguin(Robin)")?[..] else { panic!() };
//! assert_eq!(refutation.learned().to_string(), "not penguin(Robin)");
//!
//! // Every outcome can be shown as the REPL would show it.
//! assert!(base.run("why not penguin(Robin)")?[0].to_string().contains("flies(Robin)"));
//! # Ok::<(), meno::Error>(())
//! ```
//!
//! A program's own data goes in as values: see [`KnowledgeBase::tell`] and [`Prepared`]. The guide
//! `docs/guide/rust.md` covers those, with replies, functions, files and cancelling.
//!
//! The language is described in `docs/reference/language.md`. With `default-features = false` the
//! crate leaves out the program, and all that touches a terminal.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Some parts are reached only from the program, and some only from the site.
#![cfg_attr(
    not(all(feature = "cli", any(feature = "web", test))),
    allow(dead_code, unused_imports)
)]

mod api;
mod classroom;
#[cfg(feature = "cli")]
pub mod cli;
mod compile;
mod decide;
mod engine;
mod english;
mod explain;
mod formats;
mod host;
mod lint;
mod local;
mod marking;
mod prover;
mod puzzles;
mod relevance;
mod render;
mod repl;
mod session;
mod socratic;
mod sorting;
mod store;
mod syntax;
#[cfg(any(test, fuzzing))]
mod testing;
mod textbook;
#[cfg(any(feature = "web", test))]
#[doc(hidden)]
pub mod web;

#[cfg(doctest)]
#[doc = include_str!("../docs/guide/rust.md")]
mod guide {}

#[cfg(fuzzing)]
#[doc(hidden)]
pub use testing::fuzzing;

pub use api::{Completion, Move, MoveKind, Reason, Tutor};
pub use engine::Limit;
pub use explain::{Fact, Proof, ProofStep, Value};
pub use host::{Host, Question};
pub use session::report::Report;
pub use session::socratic::Grid;
pub use session::solution::{Solution, WorkedStep};
pub use session::{
    Answers, Asked, Canceller, Decision, Done, Error, Event, KnowledgeBase, Outcome, Place,
    Prepared, Refutation, Reply, Truth, Warning,
};
pub use syntax::Code;
