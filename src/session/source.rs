//! A text to run, and the way from its spans to lines and columns.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::problem::{Error, Notice, Place};
use crate::formats::foreign::Format;
use crate::formats::table;
use crate::host::Host;
use crate::syntax::ast::Span;
use crate::syntax::{
    Code, Diagnostic, Ending, FormatVersion, Reader, Remark, Undecodable, decode, nearest,
};

/// The largest file that is read, in bytes.
pub const MAX_FILE: u64 = 1 << 30;
const CONTEXT: usize = 160;
/// The most names in a folder that are compared with that of a missing file.
const NAMES_COMPARED: usize = 10_000;

/// A text to run, with its name. It never changes, and clones share it.
#[derive(Clone)]
pub struct Source(Arc<Text>);

#[derive(Clone)]
struct Text {
    text: Arc<String>,
    name: Option<String>,
    /// The file that it was read from, which the file names in it are relative to.
    path: Option<PathBuf>,
    ending: Ending,
    /// The format in which the text starts.
    version: FormatVersion,
    first_line: usize,
    /// Its statements were made as one change, so one `undo` takes them all back.
    is_one_change: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl Text {
    fn new(text: impl Into<Arc<String>>, name: Option<&str>, ending: Ending) -> Self {
        Self {
            text: text.into(),
            name: name.map(Into::into),
            path: None,
            ending,
            version: FormatVersion::LATEST,
            first_line: 1,
            is_one_change: false,
            line_starts: OnceLock::new(),
        }
    }
}

impl Source {
    fn new(text: Text) -> Self {
        Self(Arc::new(text))
    }

    /// Wraps text from the prompt, from `-e` or from a program. Its last full stop may be left off.
    pub fn typed(text: &str) -> Self {
        Self::generated(text.into())
    }

    /// Wraps statements that the session wrote itself.
    pub(super) fn generated(text: String) -> Self {
        Self::new(Text::new(text, None, Ending::Optional))
    }

    /// Reads a file of statements.
    pub fn file(host: &dyn Host, path: &Path) -> Result<Self, Error> {
        let bytes = read_file(host, path)?;
        refuse_data(path, &bytes)?;
        let named = Self::named(&path.display().to_string(), bytes)?;
        Ok(Self::new(Text { path: Some(path.into()), ..Arc::unwrap_or_clone(named.0) }))
    }

    /// Decodes a text that has no path, such as standard input or a built-in script.
    pub fn named(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let new = |text: String| Self::new(Text::new(text, Some(name), Ending::Required));
        decode(bytes).map(new).map_err(|Undecodable { lossy, diagnostic }| Error {
            code: diagnostic.code,
            notice: Box::new(new(lossy).notice(*diagnostic.remark, Span::default())),
        })
    }

    /// Reads a file of prose, such as a puzzle in English.
    pub fn prose_file(host: &dyn Host, path: &Path) -> Result<Self, Error> {
        Self::prose(path, read_file(host, path)?)
    }

    /// Decodes prose, which word processors save in many encodings.
    pub fn prose(path: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        let name = path.display().to_string();
        let new = |text: String| Self::new(Text::new(text, Some(&name), Ending::Required));
        let advice = "copy the puzzle into a plain text file, and save that as UTF-8";
        if let Some(format) = Format::of(path, &bytes) {
            let remark =
                Remark::new(format!("`{name}` is {}, and not plain text", format.description()));
            return Err(Error { code: Code::Data, notice: Box::new(remark.help(advice).into()) });
        }
        table::decode(bytes, None).map(|it| new(it.text)).map_err(
            |Undecodable { lossy, mut diagnostic }| {
                diagnostic.remark.help = vec![advice.into()];
                new(lossy).error(diagnostic)
            },
        )
    }

    /// Wraps the text of an imported file, so that errors can be placed in it.
    pub(super) fn data(name: &str, text: Arc<String>) -> Self {
        Self::new(Text::new(text, Some(name), Ending::Required))
    }

    /// Counts lines from `line`, for a text that continues another.
    pub fn starting_at(mut self, line: usize) -> Self {
        Arc::make_mut(&mut self.0).first_line = line;
        self
    }

    /// Has the text start in this format, for a text that continues another.
    pub fn in_format(mut self, version: FormatVersion) -> Self {
        Arc::make_mut(&mut self.0).version = version;
        self
    }

    /// Marks the statements as one change.
    pub(super) fn one_change(mut self) -> Self {
        Arc::make_mut(&mut self.0).is_one_change = true;
        self
    }

    pub(super) fn is_one_change(&self) -> bool {
        self.0.is_one_change
    }

    pub(super) fn version(&self) -> FormatVersion {
        self.0.version
    }

    pub fn statements(&self) -> Reader<'_> {
        Reader::new(self.text(), self.0.ending).in_format(self.0.version)
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Returns the text in a form that can be kept without a copy.
    pub fn shared_text(&self) -> &Arc<String> {
        &self.0.text
    }

    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// Whether one is a clone of the other.
    #[inline]
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Copies out a part of the text, which keeps its file and its line numbers.
    pub(super) fn part(&self, span: Span) -> Self {
        let first_line = self.place(span, String::new()).line;
        let part = Text::new(
            self.text()[span.start..span.end].to_owned(),
            self.0.name.as_deref(),
            Ending::Optional,
        );
        let is_one_change = self.0.is_one_change;
        Self::new(Text { path: self.0.path.clone(), first_line, is_one_change, ..part })
    }

    /// Copies out whole statements, which are read in the format that the text has at that point.
    pub fn section(&self, span: Span) -> Option<Self> {
        if self.text().get(span.start..span.end)?.len() == self.text().len() {
            return Some(self.clone());
        }
        let before = Reader::new(&self.text()[..span.start], self.0.ending);
        let mut part = self.part(span).in_format(before.in_format(self.0.version).last_version());
        Arc::make_mut(&mut part.0).ending = self.0.ending;
        Some(part)
    }

    /// Places a remark. One that has no span of its own is about the whole statement.
    pub fn notice(&self, mut remark: Remark, statement: Span) -> Notice {
        let place = self.place(remark.span.unwrap_or(statement), std::mem::take(&mut remark.label));
        Notice { place: Some(place), ..remark.into() }
    }

    /// Places a refusal of the whole text, or of a part that it marks.
    pub fn error(&self, refusal: Diagnostic) -> Error {
        self.error_in(refusal, Span { start: 0, end: self.text().len() })
    }

    /// Places a refusal of a statement, or of a part that it marks.
    pub fn error_in(&self, refusal: Diagnostic, statement: Span) -> Error {
        Error { code: refusal.code, notice: Box::new(self.notice(*refusal.remark, statement)) }
    }

    /// Returns the number of the line on which a span starts.
    pub fn line(&self, span: Span) -> usize {
        self.place(span, String::new()).line
    }

    pub(super) fn place(&self, span: Span, label: String) -> Place {
        let text = self.text();
        let boundary = |at: usize| {
            (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let starts = self.0.line_starts.get_or_init(|| {
            let bytes = text.as_bytes();
            let ends_line = |&at: &usize| {
                bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
            };
            [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        });
        let start = boundary(span.start);
        let line_of = |at| starts.partition_point(|&line_start| line_start <= at) - 1;
        let position = |at| {
            (self.0.first_line + line_of(at), text[starts[line_of(at)]..at].chars().count() + 1)
        };
        let line = line_of(start);
        let from = boundary(start.saturating_sub(CONTEXT)).max(starts[line]);
        let rest = &text[start..boundary(start + CONTEXT)];
        let to = start + rest.find(['\n', '\r']).unwrap_or(rest.len());
        Place {
            file: self.0.name.clone(),
            line: self.0.first_line + line,
            column: position(start).1,
            end: position(boundary(span.end).max(start)),
            excerpt: text[from..to].into(),
            mark: start - from..boundary(span.end).clamp(start, to) - from,
            label,
        }
    }
}

/// Reads a whole file. The error has no place yet.
pub fn read_file(host: &dyn Host, path: &Path) -> Result<Vec<u8>, Error> {
    host.read_at_most(path, MAX_FILE).map_err(|error| {
        let (why, help) = match error.kind() {
            ErrorKind::NotFound => ("there is no such file".into(), missing_file_help(host, path)),
            ErrorKind::IsADirectory => ("it is a folder".into(), "name a file in it".into()),
            ErrorKind::FileTooLarge => {
                ("it is over 1 GiB".into(), "split it into several files".into())
            }
            ErrorKind::OutOfMemory => {
                ("it does not fit in memory".into(), "split it into several files".into())
            }
            _ => (error.to_string(), "check that the file can be read".into()),
        };
        let is_too_large = matches!(error.kind(), ErrorKind::FileTooLarge | ErrorKind::OutOfMemory);
        let code = if is_too_large { Code::Limit } else { Code::Io };
        Error {
            code,
            notice: Box::new(Notice::from(
                Remark::new(format!("cannot read `{}`: {why}", path.display())).help(help),
            )),
        }
    })
}

/// Suggests the nearest name in the folder of a file that is missing.
fn missing_file_help(host: &dyn Host, path: &Path) -> String {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let names = host.names_in(folder).take(NAMES_COMPARED).collect::<Vec<_>>();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let with_ending =
        names.iter().find(|name| name.strip_suffix(".kb") == Some(&wanted)).map(String::as_str);
    match with_ending.or_else(|| nearest(&wanted, names.iter().map(String::as_str))) {
        Some(near) => format!("did you mean `{near}`?"),
        None => {
            "check the path; one in a `load` or an `import` is relative to the file that has it"
                .into()
        }
    }
}

/// Refuses data that is given as statements, since its syntax errors would give wrong advice.
fn refuse_data(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    use Format::{Html, Json, JsonLd, OwlXml, RdfXml, Turtle, Xml};
    let Some(format @ (Turtle | RdfXml | OwlXml | JsonLd | Json | Xml | Html)) =
        Format::of(path, bytes)
    else {
        return Ok(());
    };
    let message =
        format!("`{}` is {}, and holds no statements", path.display(), format.description());
    Err(Error {
        code: Code::Syntax,
        notice: Box::new(Remark::new(message).help(format.advice()).into()),
    })
}
