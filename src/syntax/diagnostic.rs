//! Errors and warnings: what went wrong, where in the text, and what to do about it.

use std::fmt;

use super::ast::Span;

/// The kind of an error, printed as `error[CODE]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The text is not a statement.
    Syntax,
    /// A literal's frame is not bound when the path reaches it.
    AccessPath,
    /// Nothing binds a variable of a conclusion, a comparison or a sum.
    Unsafe,
    /// A slot is used with two different numbers of arguments.
    Arity,
    /// A constant lies outside the closed set of its place.
    NotAMember,
    /// A fact meets its opposite, or a rule concludes `false`.
    Contradiction,
    /// The statement needs an open assumption, or may not stand under one.
    Assuming,
    /// Overflow, division by zero, or arithmetic on a name.
    Arithmetic,
    /// `retract` or `undo` has nothing to take back.
    NotTold,
    /// The answer would rest on its own absence, or on a count of itself.
    Unstratified,
    /// meno cannot do what the statement asks.
    Unsupported,
    /// A limit was passed, or the statement was interrupted.
    Limit,
    /// A file or library could not be read or written.
    Io,
    /// A file does not hold what it should.
    Data,
    /// A fact breaks a `constraint`.
    Constraint,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::AccessPath => "access-path",
            Self::Unsafe => "unsafe",
            Self::Arity => "arity",
            Self::NotAMember => "not-a-member",
            Self::Contradiction => "contradiction",
            Self::Assuming => "assuming",
            Self::Constraint => "constraint",
            Self::Arithmetic => "arithmetic",
            Self::NotTold => "not-told",
            Self::Unstratified => "unstratified",
            Self::Unsupported => "unsupported",
            Self::Limit => "limit",
            Self::Io => "io",
            Self::Data => "data",
        })
    }
}

/// The wording of an error or a warning. Any text from the user is not escaped here, so a renderer
/// must escape it.
#[derive(Clone, Debug, Default)]
pub struct Remark {
    pub message: String,
    /// The text to mark, or `None` to mark the whole statement.
    pub span: Option<Span>,
    /// The words shown beside the mark. They may be empty.
    pub label: String,
    /// Suggestions for what to do next.
    pub help: Vec<String>,
}

impl Remark {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn at(self, span: Span, label: impl Into<String>) -> Self {
        Self { span: Some(span), label: label.into(), ..self }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.push(help.into());
        self
    }

    pub fn error(self, code: Code) -> Diagnostic {
        Diagnostic { code, remark: Box::new(self) }
    }
}

/// An error in a statement, before its span is turned into a file and line.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    pub remark: Box<Remark>,
}
