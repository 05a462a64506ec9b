//! A text to run, and the way from its spans to lines and columns.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Error, Notice, Place};
use crate::syntax::ast::Span;
use crate::syntax::{Code, Ending, Remark, Undecodable, decode};

/// The largest file that is read, in bytes.
pub(super) const MAX_FILE: u64 = 1 << 30;
/// How much of a long line is shown on each side of a mark's start, in bytes.
const CONTEXT: usize = 160;

/// A text to run, a statement at a time.
#[derive(Clone)]
pub struct Source {
    text: Arc<String>,
    name: Option<String>,
    /// What `load` is relative to.
    pub(super) path: Option<PathBuf>,
    pub(super) ending: Ending,
    first_line: usize,
    line_starts: Arc<OnceLock<Vec<usize>>>,
}

impl Source {
    fn new(text: String, name: Option<&str>, ending: Ending) -> Self {
        Self {
            text: Arc::new(text),
            name: name.map(Into::into),
            path: None,
            ending,
            first_line: 1,
            line_starts: Arc::default(),
        }
    }

    /// Text from the prompt, from `-e` or from a program: its last full stop may be left off.
    pub fn typed(text: &str) -> Self {
        Self::new(text.into(), None, Ending::Optional)
    }

    pub fn file(path: &Path) -> Result<Self, Error> {
        let name = path.display().to_string();
        let bytes = read_file(path)?;
        super::importing::refuse_data(path, &bytes)?;
        Ok(Self { path: Some(path.into()), ..Self::named(&name, bytes)? })
    }

    /// A text with no path, such as standard input or a built-in script, in any encoding that a file may have.
    pub fn named(name: &str, bytes: Vec<u8>) -> Result<Self, Error> {
        let new = |text| Self::new(text, Some(name), Ending::Required);
        decode(bytes).map(new).map_err(|Undecodable { lossy, diagnostic }| Error {
            code: diagnostic.code,
            notice: Box::new(new(lossy).notice(*diagnostic.remark, Span::default())),
        })
    }

    /// The text of a file that is imported, to place errors in.
    pub(super) fn data(name: &str, text: Arc<String>) -> Self {
        Self { text, ..Self::new(String::new(), Some(name), Ending::Required) }
    }

    /// Counts lines from `line`, for a text that continues another.
    pub fn starting_at(self, line: usize) -> Self {
        Self { first_line: line, ..self }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text, without a copy.
    pub(super) fn shared(&self) -> &Arc<String> {
        &self.text
    }

    /// A part of it, with the same place.
    pub(super) fn part(&self, span: Span) -> Self {
        let first_line = self.place(span, String::new()).line;
        Self {
            path: self.path.clone(),
            first_line,
            ..Self::new(self.text[span.start..span.end].into(), self.name.as_deref(), Ending::Optional)
        }
    }

    /// Places a remark; one that has no span of its own is about the whole statement.
    pub fn notice(&self, mut remark: Remark, statement: Span) -> Notice {
        let place = self.place(remark.span.unwrap_or(statement), std::mem::take(&mut remark.label));
        Notice { place: Some(place), ..remark.into() }
    }

    pub(super) fn place(&self, span: Span, label: String) -> Place {
        let text = &self.text;
        let boundary = |at: usize| (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let starts = self.line_starts.get_or_init(|| {
            let bytes = text.as_bytes();
            let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
            [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        });
        let start = boundary(span.start);
        let line = starts.partition_point(|&line_start| line_start <= start) - 1;
        let from = boundary(start.saturating_sub(CONTEXT)).max(starts[line]);
        let rest = &text[start..boundary(start + CONTEXT)];
        let to = start + rest.find(['\n', '\r']).unwrap_or(rest.len());
        Place {
            file: self.name.clone(),
            line: self.first_line + line,
            column: text[starts[line]..start].chars().count() + 1,
            excerpt: text[from..to].into(),
            mark: start - from..boundary(span.end).clamp(start, to) - from,
            label,
        }
    }
}

/// The error has no place yet.
pub(super) fn read_file(path: &Path) -> Result<Vec<u8>, Error> {
    read(path).map_err(|error| {
        let (why, help) = match error.kind() {
            std::io::ErrorKind::NotFound => ("there is no such file".into(), way_to(path)),
            std::io::ErrorKind::IsADirectory => ("it is a folder".into(), "name a file in it".into()),
            std::io::ErrorKind::FileTooLarge => ("it is over 1 GiB".into(), "split it into several files".into()),
            std::io::ErrorKind::OutOfMemory => {
                ("it does not fit in memory".into(), "split it into several files".into())
            }
            _ => (error.to_string(), "check that the file can be read".into()),
        };
        let is_too_large = matches!(error.kind(), std::io::ErrorKind::FileTooLarge | std::io::ErrorKind::OutOfMemory);
        let code = if is_too_large { Code::Limit } else { Code::Io };
        Error {
            code,
            notice: Box::new(Notice::from(Remark::new(format!("cannot read `{}`: {why}", path.display())).help(help))),
        }
    })
}

fn read(path: &Path) -> std::io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    let mut bytes = Vec::new();
    if size <= MAX_FILE {
        bytes.try_reserve(size as usize + 1)?;
        // A device or a pipe has no size to go by.
        file.take(MAX_FILE + 1).read_to_end(&mut bytes)?;
    }
    if size.max(bytes.len() as u64) > MAX_FILE { Err(std::io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

/// The nearest name in the folder of a file that is missing.
fn way_to(path: &Path) -> String {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(10_000);
    let names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let with_ending = names.iter().find(|name| name.strip_suffix(".kb") == Some(&wanted)).map(String::as_str);
    match with_ending.or_else(|| crate::syntax::nearest(&wanted, names.iter().map(String::as_str))) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "check the path; one in a `load` or an `import` is relative to the file that has it".into(),
    }
}
