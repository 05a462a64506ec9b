//! Writes the answers to a question as a table for other programs: CSV, TSV or JSON.

use std::io::{self, Write};
use std::path::Path;

use super::table::spelling;
use crate::explain::Value;
use crate::syntax::Number;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Plain text, with this separator between the cells.
    Separated(u8),
    Json,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "csv" => Some(Self::Separated(b',')),
            "tsv" => Some(Self::Separated(b'\t')),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// Whether a spreadsheet might run the text as a formula. Some spreadsheets trim a cell first, and
/// some also accept the full-width forms of the signs.
fn looks_like_a_formula(text: &str) -> bool {
    let trimmed = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    trimmed.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Whether a part of a cell is just a negative number, as in the term `f(1, -2)`.
fn is_negative_number(part: &str) -> bool {
    let digits = part.trim().trim_end_matches([',', ';', ')']).strip_prefix('-');
    digits
        .is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit()) && it.parse::<f64>().is_ok())
}

/// Inserts an apostrophe wherever a spreadsheet could take the text for the start of a formula.
///
/// A spreadsheet that expects another separator, as Excel expects `;` in much of Europe, does not
/// see the quotes around a cell. It starts a new cell after its own separator and after a line end.
fn guard(text: &str, separator: u8) -> String {
    let may_end_cell =
        |c: char| matches!(c, ',' | ';' | '\t' | '\n' | '\r') && c != char::from(separator);
    let mut guarded = String::with_capacity(text.len());
    for (at, part) in text.split_inclusive(may_end_cell).enumerate() {
        let is_risky = match at {
            0 => text.starts_with(['\t', '\r']) || looks_like_a_formula(text),
            _ if is_negative_number(part) => false,
            // Such a spreadsheet would take leading quotes for the quotes of a cell, and drop them.
            _ => looks_like_a_formula(
                part.trim_start_matches(|c: char| c == '"' || c.is_whitespace()),
            ),
        };
        guarded.extend(is_risky.then_some('\''));
        guarded.push_str(part);
    }
    guarded
}

/// Writes the answers. Returns how many cells were given an apostrophe to keep a spreadsheet from
/// running them.
pub fn write<'v>(
    format: Format,
    variables: &[String],
    rows: impl Iterator<Item = &'v [Value]>,
    out: &mut dyn Write,
) -> io::Result<usize> {
    let Format::Separated(separator) = format else {
        return json(variables, rows, out).map(|()| 0);
    };
    let mut table = csv::WriterBuilder::new().delimiter(separator).from_writer(out);
    let mut guarded = 0;
    table.write_record(variables)?;
    for row in rows {
        for value in row {
            let cell = match value {
                Value::Name(text) | Value::Term(text) => {
                    let cell = guard(text, separator);
                    guarded += usize::from(cell.len() > text.len());
                    cell
                }
                &Value::Decimal(decimal) => spelling(Number::Decimal(decimal)),
                Value::Missing => String::new(),
                integer => integer.to_string(),
            };
            table.write_field(cell)?;
        }
        table.write_record(None::<&str>)?;
    }
    table.flush().map(|()| guarded)
}

/// Writes a JSON array that has one object for each answer, each on its own line.
fn json<'v>(
    variables: &[String],
    rows: impl Iterator<Item = &'v [Value]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (place, row) in rows.enumerate() {
        out.write_all(if place == 0 { b"\n{" } else { b",\n{" })?;
        for (place, (variable, value)) in variables.iter().zip(row).enumerate() {
            out.write_all(if place == 0 { b"" } else { b"," })?;
            serde_json::to_writer(&mut *out, variable)?;
            out.write_all(b":")?;
            match value {
                Value::Name(name) | Value::Term(name) => serde_json::to_writer(&mut *out, name)?,
                Value::Missing => out.write_all(b"null")?,
                number => write!(out, "{number}")?,
            }
        }
        out.write_all(b"}")?;
    }
    out.write_all(b"\n]\n")
}
