//! Standard output and standard error as the output sink of a run.

use std::io::{self, IsTerminal, Write};
use std::mem;
use std::ops::ControlFlow;
use std::path::Path;

use super::paint::Paint;
use super::progress::Progress;
use super::status::Status;
use crate::formats::overwrite::Content;
use crate::host::{DefaultHost, Host};
use crate::render::markup::{Markup, escape};
use crate::render::text::Verbosity;
use crate::render::{json, plain, problem};
use crate::repl::advice::Adviser;
use crate::session::{Change, Done, Error, KnowledgeBase, Notice, Outcome, OutputSink, Source};
use crate::syntax::Code;

/// Output for a file or a pipe is written in pieces of this size.
const BUFFER: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Plain,
    Json,
}

/// What a failed statement does to the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnError {
    Stop,
    KeepGoing,
    /// The error is part of a lesson, so it is printed with the rest and is no failure.
    Show,
}

pub struct Console {
    format: Format,
    verbosity: Verbosity,
    on_error: OnError,
    /// The text that has been rendered for standard output, and not yet written.
    pending: String,
    to_terminal: bool,
    paint: Paint,
    progress: Option<Progress>,
    /// The statement that is running. It is kept only for JSON.
    statement: String,
    adviser: Adviser,
    status: Status,
    quit: bool,
    /// Why standard output takes no more.
    broken: Option<io::Error>,
}

impl Console {
    pub fn new(format: Format, verbosity: Verbosity, on_error: OnError) -> Self {
        let stdout = io::stdout();
        Self {
            format,
            verbosity,
            on_error,
            pending: String::new(),
            to_terminal: stdout.is_terminal(),
            paint: Paint::of(&stdout),
            progress: None,
            statement: String::new(),
            adviser: Adviser::default(),
            status: Status::Success,
            quit: false,
            broken: None,
        }
    }

    /// Shows the progress of long work in this base.
    pub fn watching(self, base: &KnowledgeBase) -> Self {
        Self { progress: Progress::watch(base.monitor()), ..self }
    }

    /// Sets the console up for a person at the prompt, who is also told when a leading question
    /// would help.
    pub fn with_advice(self) -> Self {
        Self { adviser: Adviser::for_a_person(), ..self }
    }

    /// Runs a text. Returns `Break` if it was not run to its end.
    pub fn perform(&mut self, base: &mut KnowledgeBase, source: &Source) -> ControlFlow<()> {
        self.working(|console| base.perform(source, console))
    }

    /// Shows the progress of `work`, if it takes long.
    pub fn working<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.progress.iter().for_each(Progress::start);
        let result = work(self);
        self.progress.iter().for_each(Progress::stop);
        result
    }

    /// Leaves the screen to `read`, for as long as the user takes.
    pub fn waiting<T>(&mut self, read: impl FnOnce() -> T) -> T {
        self.flush();
        aside(self.progress.as_ref(), read)
    }

    /// Speaks to the person at the keyboard, and stays out of output that is meant for a file.
    pub fn address(&mut self, markup: &Markup) {
        if self.to_terminal { self.print(markup) } else { self.report(markup) }
    }

    /// Lets the run go on after a `quit`. Returns true if there had been one.
    pub fn forget_quit(&mut self) -> bool {
        std::mem::take(&mut self.quit)
    }

    /// Whether the user has quit, or nothing more can be printed.
    pub fn is_closed(&self) -> bool {
        self.quit || self.broken.is_some()
    }

    pub fn has_failed(&self) -> bool {
        self.status == Status::Failure
    }

    pub fn print(&mut self, markup: &Markup) {
        self.pending.push_str(&self.paint.markup(markup));
        self.release();
    }

    /// Prints JSON or CSV as it is. The caller has escaped it.
    pub fn print_data(&mut self, write: impl FnOnce(&mut String)) {
        write(&mut self.pending);
        self.release();
    }

    pub fn flush(&mut self) {
        if !self.pending.is_empty() && self.broken.is_none() {
            let mut stdout = io::stdout().lock();
            let write = || stdout.write_all(self.pending.as_bytes()).and_then(|()| stdout.flush());
            self.broken = aside(self.progress.as_ref(), write).err();
        }
        self.pending.clear();
    }

    pub fn finish(mut self) -> io::Result<Status> {
        self.flush();
        match self.broken {
            // A reader that leaves early is no error, but it does not cancel an earlier one.
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => Ok(self.status),
        }
    }

    /// Writes what is pending, if someone is watching or there is enough of it.
    fn release(&mut self) {
        if self.to_terminal || self.pending.len() >= BUFFER {
            self.flush();
        }
    }

    /// Prints to standard error. Standard output is written first, so that the two stay in order
    /// when they meet.
    fn report(&mut self, markup: &Markup) {
        if self.on_error == OnError::Show {
            return self.print(markup);
        }
        self.flush();
        if self.broken.is_none() {
            aside(self.progress.as_ref(), || to_stderr(markup));
        }
    }

    fn flow(&self) -> ControlFlow<()> {
        if self.is_closed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn in_words(&mut self, outcome: &Outcome) {
        let mut words = Markup::new();
        self.adviser.outcome(&mut words, outcome, self.verbosity);
        self.pending.push_str(&self.paint.markup(&words));
    }
}

impl OutputSink for Console {
    fn statement(&mut self, text: &str) {
        self.adviser.begin_statement();
        if self.format == Format::Json {
            text.clone_into(&mut self.statement);
        }
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.quit |= matches!(outcome, Outcome::Done(Done(Change::Quit)));
        match self.format {
            Format::Text => self.in_words(&outcome),
            Format::Json => json::outcome(&mut self.pending, &outcome, &self.statement),
            Format::Plain => {
                plain::outcome(&mut self.pending, &outcome);
                // Programs get names exactly as they are; a terminal must not obey them.
                if self.to_terminal {
                    for line in mem::take(&mut self.pending).split_terminator('\n') {
                        self.pending.extend([&escape(line), "\n"]);
                    }
                }
            }
        }
        self.release();
        self.flow()
    }

    fn hears_of_tells(&self) -> bool {
        self.format == Format::Json
            || self.format == Format::Text && self.verbosity != Verbosity::Quiet
    }

    fn takes_hints(&self) -> bool {
        self.adviser.is_on()
    }

    fn question_would_help(&mut self) {
        self.adviser.note_question_would_help();
    }

    fn warning(&mut self, warning: Notice) {
        self.adviser.note_warning();
        if self.format == Format::Json {
            json::warning(&mut self.pending, &warning);
            return self.release();
        }
        let mut words = Markup::new();
        // A reader must not get the result without this, so in words the two share a stream.
        if self.format == Format::Text && warning.unanswered.is_some() {
            crate::render::consultation::caveat(&mut words, &warning);
            return self.print(&words);
        }
        problem::warning(&mut words, &warning);
        self.report(&words);
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        if self.format == Format::Json {
            json::error(&mut self.pending, &error);
            self.release();
        } else {
            if self.format == Format::Plain {
                plain::error(&mut self.pending, &error);
            }
            let mut words = Markup::new();
            problem::error(&mut words, &error);
            self.report(&words);
        }
        if self.on_error != OnError::Show {
            self.status = Status::Failure;
        }
        if self.on_error == OnError::Stop { ControlFlow::Break(()) } else { self.flow() }
    }
}

fn aside<T>(progress: Option<&Progress>, print: impl FnOnce() -> T) -> T {
    match progress {
        Some(progress) => progress.suspend(print),
        None => print(),
    }
}

/// Ignores a failure of standard error, since there is nowhere left to report it.
fn to_stderr(markup: &Markup) {
    let mut stderr = io::stderr();
    let _ = stderr.write_all(Paint::of(&stderr).markup(markup).as_bytes());
}

/// Reports an error outside any run.
pub fn complain(error: &Error) {
    let mut words = Markup::new();
    problem::error(&mut words, error);
    to_stderr(&words);
}

pub fn notice(message: String) -> Notice {
    crate::syntax::Remark::new(message).into()
}

pub fn io_error(message: String) -> Error {
    Error { code: Code::Io, notice: Box::new(notice(message)) }
}

/// Writes the file that `-o` names.
pub fn write_output(path: &Path, text: &str) -> Result<(), Error> {
    let written =
        DefaultHost.replace(path, &|start| Content::Output.backup_of(start), &mut |out| {
            out.write_all(text.as_bytes())
        });
    written.map(drop).map_err(|why| {
        let mut error = io_error(format!("cannot write `{}`: {why}", path.display()));
        error.notice.help.push(why.help().into());
        error
    })
}

/// Writes the file that `-o` names, unless that is the puzzle that it was made from.
pub fn write_beside(puzzle: &Path, path: &Path, text: &str, kind: &str) -> Result<(), Error> {
    if path.canonicalize().is_ok_and(|path| puzzle.canonicalize().is_ok_and(|it| it == path)) {
        let mut error =
            io_error(format!("cannot write `{}`: it is the puzzle itself", path.display()));
        error.notice.help.push(format!("name {kind}"));
        return Err(error);
    }
    write_output(path, text)
}
