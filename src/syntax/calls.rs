//! The grammar of the calls of functions and tests.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::ast::{Called, Name, Sign, Span, Term, TermKind, Test};
use super::input::{Input, ParseResult, list, refuse, symbol};
use super::lexer::Kind;
use super::path::{is_term_in_parentheses, term};
use super::words::nfc;
use super::{Code, Function, Remark};

/// Whether a step starts with a call that has no `@`. Its name is not reserved, so only what
/// follows its `)` tells the function from a slot.
#[inline(always)]
pub(super) fn starts_bare_call(input: Input<'_, '_>) -> bool {
    Function::bare(input.text()).is_some() && is_term_in_parentheses(input.next())
}

/// Whether a test starts here, perhaps after `not`. A name that is not built in is a test unless
/// what follows its `)` makes it a term.
pub(super) fn starts_test(input: Input<'_, '_>) -> bool {
    let call = if input.text() == "not" { input.next() } else { input };
    call.kind() == Kind::Function
        && Function::named(&call.text()[1..])
            .map_or_else(|| !is_term_in_parentheses(call.next()), Function::is_test)
}

pub(super) fn test<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Test<'a>> {
    let (input, sign) = if start.text() == "not" {
        (start.next(), Sign::Negative)
    } else {
        (start, Sign::Positive)
    };
    let (rest, (function, args)) = input.nested(function_and_arguments)?;
    if let (Some(test), Kind::Compare(_)) = (function.built_in(), rest.kind()) {
        return Err(refuse(Code::Syntax, test_as_a_value(test, &test.usage(), input.span())));
    }
    Ok((rest, Test { sign, function, args, span: start.span_to(rest) }))
}

/// Parses a call as a term, starting at the name of its function.
pub(super) fn call<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, TermKind<'a>> {
    match function_and_arguments(input)? {
        (_, (Called::BuiltIn(test), _)) if test.is_test() => {
            Err(refuse(Code::Syntax, test_as_a_value(test, &test.usage(), input.span())))
        }
        (rest, (function, args)) => Ok((rest, TermKind::Call(function, args.into()))),
    }
}

fn function_and_arguments<'t, 'a>(
    start: Input<'t, 'a>,
) -> ParseResult<'t, 'a, (Called<'a>, Vec<Term<'a>>)> {
    let word = start.text().trim_start_matches('@');
    let (input, ()) = symbol(Kind::Open, "`(` and the function's arguments")(start.next())?;
    let (input, args) =
        if input.kind() == Kind::Close { (input, Vec::new()) } else { list(term)(input)? };
    let (rest, ()) = symbol(Kind::Close, "an operator, `,` or `)`")(input)?;
    let called = match Function::named(word) {
        None => Called::Named(Box::new(Name { text: nfc(word), span: start.span() })),
        Some(it) if it.arity().contains(&args.len()) => Called::BuiltIn(it),
        Some(it) => {
            let remark = wrong_arity(it, &it.usage(), it.arity(), args.len(), start.span_to(rest));
            return Err(refuse(Code::Syntax, remark));
        }
    };
    Ok((rest, (called, args)))
}

/// Says that a test stands where a value is wanted.
pub fn test_as_a_value(test: impl Display, usage: &str, span: Span) -> Remark {
    Remark::new(format!("`{test}` is a test, and has no value"))
        .at(span, "")
        .help(format!("it is a step of its own: `{usage}` or `not {usage}`"))
}

/// Says that a call has the wrong number of arguments.
pub fn wrong_arity(
    function: impl Display,
    usage: &str,
    arity: &RangeInclusive<usize>,
    given: usize,
    span: Span,
) -> Remark {
    let count = match (*arity.start(), *arity.end()) {
        (0, 0) => "no arguments".into(),
        (1, 1) => "1 argument".into(),
        (least, usize::MAX) => format!("{least} or more arguments"),
        (least, most) if least < most => format!("{least} or {most} arguments"),
        (count, _) => format!("{count} arguments"),
    };
    Remark::new(format!("`{function}` takes {count}"))
        .at(span, format!("called here with {given}"))
        .help(format!("write `{usage}`"))
}
