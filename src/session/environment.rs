//! The surroundings of a knowledge base, which no rollback and no `reset` changes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::policy::Policy;
use crate::host::Host;

/// No more near spellings are suggested once this many names have been read in search of them.
const NAMES_SEARCHED: usize = 2_000_000;
/// Each new text, such as a line at the prompt, adds this many names to the budget again.
const REFILL: usize = 2_000;

/// Bounds the work of suggesting spellings, so that a file of unknown names is not quadratic.
#[derive(Clone, Copy, Default)]
pub struct SpellingBudget {
    spent: usize,
}

impl SpellingBudget {
    pub fn refill(&mut self) {
        self.spent = self.spent.saturating_sub(REFILL);
    }

    /// Yields as many of `names` as the budget allows, and pays for each.
    pub fn limit<'n>(
        &mut self,
        names: impl Iterator<Item = &'n str>,
    ) -> impl Iterator<Item = &'n str> {
        names.take(NAMES_SEARCHED.saturating_sub(self.spent)).inspect(|_| self.spent += 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FileUse {
    /// The base need not have all that is in the file.
    Imported,
    Written,
}

/// The host, what statements may do with it, and what they have done with it.
pub struct Environment {
    host: Arc<dyn Host>,
    pub policy: Policy,
    pub spelling: SpellingBudget,
    /// The keys are the host's identities of the files.
    files: FxHashMap<PathBuf, FileUse>,
    is_reloading: bool,
}

impl Environment {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self {
            host,
            policy: Policy::default(),
            spelling: SpellingBudget::default(),
            files: FxHashMap::default(),
            is_reloading: false,
        }
    }

    /// Makes the environment in which `reload` runs statements again.
    pub fn for_reload(&self) -> Self {
        Self {
            policy: self.policy.clone(),
            files: self.files.clone(),
            is_reloading: true,
            ..Self::new(self.host.clone())
        }
    }

    /// Whether statements are being run again by `reload`, so that their answers go to nobody.
    #[inline]
    pub fn is_reloading(&self) -> bool {
        self.is_reloading
    }

    pub fn host(&self) -> &Arc<dyn Host> {
        &self.host
    }

    pub fn note_imported(&mut self, path: &Path) {
        self.files.entry(self.host.identity(path)).or_insert(FileUse::Imported);
    }

    pub fn note_written(&mut self, path: &Path) {
        self.files.insert(self.host.identity(path), FileUse::Written);
    }

    /// Whether a file was imported and has never been written by this base.
    pub fn is_only_imported(&self, path: &Path) -> bool {
        self.files.get(&self.host.identity(path)) == Some(&FileUse::Imported)
    }
}
