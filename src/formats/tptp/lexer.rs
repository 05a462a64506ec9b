//! The lexer for TPTP. It also reads the tokens of the typed languages, so that their formulas can
//! be skipped.

use super::{Refusal, Szs};
use crate::syntax::Remark;
use crate::syntax::ast::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A word that starts in lower case, or any text in single quotes.
    Word,
    Variable,
    /// A word that starts with `$` or `$$`.
    Defined,
    /// A distinct object, in double quotes.
    Object,
    Integer,
    /// A rational or a real number.
    Fraction,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// The token as it was written, with any quotes.
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Token<'a> {
    /// Returns text that is the same for all ways to write one symbol: `'a'` gives `a`, and `+01`
    /// gives `1`.
    pub fn spelling(&self) -> String {
        if self.kind == Kind::Integer {
            let digits = self.text.trim_start_matches(['+', '-', '0']);
            let sign = if self.text.starts_with('-') { "-" } else { "" };
            return if digits.is_empty() { "0".into() } else { [sign, digits].concat() };
        }
        let Some(quoted) = self.text.strip_prefix(['\'', '"']) else { return self.text.into() };
        let mut escaped = false;
        let is_kept = |&c: &char| {
            escaped = c == '\\' && !escaped;
            !escaped
        };
        quoted[..quoted.len() - 1].chars().filter(is_kept).collect()
    }

    /// Reads the token that follows this one.
    pub fn next(&self, text: &'a str) -> Result<Self, Refusal> {
        token_from(text, self.span.end)
    }
}

const LONG_SYMBOLS: [&str; 7] = ["<=>", "<~>", "=>", "<=", "~|", "~&", "!="];

pub fn token_from(text: &str, from: usize) -> Result<Token<'_>, Refusal> {
    let start = after_comments(text, from)?;
    let rest = &text[start..];
    let word = |skip: usize| {
        skip + run(&rest[skip..], |byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let (kind, length) = match rest.as_bytes() {
        // The end is placed just after the last token, which is where an error should point.
        [] => {
            return Ok(Token { kind: Kind::End, text: "", span: Span { start: from, end: from } });
        }
        [b'a'..=b'z', ..] => (Kind::Word, word(0)),
        [b'A'..=b'Z', ..] => (Kind::Variable, word(0)),
        [b'$', b'$', b'a'..=b'z', ..] | [b'$', b'a'..=b'z', ..] => (Kind::Defined, word(2)),
        [b'\'', b'\'', ..] => {
            return Err(fault(
                start,
                2,
                "this name is empty",
                "write something between the quotes",
            ));
        }
        [b'\'', ..] => (Kind::Word, quoted(rest, start)?),
        [b'"', ..] => (Kind::Object, quoted(rest, start)?),
        [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..] => number(rest),
        [byte, ..] if byte.is_ascii_punctuation() => (
            Kind::Symbol,
            LONG_SYMBOLS.iter().find(|long| rest.starts_with(**long)).map_or(1, |long| long.len()),
        ),
        _ => {
            let length = rest.chars().next().map_or(0, char::len_utf8);
            return Err(fault(
                start,
                length,
                "TPTP has no such character",
                "put the name in single quotes",
            ));
        }
    };
    Ok(Token { kind, text: &rest[..length], span: Span { start, end: start + length } })
}

fn run(text: &str, belongs: impl Fn(u8) -> bool) -> usize {
    text.bytes().take_while(|&byte| belongs(byte)).count()
}

fn after_comments(text: &str, mut at: usize) -> Result<usize, Refusal> {
    loop {
        at += run(&text[at..], |byte| byte.is_ascii_whitespace());
        let rest = &text[at..];
        if rest.starts_with('%') {
            at += run(rest, |byte| byte != b'\n' && byte != b'\r');
        } else if let Some(comment) = rest.strip_prefix("/*") {
            at += 4 + comment
                .find("*/")
                .ok_or_else(|| fault(at, 2, "this comment never ends", "close it with `*/`"))?;
        } else {
            return Ok(at);
        }
    }
}

fn quoted(rest: &str, start: usize) -> Result<usize, Refusal> {
    let bytes = rest.as_bytes();
    let mut at = 1;
    loop {
        match bytes[at..] {
            [byte, ..] if byte == bytes[0] => return Ok(at + 1),
            [b'\\', byte, ..] if byte == b'\\' || byte == bytes[0] => at += 2,
            [b'\\', ..] => {
                return Err(fault(
                    start + at,
                    1,
                    "TPTP has no such escape",
                    "write a backslash as `\\\\`",
                ));
            }
            [] | [b'\n' | b'\r', ..] => {
                return Err(fault(start, 1, "this quote is not closed", "close it on its line"));
            }
            _ => at += 1,
        }
    }
}

fn number(rest: &str) -> (Kind, usize) {
    let digits = |from: usize| from + run(&rest[from..], |byte| byte.is_ascii_digit());
    let whole = digits(1);
    let mut end = whole;
    if let [b'.' | b'/', b'0'..=b'9', ..] = rest.as_bytes()[end..] {
        end = digits(end + 1);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
        rest.as_bytes()[end..]
    {
        end = digits(end + 2);
    }
    (if end == whole { Kind::Integer } else { Kind::Fraction }, end)
}

fn fault(start: usize, length: usize, message: &str, help: &str) -> Refusal {
    Refusal::new(
        Szs::SyntaxError,
        Remark::new(message).at(Span { start, end: start + length }, "").help(help),
    )
}
