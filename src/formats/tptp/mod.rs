//! Solves function-free problems in TPTP's CNF and FOF languages, with their standard first-order
//! meaning.
//!
//! | files | job |
//! |---|---|
//! | `wff`, `status` | formulas, and the outcomes of a problem |
//! | `lexer`, `parser`, `problem` | parse a file and all that it includes |
//! | `normal_form` | pushes negations and quantifiers inward |
//! | `witnesses` | gives names to the things that are said to exist |
//! | `equality`, `lower` | restate a sentence over a universe in which all names differ |
//! | `coarse_models` | makes smaller problems, whose models are models of the whole |
//! | `search` | chooses the universes to try, and says what each answer proves |

mod coarse_models;
mod equality;
mod lexer;
mod lower;
mod normal_form;
mod parser;
mod problem;
mod search;
mod status;
#[cfg(test)]
mod tests;
mod wff;
mod witnesses;

use std::path::Path;
use std::sync::Arc;

use self::status::File;
pub use self::status::{Refusal, Szs};
use crate::engine::{Limits, Monitor};
use crate::host::Host;

/// Solves the problem in a file. An `include` that is not beside the file that names it is looked
/// for in `library`.
pub fn solve(
    host: &dyn Host,
    path: &Path,
    library: Option<&Path>,
    limits: Limits,
    monitor: &Arc<Monitor>,
) -> Result<Szs, Refusal> {
    search::status(problem::read(host, path, library)?, limits, monitor)
}

#[cfg(test)]
pub fn solve_text(text: &str) -> Result<Szs, Refusal> {
    let mut limits = Limits::default();
    // The limit is low so that a test soon gives up on a problem that cannot be solved.
    limits.set(crate::engine::Limit::Grounding, 200_000);
    solve_within(text, limits, &Arc::default())
}

#[cfg(any(test, fuzzing))]
pub fn solve_within(text: &str, limits: Limits, monitor: &Arc<Monitor>) -> Result<Szs, Refusal> {
    search::status(problem::from_text(text)?, limits, monitor)
}
