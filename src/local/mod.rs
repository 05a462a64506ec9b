//! Local rule sets (Givan & McAllester): whether applying rules only to mentioned terms loses any conclusion.
//!
//! The rules themselves run in `engine/`; see `lower/local.rs` and `mentions.rs` there.
//!
//! | file | job |
//! |---|---|
//! | `terms` | terms with variables: unification and matching, under a bound on the work |
//! | `clauses` | compiled rules, back as Horn clauses |
//! | `templates` | the last steps of a feedback event, and their successors |
//! | `covering` | the induction |
//! | `patterns` | pending atoms that can have no derivation |
//! | `verdict` | the search for a self-justifying set, and its result in words |
//! | `candidates` | terms that a leading question might mention |

mod candidates;
mod clauses;
mod covering;
mod patterns;
mod templates;
mod terms;
mod verdict;

pub use candidates::{MOST_CANDIDATES, ROUNDS, candidates};
pub use terms::Bound;
pub use verdict::{Counterexample, Verdict, check};
