//! The host where there is no operating system, as in a browser.

use std::io::{self, ErrorKind::Unsupported};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use web_time::Instant;

use super::files::{BackupRule, Contents, FileInfo, JournalFile, Unopened, Unwritten};
use super::interface::Host;

/// A host with a clock and nothing else. A statement that names a file fails with an `io` error.
pub struct BareHost;

impl Host for BareHost {
    fn read(&self, _: &Path, _: u64) -> io::Result<Vec<u8>> {
        Err(Unsupported.into())
    }

    fn info(&self, _: &Path) -> Option<FileInfo> {
        None
    }

    fn canonical(&self, _: &Path) -> io::Result<PathBuf> {
        Err(Unsupported.into())
    }

    fn names_in(&self, _: &Path, _: usize) -> Vec<String> {
        Vec::new()
    }

    fn replace(
        &self,
        _: &Path,
        _: BackupRule<'_>,
        _: Contents<'_>,
    ) -> Result<Option<PathBuf>, Unwritten> {
        Err(Unwritten::Io(Unsupported.into()))
    }

    fn open_journal(&self, _: &Path, _: &str) -> Result<(Box<dyn JournalFile>, Vec<u8>), Unopened> {
        Err(Unopened::Io(Unsupported.into()))
    }

    fn now(&self) -> Duration {
        static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
        ORIGIN.elapsed()
    }
}
