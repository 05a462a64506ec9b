//! What linting reports.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::host::Host;
use crate::session::{Error, Notice};
use crate::sorting::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flaw {
    NeverFires,
    UnfilledSlot,
    SingleVariable,
    MisspelledSlot,
    MisspelledName,
    WaitsAcrossPartitions,
    UnlistedMembers,
    /// The warning is one that running the statement gives too.
    Warning,
}

impl Flaw {
    /// Returns the name that is printed, which programs rely on.
    pub fn name(self) -> &'static str {
        match self {
            Self::NeverFires => "never-fires",
            Self::UnfilledSlot => "unfilled-slot",
            Self::SingleVariable => "single-variable",
            Self::MisspelledSlot => "misspelled-slot",
            Self::MisspelledName => "misspelled-name",
            Self::WaitsAcrossPartitions => "waits-across-partitions",
            Self::UnlistedMembers => "unlisted-members",
            Self::Warning => "warning",
        }
    }
}

pub enum Entry {
    Finding(Flaw, Notice),
    /// A statement failed.
    Error(Error),
    /// The check for this flaw could not be made.
    Skipped(Flaw, Notice),
}

impl Entry {
    pub fn notice(&self) -> &Notice {
        match self {
            Self::Finding(_, notice) | Self::Skipped(_, notice) => notice,
            Self::Error(error) => &error.notice,
        }
    }

    fn position(&self) -> Option<(Option<&str>, usize, usize)> {
        self.notice().place.as_ref().map(|place| (place.file.as_deref(), place.line, place.column))
    }
}

/// Sorts entries by file and line, and drops a general warning where a finding is about the same
/// word.
pub(super) fn in_order(mut entries: Vec<Entry>) -> Vec<Entry> {
    let is_warning = |entry: &Entry| matches!(entry, Entry::Finding(Flaw::Warning, _));
    let is_spelling = |entry: &Entry| {
        matches!(entry, Entry::Finding(Flaw::MisspelledSlot | Flaw::MisspelledName, _))
    };
    entries.arrange_by(|a, b| (a.position(), is_warning(a)).cmp(&(b.position(), is_warning(b))));
    entries.dedup_by(|later, first| {
        is_warning(later) && is_spelling(first) && later.position() == first.position()
    });
    entries
}

/// The entries that have been printed. Several programs may load one file, each by its own path.
#[derive(Default)]
pub struct Reported(FxHashSet<(Option<Spot>, String)>);

#[derive(PartialEq, Eq, Hash)]
struct Spot {
    file: Option<PathBuf>,
    line: usize,
    column: usize,
}

impl Reported {
    /// Adds an entry, and returns false if it was there already.
    pub fn insert(&mut self, host: &dyn Host, entry: &Entry) -> bool {
        let spot = |(file, line, column): (Option<&str>, _, _)| Spot {
            file: file.map(|file| host.identity(Path::new(file))),
            line,
            column,
        };
        self.0.insert((entry.position().map(spot), entry.notice().message.clone()))
    }
}
