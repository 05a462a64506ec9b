//! The parser's input and error types, and the parsers of single tokens.

use std::borrow::Cow;

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult};

use super::ast::{Name, Span};
use super::lexer::{Kind, Token};
use super::words::{COMMANDS, nfc};
use super::{Code, Diagnostic, FormatVersion, Remark};

/// The deepest that a term may nest. Later passes recurse over terms, and rely on this limit.
pub const MAX_DEPTH: usize = 100;

/// The tokens of one statement, with the text that they point into.
///
/// Invariant: there is at least one token, and the grammar never consumes the last.
pub(super) struct TokenList<'t, 'a> {
    pub text: &'a str,
    pub tokens: &'t [Token],
    pub version: FormatVersion,
}

impl<'a> TokenList<'_, 'a> {
    /// Returns the command word that starts the statement, unless that word is used as a slot.
    pub fn command(&self) -> Option<&'a str> {
        let first = self.tokens[0];
        let is_slot = self
            .tokens
            .get(1)
            .is_some_and(|next| next.kind == Kind::Open && next.span.start == first.span.end);
        Some(first.text(self.text)).filter(|word| !is_slot && COMMANDS.contains(word))
    }

    pub fn takes_a_formula(&self) -> bool {
        matches!(self.command(), Some("decide" | "could" | "axiom" | "clue" | "constraint"))
    }
}

/// A position among the tokens of a statement, with the current depth of nesting.
#[derive(Clone, Copy)]
pub(super) struct Input<'t, 'a> {
    source: &'t TokenList<'t, 'a>,
    at: usize,
    depth: usize,
}

/// The reason why the grammar rejected a statement.
pub(super) enum Rejection {
    /// The token at `at` is not `what` was expected. This allocates nothing, so backtracking is
    /// cheap; `advice` writes the message later.
    Expected { at: usize, what: &'static str },
    /// The grammar has written the message itself.
    Diagnosed(Diagnostic),
}

pub(super) type ParseResult<'t, 'a, T> = IResult<Input<'t, 'a>, T, Rejection>;

impl ParseError<Input<'_, '_>> for Rejection {
    fn from_error_kind(input: Input<'_, '_>, _: ErrorKind) -> Self {
        Self::Expected { at: input.at, what: "something else" }
    }

    fn append(_: Input<'_, '_>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub(super) fn refuse(code: Code, remark: Remark) -> Err<Rejection> {
    Err::Failure(Rejection::Diagnosed(remark.error(code)))
}

pub(super) fn too_deep(span: Span) -> Err<Rejection> {
    let remark = Remark::new(format!("this nests more than {MAX_DEPTH} levels deep"))
        .at(span, "too deep from here")
        .help("name a part of it: in a path by a step `?part = ...`, in a formula by an axiom `part() <=> ...`");
    refuse(Code::Limit, remark)
}

impl<'t, 'a> Input<'t, 'a> {
    pub fn new(source: &'t TokenList<'t, 'a>) -> Self {
        Self { source, at: 0, depth: 0 }
    }

    pub fn token(self) -> Token {
        self.source.tokens[self.at]
    }

    pub fn kind(self) -> Kind {
        self.token().kind
    }

    pub fn span(self) -> Span {
        self.token().span
    }

    pub fn text(self) -> &'a str {
        self.token().text(self.source.text)
    }

    pub fn version(self) -> FormatVersion {
        self.source.version
    }

    pub fn is_in_a_question(self) -> bool {
        matches!(self.source.command(), Some("ask" | "quietly" | "whatif" | "suppose" | "goal"))
    }

    /// Whether just one token of the statement comes before this one.
    pub fn is_second(self) -> bool {
        self.at == 1
    }

    /// Whether an earlier token of the statement is this variable. A list before a colon does not
    /// count, since it binds nothing.
    pub fn follows_use_of(self, variable: &str) -> bool {
        let mut is_listed = false;
        self.source.tokens[..self.at].iter().rev().any(|token| {
            is_listed = token.kind == Kind::Colon
                || is_listed && matches!(token.kind, Kind::Variable | Kind::Comma);
            !is_listed && token.text(self.source.text) == variable
        })
    }

    pub fn is_last(self) -> bool {
        self.at + 1 == self.source.tokens.len()
    }

    /// Returns the position of the next token. At the last token it stays where it is.
    pub fn next(self) -> Self {
        Self { at: (self.at + 1).min(self.source.tokens.len() - 1), ..self }
    }

    /// Whether the next token follows with no space between.
    pub fn touches_next(self) -> bool {
        self.span().end == self.next().span().start
    }

    /// Returns the span from this token to the last one before `rest`, which must be further on.
    pub fn span_to(self, rest: Self) -> Span {
        Span { start: self.span().start, end: self.source.tokens[rest.at - 1].span.end }
    }

    pub fn text_to(self, rest: Self) -> &'a str {
        let span = self.span_to(rest);
        &self.source.text[span.start..span.end]
    }

    /// Returns the `r` of this statement's `rule for ?r in S`, if it has one. This is looked up on
    /// demand, so that parsing facts pays nothing for it.
    pub fn slot_variable(self) -> Option<Cow<'a, str>> {
        let TokenList { text, tokens, .. } = *self.source;
        // The word `for` is among the first four tokens: at most `retract rule "label"` precedes
        // it.
        let mut heads = tokens[..self.at].windows(2).take(4);
        let head =
            heads.find(|pair| pair[0].text(text) == "for" && pair[1].kind == Kind::Variable)?;
        Some(nfc(&head[1].text(text)[1..]))
    }

    pub fn expected(self, what: &'static str) -> Err<Rejection> {
        Err::Error(Rejection::Expected { at: self.at, what })
    }

    /// Runs `parser` one level of nesting down.
    pub fn nested<T>(
        self,
        parser: impl FnOnce(Self) -> ParseResult<'t, 'a, T>,
    ) -> ParseResult<'t, 'a, T> {
        self.nested_by(1, parser)
    }

    pub fn nested_by<T>(
        self,
        levels: usize,
        parser: impl FnOnce(Self) -> ParseResult<'t, 'a, T>,
    ) -> ParseResult<'t, 'a, T> {
        if self.depth + levels > MAX_DEPTH {
            return Err(too_deep(self.span()));
        }
        let (rest, value) = parser(Self { depth: self.depth + levels, ..self })?;
        Ok((Self { depth: self.depth, ..rest }, value))
    }
}

pub(super) fn symbol<'t, 'a: 't>(
    kind: Kind,
    what: &'static str,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, ()> {
    move |input| {
        if input.kind() == kind { Ok((input.next(), ())) } else { Err(input.expected(what)) }
    }
}

/// Matches an unquoted word, whether or not it is reserved.
pub(super) fn keyword<'t, 'a: 't>(
    word: &'static str,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, ()> {
    move |input| {
        if input.text() == word { Ok((input.next(), ())) } else { Err(input.expected(word)) }
    }
}

pub(super) fn name<'t, 'a: 't>(
    what: &'static str,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Name<'a>> {
    move |input| {
        let text = match input.kind() {
            Kind::Word => nfc(input.text()),
            Kind::Quoted => unquote(input.text(), input.span().start)?,
            _ => return Err(input.expected(what)),
        };
        Ok((input.next(), Name { text, span: input.span() }))
    }
}

pub(super) fn variable<'t, 'a: 't>(
    what: &'static str,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Name<'a>> {
    move |input| match input.kind() {
        Kind::Variable => {
            Ok((input.next(), Name { text: nfc(&input.text()[1..]), span: input.span() }))
        }
        _ => Err(input.expected(what)),
    }
}

/// Parses one or more items with commas between them. Unlike nom's lists, it fails if no item
/// follows a comma, rather than backtracking.
pub(super) fn list<'t, 'a: 't, T>(
    item: impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, T>,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<T>> {
    move |mut input| {
        let mut items = Vec::with_capacity(2);
        loop {
            let (rest, value) = item(input)?;
            items.push(value);
            if rest.kind() != Kind::Comma {
                return Ok((rest, items));
            }
            input = rest.next();
        }
    }
}

/// Parses a list in parentheses, which may be empty.
pub(super) fn arguments<'t, 'a: 't, T>(
    item: impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, T>,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<T>> {
    let items = list(item);
    move |input| {
        let (input, ()) = symbol(Kind::Open, "`(` and the slot's arguments")(input)?;
        let (input, values) =
            if input.kind() == Kind::Close { (input, Vec::new()) } else { items(input)? };
        let (input, ()) = symbol(Kind::Close, "`,` or `)`")(input)?;
        Ok((input, values))
    }
}

fn unquote(quoted: &str, start: usize) -> Result<Cow<'_, str>, Err<Rejection>> {
    let inner = &quoted[1..quoted.len() - 1];
    if !inner.contains(['\\', '\r']) {
        return Ok(nfc(inner));
    }
    let mut text = String::with_capacity(inner.len());
    let mut chars = inner.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        text.push(match c {
            '\r' => {
                chars.next_if(|&(_, c)| c == '\n');
                '\n'
            }
            '\\' => match chars.next().map_or('\\', |(_, c)| c) {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                c @ ('"' | '\\') => c,
                other => {
                    let span = Span { start: start + 1 + at, end: start + 2 + at + other.len_utf8() };
                    let remark = Remark::new("this is not an escape that meno knows")
                        .at(span, "")
                        .help(r#"the escapes are `\"`, `\\`, `\n`, `\r` and `\t`: write `\\` for a backslash"#);
                    return Err(refuse(Code::Syntax, remark));
                }
            },
            c => c,
        });
    }
    Ok(Cow::Owned(nfc(&text).into_owned()))
}
