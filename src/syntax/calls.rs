//! The grammar of the calls of functions and tests.

use super::ast::{Sign, Term, TermKind, Test};
use super::input::{Input, ParseResult, list, refuse, symbol};
use super::lexer::Kind;
use super::path::{is_term_in_parentheses, term};
use super::words::nearest;
use super::{Code, Function, Remark};

/// Whether a step starts with a call that has no `@`. Its name is not reserved, so only what
/// follows its `)` tells the function from a slot.
pub(super) fn starts_bare_call(input: Input<'_, '_>) -> bool {
    Function::bare(input.text()).is_some() && is_term_in_parentheses(input.next())
}

/// Whether a test starts here, perhaps after `not`.
pub(super) fn starts_test(input: Input<'_, '_>) -> bool {
    let call = if input.text() == "not" { input.next() } else { input };
    call.kind() == Kind::Function
        && Function::named(&call.text()[1..]).is_some_and(Function::is_test)
}

pub(super) fn test<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Test<'a>> {
    let (input, sign) = if start.text() == "not" {
        (start.next(), Sign::Negative)
    } else {
        (start, Sign::Positive)
    };
    let (rest, (function, args)) = input.nested(function_and_arguments)?;
    if matches!(rest.kind(), Kind::Compare(_)) {
        return Err(test_as_a_value(function, input));
    }
    Ok((rest, Test { sign, function, args, span: start.span_to(rest) }))
}

/// Parses a call as a term, starting at the name of its function.
pub(super) fn call<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, TermKind<'a>> {
    match function_and_arguments(input)? {
        (_, (function, _)) if function.is_test() => Err(test_as_a_value(function, input)),
        (rest, (function, args)) => Ok((rest, TermKind::Call(function, args.into()))),
    }
}

fn test_as_a_value(function: Function, at: Input<'_, '_>) -> nom::Err<super::input::Rejection> {
    let remark = Remark::new(format!("`{function}` is a test, and has no value")).at(at.span(), "");
    let usage = function.usage();
    refuse(
        Code::Syntax,
        remark.help(format!("it is a step of its own: `{usage}` or `not {usage}`")),
    )
}

fn function_and_arguments<'t, 'a>(
    start: Input<'t, 'a>,
) -> ParseResult<'t, 'a, (Function, Vec<Term<'a>>)> {
    let word = start.text().trim_start_matches('@');
    let Some(function) = Function::named(word) else {
        let remark = Remark::new(format!("there is no function `@{word}`")).at(start.span(), "");
        let near = nearest(word, Function::all().map(Function::name)).and_then(Function::named);
        let help = match word {
            "today" | "now" => Some("a function is pure: tell the date as a fact".into()),
            _ => near.map(|it| format!("did you mean `{}`?", it.usage())),
        };
        let remark = Remark { help: help.into_iter().collect(), ..remark };
        return Err(refuse(Code::Syntax, remark.help("`help functions.` lists them all")));
    };
    let (input, ()) = symbol(Kind::Open, "`(` and the function's arguments")(start.next())?;
    let (input, args) =
        if input.kind() == Kind::Close { (input, Vec::new()) } else { list(term)(input)? };
    let (rest, ()) = symbol(Kind::Close, "an operator, `,` or `)`")(input)?;
    if function.arity().contains(&args.len()) {
        return Ok((rest, (function, args)));
    }
    let count = match (*function.arity().start(), *function.arity().end()) {
        (0, 0) => "no arguments".into(),
        (1, 1) => "1 argument".into(),
        (least, usize::MAX) => format!("{least} or more arguments"),
        (least, most) if least < most => format!("{least} or {most} arguments"),
        (count, _) => format!("{count} arguments"),
    };
    let remark = Remark::new(format!("`{function}` takes {count}"))
        .at(start.span_to(rest), format!("called here with {}", args.len()))
        .help(format!("write `{}`", function.usage()));
    Err(refuse(Code::Syntax, remark))
}
