//! Splits the text of a table into records of cells.
//!
//! Each quoted cell is read by csv-core. That accepts any text as CSV, so a quote that is never
//! closed would swallow the file, and it does not allow padding around quotes. This module handles
//! both cases itself.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark};

const MAX_CELLS: usize = 20_000;

/// A position in the text of a table.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub offset: usize,
    pub line: u32,
}

/// One row of a table. It is one line, or several if a quoted cell contains line ends.
#[derive(Clone, Debug, Default)]
pub struct Record<'a> {
    /// The cells, without their quotes and padding.
    pub cells: Vec<Cow<'a, str>>,
    pub span: Span,
    pub line: u32,
}

impl Record<'_> {
    /// Returns the number of cells up to and including the last one that is not empty.
    #[inline]
    pub fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Returns the cell in a column. The cells beyond the end of a short row are empty.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Whether the row is empty, or is the fence of a Markdown code block.
    #[inline]
    pub fn is_blank(&self) -> bool {
        let filled = self.filled();
        filled == 0
            || filled == 1
                && matches!(self.cells[0].strip_prefix("```"), Some("" | "csv" | "tsv" | "text"))
    }

    pub fn start(&self) -> Position {
        Position { offset: self.span.start, line: self.line }
    }
}

/// A reader that gives the records of a text one at a time.
pub struct Records<'a> {
    text: &'a str,
    at: Position,
    separator: u8,
    quoted: Reader,
    unquoted: Vec<u8>,
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}')
}

#[inline]
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim_matches(is_padding),
    }
}

fn line_ends(text: &[u8]) -> u32 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text);
    ends.filter(|&at| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n')).count() as u32
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, at: Position, separator: u8) -> Self {
        Self {
            text,
            at,
            separator,
            quoted: ReaderBuilder::new().delimiter(separator).build(),
            unquoted: vec![0; 256],
        }
    }

    pub fn position(&self) -> Position {
        self.at
    }

    pub fn skip_line(&mut self) -> bool {
        let rest = &self.text.as_bytes()[self.at.offset..];
        self.at.offset += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
        self.end_line();
        !rest.is_empty()
    }

    #[inline]
    fn end_line(&mut self) {
        self.at.offset += match self.text.as_bytes()[self.at.offset..] {
            [] => 0,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
        self.at.line += 1;
    }

    /// Reads the next record into `record`. Returns false at the end of the text. After an error,
    /// the reader's position is inside the bad line.
    #[inline]
    pub fn read(&mut self, record: &mut Record<'a>) -> Result<bool, Diagnostic> {
        let bytes = self.text.as_bytes();
        let start = self.at.offset;
        let separator = self.separator;
        if start == bytes.len() {
            return Ok(false);
        }
        record.cells.clear();
        record.line = self.at.line;
        loop {
            // Leading padding is skipped. Where the separator is a space, this also makes a run of
            // spaces count as one.
            while bytes
                .get(self.at.offset)
                .is_some_and(|&byte| byte == b' ' || byte == b'\t' && separator != b'\t')
            {
                self.at.offset += 1;
            }
            let quoted =
                if bytes.get(self.at.offset) == Some(&b'"') { self.quoted_cell()? } else { None };
            record.cells.push(quoted.unwrap_or_else(|| self.bare_cell().into()));
            if bytes.get(self.at.offset) != Some(&separator) {
                break;
            }
            if record.cells.len() == MAX_CELLS {
                let remark = Remark::new(format!("a row may have {MAX_CELLS} cells"))
                    .at(Span { start, end: start }, "");
                return Err(remark
                    .help("check the file's line ends, or split the table")
                    .error(Code::Limit));
            }
            self.at.offset += 1;
        }
        record.span = Span { start, end: self.at.offset };
        self.end_line();
        Ok(true)
    }

    /// Fills `block` with the next records, and returns how many it read.
    pub fn read_block(&mut self, block: &mut [Record<'a>]) -> Result<usize, Diagnostic> {
        let mut read = 0;
        while read < block.len() && self.read(&mut block[read])? {
            read += 1;
        }
        Ok(read)
    }

    #[inline]
    fn bare_cell(&mut self) -> &'a str {
        let rest = &self.text[self.at.offset..];
        let end =
            rest.bytes().position(|byte| byte == self.separator || byte == b'\n' || byte == b'\r');
        let cell = &rest[..end.unwrap_or(rest.len())];
        self.at.offset += cell.len();
        trimmed(cell)
    }

    /// Reads a cell that starts with a quote. Returns `None` if the quote is just part of the text,
    /// which is allowed between tabs because many programs that write TSV quote nothing.
    fn quoted_cell(&mut self) -> Result<Option<Cow<'a, str>>, Diagnostic> {
        let rest = &self.text[self.at.offset..];
        let mut read = 0;
        let mut written = 0;
        self.quoted.reset();
        let length = loop {
            let (result, more_read, more_written) =
                self.quoted.read_field(&rest.as_bytes()[read..], &mut self.unquoted[written..]);
            read += more_read;
            written += more_written;
            match result {
                ReadFieldResult::OutputFull => self.unquoted.resize(2 * self.unquoted.len(), 0),
                ReadFieldResult::InputEmpty => {}
                // The byte that ended the cell is left for the caller to consume.
                ReadFieldResult::Field { .. } | ReadFieldResult::End => {
                    break read - more_read.min(1);
                }
            }
        };
        let quotes = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'"').count();
        let raw = &rest[..length];
        let unquoted = &self.unquoted[..written];
        let inner = trimmed(raw)[1..].strip_suffix('"');
        let doubled = quotes(unquoted);
        let Some(inner) = inner.filter(|inner| quotes(inner.as_bytes()) == 2 * doubled) else {
            return if self.separator == b'\t' { Ok(None) } else { Err(self.bad_quote(raw)) };
        };
        self.at = Position {
            offset: self.at.offset + length,
            line: self.at.line + line_ends(raw.as_bytes()),
        };
        Ok(Some(match doubled {
            0 => trimmed(inner).into(),
            _ => trimmed(&String::from_utf8_lossy(unquoted)).to_owned().into(),
        }))
    }

    #[cold]
    fn bad_quote(&self, raw: &str) -> Diagnostic {
        let first_line = raw[1..].split(['\n', '\r']).next().unwrap_or_default();
        let (message, help) = if first_line.contains('"') {
            (
                "this cell goes on after its closing quote",
                r#"in a quoted cell, write each quote twice: `"a ""b"" c"`"#,
            )
        } else {
            (
                "this quote is never closed",
                "end the cell with `\"`; the file may also have been cut short",
            )
        };
        let span = Span { start: self.at.offset, end: self.at.offset + raw.len() };
        Remark::new(message).at(span, "").help(help).error(Code::Data)
    }
}
