//! The trait through which the library reaches the outside.

use std::io::{self, ErrorKind};
use std::panic::RefUnwindSafe;
use std::path::{Component, Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;
#[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
use std::time::Instant;

#[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
use web_time::Instant;

use super::files::{BackupRule, Contents, FileInfo, JournalFile, Unopened, Unwritten};
use super::question::Question;

/// The files that statements such as `load`, `import` and `save` name.
///
/// A knowledge base that is [given a host](crate::KnowledgeBase::with_host) touches no other file.
/// A path is the name in the statement, joined to the folder of the file that has that statement.
/// It may be absolute or hold `..`, so a host that maps paths to a disk must check them.
// The hidden methods are for the hosts of this crate, which can do more than read and write. Their
// defaults need only those two. The supertraits are those of `KnowledgeBase`, which holds a host.
pub trait Host: Send + Sync + RefUnwindSafe {
    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// The statement then fails with an `io` error. The kind for a missing file is `NotFound`.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Writes a whole file, in place of any that has the name. By default nothing can be written.
    ///
    /// # Errors
    ///
    /// The statement then fails with an `io` error.
    fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let _ = (path, contents);
        Err(ErrorKind::ReadOnlyFilesystem.into())
    }

    /// Lists the names in a folder, for completion and to suggest a spelling. By default there are
    /// none.
    fn names_in(&self, folder: &Path) -> Box<dyn Iterator<Item = String> + '_> {
        let _ = folder;
        Box::new(std::iter::empty())
    }

    /// Reads a whole file. It fails with `FileTooLarge` if the file has more than `most` bytes.
    #[doc(hidden)]
    fn read_at_most(&self, path: &Path, most: u64) -> io::Result<Vec<u8>> {
        let bytes = self.read(path)?;
        if bytes.len() as u64 > most { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
    }

    /// Describes what a path leads to, following links, if that can be done without reading it.
    #[doc(hidden)]
    fn info(&self, _path: &Path) -> Option<FileInfo> {
        None
    }

    /// Whether anything has this name, even a link that leads nowhere.
    #[doc(hidden)]
    fn has_entry(&self, path: &Path) -> bool {
        self.info(path).is_some()
    }

    /// Whether this is the name of a symbolic link.
    #[doc(hidden)]
    fn is_link(&self, _path: &Path) -> bool {
        false
    }

    /// Returns the one absolute name of something that exists.
    #[doc(hidden)]
    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        let mut absolute = PathBuf::from("/");
        for component in path.components() {
            match component {
                Component::ParentDir => _ = absolute.pop(),
                Component::Normal(name) => absolute.push(name),
                _ => {}
            }
        }
        Ok(absolute)
    }

    /// Returns a path that is equal for all names of one file, or `path` itself if there is no
    /// file.
    #[doc(hidden)]
    fn identity(&self, path: &Path) -> PathBuf {
        self.canonical(path).unwrap_or_else(|_| path.into())
    }

    /// Writes a whole file, so that a reader sees either the old contents or the new.
    ///
    /// It returns the name under which the old file was kept, if `rule` called for that. The default
    /// obeys the refusals of `rule`, but keeps no copy.
    #[doc(hidden)]
    fn replace(
        &self,
        path: &Path,
        rule: BackupRule<'_>,
        contents: Contents<'_>,
    ) -> Result<Option<PathBuf>, Unwritten> {
        if let Ok(old) = self.read(path) {
            rule(&old)?;
        }
        let mut bytes = Vec::new();
        contents(&mut bytes)?;
        self.write(path, &bytes)?;
        Ok(None)
    }

    /// Opens and locks a journal, and returns it with its bytes.
    ///
    /// A file that is missing, or holds only a start of `header`, is given the whole header. A file
    /// that lacks the first line of `header` need not be read beyond the header's length.
    #[doc(hidden)]
    fn open_journal(
        &self,
        _path: &Path,
        _header: &str,
    ) -> Result<(Box<dyn JournalFile>, Vec<u8>), Unopened> {
        Err(Unopened::Io(ErrorKind::Unsupported.into()))
    }

    /// Whether the running statement should fail, and the rest of its text be skipped.
    ///
    /// The engine asks this regularly on the thread that does the work, so it must be cheap.
    #[doc(hidden)]
    fn is_interrupted(&self) -> bool {
        false
    }

    /// Returns the time since some fixed moment. It never decreases.
    #[doc(hidden)]
    fn now(&self) -> Duration {
        static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
        ORIGIN.elapsed()
    }

    /// Returns the bytes of memory in use, or `None` if the limit on memory cannot be enforced.
    #[doc(hidden)]
    fn memory_in_use(&self) -> Option<u64> {
        #[cfg(all(target_arch = "wasm32", target_os = "unknown"))]
        return None;
        #[cfg(not(all(target_arch = "wasm32", target_os = "unknown")))]
        memory_stats::memory_stats().map(|stats| stats.physical_mem as u64)
    }

    /// Whether `ask_user` reaches anyone. If not, a reply that was not prepared is `unknown`.
    #[doc(hidden)]
    fn has_user(&self) -> bool {
        false
    }

    /// Returns the user's reply: values with commas between them, `yes`, `no` or `unknown`.
    ///
    /// `complaint` says what was wrong with the previous reply to the same question. Returning
    /// `None` interrupts the statement.
    #[doc(hidden)]
    fn ask_user(&self, _question: &Question, _complaint: Option<&str>) -> Option<String> {
        None
    }
}
