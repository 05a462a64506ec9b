//! The errors of lowering that need no analysis of the statement. The error for an unbound
//! variable, which does, is in `advice`.

use crate::store::MAX_ARITY;
use crate::syntax::ast::{Description, Literal, Name, Span, Term};
use crate::syntax::{Code, Diagnostic, Remark};

pub(super) fn no_frame_for_set(key: &Literal<'_>) -> Diagnostic {
    Remark::new("a rule for a set needs a key whose frame can be in that set")
        .at(key.span, "its first argument must be a variable or a name")
        .help("leave out `for`, or give the key a frame")
        .error(Code::AccessPath)
}

pub(super) fn not_a_plain_fact(term: &Term<'_>) -> Diagnostic {
    Remark::new("this needs one literal of names and numbers")
        .at(term.span, "this has to be asked for")
        .help("`ask` for the value first, and put it in its place")
        .error(Code::Unsafe)
}

pub(super) fn every_out_of_place(span: Span) -> Diagnostic {
    Remark::new("`every` stands in questions, not in rules or after `unless`")
        .at(span, "")
        .help("look for an exception instead: `unless (member(men, ?m), unless mortal(?m))`")
        .error(Code::Unsupported)
}

pub(super) fn description_out_of_place(description: &Description<'_>) -> Diagnostic {
    let literals: Vec<_> = description.literals.iter().map(ToString::to_string).collect();
    Remark::new("`some` and `the` may create a frame, so they stand only in `tell` and after `->`")
        .at(description.span, "")
        .help(format!("to look for a match, write just `{}`", literals.join(", ")))
        .error(Code::Unsupported)
}

/// The error for a `some`, `the` or `every` that introduces a variable which is already in use.
pub(super) fn bound_already(name: &Name<'_>) -> Diagnostic {
    Remark::new(format!("`?{}` has a value already", name.text))
        .at(name.span, "")
        .help("give this variable another name")
        .error(Code::Unsafe)
}

pub(super) fn not_described(name: &Name<'_>) -> Diagnostic {
    Remark::new(format!("the description says nothing of `?{}`", name.text))
        .at(name.span, "")
        .help("use it in a literal between the parentheses")
        .error(Code::Unsafe)
}

pub(super) fn repeated_in_unless(term: &Term<'_>) -> Diagnostic {
    Remark::new(format!("`{term}` is not bound, and stands twice in this `unless`"))
        .at(term.span, "")
        .help("put the literal in parentheses, as in `unless (likes(?p, ?x, ?x))`")
        .error(Code::Unsafe)
}

pub(super) fn pattern_in_unless(term: &Term<'_>) -> Diagnostic {
    Remark::new("`unless` takes a term apart only in a path")
        .at(term.span, "")
        .help("put the literal in parentheses, as in `unless (holds(?p, pair(?x, _)))`")
        .error(Code::Unsupported)
}

pub(super) fn too_many_inputs(span: Span) -> Diagnostic {
    Remark::new(format!("this involves more than {} variables or arguments", MAX_ARITY - 1))
        .at(span, "")
        .help("give a part of it a slot of its own")
        .error(Code::Limit)
}

pub(super) fn not_in_aggregate(name: &Name<'_>) -> Diagnostic {
    Remark::new(format!("the path after the colon gives `?{}` no value", name.text))
        .at(name.span, "not bound")
        .help("list only variables that the path binds")
        .error(Code::Unsafe)
}

pub(super) fn optional_out_of_place(span: Span) -> Diagnostic {
    Remark::new("`optional` stands in questions, not in rules or after `unless`")
        .at(span, "a fact cannot lack a value")
        .help("say what holds without it: `(died(?p, ?d) or unless died(?p, _), ?d = none)`")
        .error(Code::Unsupported)
}

pub(super) fn no_members(span: Span) -> Diagnostic {
    Remark::new("this list is empty, so the rule could never hold")
        .at(span, "")
        .help("list the values, as in `?x in {a, b}`")
        .error(Code::Unsafe)
}
