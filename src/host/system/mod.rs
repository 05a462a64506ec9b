//! The operating system as a host: real files, which are replaced atomically.

mod backup;
mod draft;
mod journal;
mod refusal;
mod replacement;
mod sync;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use self::journal::DiskJournal;
use super::files::{BackupRule, Contents, FileInfo, JournalFile, Unopened, Unwritten};
use super::interface::Host;

/// The host of `KnowledgeBase::new`. It has no user, and never interrupts.
pub struct SystemHost;

impl Host for SystemHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(path)
    }

    fn read_at_most(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        let mut bytes = Vec::new();
        if size <= most {
            bytes.try_reserve(size as usize + 1)?;
            // A device or a pipe reports no size, so the read is bounded too.
            file.take(most + 1).read_to_end(&mut bytes)?;
        }
        if size.max(bytes.len() as u64) > most {
            Err(io::ErrorKind::FileTooLarge.into())
        } else {
            Ok(bytes)
        }
    }

    fn info(&self, path: &Path) -> Option<FileInfo> {
        path.metadata().ok().map(|metadata| FileInfo {
            size: metadata.len(),
            is_file: metadata.is_file(),
            is_folder: metadata.is_dir(),
        })
    }

    fn has_entry(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok()
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }

    fn names_in(&self, folder: &Path) -> Box<dyn Iterator<Item = String> + '_> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        Box::new(entries.filter_map(|entry| entry.file_name().into_string().ok()))
    }

    fn replace(
        &self,
        path: &Path,
        rule: BackupRule<'_>,
        contents: Contents<'_>,
    ) -> Result<Option<PathBuf>, Unwritten> {
        replacement::replace(path, rule, contents).map(|written| written.backup)
    }

    fn open_journal(
        &self,
        path: &Path,
        header: &str,
    ) -> Result<(Box<dyn JournalFile>, Vec<u8>), Unopened> {
        let (journal, bytes) = DiskJournal::open(path, header)?;
        Ok((Box::new(journal), bytes))
    }
}
