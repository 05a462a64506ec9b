//! Works out from a file's bytes how its table is laid out: the encoding, the separator, and where
//! the rows start.

use std::sync::Arc;

use encoding_rs::Encoding;

use super::encoding::{Decoded, decode};
use super::numbers::is_number;
use super::records::{Position, Record, Records};
use super::text::{folded, quote_cell};
use crate::sorting::Sort;
use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark, Undecodable};

/// The separators that are tried. In a tie, an earlier one is the likelier.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// The number of records that are examined. The header is sought among the first
/// `HEADER_SEARCH_ROWS` of them.
const SAMPLE_ROWS: usize = 200;
const HEADER_SEARCH_ROWS: usize = 30;
const SAMPLE_BYTES: usize = 1 << 20;

/// The options that the `import` statement gave, which therefore need no guessing.
#[derive(Default)]
pub struct Settings<'a> {
    pub encoding: Option<&'static Encoding>,
    pub separator: Option<u8>,
    pub skip: Option<u64>,
    pub headless: bool,
    /// The column names that the statement uses, which help to find the header.
    pub columns: Vec<&'a str>,
}

/// The decoded text of a table, with its layout.
pub struct Sheet {
    pub text: Arc<String>,
    pub encoding: &'static Encoding,
    pub encoding_warning: Option<Remark>,
    pub layout: Layout,
}

pub struct Layout {
    pub separator: u8,
    /// The names of the columns. This is empty if the table has no header.
    pub header: Vec<String>,
    /// The position of the table's first row, whether or not that is a header.
    pub first: Position,
    /// The number of rows above the table that are not blank, apart from those that `skip` passed.
    pub titles: usize,
    /// The most cells that a row may have.
    pub width: usize,
    pub warning: Option<Remark>,
    body: Position,
}

impl Sheet {
    /// Returns a reader for the records below the header.
    pub fn records(&self) -> Records<'_> {
        Records::new(&self.text, self.layout.body, self.layout.separator)
    }
}

pub fn sniff(bytes: Vec<u8>, settings: &Settings<'_>) -> Result<Sheet, Undecodable> {
    let Decoded { text, encoding, warning } = decode(bytes, settings.encoding)?;
    match layout(&text, settings) {
        Ok(layout) => {
            Ok(Sheet { text: Arc::new(text), encoding, encoding_warning: warning, layout })
        }
        Err(diagnostic) => Err(Undecodable { lossy: text, diagnostic }),
    }
}

fn layout(text: &str, settings: &Settings<'_>) -> Result<Layout, Diagnostic> {
    let mut lines = Records::new(text, Position { offset: 0, line: 1 }, b',');
    (0..settings.skip.unwrap_or(0)).take_while(|_| lines.skip_line()).count();
    let declared = declared_separator(&text[lines.position().offset..]);
    if declared.is_some() {
        lines.skip_line();
    }
    let start = lines.position();
    let separator = settings.separator.or(declared).map_or_else(|| separator(text, start), Ok)?;
    let mut records = Records::new(text, start, separator);
    let mut record = Record::default();
    let mut rows = Vec::new();
    while rows.len() < SAMPLE_ROWS && records.read(&mut record)? {
        rows.extend(
            (!record.is_blank()).then(|| Row { record: record.clone(), next: records.position() }),
        );
    }
    if rows.is_empty() {
        let remark = match settings.skip {
            Some(1..) => Remark::new("no row is left after the lines that are skipped")
                .help("`skip` fewer lines"),
            _ => Remark::new("the file is empty").help("save or export the table again"),
        };
        return Err(remark.error(Code::Data));
    }
    let titles = if settings.skip.is_some() { 0 } else { titles(&rows, settings)? };
    let (above, [first, below @ ..]) = rows.split_at(titles) else {
        unreachable!("a row follows the titles")
    };
    let is_sure = |last: &Row<'_>| {
        above.iter().all(Row::is_comment)
            || last.is_apart_from(first) && above.iter().all(|row| row.filled() == 1)
    };
    let warning = above.last().filter(|last| !is_sure(last)).map(|_| {
        let lines = first.record.line - 1;
        Remark::new(format!(
            "the table is taken to start at line {}, and what is above is left out",
            lines + 1
        ))
        .at(above[0].record.span, "")
        .help(format!("`skip {lines}` says so; `skip 0` starts at the top"))
    });
    let (header, width, body) = if settings.headless {
        let (usual, _) = commonest(rows[titles..].iter().map(|row| row.record.cells.len()));
        (Vec::new(), usual.max(first.record.cells.len()), first.record.start())
    } else {
        let name = |cell: &str| cell.split_whitespace().collect::<Vec<_>>().join(" ");
        let header = first.record.cells[..first.filled()].iter().map(|cell| name(cell)).collect();
        (header, first.filled(), below.first().filter(|row| row.is_ruler()).unwrap_or(first).next)
    };
    Ok(Layout { separator, header, first: first.record.start(), titles, width, warning, body })
}

/// Reads a first line such as `sep=;`, with which Excel names the separator.
fn declared_separator(text: &str) -> Option<u8> {
    let (prefix, rest) = text.as_bytes().split_at_checked(4)?;
    let &[sign, b'\r' | b'\n', ..] = rest else { return None };
    (prefix.eq_ignore_ascii_case(b"sep=") && b"\t ;|,:".contains(&sign)).then_some(sign)
}

/// A record that is not blank, with the position of what follows it.
struct Row<'a> {
    record: Record<'a>,
    next: Position,
}

impl Row<'_> {
    fn filled(&self) -> usize {
        self.record.filled()
    }

    fn is_apart_from(&self, following: &Self) -> bool {
        self.next.line < following.record.line
    }

    fn is_comment(&self) -> bool {
        self.record.cell(0).starts_with('#')
    }

    fn has_number(&self) -> bool {
        self.record.cells.iter().any(|cell| is_number(cell))
    }

    /// Whether this is a line of dashes, as may stand under a header.
    fn is_ruler(&self) -> bool {
        let mut cells = self.record.cells.iter().filter(|cell| !cell.is_empty());
        cells.all(|cell| cell.len() >= 3 && cell.bytes().all(|byte| b"-=:+".contains(&byte)))
    }
}

/// Returns the most common width above 1, and how many rows have it. A tie goes to the greater
/// width.
fn commonest(widths: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut widths: Vec<_> = widths.filter(|&width| width > 1).collect();
    widths.arrange();
    widths.chunk_by(usize::eq).max_by_key(|run| run.len()).map_or((1, 0), |run| (run[0], run.len()))
}

/// Returns the first records that are well formed with this separator and are not blank.
fn sample(text: &str, start: Position, separator: u8) -> Vec<Record<'_>> {
    let text = &text[..text.floor_char_boundary(start.offset + SAMPLE_BYTES)];
    let mut records = Records::new(text, start, separator);
    let mut record = Record::default();
    let mut sample = Vec::new();
    let mut tried = 0;
    while tried < SAMPLE_ROWS {
        match records.read(&mut record) {
            Ok(false) => break,
            Ok(true) if record.is_blank() => continue,
            Ok(true) => sample.push(record.clone()),
            Err(_) => _ = records.skip_line(),
        }
        tried += 1;
    }
    sample
}

/// Guesses the separator. The best is the one that splits the most rows, and after that the one
/// that splits them most evenly.
fn separator(text: &str, start: Position) -> Result<u8, Diagnostic> {
    let score = |separator: u8| {
        let sample = sample(text, start, separator);
        let widths = || sample.iter().map(|record| record.cells.len());
        let split = widths().filter(|&width| width > 1).count();
        let top = widths().take_while(|&it| it == 1).count();
        // A sign that occurs in only a few cells of a single column is not a separator.
        let separates = top == 0 && split > 0
            || split > 1 && 2 * split > sample.len() - top.min(HEADER_SEARCH_ROWS) + 1;
        separates.then(|| (split, commonest(widths()).1))
    };
    let scores = SEPARATORS.map(score);
    let best = scores.iter().max().copied().flatten();
    let tied: Vec<_> =
        SEPARATORS.into_iter().zip(scores).filter(|(_, it)| it.is_some() && *it == best).collect();
    let ambiguous = |one: u8, other: u8| {
        let [one, other] = [one, other].map(|sign| quote_cell(&char::from(sign).to_string()));
        let remark = Remark::new(format!("the separator could be {one} or {other}"));
        let remark = remark.at(Span { start: start.offset, end: start.offset }, "");
        Err(remark.help(format!("add `separator {one}` or `separator {other}`")).error(Code::Data))
    };
    match tied[..] {
        [(only, _)] => Ok(only),
        [(first, _), (second, _), ..] => {
            let sample = sample(text, start, first);
            let cells = || sample.iter().flat_map(|record| &record.cells);
            let with_sign = |record: &&Record<'_>| {
                record
                    .cells
                    .iter()
                    .any(|cell| cell.contains(char::from(second)) && !is_number(cell))
            };
            // Tabs are seldom part of the text, but they may pad cells that another sign separates.
            let is_tabbed =
                first == b'\t' && !cells().any(|cell| cell.ends_with(char::from(second)));
            let is_decimal =
                second == b',' && 2 * sample.iter().filter(with_sign).count() < sample.len();
            if is_tabbed || is_decimal { Ok(first) } else { ambiguous(first, second) }
        }
        // The table has one column, unless a space or a colon splits every row alike.
        [] => {
            let splits_all = |&sign: &u8| {
                let sample = sample(text, start, sign);
                sample.len() > 1 && commonest(sample.iter().map(Record::filled)).1 == sample.len()
            };
            b" :".iter().copied().find(splits_all).map_or(Ok(b','), |sign| ambiguous(sign, b','))
        }
    }
}

/// Returns how many of the rows are titles or comments above the table. At least one row is left.
fn titles(rows: &[Row<'_>], settings: &Settings<'_>) -> Result<usize, Diagnostic> {
    let (usual, _) = commonest(rows.iter().map(Row::filled));
    // Rows above a blank line are titles if they are narrower than the table below, or are pairs of
    // a `Label:` and a value.
    let starts_table = |&at: &usize| {
        let row = &rows[at];
        let width = rows[at].filled();
        rows[at - 1].is_apart_from(row)
            && width >= usual
            && rows[..at]
                .iter()
                .all(|above| above.filled() < width || above.record.cell(0).ends_with(':'))
            && rows.get(at + 1).map_or(at == 1, |next| next.record.cells.len() >= width)
            && (!settings.headless || rows[..at].iter().all(|above| above.filled() == 1))
    };
    let apart = (1..rows.len().min(HEADER_SEARCH_ROWS)).find(starts_table).unwrap_or(0);
    let is_comment = |row: &&Row<'_>| row.is_comment() && row.record.cells.len() < usual;
    let comments = rows[apart..rows.len() - 1].iter().take_while(is_comment).count();
    let mut first = apart + comments;
    if settings.headless {
        return Ok(first);
    }
    first += one_cell_titles(&rows[first..], usual);
    let is_named = |row: &Row<'_>| {
        let names: Vec<_> = row.record.cells.iter().map(|cell| folded(cell)).collect();
        settings.columns.iter().all(|wanted| names.contains(&folded(wanted)))
    };
    if !settings.columns.is_empty() {
        let named = || {
            rows.iter().take(HEADER_SEARCH_ROWS).position(|row| is_named(row) && !row.has_number())
        };
        return Ok(if is_named(&rows[first]) { first } else { named().unwrap_or(first) });
    }
    match &rows[first..] {
        [groups, names, _, ..] if looks_like_two_headers(groups, names, usual) => {
            let lines = [groups, names].map(|row| row.record.line - 1);
            Err(Remark::new(
                "this header has gaps, so the names of the columns may be in the row below it",
            )
            .at(groups.record.span, "")
            .help(format!(
                "add `skip {}` if they are, or `skip {}` if this is the header",
                lines[1], lines[0]
            ))
            .error(Code::Data))
        }
        _ => Ok(first),
    }
}

/// Returns how many rows of one cell stand as titles directly above a header of the usual width.
fn one_cell_titles(rows: &[Row<'_>], usual: usize) -> usize {
    let count = rows.iter().take(HEADER_SEARCH_ROWS).take_while(|row| row.filled() == 1).count();
    let table = &rows[count..];
    let has_header = table.first().is_some_and(|row| row.filled() >= usual && !row.has_number());
    let is_split = |row: &Row<'_>| row.record.cells.len() > 1;
    let is_mostly_split = 2 * table.iter().filter(|row| is_split(row)).count() > table.len();
    if has_header && is_mostly_split && (table.len() > 1 || is_split(&rows[0])) { count } else { 0 }
}

/// Whether a header with gaps is followed by a full row of names, as when it only groups columns.
fn looks_like_two_headers(groups: &Row<'_>, names: &Row<'_>, usual: usize) -> bool {
    let has_gaps = (1..usual).any(|column| groups.record.cell(column).is_empty());
    let is_full = (0..usual).all(|column| !names.record.cell(column).is_empty());
    has_gaps && groups.record.cells.len() >= usual && is_full && !names.has_number()
}
