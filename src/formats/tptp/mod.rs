//! Reads function-free problems in TPTP's CNF and FOF languages, and gives them to `prover`.
//!
//! | files | job |
//! |---|---|
//! | `lexer`, `parser`, `problem` | parse a file and all that it includes |
//! | `status` | the outcomes of a problem |

mod lexer;
mod parser;
mod problem;
mod status;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use self::problem::Problem;
use self::status::File;
pub use self::status::{Refusal, Szs};
use crate::engine::{Limits, Monitor};
use crate::host::Host;
use crate::prover::{self, Unsolved};
use crate::syntax::Remark;

/// Solves the problem in a file. An `include` that is not beside the file that names it is looked
/// for in `library`.
pub fn solve(
    host: &dyn Host,
    path: &Path,
    library: Option<&Path>,
    limits: Limits,
    monitor: &Arc<Monitor>,
) -> Result<Szs, Refusal> {
    status_of(problem::read(host, path, library)?, limits, monitor)
}

fn status_of(problem: Problem, limits: Limits, monitor: &Arc<Monitor>) -> Result<Szs, Refusal> {
    let has_model =
        prover::has_model(&problem.sentence, limits, monitor).map_err(|it| match it {
            Unsolved::Interrupted => Refusal::new(Szs::User, Remark::new("interrupted")),
            Unsolved::GaveUp(why) => {
                let help = why.help(|limit| format!("`--limit {limit}=N`"));
                Refusal::new(Szs::GaveUp, Remark::new(why.to_string()).help(help))
            }
        })?;
    Ok(match (problem.has_conjecture, has_model) {
        (true, true) => Szs::CounterSatisfiable,
        (true, false) => Szs::Theorem,
        (false, true) => Szs::Satisfiable,
        (false, false) => Szs::Unsatisfiable,
    })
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
    status_of(problem::from_text(text)?, limits, monitor)
}
