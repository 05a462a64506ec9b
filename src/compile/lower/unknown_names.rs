//! Names that no earlier statement has stated. They are collected during lowering, so that the
//! caller can warn of a probable misspelling.

use crate::store::{SlotId, Val};
use crate::syntax::ast::Span;

/// A slot or a frame that a statement names, and that no earlier statement has stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnknownName {
    Slot(SlotId),
    Frame(Val),
}

/// The unknown names of one statement, each with the span of its first use.
pub type UnknownNames = Vec<(UnknownName, Span)>;

/// The most unknown names that are collected from one statement.
const MAX_REPORTED: usize = 8;

/// Adds a name to the list, unless it is there already or the list is full.
pub(super) fn note_unknown(noted: &mut UnknownNames, name: UnknownName, span: Span) {
    if noted.len() < MAX_REPORTED && noted.iter().all(|&(earlier, _)| earlier != name) {
        noted.push((name, span));
    }
}
