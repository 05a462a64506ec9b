//! A table's bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::syntax::ast::Span;
use crate::syntax::{Code, Remark, Undecodable};

/// How files start that are no text, or no table.
const OTHER_FORMATS: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a workbook or a ZIP archive"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"%PDF-", "a PDF"),
    (b"SQLite format 3", "a database"),
    (b"\xFF\xFE\0\0", "UTF-32"),
    (b"\0\0\xFE\xFF", "UTF-32"),
    (b"<?xml", "XML"),
    (b"<!DOCTYPE", "a web page"),
    (b"<!doctype", "a web page"),
    (b"<html", "a web page"),
    (b"{\\rtf", "rich text"),
];

const NAME_IT: &str = "name its encoding, as in `encoding \"windows-1252\"`, `\"windows-1250\"`, `\"windows-1251\"`, \
                       `\"macintosh\"`, `\"shift_jis\"` or `\"gbk\"`; or save it as UTF-8";

/// A byte-order mark counts for more than `given`, and is dropped.
pub(super) fn decode(
    mut bytes: Vec<u8>,
    given: Option<&'static Encoding>,
) -> Result<(String, &'static Encoding), Undecodable> {
    if let Some((_, format)) = OTHER_FORMATS.iter().find(|(start, _)| bytes.starts_with(start)) {
        let remark = Remark::new(format!("this file is {format}")).help("save the table as CSV, in UTF-8");
        return Err(Undecodable { lossy: String::new(), diagnostic: remark.error(Code::Data) });
    }
    let marked = Encoding::for_bom(&bytes).inspect(|&(_, length)| drop(bytes.drain(..length)));
    let known = marked.map(|(encoding, _)| encoding).or(given).or_else(|| unmarked_utf16(&bytes));
    if known.is_none_or(|encoding| encoding == UTF_8) {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok((text, UTF_8)),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let encoding = known.unwrap_or_else(|| if is_western(&bytes) { WINDOWS_1252 } else { UTF_8 });
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes);
    if !is_damaged {
        return Ok((text.into_owned(), encoding));
    }
    let start = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    let message = match known {
        Some(_) => format!("this text is not valid {}", encoding.name()),
        None => "this text is not UTF-8, and does not look like Windows-1252".into(),
    };
    let remark = Remark::new(message).at(Span { start, end: start + 3 }, "cannot be read");
    let help = if marked.is_some() { "the file is damaged or cut short here: save it again" } else { NAME_IT };
    Err(Undecodable { lossy: text.into_owned(), diagnostic: remark.help(help).error(Code::Data) })
}

/// Separators, digits and line ends have a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    let (big, little) = (zeros(0), zeros(1));
    (big.max(little) * 5 > pairs.len() && big.min(little) * 4 < big.max(little)).then_some(if big > little {
        UTF_16BE
    } else {
        UTF_16LE
    })
}

/// Any bytes decode as Windows-1252, so this looks for what western text does not have: parts in UTF-8, whole words
/// outside ASCII, unused codes, and signs inside words, where other code pages have letters.
fn is_western(bytes: &[u8]) -> bool {
    let is_sign = |byte| matches!(byte, 0x82..=0x89 | 0x8B | 0x8E | 0x9B | 0x9F | 0xA1..=0xA5 | 0xB3 | 0xB9 | 0xBF);
    let (valid, invalid) = bytes.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), invalid + chunk.invalid().len())
    });
    // A capital with an accent before a sign is valid UTF-8 by chance, but that is rare.
    valid * 20 <= invalid
        && !bytes.iter().any(|byte| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D))
        && !bytes.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()) && run.iter().any(|&it| it != run[0]))
        && !bytes.windows(3).any(|it| it[0].is_ascii_alphabetic() && is_sign(it[1]) && it[2].is_ascii_lowercase())
}
