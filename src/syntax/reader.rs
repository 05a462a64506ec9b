//! Reads a text one statement at a time.

use super::ast::{Span, Statement};
use super::input::{Fault, Input, Source};
use super::lexer::{self, Kind, Token};
use super::{Diagnostic, Remark, advice, statement};

/// Whether the last statement of a text needs its full stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Required,
    Optional,
}

#[derive(Clone, Debug)]
pub struct Parsed<'a> {
    pub statement: Statement<'a>,
    /// The span of the statement, including its full stop.
    pub span: Span,
    pub warnings: Vec<Remark>,
}

/// An iterator over the statements of a text. After an error, it resumes at the end of the
/// statement that had the error.
pub struct Reader<'a> {
    text: &'a str,
    ending: Ending,
    at: usize,
    /// The tokens of the current statement. The buffer is reused for every statement.
    tokens: Vec<Token>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, ending: Ending) -> Self {
        Self { text, ending, at: 0, tokens: Vec::new() }
    }

    /// Returns the offset at which the last statement ended.
    pub fn offset(&self) -> usize {
        self.at
    }

    /// Resumes reading at `position`, which must be the end of a later statement.
    pub fn skip_to(&mut self, position: usize) {
        self.at = position;
    }

    /// Moves to the next statement and returns its span.
    fn advance(&mut self) -> Option<Span> {
        lexer::statement(self.text, self.at, &mut self.tokens);
        self.at = self.tokens.last()?.span.end;
        let last = self.tokens.iter().rfind(|token| token.kind != Kind::End)?;
        Some(Span { start: self.tokens[0].span.start, end: last.span.end })
    }

    fn source(&self) -> Source<'_, 'a> {
        Source { text: self.text, tokens: &self.tokens }
    }
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<Parsed<'a>, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let span = self.advance()?;
        let source = self.source();
        Some(match parse(&source, self.ending) {
            Ok(statement) => {
                let warnings = match statement {
                    Statement::Rule(_) => Vec::from_iter(advice::capital_variables(&source)),
                    _ => Vec::new(),
                };
                Ok(Parsed { statement, span, warnings })
            }
            Err(Fault::Worded(diagnostic)) => Err(diagnostic),
            Err(Fault::Expected { at, what }) => Err(advice::explain(&source, at, what)),
        })
    }
}

pub(super) const A_FULL_STOP: &str = "a full stop";

fn parse<'a>(source: &Source<'_, 'a>, ending: Ending) -> Result<Statement<'a>, Fault> {
    let input = Input::new(source);
    let whole = statement::statement(input).and_then(|(rest, statement)| match (rest.kind(), ending) {
        (Kind::Stop, _) | (Kind::End, Ending::Optional) => Ok(statement),
        _ => Err(rest.expected(A_FULL_STOP)),
    });
    whole.map_err(|error| match error {
        nom::Err::Error(fault) | nom::Err::Failure(fault) => fault,
        nom::Err::Incomplete(_) => Fault::Expected { at: source.tokens.len() - 1, what: "more" },
    })
}

/// Returns the statement at the start of `text`, if it parses. This writes no error message, so the
/// code that writes them can call it without recursing.
pub(super) fn first_statement(text: &str) -> Option<Statement<'_>> {
    let mut reader = Reader::new(text, Ending::Optional);
    reader.advance()?;
    parse(&reader.source(), Ending::Optional).ok()
}

pub(super) fn reads(text: &str) -> bool {
    first_statement(text).is_some()
}

/// Whether the grammar would accept `replacement` in place of the part of a statement at `span`.
pub(super) fn accepts(source: &Source<'_, '_>, span: Span, replacement: &str) -> bool {
    let (start, end) = (source.tokens[0].span.start, source.tokens[source.tokens.len() - 1].span.end);
    let gap = if replacement.starts_with(char::is_alphabetic) { " " } else { "" };
    let head = format!("{}{gap}{replacement}", &source.text[start..span.start]);
    let text = format!("{head}{gap}{}", &source.text[span.end..end]);
    let mut reader = Reader::new(&text, Ending::Optional);
    reader.advance().is_some()
        && match parse(&reader.source(), Ending::Optional) {
            Err(Fault::Expected { at, .. }) => reader.tokens[at].span.start >= head.len(),
            Ok(_) | Err(Fault::Worded(_)) => true,
        }
}

/// Whether the last statement of `text` is incomplete, so that a prompt should wait for another
/// line.
pub fn is_unfinished(text: &str) -> bool {
    let mut reader = Reader::new(text, Ending::Optional);
    while let Some(whole) = reader.advance() {
        let last = reader.tokens.len() - 1;
        let Token { kind, span } = reader.tokens[last];
        match kind {
            // A single word that is not a command is far more often a mistake than a slot whose `(`
            // is on the next line, so the prompt does not wait after it.
            Kind::End if last > 1 || super::COMMANDS.contains(&reader.tokens[0].text(text)) => {
                let fault = parse(&reader.source(), Ending::Optional).err();
                return matches!(fault, Some(Fault::Expected { at, .. }) if at == last);
            }
            Kind::Unclosed if lexer::quoted_length(&text[span.start..]).is_none() => {
                let closed = format!("{}\"\"", &text[whole.start..span.start]);
                return reads(&closed) || is_unfinished(&closed);
            }
            _ => {}
        }
    }
    false
}
