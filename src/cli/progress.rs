//! A line on the terminal that shows long work going on.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::paint;
use crate::engine::Monitor;
use crate::render::words::grouped;

const SILENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub struct Progress(Arc<Mutex<Line>>);

#[derive(Default)]
struct Line {
    /// When the running work began or last printed; `None` while nothing runs.
    quiet_since: Option<Instant>,
    spinner: Option<ProgressBar>,
}

impl Progress {
    /// `None`, at no cost, unless standard error is a terminal.
    pub fn watch(monitor: Arc<Monitor>) -> Option<Self> {
        if !paint::is_capable(&io::stderr()) {
            return None;
        }
        let line = Arc::new(Mutex::new(Line::default()));
        let watched = Arc::downgrade(&line);
        let ticker = move || {
            while let Some(line) = watched.upgrade() {
                lock(&line).draw(&monitor);
                thread::sleep(TICK);
            }
        };
        thread::Builder::new().spawn(ticker).ok().map(|_| Self(line))
    }

    pub fn start(&self) {
        lock(&self.0).quiet_since = Some(Instant::now());
    }

    pub fn stop(&self) {
        let mut line = lock(&self.0);
        line.quiet_since = None;
        line.erase();
    }

    /// Keeps the line off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        let mut line = lock(&self.0);
        line.erase();
        let printed = print();
        line.quiet_since = line.quiet_since.map(|_| Instant::now());
        printed
    }
}

impl Line {
    fn draw(&mut self, monitor: &Monitor) {
        if self.quiet_since.is_some_and(|since| since.elapsed() >= SILENCE) {
            let (facts, goals) = monitor.progress();
            let spinner = self.spinner.get_or_insert_with(ProgressBar::new_spinner);
            spinner.set_message(format!("working: {} facts, {} goals (Ctrl-C stops)", grouped(facts), grouped(goals)));
            spinner.tick();
        }
    }

    fn erase(&mut self) {
        if let Some(spinner) = self.spinner.take() {
            spinner.finish_and_clear();
        }
    }
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}
