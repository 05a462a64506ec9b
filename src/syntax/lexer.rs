//! Splits text into tokens. The lexer never fails: text that is not part of the language becomes a
//! token that no rule of the grammar accepts.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{opt, recognize, rest};
use nom::{IResult, Parser};

use super::Date;
use super::ast::{Comparator, Span};
use super::words::{continues_word, is_reserved, starts_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name without quotes. A date is one too.
    Word,
    Reserved,
    Quoted,
    Number,
    Variable,
    /// An `@` with the word after it.
    Function,
    Any,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Comma,
    Colon,
    Range,
    IfNeeded,
    IfAdded,
    Implies,
    Iff,
    Compare(Comparator),
    Plus,
    Minus,
    Star,
    Slash,
    Comment,
    Stop,
    /// The empty token at the end of the text.
    End,
    /// A double quote that is never closed, with the rest of its line.
    Unclosed,
    /// Text in single or curly quotes.
    Misquoted,
    /// A word that starts with a digit.
    DigitWord,
    /// A comment in another language's style.
    ForeignComment,
    /// Any other symbol that is not part of the language.
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    pub fn text(self, source: &str) -> &str {
        &source[self.span.start..self.span.end]
    }
}

/// Symbols of other languages, which are kept as one token so that an error can name them. Each
/// symbol is listed before any that is a prefix of it.
const FOREIGN: &[&str] = &[
    "=:=", "=\\=", "\\==", ":-", "?-", "\\+", "\\=", "=<", "==", "<>", "//", "**", "&&", "\\\"",
    "\\\\",
];

pub(super) fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// Returns the length of what `parser` matches at the start of `text`, or 0 if it fails.
fn length<'a, O>(text: &'a str, parser: impl Parser<&'a str, Output = O, Error = ()>) -> usize {
    let matched: IResult<_, _, ()> = recognize(parser).parse(text);
    matched.map_or(0, |(_, matched)| matched.len())
}

fn line_length(text: &str) -> usize {
    length(text, take_till(is_line_end))
}

/// Tells for each byte whether it is an ASCII character that can be part of a word.
pub(super) const IN_WORD: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

#[inline(always)]
fn word_length(text: &str) -> usize {
    let ascii = text.bytes().position(|byte| !IN_WORD[usize::from(byte)]).unwrap_or(text.len());
    if text.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    wide_word_length(text)
}

#[inline(never)]
fn wide_word_length(text: &str) -> usize {
    text.find(|c| !continues_word(c)).unwrap_or(text.len())
}

#[inline(always)]
fn word(text: &str) -> (Kind, usize) {
    let length = word_length(text);
    let kind = match &text[..length] {
        "_" => Kind::Any,
        word if is_reserved(word) => Kind::Reserved,
        _ => Kind::Word,
    };
    (kind, length)
}

fn number(text: &str) -> (Kind, usize) {
    let whole = text.bytes().take_while(u8::is_ascii_digit).count();
    if matches!(text.as_bytes().get(whole), Some(b',' | b')')) {
        return (Kind::Number, whole);
    }
    if whole == 4 && starts_with_date(text) {
        return (Kind::Word, Date::LENGTH);
    }
    let fraction = (char('.'), digit1);
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let digits = length(text, (digit1, opt(fraction), opt(exponent)));
    match word_length(&text[digits..]) {
        0 => (Kind::Number, digits),
        letters => (Kind::DigitWord, digits + letters),
    }
}

/// Whether the text starts with a date that is not just the start of a longer number or word.
fn starts_with_date(text: &str) -> bool {
    text.split_at_checked(Date::LENGTH).is_some_and(|(date, rest)| {
        let has_fraction = matches!(rest.as_bytes(), [b'.', b'0'..=b'9', ..]);
        Date::parse(date).is_some() && !has_fraction && word_length(rest) == 0
    })
}

/// Replaces each date by the numbers and minus signs that its text was in format 1.
pub(super) fn split_dates(source: &str, tokens: &mut Vec<Token>) {
    const PARTS: [(Kind, usize, usize); 5] = [
        (Kind::Number, 0, 4),
        (Kind::Minus, 4, 5),
        (Kind::Number, 5, 7),
        (Kind::Minus, 7, 8),
        (Kind::Number, 8, 10),
    ];
    let is_date = |token: &Token| {
        token.kind == Kind::Word && source.as_bytes()[token.span.start].is_ascii_digit()
    };
    if !tokens.iter().any(is_date) {
        return;
    }
    for token in std::mem::take(tokens) {
        let at = token.span.start;
        let part = |(kind, from, to)| Token { kind, span: Span { start: at + from, end: at + to } };
        if is_date(&token) { tokens.extend(PARTS.map(part)) } else { tokens.push(token) }
    }
}

/// Returns the length of the quoted text at the start of `text`, up to and including the first
/// closing quote that is not escaped.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(at + 1),
            b'\\' => drop(bytes.next()),
            _ => {}
        }
    }
    None
}

fn quoted(text: &str) -> (Kind, usize) {
    // Quoted text may span lines. But a quote on a later line that has text directly after it is
    // taken to open another name, so the first quote was never closed.
    let closes = |&end: &usize| {
        !text[..end].contains(is_line_end)
            || text[end..].chars().next().is_none_or(|c| is_blank(c) || ".,:()}%=!".contains(c))
    };
    quoted_length(text)
        .filter(closes)
        .map_or_else(|| (Kind::Unclosed, line_length(text)), |end| (Kind::Quoted, end))
}

pub(super) fn is_foreign_quote(c: char) -> bool {
    matches!(c, '\'' | '`' | '‘' | '’' | '“' | '”' | '„' | '«' | '»')
}

fn other(text: &str, first: char, after_word: bool) -> (Kind, usize) {
    let width = first.len_utf8();
    if starts_word(first) {
        return word(text);
    }
    if first.is_numeric() {
        return (Kind::DigitWord, word_length(text));
    }
    if is_foreign_quote(first) && !after_word {
        let closer = text[width..]
            .char_indices()
            .find(|&(_, c)| is_foreign_quote(c) || c == '"' || is_line_end(c));
        if let Some((at, c)) = closer.filter(|&(_, c)| !is_line_end(c)) {
            return (Kind::Misquoted, width + at + c.len_utf8());
        }
    }
    (Kind::Stray, width)
}

fn symbol(text: &str) -> (Kind, usize) {
    if let Some(foreign) = FOREIGN.iter().find(|foreign| text.starts_with(**foreign)) {
        return (Kind::Stray, foreign.len());
    }
    match text.as_bytes() {
        [b'<', b'-', ..] => (Kind::IfNeeded, 2),
        [b'<', b'=', b'>', ..] => (Kind::Iff, 3),
        [b'=', b'>', ..] => (Kind::Implies, 2),
        [b'<', b'=', ..] => (Kind::Compare(Comparator::LessOrEqual), 2),
        [b'>', b'=', ..] => (Kind::Compare(Comparator::GreaterOrEqual), 2),
        [b'!', b'=', ..] => (Kind::Compare(Comparator::Differ), 2),
        [b'/', b'*', ..] => (
            Kind::ForeignComment,
            length(text, alt((recognize((take_until("*/"), tag("*/"))), rest))),
        ),
        [b'<', ..] => (Kind::Compare(Comparator::Less), 1),
        [b'>', ..] => (Kind::Compare(Comparator::Greater), 1),
        [b'=', ..] => (Kind::Compare(Comparator::Equal), 1),
        [b':', ..] => (Kind::Colon, 1),
        [b'*', ..] => (Kind::Star, 1),
        [b'/', ..] => (Kind::Slash, 1),
        _ => (Kind::Stray, 1),
    }
}

/// Returns the first token at or after `from`. `#` and `//` start a foreign comment only if
/// `between_statements` is set.
#[inline(always)]
pub(super) fn token(source: &str, mut from: usize, between_statements: bool) -> Token {
    // This is a fast path, since a large file of facts consists almost wholly of these tokens.
    let bytes = source.as_bytes();
    from += usize::from(matches!(bytes.get(from), Some(b' ' | b'\n')));
    let (kind, length) = match bytes[from..] {
        [b'(', ..] => (Kind::Open, 1),
        [b')', ..] => (Kind::Close, 1),
        [b',', ..] => (Kind::Comma, 1),
        [b'.', b'\n', ..] => (Kind::Stop, 1),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => word(&source[from..]),
        [b'0'..=b'9', ..] => number(&source[from..]),
        _ => return any_token(source, from, between_statements),
    };
    Token { kind, span: Span { start: from, end: from + length } }
}

#[inline(never)]
fn any_token(source: &str, from: usize, between_statements: bool) -> Token {
    let text = source[from..].trim_start_matches(is_blank);
    let start = source.len() - text.len();
    let Some(first) = text.chars().next() else {
        return Token { kind: Kind::End, span: Span { start, end: start } };
    };
    let second = text.as_bytes().get(1).copied().unwrap_or(0);
    let (kind, length) = match first {
        '(' => (Kind::Open, 1),
        ')' => (Kind::Close, 1),
        '{' => (Kind::OpenBrace, 1),
        '}' => (Kind::CloseBrace, 1),
        ',' => (Kind::Comma, 1),
        '+' => (Kind::Plus, 1),
        '.' if second == b'.' => (Kind::Range, 2),
        '.' if second.is_ascii_digit() => (Kind::Stray, 1 + number(&text[1..]).1),
        '.' => (Kind::Stop, 1),
        '-' if second == b'>' => (Kind::IfAdded, 2),
        '-' => (Kind::Minus, 1),
        '%' => (Kind::Comment, line_length(text)),
        '"' => quoted(text),
        '0'..='9' => number(text),
        '?' if text[1..].starts_with(continues_word) => {
            (Kind::Variable, 1 + word_length(&text[1..]))
        }
        '@' if text[1..].starts_with(starts_word) => (Kind::Function, 1 + word_length(&text[1..])),
        '#' | '/' if between_statements && (first == '#' || second == b'/') => {
            (Kind::ForeignComment, line_length(text))
        }
        '<' | '>' | '=' | '!' | ':' | '*' | '/' | '?' | '\\' | '&' => symbol(text),
        _ => other(text, first, !starts_word(first) && source[..start].ends_with(continues_word)),
    };
    Token { kind, span: Span { start, end: start + length } }
}

/// Fills `tokens` with the tokens of the statement at `from`, leaving out comments. The last token
/// is the one that ended the statement.
pub(super) fn statement(source: &str, mut from: usize, tokens: &mut Vec<Token>) {
    tokens.clear();
    let mut open = 0_usize;
    loop {
        let mut next = token(source, from, tokens.is_empty());
        from = next.span.end;
        let is_joined = || source[from..].starts_with(|c| !is_blank(c) && c != '%');
        let is_last = match next.kind {
            Kind::Comment => continue,
            Kind::Open | Kind::OpenBrace => {
                open += 1;
                false
            }
            Kind::Close | Kind::CloseBrace => {
                open = open.saturating_sub(1);
                false
            }
            // This dot is inside an unquoted `example.org` or `family.kb`. Ending the statement
            // here would run the first half of a mistake.
            Kind::Stop if is_joined() && (open > 0 || is_bare_file_name(source, tokens, from)) => {
                next.kind = Kind::Stray;
                false
            }
            Kind::Range => open == 0 && !is_joined(),
            Kind::ForeignComment => tokens.is_empty(),
            Kind::Stop | Kind::End | Kind::Unclosed => true,
            _ => false,
        };
        tokens.push(next);
        if is_last {
            return;
        }
    }
}

fn is_bare_file_name(source: &str, tokens: &[Token], after_dot: usize) -> bool {
    let [command, others @ ..] = tokens else { return false };
    let is_bare = others.first().is_none_or(|name| !matches!(name.kind, Kind::Quoted | Kind::Open));
    let is_destination = || {
        let last = others
            .iter()
            .rev()
            .take(32)
            .take_while(|it| !matches!(it.kind, Kind::Quoted | Kind::Close));
        matches!(command.text(source), "ask" | "show" | "why")
            && last.skip(1).any(|it| it.text(source) == "as")
    };
    is_destination()
        || is_bare
            && (matches!(command.text(source), "load" | "save" | "import" | "export")
                || command.text(source) == "use" && source[after_dot..].starts_with("kb"))
}
