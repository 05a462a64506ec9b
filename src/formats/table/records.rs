//! Text to records of cells.
//!
//! csv-core reads each quoted cell. It takes any text for CSV, so that a quote that is never closed swallows the file,
//! and it knows no padding around quotes: both are seen to here.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark};

const MAX_CELLS: usize = 20_000;

/// A place in the text.
#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub offset: usize,
    pub line: u32,
}

/// A line, or several if a quoted cell has line ends in it.
#[derive(Clone, Debug, Default)]
pub struct Record<'a> {
    /// Without their quotes and padding.
    pub cells: Vec<Cow<'a, str>>,
    pub span: Span,
    pub line: u32,
}

impl Record<'_> {
    /// The number of cells, up to the last that is not empty.
    #[inline]
    pub fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// A short row ends in empty cells.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    /// Empty, or the fence of a block of Markdown.
    #[inline]
    pub fn is_blank(&self) -> bool {
        let filled = self.filled();
        filled == 0 || filled == 1 && matches!(self.cells[0].strip_prefix("```"), Some("" | "csv" | "tsv" | "text"))
    }

    pub fn start(&self) -> Position {
        Position { offset: self.span.start, line: self.line }
    }
}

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
        Self { text, at, separator, quoted: ReaderBuilder::new().delimiter(separator).build(), unquoted: vec![0; 256] }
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

    /// False at the end of the text. After an error it stands within the bad line.
    #[inline]
    pub fn read(&mut self, record: &mut Record<'a>) -> Result<bool, Diagnostic> {
        let (bytes, start, separator) = (self.text.as_bytes(), self.at.offset, self.separator);
        if start == bytes.len() {
            return Ok(false);
        }
        record.cells.clear();
        record.line = self.at.line;
        loop {
            // Where spaces separate, this makes a run of them count as one.
            while bytes.get(self.at.offset).is_some_and(|&byte| byte == b' ' || byte == b'\t' && separator != b'\t') {
                self.at.offset += 1;
            }
            let quoted = if bytes.get(self.at.offset) == Some(&b'"') { self.quoted_cell()? } else { None };
            record.cells.push(quoted.unwrap_or_else(|| self.bare_cell().into()));
            if bytes.get(self.at.offset) != Some(&separator) {
                break;
            }
            if record.cells.len() == MAX_CELLS {
                let remark =
                    Remark::new(format!("a row may have {MAX_CELLS} cells")).at(Span { start, end: start }, "");
                return Err(remark.help("check the file's line ends, or split the table").error(Code::Limit));
            }
            self.at.offset += 1;
        }
        record.span = Span { start, end: self.at.offset };
        self.end_line();
        Ok(true)
    }

    /// Gives how many it has read.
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
        let end = rest.bytes().position(|byte| byte == self.separator || byte == b'\n' || byte == b'\r');
        let cell = &rest[..end.unwrap_or(rest.len())];
        self.at.offset += cell.len();
        trimmed(cell)
    }

    /// `None` if the quote is part of the text: many writers of tab-separated files quote nothing.
    fn quoted_cell(&mut self) -> Result<Option<Cow<'a, str>>, Diagnostic> {
        let (rest, mut read, mut written) = (&self.text[self.at.offset..], 0, 0);
        self.quoted.reset();
        let length = loop {
            let (result, more_read, more_written) =
                self.quoted.read_field(&rest.as_bytes()[read..], &mut self.unquoted[written..]);
            (read, written) = (read + more_read, written + more_written);
            match result {
                ReadFieldResult::OutputFull => self.unquoted.resize(2 * self.unquoted.len(), 0),
                ReadFieldResult::InputEmpty => {}
                // The byte that ended it is the caller's.
                ReadFieldResult::Field { .. } | ReadFieldResult::End => break read - more_read.min(1),
            }
        };
        let quotes = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'"').count();
        let (raw, unquoted) = (&rest[..length], &self.unquoted[..written]);
        let (inner, doubled) = (trimmed(raw)[1..].strip_suffix('"'), quotes(unquoted));
        let Some(inner) = inner.filter(|inner| quotes(inner.as_bytes()) == 2 * doubled) else {
            return if self.separator == b'\t' { Ok(None) } else { Err(self.bad_quote(raw)) };
        };
        self.at = Position { offset: self.at.offset + length, line: self.at.line + line_ends(raw.as_bytes()) };
        Ok(Some(match doubled {
            0 => trimmed(inner).into(),
            _ => trimmed(&String::from_utf8_lossy(unquoted)).to_owned().into(),
        }))
    }

    #[cold]
    fn bad_quote(&self, raw: &str) -> Diagnostic {
        let first_line = raw[1..].split(['\n', '\r']).next().unwrap_or_default();
        let (message, help) = if first_line.contains('"') {
            ("this cell goes on after its closing quote", r#"in a quoted cell, write each quote twice: `"a ""b"" c"`"#)
        } else {
            ("this quote is never closed", "end the cell with `\"`; the file may also have been cut short")
        };
        let span = Span { start: self.at.offset, end: self.at.offset + raw.len() };
        Remark::new(message).at(span, "").help(help).error(Code::Data)
    }
}
