//! A line on the terminal that shows long work going on.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use console::Term;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};

use super::paint;
use crate::engine::Monitor;
use crate::render::words::grouped;

const SILENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub struct Progress(Arc<Mutex<Line>>);

#[derive(Default)]
struct Line {
    /// When the running work began or last printed, or `None` while nothing runs.
    quiet_since: Option<Instant>,
    spinner: Option<ProgressBar>,
}

impl Progress {
    /// Starts watching. It returns `None`, at no cost, unless standard error is a terminal.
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
            let spinner = self.spinner.get_or_insert_with(new_spinner);
            spinner.set_message(match monitor.rows() {
                Some(rows) => format!("reading: {} rows (Ctrl-C stops)", grouped(rows)),
                None => format!(
                    "working: {} facts, {} goals (Ctrl-C stops)",
                    grouped(facts),
                    grouped(goals)
                ),
            });
            spinner.tick();
        }
    }

    fn erase(&mut self) {
        if let Some(spinner) = self.spinner.take() {
            spinner.finish_and_clear();
        }
    }
}

fn new_spinner() -> ProgressBar {
    let target = ProgressDrawTarget::term_like(Box::new(WithMargin(Term::buffered_stderr())));
    let style = ProgressStyle::with_template("{spinner} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    ProgressBar::with_draw_target(None, target).with_style(style)
}

/// A terminal with a right margin. Without one, indicatif fills its line to the edge, and the `^C`
/// that is echoed would wrap.
#[derive(Debug)]
struct WithMargin(Term);

impl TermLike for WithMargin {
    fn width(&self) -> u16 {
        self.0.width().saturating_sub(8).max(8)
    }

    fn move_cursor_up(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_up(n)
    }

    fn move_cursor_down(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_down(n)
    }

    fn move_cursor_right(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_right(n)
    }

    fn move_cursor_left(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_left(n)
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.0.write_line(text)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.write_str(text)
    }

    fn clear_line(&self) -> io::Result<()> {
        self.0.clear_line()
    }

    fn flush(&self) -> io::Result<()> {
        self.0.flush()
    }
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}
