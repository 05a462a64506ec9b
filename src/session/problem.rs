//! Errors and warnings, each with its place in the user's text.

use std::ops::Range;

use crate::explain::Proof;
use crate::syntax::{Code, Remark};

/// Why a statement failed. The knowledge base is as it was before the statement.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) code: Code,
    pub(crate) notice: Box<Notice>,
}

impl Error {
    /// The kind of error.
    pub fn code(&self) -> Code {
        self.code
    }

    /// What went wrong, in one line. `Display` gives the place and the way forward too.
    pub fn message(&self) -> &str {
        &self.notice.message
    }

    /// The line of the text at which it went wrong, from 1.
    pub fn line(&self) -> Option<usize> {
        self.notice.place.as_ref().map(|place| place.line)
    }
}

/// The body of an error or a warning. The user's text in it is raw, and renderers escape it.
#[derive(Clone, Debug)]
pub struct Notice {
    pub message: String,
    pub place: Option<Place>,
    /// Background, such as the told facts beneath a contradiction, or the `load` that led here.
    pub notes: Vec<String>,
    pub help: Vec<String>,
    /// If this warns that a result rests on replies `unknown`, their questions, as literals.
    pub unanswered: Option<Vec<String>>,
    /// Both derivations of a contradiction.
    pub proof: Option<Proof>,
}

#[derive(Clone, Debug)]
pub struct Place {
    /// The name of the file, or `None` for text that was typed or passed as a string.
    pub file: Option<String>,
    /// Lines and columns count from 1, and columns count characters.
    pub line: usize,
    pub column: usize,
    /// The source line, cut to the part around the mark if it is long.
    pub excerpt: String,
    /// The bytes of `excerpt` that are marked. Invariant: the range, which may be empty, lies on
    /// character boundaries.
    pub mark: Range<usize>,
    pub label: String,
}

impl From<Remark> for Notice {
    fn from(remark: Remark) -> Self {
        Self {
            message: remark.message,
            place: None,
            notes: Vec::new(),
            help: remark.help,
            unanswered: None,
            proof: None,
        }
    }
}
