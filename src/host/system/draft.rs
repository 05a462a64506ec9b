//! A temporary file that gets its real name once it is whole and on the disk.
//!
//! A draft is locked for as long as its writer lives. One that is not locked was therefore left by
//! a process that was killed, and the next write in that folder removes it.

use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;

const PREFIX: &str = ".meno-";
const SUFFIX: &str = ".draft";

/// Invariant: the file is locked, and it is removed on drop unless it has been renamed.
pub struct Draft(NamedTempFile);

impl Draft {
    /// Writes a draft in the folder of `target`, and syncs it.
    pub fn beside(
        target: &Path,
        permissions: Option<Permissions>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        let folder = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        remove_abandoned(folder);
        let draft = Self::locked_in(folder)?;
        if let Some(permissions) = permissions {
            draft.file().set_permissions(permissions)?;
        }
        let mut out = BufWriter::new(draft.file());
        write(&mut out)?;
        out.flush()?;
        drop(out);
        draft.file().sync_all()?;
        Ok(draft)
    }

    fn locked_in(folder: &Path) -> io::Result<Self> {
        loop {
            let mut names = tempfile::Builder::new();
            let draft = names
                .prefix(PREFIX)
                .suffix(SUFFIX)
                .make_in(folder, |path| File::create_new(path))?;
            // Until the lock is taken, another process may mistake the draft for an abandoned one.
            let is_taken = matches!(draft.as_file().try_lock(), Err(TryLockError::WouldBlock));
            if !is_taken && draft.path().try_exists()? {
                return Ok(Self(draft));
            }
        }
    }

    pub fn file(&self) -> &File {
        self.0.as_file()
    }

    /// Takes the place of the file at `path`. The file that is returned is still locked.
    pub fn rename_over(mut self, path: &Path) -> io::Result<File> {
        // Unlike `persist`, this can replace an open file on Windows.
        fs::rename(self.0.path(), path)?;
        self.0.disable_cleanup(true);
        sync_folder(path);
        Ok(self.0.into_file())
    }

    /// Takes the name `path` if it is free, and otherwise gives the draft back.
    pub fn rename_if_free(self, path: &Path) -> io::Result<Result<File, Self>> {
        match self.0.persist_noclobber(path) {
            Ok(file) => {
                sync_folder(path);
                Ok(Ok(file))
            }
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => {
                Ok(Err(Self(failure.file)))
            }
            Err(failure) => Err(failure.error),
        }
    }
}

/// A draft that cannot be removed is no reason to refuse the write, so errors are ignored.
fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_draft = entry
            .file_name()
            .to_str()
            .is_some_and(|it| it.starts_with(PREFIX) && it.ends_with(SUFFIX));
        if is_draft
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(draft) = File::open(entry.path())
            && draft.try_lock_shared().is_ok()
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

/// Makes a new name last through a power cut, on the systems that let a folder be opened.
pub fn sync_folder(file: &Path) {
    let folder = std::path::absolute(file).ok().and_then(|file| File::open(file.parent()?).ok());
    _ = folder.map(|folder| folder.sync_all());
}
