//! Decodes the bytes of a table, and guesses their encoding if it is not known.

use std::cmp::Reverse;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::text::quote_cell;
use crate::syntax::ast::Span;
use crate::syntax::{Code, Remark, Undecodable};

/// chardetng takes its hint as a top-level domain. Any Western one favours Windows-1252.
const WESTERN_HINT: &[u8] = b"fr";
/// Detection is far slower than the rest of an import, so it reads only this many bytes.
const SAMPLE_BYTES: usize = 1 << 13;

const NAME_IT: &str = "name its encoding, as in `encoding \"windows-1252\"`, `\"windows-1250\"`, \
                       `\"windows-1251\"`, `\"macintosh\"`, `\"shift_jis\"` or `\"gbk\"`; or save it as UTF-8";

pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    /// A warning, which is given whenever the encoding was guessed.
    pub warning: Option<Remark>,
}

/// Decodes a table or prose. A byte-order mark overrides the `given` encoding, and is dropped.
pub fn decode(
    mut bytes: Vec<u8>,
    given: Option<&'static Encoding>,
) -> Result<Decoded, Undecodable> {
    let marked = Encoding::for_bom(&bytes).inspect(|&(_, length)| drop(bytes.drain(..length)));
    let known = marked.map(|(encoding, _)| encoding).or(given).or_else(|| unmarked_utf16(&bytes));
    if known.is_none_or(|encoding| encoding == UTF_8) {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(Decoded { text, encoding: UTF_8, warning: None }),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let encoding = known.unwrap_or_else(|| detect(&bytes));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes);
    let text = text.into_owned();
    if !is_damaged {
        let warning = known.is_none().then(|| guess_warning(&text, encoding));
        return Ok(Decoded { text, encoding, warning });
    }
    let start = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    let remark = Remark::new(format!("this text is not valid {}", encoding.name()));
    let remark = remark.at(Span { start, end: start + 3 }, "cannot be read");
    let help = if marked.is_some() {
        "the file is damaged or cut short here: save it again"
    } else {
        NAME_IT
    };
    Err(Undecodable { lossy: text, diagnostic: remark.help(help).error(Code::Data) })
}

/// Recognises UTF-16 without a byte-order mark, which chardetng does not detect. In UTF-16, each
/// separator, digit and line end has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let zeros =
        |side: usize| pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    let big = zeros(0);
    let little = zeros(1);
    let more = big.max(little);
    let fewer = big.min(little);
    let are_common = more * 5 > pairs.len();
    let are_one_sided = fewer * 4 < more;
    (are_common && are_one_sided).then_some(if big > little { UTF_16BE } else { UTF_16LE })
}

/// Guesses the encoding from a sample. The sample leaves out lines of pure ASCII, since they give
/// no evidence.
fn detect(bytes: &[u8]) -> &'static Encoding {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let sample: Vec<u8> =
        lines.filter(|line| !line.is_ascii()).flatten().copied().take(SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    detector.guess(Some(WESTERN_HINT), Utf8Detection::Allow)
}

/// Warns that the encoding was guessed. The warning shows the word with the most characters outside
/// ASCII, which is the likeliest to look wrong if the guess is.
fn guess_warning(text: &str, encoding: &'static Encoding) -> Remark {
    const WORDS_COMPARED: usize = 200;
    let lines = text.lines().filter(|line| !line.is_ascii());
    let words =
        lines.flat_map(|line| line.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric()));
    let candidates = words.filter(|word| !word.is_ascii()).take(WORDS_COMPARED);
    let outside_ascii = |word: &str| word.chars().filter(|c| !c.is_ascii()).count();
    let word = candidates.min_by_key(|word| Reverse(outside_ascii(word))).unwrap_or(text);
    let start = word.as_ptr().addr() - text.as_ptr().addr();
    let label = encoding.name().to_ascii_lowercase();
    Remark::new(format!(
        "this file is not UTF-8, so it is read as {label}, which gives {}",
        quote_cell(word)
    ))
    .at(Span { start, end: start + word.len() }, "")
    .help(format!(
        "if that is right, add `encoding \"{label}\"` to the `import`, and this warning goes"
    ))
    .help(format!("if it is not, {NAME_IT}"))
    .help("if it should be UTF-8 already, `encoding \"utf-8\"` shows where it is damaged")
}
