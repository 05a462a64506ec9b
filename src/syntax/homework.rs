//! The grammar of `exercise` and `answer`.

use nom::Parser;
use nom::sequence::terminated;

use super::ast::{Assignment, Exercise, Name, Statement};
use super::input::{Input, ParseResult, list, name, symbol};
use super::lexer::Kind;
use super::textbook::{atomic, textbook_formula};

pub(super) fn exercise<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let label = terminated(label, symbol(Kind::Colon, "`:` and the sentence in double quotes"));
    let (rest, (label, text)) = (label, name("the sentence, in double quotes")).parse(input)?;
    let (rest, task) = match rest.text() {
        "key" => textbook_formula.map(Assignment::Formalise).parse(rest.next())?,
        "puzzle" => {
            name("a file name in double quotes").map(Assignment::Puzzle).parse(rest.next())?
        }
        "using" => list(atomic).map(Assignment::Unkeyed).parse(rest.next())?,
        _ if rest.is_last() => (rest, Assignment::Unkeyed(Vec::new())),
        _ => return Err(rest.expected("`key` and a formula, or `puzzle` and a file name")),
    };
    Ok((rest, Statement::Exercise(Box::new(Exercise { label, text, task }))))
}

pub(super) fn answer<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (rest, label) = label(input)?;
    let (rest, formula) = match rest.kind() {
        Kind::Colon => textbook_formula.map(|it| Some(Box::new(it))).parse(rest.next())?,
        _ if rest.is_last() => (rest, None),
        _ => return Err(rest.expected("`:` and a formula, or a full stop")),
    };
    Ok((rest, Statement::Answer { label, formula }))
}

/// Parses the label of an exercise. A number needs no quotes.
fn label<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Name<'a>> {
    match input.kind() {
        Kind::Number | Kind::DigitWord => {
            Ok((input.next(), Name { text: super::nfc(input.text()), span: input.span() }))
        }
        _ => name("the label of an exercise, in double quotes")(input),
    }
}
