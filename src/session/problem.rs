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
        self.place().map(|place| place.line)
    }

    /// The part of the text that is at fault.
    pub fn place(&self) -> Option<&Place> {
        self.notice.place.as_ref()
    }

    /// Background, such as the told facts beneath a contradiction.
    pub fn notes(&self) -> &[String] {
        &self.notice.notes
    }

    /// The ways forward, each in one line.
    pub fn help(&self) -> &[String] {
        &self.notice.help
    }

    /// For a contradiction, how both sides follow.
    pub fn proof(&self) -> Option<&Proof> {
        self.notice.proof.as_ref()
    }
}

/// A sign that a statement, though it ran, may not say what was meant.
#[derive(Clone, Debug)]
pub struct Warning(pub(crate) Notice);

impl Warning {
    /// What is doubtful, in one line. `Display` gives the place and the way forward too.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The part of the text that is in doubt.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// The ways forward, each in one line.
    pub fn help(&self) -> &[String] {
        &self.0.help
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

/// A range of a text. Its lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug)]
pub struct Place {
    pub(crate) file: Option<String>,
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) end: (usize, usize),
    /// The source line, cut to the part around the mark if it is long.
    pub(crate) excerpt: String,
    /// The bytes of `excerpt` that are marked. Invariant: the range, which may be empty, lies on
    /// character boundaries.
    pub(crate) mark: Range<usize>,
    pub(crate) label: String,
}

impl Place {
    /// The name of the file, or `None` for text that was typed or passed as a string.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line and the column of the first character.
    pub fn start(&self) -> (usize, usize) {
        (self.line, self.column)
    }

    /// The line and the column just after the last character.
    pub fn end(&self) -> (usize, usize) {
        self.end
    }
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
