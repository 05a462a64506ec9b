//! The format of the journal, the file of `--keep`. It holds statements in checksummed records.
//!
//! After its two first lines, each record is a line `% record LENGTH CRC` and then that many bytes
//! of statements. So the file also reads as an ordinary `.kb` file.

use std::ops::Range;

use crate::syntax::FormatVersion;

pub const FIRST_LINE: &str =
    "% A meno journal. Each record has a checksum: to edit it, `save` a copy.\n";
pub(super) const RECORD: &str = "% record ";

/// Why some bytes cannot be resumed as a journal.
pub enum Refusal {
    NotAJournal,
    /// The journal has this format, which is newer than this release.
    Newer(u64),
    /// The record on this line is damaged, and a whole one follows it.
    Damaged(usize),
}

/// Returns the two lines that every journal starts with.
pub fn header() -> String {
    format!("{FIRST_LINE}{}\n", FormatVersion::LATEST)
}

/// Returns the line that comes before a record's statements.
pub fn record_line(statements: &[u8]) -> String {
    format!("{RECORD}{} {:08x}\n", statements.len(), crc32fast::hash(statements))
}

fn line_at(bytes: &[u8], at: usize) -> Option<(&str, usize)> {
    let length = bytes[at..].iter().take(80).position(|&byte| byte == b'\n')?;
    Some((str::from_utf8(&bytes[at..at + length]).ok()?, at + length + 1))
}

fn record_at(bytes: &[u8], at: usize) -> Option<Range<usize>> {
    let (line, start) = line_at(bytes, at)?;
    let (length, sum) = line.strip_prefix(RECORD)?.split_once(' ')?;
    let body = start..start.checked_add(length.parse().ok()?)?;
    (crc32fast::hash(bytes.get(body.clone())?) == u32::from_str_radix(sum, 16).ok()?)
        .then_some(body)
}

/// What a journal holds. Anything after its last record is a torn tail.
pub struct Records {
    /// The format in which each record starts.
    pub version: FormatVersion,
    /// Where the header ends.
    pub start: usize,
    /// The statements of each whole record.
    pub records: Vec<Range<usize>>,
}

pub fn read_records(bytes: &[u8]) -> Result<Records, Refusal> {
    let version = bytes
        .starts_with(FIRST_LINE.as_bytes())
        .then(|| line_at(bytes, FIRST_LINE.len()))
        .flatten();
    let version = version.and_then(|(line, end)| {
        Some((line.strip_prefix("format ")?.strip_suffix('.')?.parse().ok()?, end))
    });
    let Some((number @ 1.., start)) = version else { return Err(Refusal::NotAJournal) };
    let version = FormatVersion::numbered(number).ok_or(Refusal::Newer(number))?;
    let (mut records, mut at) = (Vec::new(), start);
    while let Some(record) = record_at(bytes, at) {
        at = record.end;
        records.push(record);
    }
    // A crash tears only the last record. Few lines are tried, since each may take a pass over the
    // rest.
    let later = (at + 1..bytes.len())
        .filter(|&it| bytes[it - 1] == b'\n' && bytes[it..].starts_with(RECORD.as_bytes()));
    if later.take(20).any(|it| record_at(bytes, it).is_some()) {
        return Err(Refusal::Damaged(
            1 + bytes[..at].iter().filter(|&&byte| byte == b'\n').count(),
        ));
    }
    Ok(Records { version, start, records })
}
