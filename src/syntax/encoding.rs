//! Decodes the bytes of a source file into text.

use super::ast::Span;
use super::{Code, Diagnostic, Remark};

/// The error for bytes that cannot be read as text.
#[derive(Debug)]
pub struct Undecodable {
    /// The text, with U+FFFD for whatever could not be read. The diagnostic's span points into it.
    pub lossy: String,
    pub diagnostic: Diagnostic,
}

/// Decodes UTF-8, with or without a byte-order mark, or UTF-16 with one. The mark is dropped.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, Undecodable> {
    match bytes.as_slice() {
        [0xFF, 0xFE, rest @ ..] => return utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => return utf16(rest, u16::from_be_bytes),
        [0, 1..=255, 0, 1..=255, ..] | [1..=255, 0, 1..=255, 0, ..] => {
            let lossy = String::from_utf8_lossy(&bytes).replace('\0', "\u{fffd}");
            let at = lossy.find('\u{fffd}').unwrap_or(0);
            return Err(undecodable(lossy, at, "this looks like UTF-16 without a byte-order mark"));
        }
        [0xEF, 0xBB, 0xBF, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    String::from_utf8(bytes).map_err(|error| {
        let lossy = String::from_utf8_lossy(error.as_bytes()).into_owned();
        undecodable(lossy, error.utf8_error().valid_up_to(), "this text is not valid UTF-8")
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, odd) = bytes.as_chunks();
    let chars = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let mut text = String::with_capacity(pairs.len());
    let mut first_bad = None;
    for c in chars.chain(odd.iter().map(|_| None)) {
        if c.is_none() {
            first_bad.get_or_insert(text.len());
        }
        text.push(c.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    match first_bad {
        None => Ok(text),
        Some(at) => Err(undecodable(text, at, "this text is not valid UTF-16")),
    }
}

fn undecodable(lossy: String, start: usize, message: &str) -> Undecodable {
    let span = Span { start, end: start + char::REPLACEMENT_CHARACTER.len_utf8() };
    let remark = Remark::new(message)
        .at(span, "cannot be read")
        .help("save the file with the encoding UTF-8");
    Undecodable { lossy, diagnostic: remark.error(Code::Io) }
}
