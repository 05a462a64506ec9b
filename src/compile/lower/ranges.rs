//! The checks on what the variables of a formula range over: a variable that is a count, one that
//! is a set, and a set that is written in place.
//!
//! Every value that such a variable can have is checked when the formula is stated, so that the
//! error has a place in the text.

use std::sync::Arc;

use crate::compile::formula::Range;
use crate::compile::schema::{Lowered, Schema};
use crate::store::{ClosedSet, Label, Val};
use crate::syntax::ast::{Member, Name, Span, Term};
use crate::syntax::{Code, Diagnostic, Number, Remark};

/// The most members that the sets written in one formula may have, all together.
pub(super) const MAX_LISTED: u64 = 100_000;

/// Returns the values of a variable that is used as a count, each with its number.
pub(super) fn counts(
    schema: Schema<'_>,
    variable: &Name<'_>,
    range: &Range,
) -> Lowered<Arc<[(Val, u64)]>> {
    let name = &variable.text;
    let help = format!("let it range over whole numbers, as in `forall ?{name} in {{0..9}}:`");
    let values = closed(schema, variable, range, "a count", &help)?;
    let count = |&val: &Val| match schema.words.label(val) {
        Label::Number(Number::Integer(count @ 0..)) => Ok((val, count.unsigned_abs())),
        other => Err(Remark::new(format!("`?{name}` is used as a count, but may be `{other}`"))
            .at(variable.span, "not always a whole number")
            .help(help.clone())
            .error(Code::Arithmetic)),
    };
    values.members().iter().map(count).collect()
}

/// Returns the values of a variable that is used as a set. Each must be a closed set.
pub(super) fn sets(
    schema: Schema<'_>,
    variable: &Name<'_>,
    range: &Range,
) -> Lowered<Arc<ClosedSet>> {
    let name = &variable.text;
    let help = format!(
        "let it range over closed sets, as in `forall ?{name} in {{row1, row2}}:` after `set row1 = {{...}}.`"
    );
    let values = closed(schema, variable, range, "a set", &help)?;
    let is_open = |&set: &&Val| !schema.store.catalogue.closed_sets.contains_key(set);
    let Some(&open) = values.members().iter().find(is_open) else { return Ok(values) };
    let open = schema.words.label(open);
    let help = match open {
        Label::Name(_) => format!("list its members first: `set {open} = {{...}}.`"),
        _ => help,
    };
    let message =
        format!("`?{name}` is used as a set, but may be `{open}`, which is no closed set");
    Err(Remark::new(message).at(variable.span, "").help(help).error(Code::Unsafe))
}

fn closed(
    schema: Schema<'_>,
    variable: &Name<'_>,
    range: &Range,
    role: &str,
    help: &str,
) -> Lowered<Arc<ClosedSet>> {
    range.values(&schema.store.catalogue).ok_or_else(|| {
        let name = &variable.text;
        Remark::new(format!("`?{name}` is used as {role}, so it must range over a closed set"))
            .at(variable.span, "")
            .help(help)
            .error(Code::Unsafe)
    })
}

/// Returns how many members one item of a set stands for.
pub(super) fn size(member: &Member<'_>) -> u64 {
    match member {
        Member::Constant(_) => 1,
        Member::Range { first, last, .. } => last.abs_diff(*first).saturating_add(1),
    }
}

pub(super) fn too_many_listed(span: Span) -> Diagnostic {
    Remark::new(format!("the sets written in one formula have at most {MAX_LISTED} members"))
        .at(span, "too many")
        .help("declare it with `set NAME = {...}.`, and write `in NAME`")
        .error(Code::Limit)
}

pub(super) fn unknown_listed(term: &Term<'_>) -> Diagnostic {
    Remark::new(format!("`{term}` is an unknown, and a closed set lists ordinary names"))
        .at(term.span, "")
        .help(format!("list the things themselves, or speak of `{term}` in a part of its own"))
        .error(Code::Unsupported)
}
