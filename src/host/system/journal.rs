//! A journal on the disk, which is locked while it is open and synced after each change.

use std::fs::{File, Metadata, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::refusal::{if_supported, is_busy};
use super::replacement::{is_at, replace};
use super::{backup, sync};
use crate::host::files::{BackupRule, JournalFile, Unopened, Unwritten};

/// Invariant: `file` is closed to other writers, and was `end` bytes long when this process last
/// wrote it.
pub struct DiskJournal {
    file: File,
    path: PathBuf,
    end: u64,
    /// When this process last wrote the file.
    written_at: Option<SystemTime>,
}

/// Windows may update the time long after a write, and there nobody else can write the file anyway.
fn modified(file: &File) -> Option<SystemTime> {
    file.metadata().ok()?.modified().ok().filter(|_| !cfg!(windows))
}

/// Opens a file that no other meno may write. It is not opened for appending, since Windows would
/// not let such a handle truncate.
fn open_exclusively(path: &Path) -> Result<File, TryLockError> {
    let mut options = OpenOptions::new();
    options.read(true).write(true).create(true).truncate(false);
    // A lock on Windows would bar `load` from reading, so there the file is shared only for reading
    // and deleting.
    #[cfg(windows)]
    {
        const FILE_SHARE_READ: u32 = 1;
        const FILE_SHARE_DELETE: u32 = 4;
        let shared = FILE_SHARE_READ | FILE_SHARE_DELETE;
        std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, shared);
    }
    let file = options.open(path).map_err(|error| match is_busy(&error) {
        true => TryLockError::WouldBlock,
        false => TryLockError::Error(error),
    })?;
    lock(&file).map(|()| file)
}

/// On a share without locks, `is_intact` is left to notice a second writer.
fn lock(file: &File) -> Result<(), TryLockError> {
    if cfg!(windows) {
        return Ok(());
    }
    match file.try_lock() {
        Err(TryLockError::Error(error)) => if_supported(Err(error)).map_err(TryLockError::Error),
        locked => locked,
    }
}

fn length(parts: &[&[u8]]) -> u64 {
    parts.iter().map(|part| part.len() as u64).sum()
}

impl DiskJournal {
    /// Does the work of `Host::open_journal`.
    pub fn open(path: &Path, header: &str) -> Result<(Self, Vec<u8>), Unopened> {
        match path.metadata() {
            Ok(metadata) if !metadata.is_file() => return Err(Unopened::NotAFile),
            Ok(metadata) if metadata.permissions().readonly() => return Err(Unopened::ReadOnly),
            _ => {}
        }
        let mut file = open_exclusively(path).map_err(|error| match error {
            TryLockError::Error(error) => Unopened::Io(error),
            TryLockError::WouldBlock => Unopened::InUse,
        })?;
        let first_line = header.split_inclusive('\n').next().unwrap_or_default();
        let mut bytes = Vec::new();
        (&file).take(header.len() as u64).read_to_end(&mut bytes)?;
        if bytes.len() < header.len() && header.as_bytes().starts_with(&bytes) {
            file.write_all(&header.as_bytes()[bytes.len()..])?;
            sync::all(&file)?;
            sync::folder_of(path);
            bytes = header.into();
        } else if bytes.starts_with(first_line.as_bytes()) {
            file.read_to_end(&mut bytes)?;
        }
        let written_at = modified(&file);
        Ok((Self { file, path: path.into(), end: bytes.len() as u64, written_at }, bytes))
    }
}

impl JournalFile for DiskJournal {
    fn end(&self) -> u64 {
        self.end
    }

    fn is_intact(&self) -> bool {
        let is_unchanged =
            |it: Metadata| it.len() == self.end && modified(&self.file) == self.written_at;
        is_at(&self.file, &self.path) && self.file.metadata().is_ok_and(is_unchanged)
    }

    fn append(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        let written = (self.file.seek(SeekFrom::Start(self.end)))
            .and_then(|_| parts.iter().try_for_each(|part| self.file.write_all(part)))
            .and_then(|()| sync::data(&self.file));
        match written {
            Ok(()) => self.end += length(parts),
            // If even this fails, the next record overwrites the torn one.
            Err(_) => _ = self.file.set_len(self.end),
        }
        self.written_at = modified(&self.file);
        written
    }

    fn truncate(&mut self, end: u64) -> io::Result<()> {
        self.file.set_len(end)?;
        self.end = end;
        self.written_at = modified(&self.file);
        sync::data(&self.file)
    }

    fn set_aside(&self, mut bytes: &[u8], ending: &str) -> io::Result<PathBuf> {
        backup::keep(&mut bytes, &self.file, &self.path, ending)
    }

    fn rewrite(
        &mut self,
        rule: BackupRule<'_>,
        parts: &[&[u8]],
    ) -> Result<Option<PathBuf>, Unwritten> {
        // A file that was overwritten in place is still this one, and its lock would block
        // `replace`.
        _ = self.file.unlock();
        let written = replace(&self.path, rule, &mut |out| {
            parts.iter().try_for_each(|part| out.write_all(part))
        });
        let written = written.inspect_err(|_| _ = lock(&self.file))?;
        self.file = if cfg!(windows) {
            // The new file has a draft's lock, which would bar readers.
            drop(written.file);
            open_exclusively(&self.path).map_err(io::Error::from)?
        } else {
            written.file
        };
        self.end = length(parts);
        self.written_at = modified(&self.file);
        Ok(written.backup)
    }
}
