//! The operating system as a host: real files, the monotonic clock, and the memory of the process.

mod backup;
mod draft;
mod journal;
mod replacement;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use self::journal::DiskJournal;
use super::files::{BackupRule, Contents, FileInfo, JournalFile, Unopened, Unwritten};
use super::interface::Host;

/// The host of `KnowledgeBase::new`. It has no user, and never interrupts.
pub struct SystemHost;

impl Host for SystemHost {
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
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
        path.metadata()
            .ok()
            .map(|metadata| FileInfo { size: metadata.len(), is_file: metadata.is_file() })
    }

    fn has_entry(&self, path: &Path) -> bool {
        path.symlink_metadata().is_ok()
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }

    fn names_in(&self, folder: &Path, most: usize) -> Vec<String> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(most);
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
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

    fn now(&self) -> Duration {
        static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
        ORIGIN.elapsed()
    }

    fn memory_in_use(&self) -> Option<u64> {
        memory_stats::memory_stats().map(|stats| stats.physical_mem as u64)
    }
}
