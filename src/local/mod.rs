//! Local rule sets, after Givan and McAllester. A set is *local* if applying its rules only to
//! mentioned terms loses no conclusion.
//!
//! This module checks locality. The rules themselves are compiled and run by the engine.
//!
//! | file | its job |
//! |---|---|
//! | `terms` | terms with variables: unification and matching, under a bound on the work |
//! | `clauses` | compiled rules, turned back into Horn clauses |
//! | `templates` | the last steps of a feedback event, and their successors |
//! | `coverage` | the induction that justifies a template |
//! | `patterns` | pending atoms that can have no derivation, a departure from the paper |
//! | `verdict` | the search for a self-justifying set of templates |
//! | `counterexample` | a failure of locality, in the user's words |
//! | `candidates` | terms that a leading question might mention |

mod candidates;
mod clauses;
mod counterexample;
mod coverage;
mod patterns;
mod templates;
mod terms;
mod verdict;

pub use candidates::{MOST_CANDIDATES, ROUNDS, candidates};
pub use counterexample::Counterexample;
pub use terms::Bound;
pub use verdict::{Verdict, check};
