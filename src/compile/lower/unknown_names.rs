//! Names that no earlier statement has stated. They are collected during lowering, so that the
//! caller can warn of a probable misspelling.

use crate::store::{SlotId, Val};
use crate::syntax::ast::Span;

/// A word in a question that no other statement has used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnknownName {
    Slot(SlotId),
    Frame(Val),
}

pub type UnknownNames = Vec<(UnknownName, Span)>;

const MAX_REPORTED: usize = 8;

pub(super) fn note_unknown(noted: &mut UnknownNames, name: UnknownName, span: Span) {
    if noted.len() < MAX_REPORTED && noted.iter().all(|&(earlier, _)| earlier != name) {
        noted.push((name, span));
    }
}
