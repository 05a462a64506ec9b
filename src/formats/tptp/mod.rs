//! Function-free problems in TPTP's CNF and FOF, with their standard first-order meaning.
//!
//! | file | job |
//! |---|---|
//! | `lexer`, `parser`, `problem` | text to formulas, through `include` |
//! | `normal` | negations and quantifiers pushed inward |
//! | `witnesses` | names for what is said to exist |
//! | `equality`, `lower` | names that may coincide, as sentences over a universe in which they differ |
//! | `coarse` | smaller problems, whose models are models too |
//! | `search` | which universes to try, and what each answer proves |

mod coarse;
mod equality;
mod form;
mod lexer;
mod lower;
mod normal;
mod parser;
mod problem;
mod search;
#[cfg(test)]
mod tests;
mod witnesses;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::engine::{Limits, Monitor};
use crate::host::Host;
use crate::syntax::{Code, Diagnostic, Remark};

/// The values of the SZS ontology that can be the outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Szs {
    Theorem,
    CounterSatisfiable,
    Unsatisfiable,
    Satisfiable,
    Inappropriate,
    GaveUp,
    Timeout,
    User,
    SyntaxError,
    InputError,
}

impl fmt::Display for Szs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// Why a problem has no answer.
#[derive(Debug)]
pub struct Refusal {
    pub status: Szs,
    pub diagnostic: Diagnostic,
    /// What the diagnostic's span points into.
    pub file: Option<Arc<File>>,
}

#[derive(Debug)]
pub struct File {
    pub name: String,
    pub text: String,
}

impl Refusal {
    fn new(status: Szs, remark: Remark) -> Self {
        let code = match status {
            Szs::SyntaxError => Code::Syntax,
            Szs::InputError => Code::Io,
            Szs::Inappropriate => Code::Unsupported,
            _ => Code::Limit,
        };
        Self { status, diagnostic: remark.error(code), file: None }
    }

    /// A file that it has already is an included one, and nearer to the fault.
    fn within(self, file: &Arc<File>) -> Self {
        Self { file: self.file.or_else(|| Some(file.clone())), ..self }
    }
}

/// `library` is where an `include` is looked for when it is not beside the file that has it.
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
    // So that a problem that cannot be solved is soon given up.
    limits.set(crate::engine::Limit::Grounding, 200_000);
    solve_within(text, limits, &Arc::default())
}

#[cfg(any(test, fuzzing))]
pub fn solve_within(text: &str, limits: Limits, monitor: &Arc<Monitor>) -> Result<Szs, Refusal> {
    search::status(problem::from_text(text)?, limits, monitor)
}
