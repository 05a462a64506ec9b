//! Stops a statement that is out of time or memory, or that the host interrupts.
//!
//! Long work polls the monitor, which asks the watchdog. So it needs no thread and no counting
//! allocator: most polls only count, one in `POLLS_PER_CHECK` asks the host for an interrupt and
//! the time, and memory is sampled every few milliseconds.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use super::{Limit, Limits};
use crate::host::Host;

pub const MEGABYTE: u64 = 1 << 20;

/// The host is consulted once in this many polls, and once in this many statements.
pub const POLLS_PER_CHECK: u64 = 64;

/// The time between two samples of memory, in which a process can gain only some megabytes.
const SAMPLING_INTERVAL: Duration = Duration::from_millis(5);

/// Why the watchdog stopped a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overrun {
    /// It passed `Limit::Time` or `Limit::Memory`.
    Limit(Limit),
    /// The time for the whole file has passed, so no later statement runs either.
    Timeout(Duration),
    /// The host asked for an interrupt, so no later statement of the same text runs either.
    Interrupt,
}

/// The clock and the counts behind the limits that depend on the machine.
///
/// Only the thread that runs the statements uses it. Its fields are atomic because the monitor is
/// shared. Invariant: `has_overrun` is true exactly when `state` holds an overrun.
pub struct Watchdog {
    host: Arc<dyn Host>,
    /// The limit on memory in bytes, or 0 for none.
    memory: AtomicU64,
    /// The polls of the running statement.
    polls: AtomicU64,
    /// The statements that have begun.
    statements: AtomicU64,
    /// The statements that have stored facts.
    growths: AtomicU64,
    /// Whether the last sample was over the limit.
    is_short_of_memory: AtomicBool,
    /// This field and the next mirror `state`, so that the usual case takes no lock.
    has_overrun: AtomicBool,
    has_deadline: AtomicBool,
    state: Mutex<State>,
    /// A program's own test for an interrupt. Few have one, so the others take no lock.
    cancel_when: OnceLock<Mutex<CancelCheck>>,
}

type CancelCheck = Box<dyn FnMut() -> bool + Send>;

/// Moments are readings of `Host::now`.
#[derive(Default)]
struct State {
    overrun: Option<Overrun>,
    statement_deadline: Option<Duration>,
    /// When the file started, and how long it may take.
    timeout: Option<(Duration, Duration)>,
    sampled_at: Option<Duration>,
}

/// Adds to a counter and returns the sum. It is cheaper than `fetch_add`, which locks a cache line.
#[inline]
fn add(counter: &AtomicU64, amount: u64) -> u64 {
    let count = counter.load(Relaxed) + amount;
    counter.store(count, Relaxed);
    count
}

impl Watchdog {
    pub fn new(host: Arc<dyn Host>) -> Self {
        Self {
            host,
            memory: AtomicU64::new(0),
            polls: AtomicU64::new(0),
            statements: AtomicU64::new(0),
            growths: AtomicU64::new(0),
            is_short_of_memory: AtomicBool::new(false),
            has_overrun: AtomicBool::new(false),
            has_deadline: AtomicBool::new(false),
            state: Mutex::default(),
            cancel_when: OnceLock::new(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cancel_when(&self, check: CancelCheck) {
        let current = self.cancel_when.get_or_init(|| Mutex::new(Box::new(|| false)));
        *current.lock().unwrap_or_else(PoisonError::into_inner) = check;
    }

    /// Allows the statements from now on this much time in all.
    pub fn set_timeout(&self, timeout: Duration) {
        *self.state() = State { timeout: Some((self.host.now(), timeout)), ..State::default() };
        self.has_overrun.store(false, Relaxed);
        self.has_deadline.store(true, Relaxed);
    }

    /// Forgets an interrupt by the host, which ends only the text that was running.
    #[inline]
    pub fn begin_text(&self) {
        if self.overrun() == Some(Overrun::Interrupt) {
            self.state().overrun = None;
            self.has_overrun.store(false, Relaxed);
        }
    }

    /// Takes the limits for a statement, and starts its clock.
    #[inline]
    pub fn begin_statement(&self, limits: &Limits) {
        self.memory.store(limits.get(Limit::Memory) as u64 * MEGABYTE, Relaxed);
        self.polls.store(0, Relaxed);
        let seconds = limits.get(Limit::Time) as u64;
        if seconds > 0 || self.has_deadline.load(Relaxed) || self.has_overrun.load(Relaxed) {
            self.restart_clock(seconds);
        }
        // A short statement never reaches a check by its polls, but a long run of them must stop
        // too.
        if add(&self.statements, 1).is_multiple_of(POLLS_PER_CHECK) {
            self.check_interrupt();
        }
    }

    #[cold]
    fn restart_clock(&self, seconds: u64) {
        let mut state = self.state();
        state.overrun = None;
        state.statement_deadline =
            (seconds > 0).then(|| self.host.now() + Duration::from_secs(seconds));
        self.has_overrun.store(false, Relaxed);
        self.has_deadline.store(seconds > 0 || state.timeout.is_some(), Relaxed);
        drop(state);
        self.check_time();
    }

    #[inline]
    pub fn overrun(&self) -> Option<Overrun> {
        if self.has_overrun.load(Relaxed) { self.state().overrun } else { None }
    }

    fn stop(&self, overrun: Overrun) {
        self.state().overrun.get_or_insert(overrun);
        self.has_overrun.store(true, Relaxed);
    }

    /// Whether the statement must stop. A poll that stands for much work has a greater `weight`.
    #[inline]
    pub fn poll(&self, weight: u64) -> bool {
        let polls = add(&self.polls, weight);
        if polls % POLLS_PER_CHECK < weight {
            self.check(polls);
        }
        self.has_overrun.load(Relaxed)
    }

    #[cold]
    fn check(&self, polls: u64) {
        self.check_interrupt();
        self.check_time();
        // A short statement is left to `allows_growth`, so that a full base can still be asked
        // about.
        if polls > POLLS_PER_CHECK && self.is_sample_due() {
            self.sample(0, 0);
        }
    }

    #[cold]
    fn check_interrupt(&self) {
        let says_so =
            |check: &Mutex<CancelCheck>| check.lock().unwrap_or_else(PoisonError::into_inner)();
        if self.host.is_interrupted() || self.cancel_when.get().is_some_and(says_so) {
            self.stop(Overrun::Interrupt);
        }
    }

    fn check_time(&self) {
        if !self.has_deadline.load(Relaxed) {
            return;
        }
        let now = self.host.now();
        let state = self.state();
        let overrun = match (state.timeout, state.statement_deadline) {
            (Some((start, timeout)), _) if now - start >= timeout => Overrun::Timeout(timeout),
            (_, Some(deadline)) if now >= deadline => Overrun::Limit(Limit::Time),
            _ => return,
        };
        drop(state);
        self.stop(overrun);
    }

    fn is_sample_due(&self) -> bool {
        self.memory.load(Relaxed) > 0
            && self.state().sampled_at.is_none_or(|at| self.host.now() - at >= SAMPLING_INTERVAL)
    }

    /// Stops the statement, and gives false, if `wanted` more bytes would pass the limit by more
    /// than `slack`.
    fn sample(&self, wanted: u64, slack: u64) -> bool {
        let limit = self.memory.load(Relaxed);
        let Some(in_use) = (limit > 0).then(|| self.host.memory_in_use()).flatten() else {
            return true;
        };
        let needed = in_use.saturating_add(wanted);
        self.state().sampled_at = Some(self.host.now());
        self.is_short_of_memory.store(needed > limit, Relaxed);
        let fits = needed <= limit + slack;
        if !fits {
            self.stop(Overrun::Limit(Limit::Memory));
        }
        fits
    }

    /// Whether this many bytes may be allocated at once, between two polls.
    #[inline]
    pub fn allows(&self, bytes: u64) -> bool {
        bytes < MEGABYTE || self.sample(bytes, 0)
    }

    /// Whether a statement that has stored facts may stand. It catches many short statements that
    /// add up.
    ///
    /// They may pass the limit by an eighth, since the allocator keeps some of what a failed
    /// statement freed.
    #[inline]
    pub fn allows_growth(&self) -> bool {
        let is_due = add(&self.growths, 1).is_multiple_of(POLLS_PER_CHECK) && self.is_sample_due();
        !(is_due || self.is_short_of_memory()) || self.sample(0, self.memory.load(Relaxed) / 8)
    }

    pub fn is_short_of_memory(&self) -> bool {
        self.is_short_of_memory.load(Relaxed) && self.memory.load(Relaxed) > 0
    }
}
