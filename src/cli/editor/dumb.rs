//! Input from a terminal that cannot edit lines.
//!
//! There rustyline blocks in a plain read, which goes on after Ctrl-C. So a thread does the
//! reading here, and the prompt waits for either a line or an interrupt.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::{env, thread};

use rustyline::error::ReadlineError;

/// The values of `TERM` for which rustyline gives up editing.
const TERMS: [&str; 3] = ["dumb", "cons25", "emacs"];
/// The status that a shell reports for a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

type Line = rustyline::Result<String>;

/// The prompt that is waiting for a line, if there is one.
static WAITING: Mutex<Option<Sender<Line>>> = Mutex::new(None);

fn set_waiting(prompt: Option<Sender<Line>>) -> Option<Sender<Line>> {
    std::mem::replace(&mut WAITING.lock().unwrap_or_else(PoisonError::into_inner), prompt)
}

/// From now on Ctrl-C interrupts a waiting prompt, or else calls `otherwise`. Only the first call
/// counts.
pub fn on_ctrl_c(otherwise: impl Fn() + Send + 'static) {
    // Without the handler Ctrl-C ends the program, which is no reason not to start it.
    let _ = ctrlc::set_handler(move || match set_waiting(None) {
        Some(prompt) => drop(prompt.send(Err(ReadlineError::Interrupted))),
        None => otherwise(),
    });
}

pub struct DumbTerminal {
    sender: Sender<Line>,
    lines: Receiver<Line>,
    /// An interrupted prompt has left its reader running, and the next prompt takes that one's
    /// line.
    is_reading: bool,
}

impl DumbTerminal {
    /// `None` if the terminal can edit lines.
    pub fn detect() -> Option<Self> {
        env::var("TERM")
            .ok()
            .filter(|term| TERMS.iter().any(|it| it.eq_ignore_ascii_case(term)))?;
        on_ctrl_c(|| std::process::exit(INTERRUPTED));
        let (sender, lines) = mpsc::channel();
        Some(Self { sender, lines, is_reading: false })
    }

    pub fn read_line(&mut self, prompt: &str) -> Line {
        // Nothing is read ahead, since what is typed after the last prompt belongs to the shell.
        if !self.is_reading {
            let sender = self.sender.clone();
            thread::Builder::new().spawn(move || drop(sender.send(read_stdin())))?;
            self.is_reading = true;
        }
        set_waiting(Some(self.sender.clone()));
        let line = show(prompt).map(|()| self.lines.recv().unwrap_or(Err(ReadlineError::Eof)));
        set_waiting(None);
        let line = line?;
        self.is_reading = matches!(line, Err(ReadlineError::Interrupted));
        if matches!(line, Err(ReadlineError::Interrupted | ReadlineError::Eof)) {
            show("\n")?;
        }
        line
    }
}

fn read_stdin() -> Line {
    let mut line = String::new();
    match io::stdin().read_line(&mut line)? {
        0 => Err(ReadlineError::Eof),
        _ => Ok(line.trim_end_matches(['\n', '\r']).into()),
    }
}

/// With the answers going to a file, the prompt still belongs on the screen.
fn show(text: &str) -> io::Result<()> {
    let screen: &mut dyn Write =
        if io::stdout().is_terminal() { &mut io::stdout() } else { &mut io::stderr() };
    screen.write_all(text.as_bytes())?;
    screen.flush()
}
