//! Small queries and edits on the terms of the syntax tree.

use crate::syntax::ast::{Part, Term, TermKind};

/// Returns the term's name if it is a variable.
pub(super) fn variable<'s>(term: &'s Term<'_>) -> Option<&'s str> {
    term.variable()
}

/// Whether the term is a name or a number.
pub(super) fn is_constant(term: &Term<'_>) -> bool {
    matches!(term.kind, TermKind::Name(_) | TermKind::Number(_))
}

/// Whether the term is a constant, or a compound term of constants.
pub(super) fn is_constant_term(term: &Term<'_>) -> bool {
    term.leaves().all(is_constant)
}

/// Whether the term can be evaluated by itself: it has no variable, `_`, aggregate or `of`.
pub(super) fn is_ground(term: &Term<'_>) -> bool {
    match &term.kind {
        TermKind::Name(_) | TermKind::Number(_) => true,
        TermKind::Variable(_) | TermKind::Any | TermKind::Aggregate(_) | TermKind::Of(_) => false,
        TermKind::Compound(_) => term.leaves().all(is_ground),
        TermKind::Negate(inner) => is_ground(inner),
        TermKind::Call(_, args) => args.iter().all(is_ground),
        TermKind::Binary(_, sides) => sides.iter().all(is_ground),
    }
}

/// Puts `new` in place of the part of `term` that has the same span.
pub(super) fn replace<'a>(term: &mut Term<'a>, new: &Term<'a>) {
    match &mut term.kind {
        _ if term.span == new.span => term.clone_from(new),
        TermKind::Negate(inner) => replace(inner, new),
        TermKind::Call(_, args) => args.iter_mut().for_each(|arg| replace(arg, new)),
        TermKind::Binary(_, sides) => sides.iter_mut().for_each(|side| replace(side, new)),
        TermKind::Of(of) => of.1.iter_mut().for_each(|owner| replace(owner, new)),
        TermKind::Compound(parts) => {
            for part in parts {
                if let Part::Leaf(leaf) = part {
                    replace(leaf, new);
                }
            }
        }
        _ => {}
    }
}
