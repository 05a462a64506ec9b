//! The trait through which the library reaches the outside.

use std::io;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::files::{BackupRule, Contents, FileInfo, JournalFile, Unopened, Unwritten};
use super::question::Question;

/// The surroundings that a knowledge base runs in.
///
/// The supertraits are those of `KnowledgeBase`, which holds a host.
pub trait Host: Send + Sync + RefUnwindSafe {
    /// Reads a whole file. It fails with `FileTooLarge` if the file has more than `most` bytes.
    fn read(&self, path: &Path, most: u64) -> io::Result<Vec<u8>>;

    /// Describes what a path leads to, following links.
    fn info(&self, path: &Path) -> Option<FileInfo>;

    /// Whether anything has this name, even a link that leads nowhere.
    fn has_entry(&self, path: &Path) -> bool {
        self.info(path).is_some()
    }

    /// Returns the one absolute name of something that exists.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;

    /// Returns a path that is equal for all names of one file, or `path` itself if there is no
    /// file.
    fn identity(&self, path: &Path) -> PathBuf {
        self.canonical(path).unwrap_or_else(|_| path.into())
    }

    /// Lists at most `most` of the names in a folder.
    fn names_in(&self, folder: &Path, most: usize) -> Vec<String>;

    /// Writes a whole file, so that a reader sees either the old contents or the new.
    ///
    /// It returns the name under which the old file was kept, if `rule` called for that.
    fn replace(
        &self,
        path: &Path,
        rule: BackupRule<'_>,
        contents: Contents<'_>,
    ) -> Result<Option<PathBuf>, Unwritten>;

    /// Opens and locks a journal, and returns it with its bytes.
    ///
    /// A file that is missing, or holds only a start of `header`, is given the whole header. A file
    /// that lacks the first line of `header` need not be read beyond the header's length.
    fn open_journal(
        &self,
        path: &Path,
        header: &str,
    ) -> Result<(Box<dyn JournalFile>, Vec<u8>), Unopened>;

    /// Whether the running statement should fail, and the rest of its text be skipped.
    ///
    /// The engine asks this regularly on the thread that does the work, so it must be cheap.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// Returns the time since some fixed moment. It never decreases.
    fn now(&self) -> Duration;

    /// Returns the bytes of memory in use, or `None` if the limit on memory cannot be enforced.
    fn memory_in_use(&self) -> Option<u64> {
        None
    }

    /// Whether `ask_user` reaches anyone. If not, a reply that was not prepared is `unknown`.
    fn has_user(&self) -> bool {
        false
    }

    /// Returns the user's reply: values with commas between them, `yes`, `no` or `unknown`.
    ///
    /// `complaint` says what was wrong with the previous reply to the same question. Returning
    /// `None` interrupts the statement.
    fn ask_user(&self, _question: &Question, _complaint: Option<&str>) -> Option<String> {
        None
    }
}
