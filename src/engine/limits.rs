//! The bounds on a statement's work, and the handle that watches and interrupts it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::watchdog::{Overrun, Watchdog};
use crate::host::{DefaultHost, Host};

/// A bound that can be set. A statement that passes one fails with `limit` and changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Facts stored in the knowledge base.
    Facts,
    /// Names and numbers in the knowledge base, and members of one closed set.
    Frames,
    /// Goals raised by one statement.
    Goals,
    /// Different numbers that rules compute in one statement.
    Numbers,
    /// Steps of work in one statement, while its rules keep computing new numbers from new numbers.
    Steps,
    /// Bindings held after one step of a question.
    Answers,
    /// The size of what `decide` writes out: instances of formulas, literals of clauses, and facts
    /// of definitions.
    Grounding,
    /// Dead ends in one search for a model.
    Search,
    /// Suppositions tried in one search for leading questions. One that takes much work counts for
    /// more.
    Trials,
    /// Megabytes of memory that the whole process has in use, or 0 for no limit, which is the
    /// library's default.
    Memory,
    /// Seconds that one statement takes, or 0 for no limit, which is the default.
    Time,
}

impl Limit {
    pub(crate) const ALL: [Self; 11] = [
        Self::Facts,
        Self::Frames,
        Self::Goals,
        Self::Numbers,
        Self::Steps,
        Self::Answers,
        Self::Grounding,
        Self::Search,
        Self::Trials,
        Self::Memory,
        Self::Time,
    ];

    /// Returns every limit.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter()
    }

    /// The name by which the statement `limit NAME N` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Facts => "facts",
            Self::Frames => "frames",
            Self::Goals => "goals",
            Self::Numbers => "numbers",
            Self::Steps => "steps",
            Self::Answers => "answers",
            Self::Grounding => "grounding",
            Self::Search => "search",
            Self::Trials => "trials",
            Self::Memory => "memory",
            Self::Time => "time",
        }
    }

    /// Returns the limit that the statement `limit NAME N` calls by this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|limit| limit.name() == name)
    }

    /// What the limit counts, to follow a number.
    pub(crate) fn counts(self) -> &'static str {
        match self {
            Self::Facts => "stored facts",
            Self::Frames => "frames",
            Self::Goals => "goals in one statement",
            Self::Numbers => "new numbers in one statement",
            Self::Steps => "steps in one statement that keeps computing new numbers",
            Self::Answers => "answers to one step of a question",
            Self::Grounding => "instances and literals in one grounding",
            Self::Search => "dead ends in one search",
            Self::Trials => "trials in one search for leading questions",
            Self::Memory => "megabytes of memory",
            Self::Time => "seconds for one statement",
        }
    }

    /// An amount of what the limit counts, in words.
    pub(crate) fn amount(self, count: usize) -> String {
        match (self, count) {
            (Self::Time, 1) => "1 second".into(),
            (Self::Time, _) => format!("{count} seconds"),
            (Self::Memory, _) => format!("{count} MB of memory"),
            _ => format!("{count} {}", self.counts()),
        }
    }

    /// Whether it depends on the machine. Such a limit is not saved, and 0 turns it off.
    pub(crate) fn is_physical(self) -> bool {
        matches!(self, Self::Memory | Self::Time)
    }

    /// The most that this setting of the limit allows.
    pub(crate) fn bound(self, value: u64) -> u64 {
        if self.is_physical() && value == 0 { u64::MAX } else { value }
    }

    /// The most that it can be set to: frames and rows are numbered in 32 bits.
    pub(crate) fn ceiling(self) -> u64 {
        if self == Self::Steps { 1_000_000_000_000 } else { 250_000_000 }
    }
}

/// A value for each limit. Invariant: none is above its ceiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(Limit::ALL.map(|limit| match limit {
            Limit::Facts => 100_000_000,
            Limit::Frames => 20_000_000,
            Limit::Goals => 20_000_000,
            Limit::Numbers => 3_000_000,
            Limit::Steps => 100_000_000,
            Limit::Answers => 50_000_000,
            Limit::Grounding => 20_000_000,
            Limit::Search => 500_000,
            Limit::Trials => 10_000_000,
            Limit::Memory | Limit::Time => 0,
        }))
    }
}

impl Limits {
    pub fn highest() -> Self {
        Self(Limit::ALL.map(Limit::ceiling))
    }

    /// The limits that mean the same on every machine, with the others off.
    #[inline]
    pub fn portable(mut self) -> Self {
        self.set(Limit::Memory, 0);
        self.set(Limit::Time, 0);
        self
    }

    pub fn get(&self, limit: Limit) -> usize {
        usize::try_from(self.0[limit as usize]).unwrap_or(usize::MAX)
    }

    pub fn set(&mut self, limit: Limit, value: u64) {
        self.0[limit as usize] = value.min(limit.ceiling());
    }
}

/// The handle through which running work is stopped, and its progress is read.
///
/// It may be shared with a signal handler or another thread. Where there is neither, the host
/// interrupts by way of the watchdog.
pub struct Monitor {
    interrupted: AtomicBool,
    facts: AtomicU64,
    goals: AtomicU64,
    rows: AtomicU64,
    pub watchdog: Watchdog,
}

impl Default for Monitor {
    fn default() -> Self {
        Self::new(Arc::new(DefaultHost))
    }
}

impl Monitor {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self {
            interrupted: AtomicBool::new(false),
            facts: AtomicU64::new(0),
            goals: AtomicU64::new(0),
            rows: AtomicU64::new(0),
            watchdog: Watchdog::new(host),
        }
    }

    /// Makes the running statement fail, and every later one until `resume`.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    pub fn resume(&self) {
        self.interrupted.store(false, Relaxed);
    }

    /// Long work polls this, and stops after an interrupt or once it is out of time or memory.
    ///
    /// All three halt as `Interrupted`, since a search may recover from `Halt::Limit` with a weaker
    /// answer, and no answer may depend on the machine.
    #[inline]
    pub fn is_interrupted(&self) -> bool {
        self.poll(1)
    }

    #[inline]
    pub(super) fn poll(&self, weight: u64) -> bool {
        self.interrupted.load(Relaxed) || self.watchdog.poll(weight)
    }

    /// Whether the statements after the running one must not run either.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.interrupted.load(Relaxed)
            || matches!(self.watchdog.overrun(), Some(Overrun::Timeout(_) | Overrun::Interrupt))
    }

    /// Why the last statement was stopped, unless `interrupt` stopped it.
    pub fn overrun(&self) -> Option<Overrun> {
        self.watchdog.overrun().filter(|_| !self.interrupted.load(Relaxed))
    }

    /// The facts stored and the goals raised so far, as of a moment ago.
    pub fn progress(&self) -> (u64, u64) {
        (self.facts.load(Relaxed), self.goals.load(Relaxed))
    }

    /// How many rows an import has read, while it is reading.
    pub fn rows(&self) -> Option<u64> {
        Some(self.rows.load(Relaxed)).filter(|&rows| rows > 0)
    }

    #[inline]
    pub(super) fn publish_rows(&self, rows: usize) {
        self.rows.store(rows as u64, Relaxed);
    }

    pub(super) fn publish(&self, facts: usize, goals: usize) {
        self.facts.store(facts as u64, Relaxed);
        self.goals.store(goals as u64, Relaxed);
    }
}
