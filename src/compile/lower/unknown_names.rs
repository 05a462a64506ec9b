//! Names that no earlier statement has stated. They are collected during lowering, so that the
//! caller can warn of a probable misspelling.

use crate::store::{SlotId, Val};
use crate::syntax::ast::{Comparison, Span, Term, TermKind};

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

/// Forgets the names that are these terms. A name that is passed to a function, or compared with
/// what one computes, is just text, and need not be the name of anything.
pub(super) fn excuse_text(noted: &mut UnknownNames, terms: &[Term<'_>]) {
    let is_text =
        |span| terms.iter().any(|it| it.span == span && matches!(it.kind, TermKind::Name(_)));
    noted.retain(|&(_, span)| !is_text(span));
}

/// Forgets a name that is compared with a call.
pub(super) fn excuse_compared_text(noted: &mut UnknownNames, comparison: &Comparison<'_>) {
    let Comparison { left, right, .. } = comparison;
    for (side, other) in [(left, right), (right, left)] {
        if matches!(other.kind, TermKind::Call(..)) {
            excuse_text(noted, std::slice::from_ref(side));
        }
    }
}
