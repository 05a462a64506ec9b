//! A read-only view of the vocabulary and the declarations, and the check that the arguments of a
//! literal belong to the closed sets that its slot declares.

use crate::store::{ClosedSet, Label, RelId, Store, Val, Vocabulary};
use crate::syntax::ast::{Literal, Span, Term, TermKind};
use crate::syntax::{Code, Diagnostic, Remark, nearest};

/// The result of lowering, or the error that says why the statement is refused.
pub type Lowered<T> = Result<T, Diagnostic>;

/// What a check needs in order to read names and declarations without changing them.
#[derive(Clone, Copy)]
pub struct Schema<'a> {
    pub words: &'a Vocabulary,
    pub store: &'a Store,
}

impl Schema<'_> {
    /// Refuses a literal that has a constant outside the closed set of its place. `constant`
    /// returns the argument at a place, if that is a constant.
    pub(super) fn check_members(
        &self,
        literal: &Literal<'_>,
        rel: RelId,
        constant: impl Fn(usize) -> Option<Val>,
    ) -> Lowered<()> {
        self.check_places(rel, constant, |place| literal.args[place].clone())
    }

    /// Does the check of `check_members` for a fact that no statement spells out. The error
    /// therefore has no span.
    #[inline]
    pub fn check_tuple(&self, rel: RelId, tuple: &[Val]) -> Lowered<()> {
        let term = |place: usize| {
            let kind = match self.words.label(tuple[place]) {
                Label::Name(name) => TermKind::Name(name.into()),
                Label::Number(number) => TermKind::Number(number),
                term @ Label::Term(_) => TermKind::Name(term.to_string().into()),
            };
            Term { kind, span: Span::default() }
        };
        self.check_places(rel, |place| Some(tuple[place]), term).map_err(|mut error| {
            (error.remark.span, error.remark.label) = Default::default();
            error
        })
    }

    /// Checks each constant against the closed sets that the slot and its inverses declare, or that
    /// an `isa` or `member` names. An unknown passes, since it may be any member. `term` is called
    /// only to word an error.
    #[inline]
    fn check_places<'t>(
        &self,
        rel: RelId,
        constant: impl Fn(usize) -> Option<Val>,
        term: impl Fn(usize) -> Term<'t>,
    ) -> Lowered<()> {
        let store = self.store;
        if store.catalogue.closed_sets.is_empty() {
            return Ok(());
        }
        let check =
            |place: usize, set: Val| match (constant(place), store.catalogue.closed_sets.get(&set))
            {
                (Some(val), Some(closed))
                    if val != Val::SHARED
                        && !closed.lists(val)
                        && !store.coreference.is_unknown(val) =>
                {
                    Err(not_a_member(self.words, &term(place), set, closed))
                }
                _ => Ok(()),
            };
        match rel {
            RelId::ISA => return constant(1).map_or(Ok(()), |set| check(0, set)),
            RelId::MEMBER => return constant(0).map_or(Ok(()), |set| check(1, set)),
            _ => {}
        }
        for its in store.profiles.get(rel.slot()).iter().flat_map(|profile| &profile.kin) {
            for (place, closed) in its.closed.iter().enumerate() {
                let Some((set, _)) = closed else { continue };
                check(if its.flipped { 1 - place } else { place }, *set)?;
            }
        }
        Ok(())
    }
}

/// Builds the error for a term outside a closed set. It suggests the member with the nearest
/// spelling or a neighbouring number, or else lists the first members.
fn not_a_member(words: &Vocabulary, term: &Term<'_>, set: Val, closed: &ClosedSet) -> Diagnostic {
    let labels = || closed.members().iter().map(|&member| words.label(member));
    let near = match &term.kind {
        TermKind::Name(name) => nearest(name, labels().filter_map(Label::as_name)).map(Label::Name),
        TermKind::Number(number) => {
            let numbers = labels().filter(|label| matches!(label, Label::Number(_)));
            let next_below = numbers.clone().filter(|&label| label < Label::Number(*number)).max();
            next_below.or_else(|| numbers.min())
        }
        _ => None,
    };
    let help = match near {
        Some(near) => format!("did you mean `{near}`?"),
        None => {
            let shown: Vec<_> = labels().take(8).map(|label| label.to_string()).collect();
            let more = if closed.members().len() > shown.len() { ", ..." } else { "" };
            format!(
                "its members are {{{}{more}}}; a name for one of them is declared `unknown`",
                shown.join(", ")
            )
        }
    };
    let message = format!("`{term}` is not a member of the closed set `{}`", words.label(set));
    Remark::new(message).at(term.span, "not in the set").help(help).error(Code::NotAMember)
}
