//! Lets one thread at a time work on a value, with the interpreter lock released.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// The longest that work or a wait goes on before Python's signal handlers get to run.
pub const SIGNAL_INTERVAL: Duration = Duration::from_millis(40);

/// Locks a mutex whose contents stay valid after a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A plain mutex would not do: a callback that used its own base would wait for itself, and no
/// wait could be ended by Ctrl-C.
pub struct Exclusive<T> {
    turns: Mutex<Turns>,
    freed: Condvar,
    /// Only the thread whose turn it is locks this.
    value: Mutex<T>,
}

#[derive(Default)]
struct Turns {
    holder: Option<ThreadId>,
    waiting: usize,
}

impl<T: Send> Exclusive<T> {
    pub fn new(value: T) -> Self {
        Self { turns: Mutex::default(), freed: Condvar::new(), value: Mutex::new(value) }
    }

    /// Waits for this thread's turn, and does the work. A panic becomes a `RuntimeError`.
    pub fn with<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> R + Send,
    ) -> PyResult<R> {
        py.detach(|| {
            self.take_turn()?;
            let result = without_panic(|| work(&mut lock(&self.value)));
            let mut turns = lock(&self.turns);
            turns.holder = None;
            if turns.waiting > 0 {
                self.freed.notify_one();
            }
            result
        })
    }

    fn take_turn(&self) -> PyResult<()> {
        let this = thread::current().id();
        loop {
            let mut turns = lock(&self.turns);
            match turns.holder {
                None => {
                    turns.holder = Some(this);
                    return Ok(());
                }
                Some(holder) if holder == this => {
                    let message = "a callback cannot use the knowledge base that is calling it";
                    return Err(PyRuntimeError::new_err(message));
                }
                Some(_) => turns.waiting += 1,
            }
            let woken = self.freed.wait_timeout(turns, SIGNAL_INTERVAL);
            woken.unwrap_or_else(PoisonError::into_inner).0.waiting -= 1;
            Python::attach(|py| py.check_signals())?;
        }
    }
}

/// PyO3's own exception for a panic is no `Exception`, so it would end most programs.
pub fn without_panic<R>(work: impl FnOnce() -> R) -> PyResult<R> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        PyRuntimeError::new_err(format!("a fault in meno: {text}"))
    })
}
