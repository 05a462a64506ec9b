//! Runs the grammar over one statement, without writing any error message.
//!
//! `reader` builds on this, and `advice` uses it to check that a correction would parse.

use super::ast::{Span, Statement};
use super::input::{Input, Rejection, TokenList};
use super::lexer::{self, Kind, Token};
use super::{FormatVersion, statement};

/// Whether the last statement of a text needs its full stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Required,
    Optional,
}

pub(super) const A_FULL_STOP: &str = "a full stop";

pub(super) fn parse<'a>(
    source: &TokenList<'_, 'a>,
    ending: Ending,
) -> Result<Statement<'a>, Rejection> {
    let input = Input::new(source);
    let whole =
        statement::statement(input).and_then(|(rest, statement)| match (rest.kind(), ending) {
            (Kind::Stop, _) | (Kind::End, Ending::Optional) => Ok(statement),
            _ => Err(rest.expected(A_FULL_STOP)),
        });
    whole.map_err(|error| match error {
        nom::Err::Error(rejection) | nom::Err::Failure(rejection) => rejection,
        nom::Err::Incomplete(_) => {
            Rejection::Expected { at: source.tokens.len() - 1, what: "more" }
        }
    })
}

/// Returns the statement at the start of `text`, if it parses. This writes no error message, so the
/// code that writes them can call it without recursing.
pub(super) fn first_statement(text: &str) -> Option<Statement<'_>> {
    let (tokens, version) = (&first_tokens(text), FormatVersion::LATEST);
    parse(&TokenList { text, tokens, version }, Ending::Optional).ok()
}

pub(super) fn parses(text: &str) -> bool {
    first_statement(text).is_some()
}

/// Whether the grammar would accept `replacement` in place of the part of a statement at `span`.
pub(super) fn accepts(source: &TokenList<'_, '_>, span: Span, replacement: &str) -> bool {
    let start = source.tokens[0].span.start;
    let end = source.tokens[source.tokens.len() - 1].span.end;
    let gap = if replacement.starts_with(char::is_alphabetic) { " " } else { "" };
    let head = format!("{}{gap}{replacement}", &source.text[start..span.start]);
    let text = format!("{head}{gap}{}", &source.text[span.end..end]);
    let tokens = first_tokens(&text);
    match parse(&TokenList { text: &text, tokens: &tokens, ..*source }, Ending::Optional) {
        Err(Rejection::Expected { at, .. }) => tokens[at].span.start >= head.len(),
        Ok(_) | Err(Rejection::Diagnosed(_)) => true,
    }
}

fn first_tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    lexer::statement(text, 0, &mut tokens);
    tokens
}
