//! The file of `--keep`: statements in records, each of which is there whole or is known not to be.
//!
//! After its two first lines, each record is a line `% record LENGTH CRC` and then that many bytes of statements.
//! So the file also reads as an ordinary `.kb` file.

use std::fs::{File, Metadata, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::draft::sync_folder;
use super::replacing::is_at;
use super::{Content, Unwritten, backup};

/// The newest format of saved files and journals.
pub const FORMAT: u64 = 1;
pub const FIRST_LINE: &str = "% A meno journal. Each record has a checksum: to edit it, `save` a copy.\n";
pub(super) const RECORD: &str = "% record ";

pub enum Refusal {
    Io(io::Error),
    InUse,
    ReadOnly,
    NotAJournal,
    Newer(u64),
    /// A record with this line is damaged, and a whole one follows it.
    Damaged(usize),
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// It is locked for as long as this lives.
pub struct JournalFile {
    file: File,
    path: PathBuf,
    /// Where the last whole record ends.
    end: u64,
    /// When this process last wrote the file.
    written_at: Option<SystemTime>,
}

/// What the file held.
pub struct Contents {
    pub bytes: Vec<u8>,
    pub records: Vec<Range<usize>>,
    /// Where the first record starts.
    pub start: usize,
    /// How many bytes were torn off the end, and where they are now.
    pub torn: Option<(usize, PathBuf)>,
}

fn modified(file: &File) -> Option<SystemTime> {
    file.metadata().ok()?.modified().ok()
}

fn header() -> String {
    format!("{FIRST_LINE}format {FORMAT}.\n")
}

/// The line before a record's statements.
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
    (crc32fast::hash(bytes.get(body.clone())?) == u32::from_str_radix(sum, 16).ok()?).then_some(body)
}

/// Where the records start, and those that are whole. Anything after them is a torn tail.
pub fn read_records(bytes: &[u8]) -> Result<(usize, Vec<Range<usize>>), Refusal> {
    let version = bytes.starts_with(FIRST_LINE.as_bytes()).then(|| line_at(bytes, FIRST_LINE.len())).flatten();
    let version =
        version.and_then(|(line, end)| Some((line.strip_prefix("format ")?.strip_suffix('.')?.parse().ok()?, end)));
    let start = match version {
        Some((1..=FORMAT, end)) => end,
        Some((newer @ 1.., _)) => return Err(Refusal::Newer(newer)),
        _ => return Err(Refusal::NotAJournal),
    };
    let (mut records, mut at) = (Vec::new(), start);
    while let Some(record) = record_at(bytes, at) {
        at = record.end;
        records.push(record);
    }
    // A crash tears only the last record. Few lines are tried, since each may take a pass over the rest.
    let later =
        (at + 1..bytes.len()).filter(|&it| bytes[it - 1] == b'\n' && bytes[it..].starts_with(RECORD.as_bytes()));
    if later.take(20).any(|it| record_at(bytes, it).is_some()) {
        return Err(Refusal::Damaged(1 + bytes[..at].iter().filter(|&&byte| byte == b'\n').count()));
    }
    Ok((start, records))
}

impl JournalFile {
    /// It is made if it is not there.
    pub fn open(path: &Path) -> Result<(Self, Contents), Refusal> {
        match path.metadata() {
            Ok(metadata) if !metadata.is_file() => return Err(Refusal::NotAJournal),
            Ok(metadata) if metadata.permissions().readonly() => return Err(Refusal::ReadOnly),
            _ => {}
        }
        let mut file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
        file.try_lock()
            .map_err(|error| if let TryLockError::Error(error) = error { error.into() } else { Refusal::InUse })?;
        let mut bytes = Vec::new();
        (&file).take(header().len() as u64).read_to_end(&mut bytes)?;
        if bytes.len() < header().len() && header().as_bytes().starts_with(&bytes) {
            file.write_all(&header().as_bytes()[bytes.len()..])?;
            file.sync_all()?;
            sync_folder(path);
            bytes = header().into();
        } else if bytes.starts_with(FIRST_LINE.as_bytes()) {
            file.read_to_end(&mut bytes)?;
        }
        let (start, records) = read_records(&bytes)?;
        let end = records.last().map_or(start, |last| last.end);
        let written_at = modified(&file);
        let (mut journal, mut torn) = (Self { file, path: path.into(), end: end as u64, written_at }, None);
        if end < bytes.len() {
            let aside = backup::keep(&mut &bytes[end..], &journal.file, path, "torn")?;
            torn = Some((bytes.len() - end, aside));
            journal.truncate(end as u64)?;
        }
        Ok((journal, Contents { bytes, records, start, torn }))
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// False once another program has deleted, moved, replaced or overwritten the file.
    pub fn is_intact(&self) -> bool {
        let is_unchanged = |it: Metadata| it.len() == self.end && it.modified().ok() == self.written_at;
        is_at(&self.file, &self.path) && self.file.metadata().is_ok_and(is_unchanged)
    }

    /// Puts a new journal with this one record at the path. Gives the backup of what was there, if it needed one.
    pub fn rewrite(&mut self, statements: &[u8]) -> Result<Option<PathBuf>, Unwritten> {
        let head = header() + &record_line(statements);
        // A file that was overwritten in place is still this one, and its lock would hold up `replace`.
        _ = self.file.unlock();
        let written = super::replace(&self.path, Content::Journal, |out| {
            out.write_all(head.as_bytes())?;
            out.write_all(statements)
        });
        let written = written.inspect_err(|_| _ = self.file.try_lock())?;
        (self.file, self.end) = (written.file, (head.len() + statements.len()) as u64);
        self.written_at = modified(&self.file);
        Ok(written.backup)
    }

    /// It is on the disk when this succeeds.
    pub fn append(&mut self, statements: &[u8]) -> io::Result<()> {
        let line = record_line(statements);
        let written = (self.file.seek(SeekFrom::Start(self.end)))
            .and_then(|_| self.file.write_all(line.as_bytes()))
            .and_then(|()| self.file.write_all(statements))
            .and_then(|()| self.file.sync_data());
        match written {
            Ok(()) => self.end += (line.len() + statements.len()) as u64,
            // If even this fails, the next record overwrites the torn one.
            Err(_) => _ = self.file.set_len(self.end),
        }
        self.written_at = modified(&self.file);
        written
    }

    /// To the end of an earlier record.
    pub fn truncate(&mut self, end: u64) -> io::Result<()> {
        self.file.set_len(end)?;
        (self.end, self.written_at) = (end, modified(&self.file));
        self.file.sync_data()
    }
}
