//! What a client sends: lines on standard input, and interrupts.
//!
//! A thread reads ahead, so that a client may write a whole script before it reads any output.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::engine::Monitor;

/// The most bytes in a line, or in the lines of one statement.
pub const LONGEST: usize = 16 << 20;
/// The reader pauses at this many bytes, so that an endless writer cannot fill the memory.
const READ_AHEAD: usize = 64 << 20;
const CHUNK: usize = 64 << 10;

pub struct Line {
    /// The line without its end, or `None` if it is longer than `LONGEST`.
    pub bytes: Option<Vec<u8>>,
    /// Lines are counted from 1, and replies count too.
    pub number: usize,
}

pub struct Inbox {
    state: Mutex<State>,
    changed: Condvar,
    monitor: Arc<Monitor>,
}

#[derive(Default)]
struct State {
    unread: VecDeque<u8>,
    /// The start of the next line, cut short once it is too long. An interrupt leaves it here.
    partial: Vec<u8>,
    lines: usize,
    has_ended: bool,
    failure: Option<io::Error>,
    work: Work,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Work {
    #[default]
    Idle,
    Running,
    Interrupted,
}

impl Inbox {
    pub fn of_stdin(monitor: Arc<Monitor>) -> Arc<Self> {
        let inbox = Arc::new(Self { state: Mutex::default(), changed: Condvar::new(), monitor });
        let filled = inbox.clone();
        if let Err(error) = thread::Builder::new().spawn(move || filled.end(filled.fill().err())) {
            inbox.end(Some(error));
        }
        inbox
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_while(&self, condition: impl FnMut(&mut State) -> bool) -> MutexGuard<'_, State> {
        self.changed.wait_while(self.state(), condition).unwrap_or_else(PoisonError::into_inner)
    }

    fn fill(&self) -> io::Result<()> {
        let mut chunk = vec![0; CHUNK];
        loop {
            let length = match io::stdin().read(&mut chunk) {
                Ok(0) => return Ok(()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read?,
            };
            let mut state = self.wait_while(|state| state.unread.len() >= READ_AHEAD);
            state.unread.extend(&chunk[..length]);
            self.changed.notify_all();
        }
    }

    fn end(&self, failure: Option<io::Error>) {
        let mut state = self.state();
        (state.has_ended, state.failure) = (true, failure);
        self.changed.notify_all();
    }

    /// Returns the error that ended the input, if one did.
    pub fn take_failure(&self) -> Option<io::Error> {
        self.state().failure.take()
    }

    /// Waits for a line. Returns `None` at the end of the input, or if running work is interrupted.
    pub fn next_line(&self) -> Option<Line> {
        loop {
            let mut state = self.wait_while(|state| {
                state.unread.is_empty() && !state.has_ended && state.work != Work::Interrupted
            });
            if state.work == Work::Interrupted {
                return None;
            }
            let State { unread, partial, has_ended, .. } = &mut *state;
            if unread.len() >= READ_AHEAD {
                self.changed.notify_all();
            }
            unread.read_until(b'\n', partial).expect("reading from memory cannot fail");
            if partial.pop_if(|byte| *byte == b'\n').is_some() {
                return Some(state.take_line());
            } else if *has_ended {
                return (!partial.is_empty()).then(|| state.take_line());
            }
            partial.truncate(LONGEST + 1);
        }
    }

    /// Lets interrupts through to the engine.
    pub fn begin_work(&self) {
        self.state().work = Work::Running;
    }

    /// Forgets any interrupt, and ignores those that come before the next `begin_work`.
    pub fn end_work(&self) {
        let mut state = self.state();
        state.work = Work::Idle;
        self.monitor.resume();
    }

    pub fn interrupt(&self) {
        let mut state = self.state();
        if state.work == Work::Running {
            state.work = Work::Interrupted;
            self.monitor.interrupt();
            self.changed.notify_all();
        }
    }
}

impl State {
    fn take_line(&mut self) -> Line {
        self.lines += 1;
        let mut bytes = std::mem::take(&mut self.partial);
        let fits = bytes.len() <= LONGEST;
        bytes.pop_if(|byte| *byte == b'\r');
        let mark = "\u{feff}".as_bytes();
        if self.lines == 1 && bytes.starts_with(mark) {
            bytes.drain(..mark.len());
        }
        Line { bytes: fits.then_some(bytes), number: self.lines }
    }
}
