//! Reads a text one statement at a time.

use super::ast::{Span, Statement};
use super::input::{Rejection, TokenList};
use super::lexer::{self, Kind, Token};
use super::parser::{Ending, parse, parses};
use super::{Diagnostic, FormatVersion, Remark, advice, doubts};

#[derive(Clone, Debug)]
pub struct Parsed<'a> {
    pub statement: Statement<'a>,
    /// The span of the statement, including its full stop.
    pub span: Span,
    /// The format in which the statement was read.
    pub version: FormatVersion,
    pub warnings: Vec<Remark>,
}

/// An iterator over the statements of a text. After an error, it resumes at the end of the
/// statement that had the error.
pub struct Reader<'a> {
    text: &'a str,
    ending: Ending,
    at: usize,
    version: FormatVersion,
    /// The tokens of the current statement. The buffer is reused for every statement.
    tokens: Vec<Token>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, ending: Ending) -> Self {
        Self { text, ending, at: 0, version: FormatVersion::LATEST, tokens: Vec::new() }
    }

    /// Has the text read in this format, until a `format` statement sets another.
    pub fn in_format(self, version: FormatVersion) -> Self {
        Self { version, ..self }
    }

    /// Returns the format in which the next statement will be read.
    pub fn version(&self) -> FormatVersion {
        self.version
    }

    /// Returns the format in which the text ends.
    pub fn last_version(mut self) -> FormatVersion {
        self.by_ref().for_each(drop);
        self.version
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
    #[inline(always)]
    fn advance(&mut self) -> Option<Span> {
        lexer::statement(self.text, self.at, &mut self.tokens);
        if self.version == FormatVersion::One {
            lexer::split_dates(self.text, &mut self.tokens);
        }
        self.at = self.tokens.last()?.span.end;
        let last = self.tokens.iter().rfind(|token| token.kind != Kind::End)?;
        Some(Span { start: self.tokens[0].span.start, end: last.span.end })
    }

    fn source(&self) -> TokenList<'_, 'a> {
        TokenList { text: self.text, tokens: &self.tokens, version: self.version }
    }
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<Parsed<'a>, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let span = self.advance()?;
        let source = self.source();
        Some(match parse(&source, self.ending) {
            Ok(statement) => {
                let version = self.version;
                let mut warnings = match statement {
                    Statement::Rule(_) => Vec::from_iter(
                        advice::question_as_a_slot(&source)
                            .or_else(|| advice::capital_variables(&source)),
                    ),
                    Statement::Tell { .. } => Vec::from_iter(advice::question_as_a_slot(&source)),
                    _ => Vec::new(),
                };
                if let Statement::Format(number) = statement {
                    self.version = FormatVersion::numbered(number).unwrap_or(version);
                } else if version != FormatVersion::One {
                    doubts::add_warnings(&statement, self.text, &mut warnings);
                }
                Ok(Parsed { statement, span, version, warnings })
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
