//! The grammar of what follows `ask`: the chosen variables, the path, `by` and `first`.

use nom::Parser;

use super::ast::{Direction, Name, Question, Report};
use super::input::{Input, ParseResult, list, variable};
use super::lexer::Kind;
use super::path::{path, whole_number};

pub(super) const A_COUNT: &str = "a whole number from 1, as in `first 10`";

pub(super) fn question<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Question<'a>> {
    let (input, shown) = chosen_variables(input).unwrap_or((input, Vec::new()));
    let (mut input, path) = path(input)?;
    let (mut by, mut first) = (Vec::new(), None);
    // `by` and `first` are taken in either order, since each order has just one meaning.
    while input.kind() == Kind::Word {
        match input.text() {
            "by" if by.is_empty() => (input, by) = list(sort_key)(input.next())?,
            "first" if first.is_none() => (input, first) = count.map(Some).parse(input.next())?,
            _ => break,
        }
    }
    let is_plain = shown.is_empty() && by.is_empty() && first.is_none();
    let report = (!is_plain).then(|| Box::new(Report { shown, by, first }));
    Ok((input, Question { path, report }))
}

/// Parses the variables before a colon, and the colon, if the question starts with them.
fn chosen_variables<'t, 'a>(input: Input<'t, 'a>) -> Option<(Input<'t, 'a>, Vec<Name<'a>>)> {
    (input.kind() == Kind::Variable).then_some(())?;
    let (rest, shown) = list(variable("a variable"))(input).ok()?;
    (rest.kind() == Kind::Colon).then(|| (rest.next(), shown))
}

fn sort_key<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, (Name<'a>, Direction)> {
    let (rest, name) = variable("a variable to sort by, as in `by ?age descending`")(input)?;
    Ok(match rest.text() {
        "descending" => (rest.next(), (name, Direction::Descending)),
        "ascending" => (rest.next(), (name, Direction::Ascending)),
        "desc" | "asc" => return Err(rest.expected("`descending` or `ascending`, written out")),
        _ => (rest, (name, Direction::Ascending)),
    })
}

fn count<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, u64> {
    match whole_number(A_COUNT)(input)? {
        (_, 0) => Err(input.expected(A_COUNT)),
        counted => Ok(counted),
    }
}
