//! Query-trees (Levy, Fikes & Sagiv): which rules and facts can take part in a derivation, found from the rules alone.
//!
//! | file | job | in the paper |
//! |---|---|---|
//! | `range`, `label`, `context` | the constraint language: order, equality and sorts | section 3.1 |
//! | `clauses` | rules and declarations, as Horn clauses with constraints | |
//! | `refining` | constraints pushed up through the rules | the bottom-up phase of 4.2 |
//! | `tree` | and down from the question | figure 4 |
//! | `guides`, `effects`, `steering` | what the engine needs to follow the tree | 5.1 |
//! | `report` | the tree in the user's words | |
//!
//! Two departures. A goal node has one label with `or` in it, where the paper has a node for each refinement, so that a goal is
//! run once. And a label with too many alternatives is *widened* to one that holds them all; only then can a node be dead.

mod clauses;
mod context;
mod effects;
mod guides;
mod label;
mod range;
mod refining;
pub mod report;
mod steering;
mod tree;

pub use context::{MOST_GOALS, MOST_VARIABLES, Stop};
pub use guides::{Prepared, Summary, hindrance};
pub use report::{describe, never_firing};
