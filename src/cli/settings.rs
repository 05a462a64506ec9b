//! The options that several commands share, and how they are applied to a knowledge base.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ArgMatches;

use super::memory;
use crate::engine::{Limit, Monitor};
use crate::host::DefaultHost;
use crate::session::{Error, KnowledgeBase, Source};

/// The time for each file under `--confine`, unless `--timeout` gives another.
pub const CONFINED_TIMEOUT: Duration = Duration::from_secs(10);

/// What `--limit`, `--answers`, `--forbid`, `--timeout` and `--confine` set.
pub struct Settings {
    limits: Vec<(Limit, u64)>,
    answers: Option<PathBuf>,
    forbidden: Vec<&'static str>,
    timeout: Option<Duration>,
    pub is_confined: bool,
}

impl From<&ArgMatches> for Settings {
    fn from(matches: &ArgMatches) -> Self {
        let is_confined = all(matches, "confine").contains(&true);
        Self {
            limits: limits(matches),
            answers: all(matches, "answers").pop(),
            forbidden: all(matches, "forbid"),
            timeout: all(matches, "timeout").pop().or(is_confined.then_some(CONFINED_TIMEOUT)),
            is_confined,
        }
    }
}

impl Settings {
    /// Applies the settings. It fails if the answers cannot be read, since going on without them
    /// would give other conclusions.
    pub fn apply(&self, base: &mut KnowledgeBase) -> Result<(), Error> {
        for &(limit, value) in &self.limits {
            base.set_limit(limit, value);
        }
        base.forbid(&self.forbidden);
        self.answers
            .iter()
            .try_for_each(|file| base.prepare_replies(&Source::file(&DefaultHost, file)?))
    }

    /// Confines a file that is about to run, and starts its clock. `None` stands for a text without
    /// a file.
    pub fn begin_file(&self, base: &mut KnowledgeBase, file: Option<&Path>) -> Result<(), Error> {
        self.start_clock(&base.monitor());
        if self.is_confined { base.confine(file) } else { Ok(()) }
    }

    /// Allows the work from now on the whole of the timeout, if there is one.
    pub fn start_clock(&self, monitor: &Monitor) {
        if let Some(timeout) = self.timeout {
            monitor.watchdog.set_timeout(timeout);
        }
    }
}

/// Returns the limits to set, in order: the machine's default for memory, and then those of
/// `--limit`.
pub fn limits(matches: &ArgMatches) -> Vec<(Limit, u64)> {
    [(Limit::Memory, memory::default_limit())].into_iter().chain(all(matches, "limit")).collect()
}

/// Returns the values of an option. There are none if this command does not have the option.
pub fn all<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, id: &str) -> Vec<T> {
    matches.try_get_many(id).ok().flatten().into_iter().flatten().cloned().collect()
}
