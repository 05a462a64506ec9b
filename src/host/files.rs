//! The values that a host's file operations take and return.

use std::fmt;
use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;

/// What a host knows of a file or a folder.
#[derive(Clone, Copy)]
pub struct FileInfo {
    pub size: u64,
    /// It is an ordinary file, and not a folder, a pipe or a device.
    pub is_file: bool,
    pub is_folder: bool,
}

/// Writes the contents of a new file. It is called once.
pub type Contents<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// Decides from the first bytes of an old file whether it may be replaced, and whether it is kept.
pub type BackupRule<'a> = &'a dyn Fn(&[u8]) -> Result<Option<Backup>, Unwritten>;

/// A request to keep a copy of an old file, if the new one lacks any of its lines.
pub struct Backup {
    /// The extension that is added to the name of the copy.
    pub ending: &'static str,
    /// Picks out the lines that may be lost, if the file has any such.
    pub is_disposable: Option<fn(&[u8]) -> bool>,
}

/// Why a file was not written. The file that was there is unchanged.
#[derive(Debug)]
pub enum Unwritten {
    Io(io::Error),
    /// The old file is of a kind that must not be replaced. The text says which kind.
    Protected(&'static str),
    ReadOnly,
    Locked,
}

impl From<io::Error> for Unwritten {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Unwritten {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Protected(reason) => reason,
            Self::ReadOnly => "it is read-only",
            Self::Locked => "another program has locked it",
            // The error's own message may name the temporary file, so it is not shown.
            Self::Io(error) => match error.kind() {
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => "there is no such folder",
                io::ErrorKind::IsADirectory => "it is a folder",
                io::ErrorKind::InvalidInput => "that is not the name of an ordinary file",
                other => return other.fmt(f),
            },
        })
    }
}

impl Unwritten {
    /// Says what the user can do about it.
    pub fn help(&self) -> &'static str {
        match self {
            Self::Io(_) => {
                "name a file in a folder that exists, that you may write to, and that has room"
            }
            Self::Protected(_) => {
                "choose another name, or delete that file if you no longer need it"
            }
            Self::ReadOnly => "choose another name, or make that file writable",
            Self::Locked => "try again when that program has finished, or choose another name",
        }
    }
}

/// Why a journal was not opened.
pub enum Unopened {
    Io(io::Error),
    /// Another process has it open.
    InUse,
    ReadOnly,
    NotAFile,
}

impl From<io::Error> for Unopened {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// A file that grows at its end, and that no other process may open as a journal while this lives.
///
/// Invariant: a change that has succeeded is durable.
pub trait JournalFile: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Returns the length of the file after the last change that succeeded.
    fn end(&self) -> u64;

    /// Returns false once another program has deleted, moved, replaced or overwritten the file.
    fn is_intact(&self) -> bool;

    /// Adds all of `parts` at the end, or none of them.
    fn append(&mut self, parts: &[&[u8]]) -> io::Result<()>;

    /// Cuts the file back to an earlier length.
    fn truncate(&mut self, end: u64) -> io::Result<()>;

    /// Writes `bytes` to a new file beside this one, whose name has `ending` added.
    fn set_aside(&self, bytes: &[u8], ending: &str) -> io::Result<PathBuf>;

    /// Puts a new file at the journal's path, as `Host::replace` does, and goes on with that one.
    fn rewrite(
        &mut self,
        rule: BackupRule<'_>,
        parts: &[&[u8]],
    ) -> Result<Option<PathBuf>, Unwritten>;
}
