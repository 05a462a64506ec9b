//! The outcomes of a problem: an SZS status, or a refusal that explains why it has no answer.

use std::fmt;
use std::sync::Arc;

use crate::syntax::{Code, Diagnostic, Remark};

/// The statuses of the SZS ontology that a problem can be given.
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

/// The reason why a problem has no answer.
#[derive(Debug)]
pub struct Refusal {
    pub status: Szs,
    pub diagnostic: Diagnostic,
    /// The file that the diagnostic's span points into.
    pub file: Option<Arc<File>>,
}

#[derive(Debug)]
pub struct File {
    pub name: String,
    pub text: String,
}

impl Refusal {
    pub(super) fn new(status: Szs, remark: Remark) -> Self {
        let code = match status {
            Szs::SyntaxError => Code::Syntax,
            Szs::InputError => Code::Io,
            Szs::Inappropriate => Code::Unsupported,
            _ => Code::Limit,
        };
        Self { status, diagnostic: remark.error(code), file: None }
    }

    /// Attributes the refusal to a file, unless it has one already. An earlier file is an included
    /// one, and so is nearer to the fault.
    pub(super) fn within(self, file: &Arc<File>) -> Self {
        Self { file: self.file.or_else(|| Some(file.clone())), ..self }
    }
}
