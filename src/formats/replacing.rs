//! The one way in which meno writes a whole file: atomically, and without losing the work that it held.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fmt, thread};

use same_file::Handle;

use super::draft::Draft;
use super::{backup, journal};

pub const SAVED_FIRST_LINE: &str = "% A meno knowledge base: the statements that made it, in order. `load` reads it.\n";

/// Linux follows no longer chain of links either.
const MAX_LINKS: usize = 40;
/// Another meno locks a file only while it compares and copies it, so a writer waits this often and this long.
const MAX_WAITS: usize = 250;
const WAIT: Duration = Duration::from_millis(20);

/// What is being written, which decides what may become of the file that is there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    SavedBase,
    Journal,
    /// Answers, an export, a picture, a puzzle or a lesson.
    Output,
    /// The same, in place of a file that the knowledge base has imported.
    OutputOverImport,
}

/// Why a file was not written. The file that was there is unchanged.
#[derive(Debug)]
pub enum Unwritten {
    Io(io::Error),
    Journal,
    SavedBase,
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
            Self::Journal => "it is a journal of `meno --keep`",
            Self::SavedBase => "it is a saved knowledge base",
            Self::ReadOnly => "it is read-only",
            Self::Locked => "another program has locked it",
            // The error's own words may name the draft.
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
    pub fn help(&self) -> &'static str {
        match self {
            Self::Io(_) => "name a file in a folder that exists, that you may write to, and that has room",
            Self::Journal | Self::SavedBase => "choose another name, or delete that file if you no longer need it",
            Self::ReadOnly => "choose another name, or make that file writable",
            Self::Locked => "try again when that program has finished, or choose another name",
        }
    }
}

pub struct Written {
    /// The new file, which is locked until this is dropped.
    pub file: File,
    /// Where the old file is now, if it held anything that the new one lacks.
    pub backup: Option<PathBuf>,
}

/// Writes the file at `path`, or the one that it links to. A reader sees the old file or the new one, whole.
pub fn replace(
    path: &Path,
    content: Content,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Written, Unwritten> {
    let path = link_target(path)?;
    let permissions = open_old(&path)?.map(|old| old.metadata()).transpose()?.map(|it| it.permissions());
    let mut draft = Draft::beside(&std::path::absolute(&path)?, permissions, write)?;
    // The old file stays locked from the comparison to the rename, so two writers cannot both miss the other.
    for _ in 0..MAX_WAITS {
        let Some(old) = open_old(&path)? else {
            match draft.rename_if_free(&path)? {
                Ok(file) => return Ok(Written { file, backup: None }),
                Err(refused) => draft = refused,
            }
            continue;
        };
        let ending = backup_ending(&old, content)?;
        if matches!(old.try_lock(), Err(TryLockError::WouldBlock)) || !is_at(&old, &path) {
            thread::sleep(WAIT);
            continue;
        }
        let are_transcripts = Kind::of(&old)? != Kind::Other;
        let backup = match ending {
            Some(ending) if !backup::is_contained(&old, draft.file(), are_transcripts)? => {
                (&old).rewind()?;
                Some(backup::keep(&mut &old, &old, &path, ending)?)
            }
            _ => None,
        };
        return Ok(Written { file: draft.rename_over(&path)?, backup });
    }
    Err(Unwritten::Locked)
}

/// Whether `path` still names this open file.
pub(super) fn is_at(file: &File, path: &Path) -> bool {
    let is_same = || Ok::<_, io::Error>(Handle::from_file(file.try_clone()?)? == Handle::from_path(path)?);
    path.is_file() && is_same().unwrap_or(false)
}

/// Follows links to a name that is no link. Unlike `canonicalize`, it does not need a file to be there.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = path.read_link() else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::ErrorKind::InvalidInput.into())
}

/// Opens the file that would be replaced, if there is one.
fn open_old(path: &Path) -> Result<Option<File>, Unwritten> {
    let metadata = match path.metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        metadata => metadata?,
    };
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { io::ErrorKind::IsADirectory } else { io::ErrorKind::InvalidInput };
        return Err(Unwritten::Io(kind.into()));
    }
    if metadata.permissions().readonly() {
        return Err(Unwritten::ReadOnly);
    }
    // A rename needs no right to write the file, so opening it for writing makes the system check that.
    Ok(Some(File::options().read(true).write(true).open(path)?))
}

/// What an existing file is, by its first line.
#[derive(PartialEq)]
enum Kind {
    SavedBase,
    Journal,
    Other,
}

impl Kind {
    fn of(mut file: &File) -> io::Result<Self> {
        let mut start = Vec::new();
        file.rewind()?;
        file.take(200).read_to_end(&mut start)?;
        // An editor may have added a byte order mark, or changed the line breaks.
        let start = String::from_utf8_lossy(&start);
        let starts_with = |line: &str| start.trim_start_matches('\u{feff}').starts_with(line.trim_end());
        let known = [(journal::FIRST_LINE, Self::Journal), (SAVED_FIRST_LINE, Self::SavedBase)];
        Ok(known.into_iter().find(|(line, _)| starts_with(line)).map_or(Self::Other, |(_, kind)| kind))
    }
}

/// The ending under which the old file is kept if the new one lacks any of it, or `None` if it may simply go.
fn backup_ending(old: &File, content: Content) -> Result<Option<&'static str>, Unwritten> {
    match (Kind::of(old)?, content) {
        (Kind::Journal, Content::Journal) => Ok(Some("previous")),
        (Kind::Journal, _) => Err(Unwritten::Journal),
        (Kind::SavedBase, Content::SavedBase | Content::Journal) => Ok(Some("previous")),
        (Kind::SavedBase, _) => Err(Unwritten::SavedBase),
        (Kind::Other, Content::Output) => Ok(None),
        (Kind::Other, _) => Ok(Some("old")),
    }
}
