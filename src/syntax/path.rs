//! The grammar of terms, literals and paths.

use nom::Parser;
use nom::sequence::{delimited, terminated};

use super::ast::{
    Aggregate, Comparator, Comparison, Fold, Literal, Operator, Sign, Span, Step, Term, TermKind,
};
use super::binders::{bound, description, every, slot_variable, starts_binder};
use super::calls::{call, starts_bare_call, starts_test, test};
use super::compound::{compound, starts_compound};
use super::groups::{among, group, optional, starts_among, starts_group, unless};
use super::input::{
    Input, MAX_DEPTH, ParseResult, arguments, list, name, refuse, symbol, too_deep, variable,
};
use super::lexer::Kind;
use super::words::nfc;
use super::{Code, FormatVersion, Function, Number, Remark};

pub(super) const A_STEP: &str = "a literal such as `parent(John, ?x)`, or a comparison";
pub(super) const A_COMPARATOR: &str = "a comparison such as `=` or `<`";
const A_LITERAL: &str = "a literal such as `parent(John, Mary)`";

pub(super) fn path<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<Step<'a>>> {
    list(step)(input)
}

#[inline(always)]
pub(super) fn step<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Step<'a>> {
    match input.kind() {
        Kind::Word
            if input.text() == "optional"
                && let Some(parsed) = optional(input) =>
        {
            parsed
        }
        Kind::Word | Kind::Quoted
            if input.next().kind() == Kind::Open && !starts_bare_call(input) =>
        {
            match literal(input)? {
                // A comparison follows, so what looked like a literal was a compound term.
                (rest, _)
                    if matches!(
                        rest.kind(),
                        Kind::Compare(Comparator::Equal | Comparator::Differ)
                    ) || starts_among(rest) =>
                {
                    after_term(input)
                }
                (rest, literal) => Ok((rest, Step::Literal(literal))),
            }
        }
        Kind::Reserved | Kind::Function if starts_test(input) => test.map(Step::Test).parse(input),
        Kind::Reserved if input.text() == "not" => literal.map(Step::Literal).parse(input),
        Kind::Reserved if input.text() == "known" => literal.map(Step::Known).parse(input.next()),
        Kind::Reserved if input.text() == "unless" => unless(input),
        Kind::Reserved if starts_binder(input) => match input.text() {
            "every" => input.nested(every),
            _ => description.map(|description| Step::Describe(Box::new(description))).parse(input),
        },
        Kind::Variable if input.next().kind() == Kind::Open => {
            literal.map(Step::Literal).parse(input)
        }
        Kind::Open if starts_group(input) => group.map(Step::Or).parse(input),
        Kind::Word
        | Kind::Function
        | Kind::Quoted
        | Kind::Number
        | Kind::Variable
        | Kind::Any
        | Kind::Minus
        | Kind::Open => after_term(input),
        _ => Err(input.expected(A_STEP)),
    }
}

/// Parses a step that starts with a term: a comparison, or an `in`.
fn after_term<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Step<'a>> {
    let (input, left) = term(start)?;
    if starts_among(input) {
        return among(left, input).map(|(rest, it)| (rest, Step::In(Box::new(it))));
    }
    rest_of_comparison(left, input).map(|(rest, it)| (rest, Step::Compare(it)))
}

/// Whether an operator, a comparator or `in` follows the `)` that matches the `(` at `input`.
pub(super) fn is_term_in_parentheses(mut input: Input<'_, '_>) -> bool {
    let mut open = 1_usize;
    while !input.is_last() {
        input = input.next();
        match input.kind() {
            Kind::Open => open += 1,
            Kind::Close if open > 1 => open -= 1,
            Kind::Close => {
                return matches!(input.next().kind(), Kind::Compare(_))
                    || operator(input.next()).is_some()
                    || starts_among(input.next());
            }
            _ => {}
        }
    }
    false
}

pub(super) fn literal<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Literal<'a>> {
    let (input, sign) = if start.text() == "not" {
        (start.next(), Sign::Negative)
    } else {
        (start, Sign::Positive)
    };
    let slot_is_variable = input.kind() == Kind::Variable && input.next().kind() == Kind::Open;
    let (input, slot) =
        if slot_is_variable { slot_variable(input) } else { name(A_LITERAL)(input) }?;
    let (rest, args) = arguments(term)(input)?;
    Ok((rest, Literal { sign, slot, slot_is_variable, args, span: start.span_to(rest) }))
}

pub(super) fn rest_of_comparison<'t, 'a>(
    left: Term<'a>,
    input: Input<'t, 'a>,
) -> ParseResult<'t, 'a, Comparison<'a>> {
    let Kind::Compare(comparator) = input.kind() else { return Err(input.expected(A_COMPARATOR)) };
    let (rest, right) = term(input.next())?;
    let numbers_only = input.version() == FormatVersion::One
        && comparator.is_ordering()
        && [&left, &right].into_iter().all(may_be_a_date);
    let span = Span { start: left.span.start, end: input.span_to(rest).end };
    Ok((rest, Comparison { left, comparator, right, numbers_only, span }))
}

/// Whether a term of format 1 can have a date as its value.
fn may_be_a_date(term: &Term<'_>) -> bool {
    matches!(term.kind, TermKind::Name(_) | TermKind::Variable(_) | TermKind::Any | TermKind::Of(_))
}

fn operator(input: Input<'_, '_>) -> Option<Operator> {
    match input.kind() {
        Kind::Plus => Some(Operator::Add),
        Kind::Minus => Some(Operator::Subtract),
        Kind::Star => Some(Operator::Multiply),
        Kind::Slash => Some(Operator::Divide),
        Kind::Word if input.text() == "mod" => Some(Operator::Mod),
        _ => None,
    }
}

/// Returns how tightly an operator binds. A higher number binds more tightly.
pub(super) fn precedence(operator: Operator) -> u8 {
    match operator {
        Operator::Add | Operator::Subtract => 1,
        Operator::Multiply | Operator::Divide | Operator::Mod => 2,
    }
}

#[inline]
pub(super) fn term<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>> {
    // This is a fast path. Most arguments are one plain name or integer, and large files of facts
    // have no others.
    let kind = match (input.kind(), input.next().kind()) {
        (Kind::Word, Kind::Comma | Kind::Close) => TermKind::Name(nfc(input.text())),
        (Kind::Number, Kind::Comma | Kind::Close) if let Ok(whole) = input.text().parse() => {
            TermKind::Number(Number::Integer(whole))
        }
        _ => return chain(input, 0),
    };
    Ok((input.next(), Term { kind, span: input.span() }))
}

/// Parses operands joined by left-associative operators whose precedence is above `floor`.
fn chain<'t, 'a>(start: Input<'t, 'a>, floor: u8) -> ParseResult<'t, 'a, Term<'a>> {
    let (mut input, mut left) = operand(start)?;
    let mut levels = height(&left);
    while levels <= MAX_DEPTH {
        let Some(operator) = operator(input).filter(|&operator| precedence(operator) > floor)
        else {
            return Ok((input, left));
        };
        let (rest, right) = chain(input.next(), precedence(operator))?;
        levels = 1 + levels.max(height(&right));
        left = Term {
            kind: TermKind::Binary(operator, Box::new([left, right])),
            span: start.span_to(rest),
        };
        input = rest;
    }
    Err(too_deep(input.span()))
}

/// Returns the depth of a term's tree. A chain of operators deepens the tree without nesting the
/// parser, so its depth must be checked separately.
fn height(term: &Term<'_>) -> usize {
    match &term.kind {
        TermKind::Name(_) | TermKind::Number(_) | TermKind::Variable(_) | TermKind::Any => 0,
        TermKind::Negate(inner) => 1 + height(inner),
        TermKind::Call(_, args) => 1 + args.iter().map(height).max().unwrap_or(0),
        TermKind::Of(parts) => 1 + parts.1.iter().map(height).max().unwrap_or(0),
        TermKind::Compound(_) => 1 + term.leaves().map(height).max().unwrap_or(0),
        TermKind::Binary(_, operands) => 1 + height(&operands[0]).max(height(&operands[1])),
        TermKind::Aggregate(aggregate) => 1 + path_height(&aggregate.path),
    }
}

pub(super) fn path_height(path: &[Step<'_>]) -> usize {
    let of_step = |step: &Step<'_>| match step {
        Step::Literal(literal) => literal.args.iter().map(height).max(),
        _ => {
            let inner = step.paths().iter().map(|path| 1 + path_height(path));
            step.terms().into_iter().map(height).chain(inner).max()
        }
    };
    path.iter().filter_map(of_step).max().unwrap_or(0)
}

fn operand<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>> {
    let next = input.next();
    let (rest, kind) = match (input.kind(), next.kind()) {
        (Kind::Function, _) => input.nested(call),
        (Kind::Word, Kind::Open) if Function::bare(input.text()).is_some() => input.nested(call),
        _ if starts_compound(input) => compound(input),
        (Kind::Word | Kind::Quoted, Kind::Reserved) if next.text() == "of" => input.nested(of),
        (Kind::Word, Kind::OpenBrace) => input.nested(aggregate),
        (Kind::Variable, _) => {
            variable("a variable")(input).map(|(rest, name)| (rest, TermKind::Variable(name.text)))
        }
        (Kind::Any, _) => Ok((next, TermKind::Any)),
        (Kind::Open, _) => input.nested(parenthesised).map(|(rest, inner)| (rest, inner.kind)),
        (Kind::Minus, _) if !is_signed_number(input) => {
            next.nested(operand).map(|(rest, inner)| (rest, TermKind::Negate(Box::new(inner))))
        }
        _ => return constant("a name, a number or a `?variable`")(input),
    }?;
    Ok((rest, Term { kind, span: input.span_to(rest) }))
}

fn parenthesised<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>> {
    delimited(symbol(Kind::Open, "`(`"), term, symbol(Kind::Close, "an operator or `)`"))
        .parse(input)
}

fn of<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, TermKind<'a>> {
    let (input, slot) = name("a slot")(input)?;
    let start = input.next();
    let (rest, owners) = if start.kind() == Kind::Open {
        start.nested(owners)?
    } else {
        operand(start).map(|(rest, frame)| (rest, vec![frame]))?
    };
    Ok((rest, TermKind::Of(Box::new((slot, owners)))))
}

/// Parses the terms in the parentheses after an `of`.
fn owners<'t, 'a>(open: Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<Term<'a>>> {
    let (rest, mut owners) = terminated(list(term), symbol(Kind::Close, "an operator, `,` or `)`"))
        .parse(open.next())?;
    // Around a single term the parentheses only group, so they are part of that term.
    if let [only] = &mut owners[..] {
        only.span = open.span_to(rest);
    }
    Ok((rest, owners))
}

fn aggregate<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, TermKind<'a>> {
    let fold = match input.text() {
        "count" => Fold::Count,
        "sum" => Fold::Sum,
        "avg" => Fold::Avg,
        "min" => Fold::Min,
        "max" => Fold::Max,
        "different" => {
            let remark =
                Remark::new("`different{...}` is a formula of its own").at(input.span(), "");
            let help = "it stands in a `clue`, an `axiom` or a `decide`; elsewhere write `!=` for each pair";
            return Err(refuse(Code::Syntax, remark.help(help)));
        }
        _ => return Err(input.expected("`count`, `sum`, `avg`, `min` or `max` before the `{`")),
    };
    let variables = list(bound("a variable, as in `count{?c: child(John, ?c)}`"));
    let (input, over) =
        terminated(variables, symbol(Kind::Colon, "`,` or `:`")).parse(input.next().next())?;
    let (input, path) = path(input)?;
    let (rest, ()) = symbol(Kind::CloseBrace, "`,` or `}`")(input)?;
    let numbers_only = input.version() == FormatVersion::One
        && (matches!(fold, Fold::Min | Fold::Max) || path.iter().any(Step::has_numbers_only));
    Ok((rest, TermKind::Aggregate(Box::new(Aggregate { fold, over, path, numbers_only }))))
}

/// Parses a name, a number or a compound term.
pub(super) fn frame<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>> {
    if starts_compound(input) { operand(input) } else { constant("the name of a frame")(input) }
}

fn is_signed_number(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Minus && input.next().kind() == Kind::Number && input.touches_next()
}

/// Parses a name or a number. `what` says in an error what was expected.
pub(super) fn constant<'t, 'a: 't>(
    what: &'static str,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>> {
    move |input| {
        let rest = match input.kind() {
            Kind::Number => input.next(),
            Kind::Minus if is_signed_number(input) => input.next().next(),
            _ => {
                let (rest, name) = name(what)(input)?;
                return Ok((rest, Term { kind: TermKind::Name(name.text), span: name.span }));
            }
        };
        let span = input.span_to(rest);
        let number =
            number(input.text_to(rest), span).map_err(|remark| refuse(Code::Arithmetic, remark))?;
        Ok((rest, Term { kind: TermKind::Number(number), span }))
    }
}

/// Parses an integer that is not negative.
pub(super) fn whole_number<'t, 'a: 't>(
    what: &'static str,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, u64> {
    move |input| match constant(what)(input)? {
        (rest, Term { kind: TermKind::Number(Number::Integer(value @ 0..)), .. }) => {
            Ok((rest, value.unsigned_abs()))
        }
        _ => Err(input.expected(what)),
    }
}

fn number(digits: &str, span: Span) -> Result<Number, Remark> {
    if digits.bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E')) {
        digits.parse().ok().and_then(Number::from_f64).ok_or_else(|| {
            Remark::new("this decimal is too large")
                .at(span, "")
                .help("decimals reach to about 1.8e308")
        })
    } else {
        digits.parse().map(Number::Integer).map_err(|_| {
            Remark::new("this integer does not fit in 64 bits")
                .at(span, "")
                .help("add `.0` to make it a decimal, or put it in double quotes to make it a name")
        })
    }
}
