//! A host for tests and fuzz targets, which touches nothing outside itself.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use super::files::{BackupRule, FileInfo, JournalFile, Unopened, Unwritten};
use super::interface::Host;
use super::question::Question;

/// Files in memory, a user with scripted replies, and a clock that moves only when it is read.
///
/// Clones share their state. It obeys the refusals of a `BackupRule`, but keeps no backups.
#[derive(Clone, Default)]
pub struct MemoryHost(Arc<Mutex<Shared>>);

#[derive(Default)]
struct Shared {
    files: BTreeMap<PathBuf, Vec<u8>>,
    replies: VecDeque<String>,
    asked: Vec<String>,
    /// How many more polls are answered with "go on". With `None`, all are.
    polls_left: Option<usize>,
    now: Duration,
    tick: Duration,
    memory: Option<u64>,
}

impl MemoryHost {
    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().expect("nothing panics while the lock is held")
    }

    /// Creates or overwrites a file.
    pub fn put(&self, path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) {
        self.shared().files.insert(path.into(), bytes.into());
    }

    /// Returns the contents of a file as text, if the file exists.
    pub fn text(&self, path: &str) -> Option<String> {
        self.shared().files.get(Path::new(path)).map(|bytes| String::from_utf8_lossy(bytes).into())
    }
}

#[cfg(test)]
impl MemoryHost {
    /// Adds replies for the user to give, in order. The user is there for as long as any are left.
    pub fn script_replies(&self, replies: &[&str]) {
        self.shared().replies.extend(replies.iter().map(|&reply| reply.into()));
    }

    /// Returns the literal of each question that the user has been asked.
    pub fn asked(&self) -> Vec<String> {
        self.shared().asked.clone()
    }

    /// Interrupts all work after this many more polls, or never again with `None`.
    pub fn interrupt_after(&self, polls: Option<usize>) {
        self.shared().polls_left = polls;
    }

    /// Makes the clock advance by `tick` each time that it is read.
    pub fn set_tick(&self, tick: Duration) {
        self.shared().tick = tick;
    }

    /// Sets the bytes of memory that are reported to be in use.
    pub fn set_memory(&self, bytes: u64) {
        self.shared().memory = Some(bytes);
    }
}

impl Host for MemoryHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.shared().files.get(path).cloned().ok_or(io::ErrorKind::NotFound)?)
    }

    fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        self.put(path, contents);
        Ok(())
    }

    fn info(&self, path: &Path) -> Option<FileInfo> {
        self.shared().files.get(path).map(|bytes| FileInfo {
            size: bytes.len() as u64,
            is_file: true,
            is_folder: false,
        })
    }

    fn names_in(&self, folder: &Path) -> Box<dyn Iterator<Item = String> + '_> {
        let shared = self.shared();
        let folder = folder.strip_prefix(".").unwrap_or(folder);
        let inside = shared.files.keys().filter(|path| path.parent() == Some(folder));
        let names = inside.filter_map(|path| Some(path.file_name()?.to_str()?.into()));
        Box::new(names.collect::<Vec<_>>().into_iter())
    }

    fn open_journal(
        &self,
        path: &Path,
        header: &str,
    ) -> Result<(Box<dyn JournalFile>, Vec<u8>), Unopened> {
        let old = self.read(path).unwrap_or_default();
        let bytes = if header.as_bytes().starts_with(&old) { header.into() } else { old };
        self.put(path, bytes.clone());
        Ok((
            Box::new(MemoryJournal {
                host: self.clone(),
                path: path.into(),
                written: bytes.clone(),
            }),
            bytes,
        ))
    }

    fn is_interrupted(&self) -> bool {
        let mut shared = self.shared();
        let left = shared.polls_left;
        shared.polls_left = left.map(|left| left.saturating_sub(1));
        left == Some(0)
    }

    fn now(&self) -> Duration {
        let shared = &mut *self.shared();
        shared.now += shared.tick;
        shared.now
    }

    fn memory_in_use(&self) -> Option<u64> {
        self.shared().memory
    }

    fn has_user(&self) -> bool {
        !self.shared().replies.is_empty()
    }

    fn ask_user(&self, question: &Question, _: Option<&str>) -> Option<String> {
        let mut shared = self.shared();
        shared.asked.push(question.literal.clone());
        shared.replies.pop_front()
    }
}

/// Invariant: the host's file held `written` after the last change that was made through this.
struct MemoryJournal {
    host: MemoryHost,
    path: PathBuf,
    written: Vec<u8>,
}

impl JournalFile for MemoryJournal {
    fn end(&self) -> u64 {
        self.written.len() as u64
    }

    fn is_intact(&self) -> bool {
        self.host.shared().files.get(&self.path) == Some(&self.written)
    }

    fn append(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        self.written.extend(parts.concat());
        self.host.put(&self.path, self.written.clone());
        Ok(())
    }

    fn truncate(&mut self, end: u64) -> io::Result<()> {
        self.written.truncate(end as usize);
        self.host.put(&self.path, self.written.clone());
        Ok(())
    }

    fn set_aside(&self, bytes: &[u8], ending: &str) -> io::Result<PathBuf> {
        let path = self.path.with_added_extension(ending);
        self.host.put(&path, bytes);
        Ok(path)
    }

    fn rewrite(
        &mut self,
        rule: BackupRule<'_>,
        parts: &[&[u8]],
    ) -> Result<Option<PathBuf>, Unwritten> {
        let bytes = parts.concat();
        let backup = self.host.replace(&self.path, rule, &mut |out| out.write_all(&bytes))?;
        self.written = bytes;
        Ok(backup)
    }
}
