//! Query-trees, after Levy, Fikes and Sagiv: which rules and facts can take part in a derivation,
//! found from the rules alone.
//!
//! | files | their job | in the paper |
//! |---|---|---|
//! | `order`, `range`, `label` | constraints of order, equality and sort | section 3.1 |
//! | `context` | the taxonomy, and the bound on the work | |
//! | `clauses` | rules and declarations, as Horn clauses with constraints | |
//! | `refinements` | constraints pushed up through the rules | section 4.2 |
//! | `tree` | constraints pushed down from the question | figure 4 |
//! | `guides`, `effects`, `dispatch` | what the engine needs to follow the tree | section 5.1 |
//! | `report` | the tree in the user's words | |
//!
//! There are two departures from the paper:
//!
//! - A goal node has one disjunctive label, where the paper has a node for each refinement, so that
//!   a goal is run only once.
//! - A label with too many alternatives is *widened* to one that includes them all. Only then can a
//!   node turn out to lead to no derivation.

mod clauses;
mod context;
mod dispatch;
mod effects;
mod guides;
mod label;
mod order;
mod range;
mod refinements;
pub mod report;
mod tree;

pub use context::{MOST_GOALS, MOST_VARIABLES, Stop};
pub use guides::{Prepared, Summary, obstacle};
pub use report::{describe, unsatisfiable_rules};
