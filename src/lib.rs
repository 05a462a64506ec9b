//! A frame-based knowledge system with access-limited reasoning.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
mod explain;
mod interpreter;
#[cfg(test)]
mod properties;
mod render;
mod store;
mod syntax;

pub use engine::Limit;
pub use explain::{Fact, Proof, Value};
pub use interpreter::report::Report;
pub use interpreter::{Answers, Done, Error, KnowledgeBase, Outcome, Refutation, Truth};
pub use syntax::Code;
