//! The `import` statement.

use super::{Name, Span};

#[derive(Clone, Debug)]
pub struct Import<'a> {
    pub file: Name<'a>,
    /// `None` for a bare `import "file"`, which reads RDF.
    pub table: Option<Table<'a>>,
}

/// How a table becomes facts. What is `None` is worked out from the file.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    pub shape: Shape<'a>,
    /// Empty for all of them.
    pub columns: Vec<Pick<'a>>,
    /// The columns whose cells are names, whatever they look like. `None` is `_`, for all.
    pub text: Vec<Option<Column<'a>>>,
    pub missing: Vec<Name<'a>>,
    pub headless: bool,
    pub skip: Option<u64>,
    pub separator: Option<u8>,
    pub decimal: Option<u8>,
    pub encoding: Option<Name<'a>>,
}

#[derive(Clone, Debug)]
pub enum Shape<'a> {
    /// `as SLOT`: a fact for each row.
    Facts(Name<'a>),
    /// `by COLUMN`: a frame for each row.
    Frames(Column<'a>),
}

#[derive(Clone, Debug)]
pub enum Column<'a> {
    Named(Name<'a>),
    /// From 1.
    Numbered(u64, Span),
}

impl Column<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Named(name) => name.span,
            Self::Numbered(_, span) => *span,
        }
    }
}

/// `momID as mother`
#[derive(Clone, Debug)]
pub struct Pick<'a> {
    pub column: Column<'a>,
    pub slot: Option<Name<'a>>,
}
