//! The bounds that keep a fuzzing run small, short and away from the disk.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::engine::{Limits, Monitor};
use crate::host::MemoryHost;
use crate::syntax::ast::{FileAccess, Statement};
use crate::{KnowledgeBase, Limit};

/// The time after which work is interrupted, since no limit bounds a join of unrelated literals. A
/// timeout in the fuzzer therefore means work that Ctrl-C does not stop.
const PATIENCE: Duration = Duration::from_millis(if cfg!(test) { 20_000 } else { 300 });

fn most(limit: Limit) -> u64 {
    match limit {
        Limit::Numbers | Limit::Search | Limit::Trials => 200,
        Limit::Steps | Limit::Grounding => 20_000,
        Limit::Memory | Limit::Time => 0,
        _ => 2_000,
    }
}

pub fn low_limits() -> Limits {
    let mut limits = Limits::default();
    Limit::ALL.into_iter().for_each(|limit| limits.set(limit, most(limit)));
    limits
}

pub fn small_base(host: &MemoryHost) -> KnowledgeBase {
    let mut base = KnowledgeBase::with_host(host.clone());
    Limit::ALL.into_iter().for_each(|limit| base.set_limit(limit, most(limit)));
    base
}

/// Returns true if the statement touches no file and raises no limit.
pub fn is_harmless(statement: &Statement<'_>) -> bool {
    match statement {
        Statement::Limit { name, value } => {
            Limit::named(&name.text).is_none_or(|limit| *value <= most(limit))
        }
        other => other.effects().file == FileAccess::None,
    }
}

/// Runs `work`, and interrupts it as a user would if it takes too long. Returns false if it was
/// interrupted.
pub fn with_patience(monitor: Arc<Monitor>, work: impl FnOnce()) -> bool {
    let (working, finished) = mpsc::channel::<()>();
    let watcher = thread::spawn(move || {
        let is_late = finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout);
        is_late.then(|| monitor.interrupt()).is_none()
    });
    work();
    drop(working);
    watcher.join().expect("it only waits")
}
