//! What the page lends to the engine: files, a screen, and a record of what has run.

use std::io::{self, ErrorKind};
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::engine::Limit;
use crate::host::Host;
use crate::session::KnowledgeBase;

/// The default of the `memory` limit. WebAssembly has 4 GB at most, and a table that doubles takes
/// its new memory in one step.
const MEGABYTES: u64 = 1024;
/// The engine checks for an interrupt every few microseconds, which is too often to call the page.
const CHECKS_PER_TICK: u32 = 16;

/// The page, as the worker's script stands in for it.
pub trait Page: Send + Sync + RefUnwindSafe {
    /// Reads a file, if there is one of this name.
    fn read(&self, name: &str) -> Option<Vec<u8>>;

    /// Writes a file, which the user can then download.
    fn write(&self, name: &str, contents: &[u8]);

    /// Lists the files.
    fn names(&self) -> Vec<String>;

    /// Adds a piece to the output of the running request.
    fn show(&self, piece: &str);

    /// Notes that the running text has been run between these bytes. A later note with the same
    /// start replaces this one.
    fn keep(&self, start: usize, end: usize);

    /// Is called regularly during long work, so that the worker can send what it holds.
    fn tick(&self);

    /// Returns the size of the module's memory, in bytes.
    fn memory(&self) -> u64;
}

/// Makes an empty base that has the page's files.
pub fn base(page: &Arc<dyn Page>) -> KnowledgeBase {
    let mut base = KnowledgeBase::with_host(PageHost { page: page.clone(), checks: 0.into() });
    base.set_limit(Limit::Memory, MEGABYTES);
    base
}

struct PageHost {
    page: Arc<dyn Page>,
    checks: AtomicU32,
}

fn name(path: &Path) -> String {
    path.strip_prefix(".").unwrap_or(path).to_string_lossy().into()
}

impl Host for PageHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.page.read(&name(path)).ok_or(ErrorKind::NotFound.into())
    }

    fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        self.page.write(&name(path), contents);
        Ok(())
    }

    fn names_in(&self, folder: &Path) -> Box<dyn Iterator<Item = String> + '_> {
        let is_top = name(folder).is_empty();
        Box::new(self.page.names().into_iter().filter(move |_| is_top))
    }

    /// A page without shared memory cannot interrupt its worker. It ends the worker instead.
    fn is_interrupted(&self) -> bool {
        if self.checks.fetch_add(1, Relaxed).is_multiple_of(CHECKS_PER_TICK) {
            self.page.tick();
        }
        false
    }

    fn memory_in_use(&self) -> Option<u64> {
        Some(self.page.memory())
    }
}
