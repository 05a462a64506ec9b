//! Writes a whole file atomically, and without losing the work that the old file held.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use same_file::Handle;

use super::backup;
use super::draft::Draft;
use super::refusal::is_busy;
use crate::host::files::{Backup, BackupRule, Contents, Unwritten};

/// How many bytes of an old file a `BackupRule` is shown.
const START: u64 = 200;
/// The longest chain of links that is followed, as on Linux.
const MAX_LINKS: usize = 40;
/// Another meno locks a file only to compare and copy it, so a writer waits for a while.
const MAX_WAITS: usize = 250;
const WAIT: Duration = Duration::from_millis(20);

/// The result of replacing a file.
pub struct Written {
    /// The new file, which is locked until this is dropped.
    pub file: File,
    /// Where the old file is now, if it held anything that the new one lacks.
    pub backup: Option<PathBuf>,
}

/// Writes the file at `path`, or the one that it links to. A reader sees the old file or the new
/// one, whole.
pub fn replace(
    path: &Path,
    rule: BackupRule<'_>,
    contents: Contents<'_>,
) -> Result<Written, Unwritten> {
    let path = link_target(path)?;
    let permissions =
        open_old(&path)?.map(|old| old.metadata()).transpose()?.map(|it| it.permissions());
    let mut draft = Draft::beside(&std::path::absolute(&path)?, permissions, contents)?;
    // The old file stays locked from the comparison to the rename, so that two writers cannot both
    // miss each other's work.
    for _ in 0..MAX_WAITS {
        let Some(old) = open_old(&path)? else {
            match draft.rename_if_free(&path)? {
                Ok(file) => return Ok(Written { file, backup: None }),
                Err(refused) => draft = refused,
            }
            continue;
        };
        // A journal that is in use stays locked, so it is refused before the wait.
        match start_of(&old) {
            // On Windows another writer's lock also bars reading, and that lock is worth the wait.
            Err(error) if is_busy(&error) => {}
            start => _ = rule(&start?)?,
        }
        if matches!(old.try_lock(), Err(TryLockError::WouldBlock)) || !is_at(&old, &path) {
            thread::sleep(WAIT);
            continue;
        }
        let backup = match rule(&start_of(&old)?)? {
            Some(Backup { ending, is_disposable })
                if !backup::is_contained(&old, draft.file(), is_disposable)? =>
            {
                (&old).rewind()?;
                Some(backup::keep(&mut &old, &old, &path, ending)?)
            }
            _ => None,
        };
        return Ok(Written { file: draft.rename_over(old, &path)?, backup });
    }
    Err(Unwritten::Locked)
}

/// Whether `path` still names this open file.
pub fn is_at(file: &File, path: &Path) -> bool {
    let is_same =
        || Ok::<_, io::Error>(Handle::from_file(file.try_clone()?)? == Handle::from_path(path)?);
    path.is_file() && is_same().unwrap_or(false)
}

/// Follows links to a name that is no link. Unlike `canonicalize`, it does not need a file to be
/// there.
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
        let kind = if metadata.is_dir() {
            io::ErrorKind::IsADirectory
        } else {
            io::ErrorKind::InvalidInput
        };
        return Err(Unwritten::Io(kind.into()));
    }
    if metadata.permissions().readonly() {
        return Err(Unwritten::ReadOnly);
    }
    // A rename needs no right to write the file, so opening it for writing makes the system check
    // that.
    match File::options().read(true).write(true).open(path) {
        Err(error) if is_busy(&error) => Err(Unwritten::Locked),
        old => Ok(Some(old?)),
    }
}

fn start_of(mut file: &File) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(START).read_to_end(&mut start)?;
    Ok(start)
}
