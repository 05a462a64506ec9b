//! Reads a text one statement at a time.

use super::ast::{Span, Statement};
use super::input::{Rejection, TokenList};
use super::lexer::{self, Kind, Token};
use super::parser::{Ending, parse, parses};
use super::{Diagnostic, Remark, advice};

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

    fn source(&self) -> TokenList<'_, 'a> {
        TokenList { text: self.text, tokens: &self.tokens }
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
                    Statement::Tell { .. } => Vec::from_iter(advice::could_as_a_slot(&source)),
                    _ => Vec::new(),
                };
                Ok(Parsed { statement, span, warnings })
            }
            Err(Rejection::Diagnosed(diagnostic)) => Err(diagnostic),
            Err(Rejection::Expected { at, what }) => Err(advice::explain(&source, at, what)),
        })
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
                let rejection = parse(&reader.source(), Ending::Optional).err();
                return matches!(rejection, Some(Rejection::Expected { at, .. }) if at == last);
            }
            Kind::Unclosed if lexer::quoted_length(&text[span.start..]).is_none() => {
                let closed = format!("{}\"\"", &text[whole.start..span.start]);
                return parses(&closed) || is_unfinished(&closed);
            }
            _ => {}
        }
    }
    false
}
