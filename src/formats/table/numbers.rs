//! Decides which cells are numbers, and reads their values.

use crate::syntax::Number;

/// The sign that stands before the fraction of a decimal. The other sign may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// Reads a whole number that is written as meno would write it. This is a fast path, since most
/// numeric cells are of this kind.
#[inline]
pub(super) fn plain_integer(cell: &str) -> Option<i64> {
    match cell.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => cell.parse().ok(),
        _ => None,
    }
}

#[inline]
pub(super) fn may_be_number(cell: &str) -> bool {
    cell.starts_with(|c| matches!(c, '0'..='9' | '-' | '+' | '−' | '.' | ','))
}

/// Reads a cell as a number. Returns `None` for text, and for codes that would lose something as
/// numbers: `007`, `1E5`, `+4930123456`, and whole numbers beyond 64 bits.
pub(super) fn number(cell: &str, mark: DecimalMark) -> Option<Number> {
    match (plain_decimal(cell), mark) {
        (Some((value, _)), DecimalMark::Point) => Number::from_f64(value),
        (Some((_, places)), DecimalMark::Comma) if places != 3 => None,
        _ => any_number(cell, mark),
    }
}

/// Reads a short cell such as `-12.50`, and returns its value and its number of decimal places.
/// Both its digits and the power of ten are exact as doubles, so their quotient is correctly
/// rounded.
#[inline]
fn plain_decimal(cell: &str) -> Option<(f64, usize)> {
    let unsigned = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    let point = unsigned.iter().position(|&byte| byte == b'.').filter(|_| unsigned.len() <= 16)?;
    let whole = &unsigned[..point];
    let fraction = &unsigned[point + 1..];
    if fraction.is_empty() || !matches!(whole, [b'0'] | [b'1'..=b'9', ..]) {
        return None;
    }
    let append = |digits: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| digits * 10 + u64::from(byte - b'0'))
    };
    let value = whole.iter().chain(fraction).try_fold(0, append)? as f64
        / 10_u64.pow(fraction.len() as u32) as f64;
    Some((if unsigned.len() < cell.len() { -value } else { value }, fraction.len()))
}

fn any_number(cell: &str, mark: DecimalMark) -> Option<Number> {
    let (point, grouping) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = cell.strip_prefix(['-', '−', '+']).unwrap_or(cell);
    let (mantissa, exponent) = split(unsigned, &['e', 'E']);
    let (whole, fraction) = split(mantissa, &[point]);
    let has_leading_zero = whole.len() > 1 && whole.starts_with('0');
    let is_phone_number = cell.starts_with('+') && whole.len() > 6;
    let has_unsigned_exponent = exponent.is_some_and(is_digits);
    let is_code =
        has_leading_zero || fraction.is_none() && (has_unsigned_exponent || is_phone_number);
    let is_exponent = |text: &str| is_digits(text.strip_prefix(['+', '-']).unwrap_or(text));
    if is_code || !fraction.is_none_or(is_digits) || !exponent.is_none_or(is_exponent) {
        return None;
    }
    let is_plain = is_digits(whole) || whole.is_empty() && fraction.is_some();
    if !is_plain {
        let mut groups = whole.split([grouping, '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']);
        let first = groups.next()?;
        if first.len() > 3
            || !is_digits(first)
            || !groups.all(|group| group.len() == 3 && is_digits(group))
        {
            return None;
        }
    }
    let mut text =
        compact_str::CompactString::new(if cell.starts_with(['-', '−']) { "-" } else { "" });
    text.extend(whole.chars().filter(char::is_ascii_digit));
    if exponent.is_none()
        && !whole.is_empty()
        && fraction.is_none_or(|it| it.bytes().all(|digit| digit == b'0'))
    {
        // A whole number is parsed as an integer, because a double would round a long one.
        match text.parse() {
            Ok(integer) => return Some(Number::Integer(integer)),
            Err(_) => fraction?,
        };
    }
    text.extend([".", fraction.unwrap_or("0"), "e", exponent.unwrap_or("0")]);
    let value: f64 = text.parse().ok()?;
    let underflows = value == 0.0 && mantissa.contains(|digit| matches!(digit, '1'..='9'));
    Number::from_f64(value).filter(|_| !underflows)
}

fn split<'a>(text: &'a str, signs: &[char]) -> (&'a str, Option<&'a str>) {
    text.split_once(signs).map_or((text, None), |(before, after)| (before, Some(after)))
}

/// Writes a number as a cell that reads back as that number. `1e300` is written `1e+300`, since
/// without the sign it would be read as a code.
pub fn spelling(number: Number) -> String {
    let text = number.to_string();
    match text.split_once('e') {
        Some((digits, exponent)) if !digits.contains('.') && !exponent.starts_with('-') => {
            format!("{digits}e+{exponent}")
        }
        _ => text,
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    number(cell, DecimalMark::Point).or_else(|| number(cell, DecimalMark::Comma)).is_some()
}

/// Whether a cell looks like a number to a person but is not one to meno, such as `$5`, `5 %`,
/// `(5.00)` or `1 234 567`.
pub(super) fn is_formatted_number(cell: &str) -> bool {
    let bare = cell.trim_matches(|c: char| c.is_whitespace() || "$€£¥%()-".contains(c));
    bare.len() < cell.len() && is_number(bare) || is_loosely_grouped(bare)
}

/// Whether digits are grouped by plain spaces, or by the Indian commas of `12,34,567`. Such cells
/// are not read as numbers, because phone numbers and lists are written in the same way.
fn is_loosely_grouped(cell: &str) -> bool {
    let is_grouped = |sign: char, width: usize| {
        let Some((front, last)) = cell.rsplit_once(sign) else { return false };
        let mut groups = front.split(sign);
        groups.next().is_some_and(|first| first.len() <= width)
            && groups.all(|group| group.len() == width)
            && last.bytes().take_while(u8::is_ascii_digit).count() == 3
            && is_number(&cell.replace(sign, ""))
    };
    is_grouped(' ', 3) || is_grouped(',', 2)
}

/// Whether the cell is digits with several points, as an address, a version or a date may be.
pub(super) fn has_several_points(cell: &str) -> bool {
    let is_dotted = cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    is_dotted && cell.bytes().filter(|&byte| byte == b'.').count() > 1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_short_way_agrees_with_the_long(cell in "-?[0-9]{0,9}[.][0-9]{0,9}") {
            for mark in [DecimalMark::Point, DecimalMark::Comma] {
                prop_assert_eq!(number(&cell, mark), any_number(&cell, mark));
            }
        }
    }
}
