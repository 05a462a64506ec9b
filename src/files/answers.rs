//! Answers as a table for other programs: CSV, TSV or JSON.

use std::io::{self, Write};
use std::path::Path;

use crate::explain::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// With this between the cells.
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

/// Whether a spreadsheet might run it. Some trim a cell first, and some take the wide forms of the signs too.
fn looks_like_a_formula(text: &str) -> bool {
    let trimmed = text.trim_start_matches(|c: char| c.is_whitespace() || c.is_control());
    text.starts_with(['\t', '\r']) || trimmed.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Gives how many names got an apostrophe before them, to keep them text.
pub fn write<'v>(
    format: Format,
    variables: &[String],
    rows: impl Iterator<Item = &'v [Value]>,
    out: &mut dyn Write,
) -> io::Result<usize> {
    let Format::Separated(separator) = format else { return json(variables, rows, out).map(|()| 0) };
    let (mut table, mut guarded) = (csv::WriterBuilder::new().delimiter(separator).from_writer(out), 0);
    table.write_record(variables)?;
    for row in rows {
        for value in row {
            match value {
                Value::Name(name) if looks_like_a_formula(name) => {
                    guarded += 1;
                    table.write_field(format!("'{name}"))
                }
                Value::Name(name) => table.write_field(name),
                number => table.write_field(number.to_string()),
            }?;
        }
        table.write_record(None::<&str>)?;
    }
    table.flush().map(|()| guarded)
}

/// A list with an object for each answer, one to a line.
fn json<'v>(variables: &[String], rows: impl Iterator<Item = &'v [Value]>, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"[")?;
    for (place, row) in rows.enumerate() {
        out.write_all(if place == 0 { b"\n{" } else { b",\n{" })?;
        for (place, (variable, value)) in variables.iter().zip(row).enumerate() {
            out.write_all(if place == 0 { b"" } else { b"," })?;
            serde_json::to_writer(&mut *out, variable)?;
            out.write_all(b":")?;
            match value {
                Value::Name(name) | Value::Term(name) => serde_json::to_writer(&mut *out, name)?,
                number => write!(out, "{number}")?,
            }
        }
        out.write_all(b"}")?;
    }
    out.write_all(b"\n]\n")
}
