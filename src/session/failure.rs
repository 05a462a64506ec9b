//! The ways in which a statement can fail, before they are put in words.

use super::outcome::Outcome;
use super::problem::Error;
use crate::engine::Halt;
use crate::syntax::FormatVersion;
use crate::syntax::{Code, Diagnostic, Remark};

/// What a command returns.
pub type Executed = Result<Outcome, Failure>;

/// Why a command failed. `errors::describe` turns it into an `Error`.
pub enum Failure {
    /// The statement is at fault. The diagnostic's span is in its text.
    Refused(Diagnostic),
    /// The engine stopped. This can be described only until the world is rolled back.
    Halted(Box<Halt>),
    /// The error has its words and its place already.
    Placed(Error),
    /// Telling a fact of an import failed. The text says where the fact is: `people.csv, line 7`.
    Imported(String, Box<Failure>),
    /// The sink takes no more output.
    OutputClosed,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(diagnostic)
    }
}

impl From<Box<Halt>> for Failure {
    fn from(halt: Box<Halt>) -> Self {
        Self::Halted(halt)
    }
}

/// Returns the error for a saved base or a journal that a later release wrote.
pub fn newer_format(version: u64) -> Diagnostic {
    let latest = FormatVersion::LATEST.number();
    Remark::new(format!(
        "this is in format {version}, and meno {} reads formats up to {latest}",
        env!("CARGO_PKG_VERSION")
    ))
    .help("open it with the newer meno that wrote it; it has not been changed")
    .error(Code::Unsupported)
}
