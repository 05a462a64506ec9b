//! A fast path that reads the simplest facts, such as `parent(p1, 7).`, without making tokens or a
//! syntax tree. Large files hold little else.

use smallvec::SmallVec;

use super::Function;
use super::ast::Span;
use super::lexer::IN_WORD;
use super::words::is_reserved;

/// An argument that the fast path can read: an ASCII word, or a number of up to nine digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plain<'a> {
    Name(&'a str),
    Whole(u32),
}

/// A statement that is one positive literal, whose arguments are all `Plain`.
pub struct PlainFact<'a> {
    pub slot: &'a str,
    pub args: SmallVec<[Plain<'a>; 4]>,
    pub span: Span,
}

/// Reads the word or number at `from`, and returns it with the offset of its end.
#[inline(always)]
pub fn plain(text: &str, from: usize) -> Option<(Plain<'_>, usize)> {
    let bytes = &text.as_bytes()[from..];
    let length = bytes.iter().position(|&byte| !IN_WORD[usize::from(byte)])?;
    let found = match bytes[0] {
        b'a'..=b'z' | b'A'..=b'Z' => {
            Some(&text[from..from + length]).filter(|word| !is_reserved(word)).map(Plain::Name)
        }
        b'0'..=b'9' if length <= 9 => {
            let digit = |sum: u32, byte: &u8| {
                byte.is_ascii_digit().then(|| sum * 10 + u32::from(byte - b'0'))
            };
            bytes[..length].iter().try_fold(0, digit).map(Plain::Whole)
        }
        _ => None,
    };
    Some((found?, from + length))
}

/// Reads the statement at `from` if it is a plain fact.
///
/// Invariant: the full grammar reads any text that this accepts in the same way.
#[inline]
pub fn plain_fact(text: &str, from: usize) -> Option<PlainFact<'_>> {
    let bytes = text.as_bytes();
    let start = from + bytes[from..].iter().position(|byte| !byte.is_ascii_whitespace())?;
    let (Plain::Name(slot), mut at) = plain(text, start)? else { return None };
    let mut args = SmallVec::new();
    let mut before = b'(';
    while bytes[at] == before {
        let (arg, end) = plain(text, at + 1 + usize::from(bytes.get(at + 1) == Some(&b' ')))?;
        args.push(arg);
        at = end;
        before = b',';
    }
    let is_ended = matches!(bytes[at..], [b')', b'.', b'\n' | b'\r' | b' ', ..]);
    (is_ended && !args.is_empty() && Function::bare(slot).is_none()).then_some(PlainFact {
        slot,
        args,
        span: Span { start, end: at + 2 },
    })
}
