use crate::store::Label;
use crate::syntax::Number;

/// A `Label` that outlives its vocabulary.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Spelled {
    Number(Number),
    Name(String),
    Term(String),
}

impl From<Label<'_>> for Spelled {
    fn from(label: Label<'_>) -> Self {
        match label {
            Label::Number(number) => Self::Number(number),
            Label::Name(name) => Self::Name(name.into()),
            Label::Term(term) => Self::Term(term.to_string()),
        }
    }
}
