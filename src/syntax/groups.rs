//! The grammar of the steps that hold other steps or a list: `(A or B)`, `unless (PATH)`,
//! `optional` and `?x in {a, b}`.

use nom::Parser;

use super::ast::{Among, Disjunction, InnerPath, Sign, Span, Step, Term};
use super::declaration::members_of;
use super::input::{Input, MAX_DEPTH, ParseResult, refuse, symbol, too_deep};
use super::lexer::Kind;
use super::path::{is_term_in_parentheses, literal, path, path_height, step, term};
use super::{Code, FormatVersion, Remark};

/// How many variables `holds_steps` looks up, since each takes a pass over the statement.
const MOST_VARIABLES: usize = 16;

/// Whether a step starts with a `(` that holds steps, and not a term.
pub(super) fn starts_group(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Open && !is_term_in_parentheses(input)
}

/// Parses paths with `or` between them, in parentheses.
pub(super) fn group<'t, 'a>(open: Input<'t, 'a>) -> ParseResult<'t, 'a, Disjunction<'a>> {
    let mut branches = Vec::new();
    let mut input = open;
    while branches.is_empty() || input.text() == "or" {
        let (rest, branch) = input.next().nested(path)?;
        if path_height(&branch) >= MAX_DEPTH {
            return Err(too_deep(open.span()));
        }
        branches.push(branch);
        input = rest;
    }
    let (rest, ()) = symbol(Kind::Close, "`,`, `or` or `)`")(input)?;
    Ok((rest, Disjunction { branches, span: open.span_to(rest) }))
}

/// Parses what follows the word at `start`: one step, or a path in parentheses.
fn inner_path<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, InnerPath<'a>> {
    let (rest, step) = start.next().nested(step)?;
    let path = match step {
        Step::Or(mut only) if only.branches.len() == 1 => only.branches.remove(0),
        other => vec![other],
    };
    Ok((rest, InnerPath { path, span: start.span_to(rest) }))
}

/// Parses a step that starts with `unless`.
pub(super) fn unless<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Step<'a>> {
    let next = start.next();
    let first = if next.text() == "not" { next.next() } else { next };
    let starts_path = matches!(first.kind(), Kind::Open | Kind::Function)
        || first.kind() == Kind::Variable && first.next().kind() != Kind::Open;
    if starts_path {
        inner_path.map(Step::UnlessPath).parse(start)
    } else {
        literal.map(Step::Unless).parse(next)
    }
}

/// Parses a step that starts with `optional`, or returns `None` if that word is a name here.
pub(super) fn optional<'t, 'a>(start: Input<'t, 'a>) -> Option<ParseResult<'t, 'a, Step<'a>>> {
    let next = start.next();
    let is_keyword = match next.kind() {
        Kind::Word => {
            next.text() != "mod" || next.next().kind() == Kind::Open && next.touches_next()
        }
        Kind::Quoted | Kind::Variable | Kind::Function => true,
        Kind::Reserved => matches!(next.text(), "not" | "known") && !starts_among(next),
        Kind::Open => {
            start.version() != FormatVersion::One
                && match start.touches_next() {
                    true => start.is_in_a_question() && holds_steps(next),
                    false => holds_steps(next) || holds_only_literals(next),
                }
        }
        _ => false,
    };
    is_keyword.then(|| inner_path.map(Step::Optional).parse(start))
}

/// Tells `optional (died(?p, ?d))` from a literal of a slot `optional`, such as `optional (f(?x))`.
///
/// It holds steps if it could not be such a literal: it has a comparison, a test, a disjunction or
/// a path in parentheses, or what stands first has a `_` or a variable that nothing can have bound.
fn holds_steps(open: Input<'_, '_>) -> bool {
    let (mut input, mut depth) = (open.next(), 0_usize);
    let mut is_first = true;
    let mut variables = 0..MOST_VARIABLES;
    // A statement that starts with `optional (` is a fact or a rule.
    while !input.is_last() && !open.is_second() {
        match input.kind() {
            // An aggregate binds its own variables, and may be a frame.
            Kind::OpenBrace if depth == 0 => (depth, is_first) = (1, false),
            Kind::Open | Kind::OpenBrace => depth += 1,
            Kind::Close | Kind::CloseBrace if depth == 0 => return false,
            Kind::Close | Kind::CloseBrace => depth -= 1,
            Kind::Comma if depth == 0 => is_first = false,
            Kind::Comma if depth == 1 && is_first && open.next().kind() == Kind::Open => {
                return true;
            }
            Kind::Any if is_first && depth > 0 => return true,
            Kind::Compare(_) if depth == 0 => return true,
            Kind::Reserved if depth == 0 && input.text() != "of" => return true,
            Kind::Function if depth == 0 => return true,
            Kind::Variable
                if is_first
                    && depth > 0
                    && variables.next().is_some()
                    && !open.follows_use_of(input.text()) =>
            {
                return true;
            }
            _ => {}
        }
        input = input.next();
    }
    false
}

/// Whether the parentheses hold two or more literals, each with a variable, and nothing else. After
/// `optional` and a space those are steps, though they could also be compound terms.
fn holds_only_literals(open: Input<'_, '_>) -> bool {
    let (mut input, mut count) = (open, 0);
    while !open.is_second() && (count == 0 || input.kind() == Kind::Comma) {
        let name = input.next();
        input = name.next();
        if !matches!(name.kind(), Kind::Word | Kind::Quoted) || input.kind() != Kind::Open {
            return false;
        }
        let (mut depth, mut has_variable) = (1, false);
        while depth > 0 && !input.is_last() {
            input = input.next();
            depth += i32::from(input.kind() == Kind::Open) - i32::from(input.kind() == Kind::Close);
            has_variable |= input.kind() == Kind::Variable;
        }
        if !has_variable {
            return false;
        }
        (input, count) = (input.next(), count + 1);
    }
    count > 1 && input.kind() == Kind::Close
}

/// Parses the rest of `TERM in {...}` or `TERM not in {...}`, from the word after the term.
pub(super) fn among<'t, 'a>(
    term_before: Term<'a>,
    input: Input<'t, 'a>,
) -> ParseResult<'t, 'a, Among<'a>> {
    let (sign, word) = if input.text() == "not" {
        (Sign::Negative, input.next())
    } else {
        (Sign::Positive, input)
    };
    let list = word.next();
    if matches!(list.kind(), Kind::Word | Kind::Quoted | Kind::Variable) {
        let set = list.text();
        let remark = Remark::new("here `in` takes a list in braces").at(list.span(), "");
        let help = format!(
            "`member({set}, {term_before})` goes through a set, and `isa({term_before}, {set})` tests for it"
        );
        return Err(refuse(Code::Syntax, remark.help(help)));
    }
    let (rest, members) = members_of(|input| input.nested(term), list)?;
    let span = Span { start: term_before.span.start, end: list.span_to(rest).end };
    Ok((rest, Among { term: term_before, sign, members, span }))
}

/// Whether `in` or `not in` follows a term.
pub(super) fn starts_among(input: Input<'_, '_>) -> bool {
    input.kind() == Kind::Reserved
        && (input.text() == "in" || input.text() == "not" && input.next().text() == "in")
}
