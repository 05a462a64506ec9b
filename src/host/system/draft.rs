//! A temporary file that gets its real name once it is whole and on the disk.
//!
//! A draft is locked for as long as its writer lives. One that is not locked was therefore left by
//! a process that was killed, and the next write in that folder removes it.

use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::refusal::{if_supported, is_busy, is_unsupported};
use super::sync;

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
            if_supported(draft.file().set_permissions(permissions))?;
        }
        let mut out = BufWriter::new(draft.file());
        write(&mut out)?;
        out.flush()?;
        drop(out);
        sync::all(draft.file())?;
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

    /// Takes the place of `old`, which is at `path`. The file that is returned is still locked.
    pub fn rename_over(self, old: File, path: &Path) -> io::Result<File> {
        // Unlike `persist`, this can replace an open file on Windows, except on FAT and shares.
        let rename = || fs::rename(self.0.path(), path);
        let is_held = |error: &io::Error| {
            cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied || is_busy(error)
        };
        match rename() {
            Err(error) if is_held(&error) => {
                drop(old);
                rename()?;
            }
            renamed => renamed?,
        }
        Ok(self.renamed_to(path))
    }

    fn renamed_to(mut self, path: &Path) -> File {
        self.0.disable_cleanup(true);
        sync::folder_of(path);
        self.0.into_file()
    }

    /// Takes the name `path` if it is free, and otherwise gives the draft back.
    pub fn rename_if_free(self, path: &Path) -> io::Result<Result<File, Self>> {
        match self.0.persist_noclobber(path) {
            Ok(file) => {
                sync::folder_of(path);
                Ok(Ok(file))
            }
            Err(failure) if failure.error.kind() == io::ErrorKind::AlreadyExists => {
                Ok(Err(Self(failure.file)))
            }
            Err(failure) if is_unsupported(&failure.error) => {
                Self(failure.file).rename_if_seen_free(path)
            }
            Err(failure) => Err(failure.error),
        }
    }

    /// Serves a file system that cannot test a name and take it in one step.
    fn rename_if_seen_free(self, path: &Path) -> io::Result<Result<File, Self>> {
        match path.symlink_metadata() {
            Ok(_) => Ok(Err(self)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                fs::rename(self.0.path(), path)?;
                Ok(Ok(self.renamed_to(path)))
            }
            Err(error) => Err(error),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_an_exclusive_rename_a_draft_still_takes_only_a_free_name() {
        let folder = tempfile::tempdir().unwrap();
        let (taken, free) = (folder.path().join("taken"), folder.path().join("free"));
        fs::write(&taken, "old").unwrap();
        let draft = Draft::beside(&taken, None, |out| out.write_all(b"new")).unwrap();
        let refused = draft.rename_if_seen_free(&taken).unwrap().unwrap_err();
        assert!(refused.rename_if_seen_free(&free).unwrap().is_ok());
        assert_eq!([taken, free].map(|path| fs::read_to_string(path).unwrap()), ["old", "new"]);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
