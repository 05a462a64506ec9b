//! `meno --format json`: a dialogue with another program, in which `ready` follows each statement.

mod inbox;
mod statements;

use std::cell::OnceCell;
use std::io;
use std::ops::ControlFlow::{self, Break};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::inbox::{Inbox, Line};
use self::statements::Statements;
use super::console::{Console, Format, OnError, io_error};
use super::settings::Settings;
use super::status::Status;
use super::{editor, startup};
use crate::engine::Monitor;
use crate::render::json;
use crate::render::text::Verbosity;
use crate::repl::response::{Typed, understand};
use crate::session::{Error, KnowledgeBase, Notice, Outcome, OutputSink, Question, Source};

pub fn open(files: &[PathBuf], keep: Option<&Path>, settings: &Settings) -> io::Result<Status> {
    let mut base = KnowledgeBase::new();
    let mut console = Console::new(Format::Json, Verbosity::Quiet, OnError::KeepGoing);
    let monitor = base.monitor();
    let inbox = Inbox::of_stdin(monitor.clone());
    let interrupted = inbox.clone();
    editor::on_ctrl_c(move || interrupted.interrupt());
    inbox.begin_work();
    let started = start(&mut base, &mut console, files, keep, settings);
    inbox.end_work();
    match started {
        Ok(()) if console.has_failed() => {}
        Ok(()) => Dialogue { console: &mut console, inbox, monitor, settings }.hold(&mut base),
        Err(error) => _ = console.error(error),
    }
    // The system takes the memory back faster than millions of frames can be dropped.
    std::mem::forget(base);
    console.finish()
}

/// Resumes the journal and loads the files. They ask no questions, since the client cannot know of
/// one in time, and its first statement would be taken for the reply.
fn start(
    base: &mut KnowledgeBase,
    console: &mut Console,
    files: &[PathBuf],
    keep: Option<&Path>,
    settings: &Settings,
) -> Result<(), Error> {
    if let Some(journal) = keep {
        base.keep(journal)?.torn.into_iter().for_each(|torn| console.warning(torn));
    }
    settings.apply(base)?;
    for file in files {
        settings.begin_file(base, Some(file))?;
        startup::load(std::slice::from_ref(file), console, |source, console| {
            console.perform(base, source)
        });
        if console.has_failed() {
            return Ok(());
        }
        if settings.is_confined {
            console.forget_quit();
        }
    }
    settings.begin_file(base, None)
}

struct Dialogue<'a> {
    console: &'a mut Console,
    inbox: Arc<Inbox>,
    monitor: Arc<Monitor>,
    settings: &'a Settings,
}

impl Dialogue<'_> {
    fn hold(&mut self, base: &mut KnowledgeBase) {
        self.console.flush();
        let mut statements = Statements::default();
        while !self.console.is_closed() {
            match statements.next(&self.inbox) {
                Some(Ok(source)) => Turn::new(self, &source).run(base),
                Some(Err(error)) => {
                    let _ = self.console.error(error);
                    self.ready();
                }
                None => break,
            }
        }
        if let Some(error) = self.inbox.take_failure() {
            let _ = self.console.error(io_error(format!("cannot read standard input: {error}")));
        }
    }

    fn ready(&mut self) {
        // An interrupt or a timeout must not reach the statements that follow.
        self.inbox.end_work();
        self.restart_clock();
        self.console.print_data(json::ready);
        self.console.flush();
    }

    fn restart_clock(&self) {
        self.settings.start_clock(&self.monitor);
    }
}

/// The output sink for the statements of one line.
struct Turn<'a, 'b> {
    dialogue: &'a mut Dialogue<'b>,
    source: &'a Source,
    /// The statement that is running. One that could not be read never runs.
    running: Option<String>,
    /// How many statements have ended.
    ended: usize,
    /// The position of the last statement that can be read. It is sought only after a syntax error.
    last_readable: OnceCell<Option<usize>>,
}

impl<'a, 'b> Turn<'a, 'b> {
    fn new(dialogue: &'a mut Dialogue<'b>, source: &'a Source) -> Self {
        Self { dialogue, source, running: None, ended: 0, last_readable: OnceCell::new() }
    }

    fn run(mut self, base: &mut KnowledgeBase) {
        // The statement that cuts a text short, as `quit` does, is not reported as ended.
        if base.perform(self.source, &mut self).is_break() {
            self.end_statement();
        }
    }

    fn has_readable_rest(&self) -> bool {
        let last = self.last_readable.get_or_init(|| {
            let statements = self.source.statements().enumerate();
            statements.filter_map(|(position, parsed)| parsed.is_ok().then_some(position)).last()
        });
        last.is_some_and(|last| last > self.ended)
    }
}

impl OutputSink for Turn<'_, '_> {
    fn statement(&mut self, text: &str) {
        self.running = Some(text.into());
        self.dialogue.console.statement(text);
        self.dialogue.restart_clock();
        self.dialogue.inbox.begin_work();
    }

    fn end_statement(&mut self) {
        self.running = None;
        self.ended += 1;
        self.dialogue.ready();
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.dialogue.console.outcome(outcome)
    }

    fn warning(&mut self, warning: Notice) {
        self.dialogue.console.warning(warning);
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.dialogue.console.error(error)?;
        // A malformed line gets one `ready`, however many full stops it happens to hold.
        if self.running.is_none() && !self.has_readable_rest() {
            return Break(());
        }
        ControlFlow::Continue(())
    }

    fn can_be_consulted(&self) -> bool {
        true
    }

    fn consult(&mut self, question: &Question, mut complaint: Option<&str>) -> Option<String> {
        let statement = self.running.as_deref().unwrap_or_default();
        let dialogue = &mut *self.dialogue;
        loop {
            dialogue.console.print_data(|out| json::asking(out, question, complaint, statement));
            dialogue.console.flush();
            if dialogue.console.is_closed() {
                return None;
            }
            let line = dialogue.inbox.next_line()?;
            // The time that the client takes is not counted.
            dialogue.restart_clock();
            let Line { bytes: Some(bytes), .. } = line else {
                complaint = Some("the reply is too long");
                continue;
            };
            complaint =
                Some(match str::from_utf8(&bytes).map(|it| understand(it, question.wanted)) {
                    Ok(Typed::Reply(reply)) => return Some(reply),
                    Ok(Typed::Quit) => return None,
                    Ok(Typed::Why) => {
                        "`reasons` says why this is asked; now reply, or say `unknown`"
                    }
                    Ok(Typed::Help) => {
                        "reply with a value for each `_`, or else `yes`, `no` or `unknown`"
                    }
                    Err(_) => "the reply is not valid UTF-8",
                });
        }
    }
}
