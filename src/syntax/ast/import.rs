//! The syntax tree of the `import` statement.

use super::{Name, Span};

#[derive(Clone, Debug)]
pub struct Import<'a> {
    pub file: Name<'a>,
    /// How to read the table. This is `None` for a bare `import "file"`, which reads RDF.
    pub table: Option<Table<'a>>,
}

/// The options that say how a table becomes facts. An option that is `None` is worked out from the
/// file.
#[derive(Clone, Debug)]
pub struct Table<'a> {
    pub shape: Shape<'a>,
    /// The set that the frame of each row joins.
    pub set: Option<Name<'a>>,
    /// The columns to import. An empty list stands for all of them.
    pub columns: Vec<Pick<'a>>,
    /// The columns whose cells are names, whatever they look like. `None` is `_`, which stands for
    /// all columns.
    pub text: Vec<Option<Column<'a>>>,
    /// The columns whose cells are dates, however they are spelled.
    pub dates: Vec<Column<'a>>,
    pub order: Option<DateOrder>,
    pub missing: Vec<Name<'a>>,
    pub headless: bool,
    pub skip: Option<u64>,
    pub separator: Option<u8>,
    pub decimal: Option<u8>,
    pub encoding: Option<Name<'a>>,
}

/// Which of day and month comes first in a date such as `03/04/2021`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    /// Returns the word by which the option `order` names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::DayFirst => "dmy",
            Self::MonthFirst => "mdy",
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::DayFirst => Self::MonthFirst,
            Self::MonthFirst => Self::DayFirst,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Shape<'a> {
    /// `as SLOT`, which makes a fact of each row.
    Facts(Name<'a>),
    /// `by COLUMN`, which makes a frame of each row.
    Frames(Column<'a>),
}

#[derive(Clone, Debug)]
pub enum Column<'a> {
    Named(Name<'a>),
    /// A column given by its number, counting from 1.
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

/// One item of the `columns` option, such as `momID as mother`.
#[derive(Clone, Debug)]
pub struct Pick<'a> {
    pub column: Column<'a>,
    pub slot: Option<Name<'a>>,
}
