//! The REPL of the site.
//!
//! A worker can neither be interrupted nor wait for the user. So the page keeps a record of the
//! parts of each text that have run, and rebuilds the base from that after a stop or a reload. A
//! statement that has a question fails, and is run again with the replies so far.

use std::ops::ControlFlow::{self, Continue};
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::{Value, json};

use super::page::{self, Page};
use super::transcript::{End, Manner, Transcript};
use super::{editor, html, unreadable};
use crate::engine::{Limit, Overrun};
use crate::render::html::spans;
use crate::render::markup::{Markup, Role};
use crate::render::words::counted;
use crate::render::{mechanism, plain};
use crate::repl::advice::Adviser;
use crate::repl::examples::is_narration;
use crate::repl::gather::{self, Entry, Gatherer};
use crate::repl::{prompt, replies};
use crate::session::{Error, KnowledgeBase, Notice, Outcome, OutputSink, Source};
use crate::syntax::ast::Span;

/// The most lines of an entry that are echoed, and the most characters of each.
const MOST_ECHOED: usize = 50;
const LONGEST_ECHO: usize = 2_000;

/// A text to run. The page stores these, so the fields are part of a format.
#[derive(Deserialize)]
pub struct Job {
    text: String,
    /// The name of a program from the editor. A text without one was typed at the prompt.
    #[serde(default)]
    name: Option<String>,
    /// The byte at which to start.
    start: usize,
    /// What the user has typed at the questions of the first statement.
    replies: Vec<String>,
}

impl Job {
    fn source(&self, start: usize, end: Option<usize>) -> Result<Source, Error> {
        let whole = match &self.name {
            Some(name) => Source::named(name, self.text.clone().into())?,
            None => Source::typed(&self.text),
        };
        let span = Span { start, end: end.unwrap_or(whole.text().len()) };
        whole.section(span).ok_or_else(|| unreadable("a place lies outside its text"))
    }

    fn manner(&self) -> Manner {
        if self.name.is_some() { Manner::Program } else { Manner::Dialogue }
    }
}

pub struct Session {
    page: Arc<dyn Page>,
    pub base: KnowledgeBase,
    adviser: Adviser,
    /// The facts that the mechanism showed last time, if it has been shown.
    seen: Option<FxHashSet<String>>,
}

impl Session {
    pub fn new(page: &Arc<dyn Page>) -> Self {
        Self {
            page: page.clone(),
            base: page::base(page),
            adviser: Adviser::for_a_person(),
            seen: None,
        }
    }

    /// Takes the replies that a lesson's script carries.
    pub fn begin(&mut self, script: &str) -> Result<Value, Error> {
        replies::prepare(&mut self.base, "lesson", script)?;
        Ok(self.prompt())
    }

    fn prompt(&self) -> Value {
        spans(&prompt::first_line(&self.base)).into()
    }

    pub fn run(&mut self, job: &Job) -> Result<Value, Error> {
        let source = job.source(job.start, None)?;
        let monitor = self.base.monitor();
        let mut sink =
            Transcript::new(&*self.page, &mut self.adviser, job.manner(), job.start, &job.replies);
        sink.stop_when(Box::new(|| monitor.overrun() == Some(Overrun::Limit(Limit::Memory))));
        let _ = self.base.perform(&source, &mut sink);
        let end = sink.finish(source.text().len());
        if let (End::Whole, Some(name)) = (&end, &job.name) {
            let (facts, rules) = self.base.sizes();
            let words =
                format!("Ran {name}: {} and {}.", counted(facts, "fact"), counted(rules, "rule"));
            self.page.show(&html(|out| _ = out.faint(words).end()));
        }
        let is_spent = matches!(end, End::Spent);
        let question = if let End::Asking(question) = end { Some(question) } else { None };
        Ok(json!({ "prompt": self.prompt(), "question": question, "spent": is_spent }))
    }

    /// Runs the kept parts of a job again. Only a statement that fails this time shows anything.
    pub fn replay(&mut self, job: &Job, kept: &[[usize; 2]]) -> Result<Value, Error> {
        for &[start, end] in kept {
            let replies = if start == job.start { &job.replies[..] } else { &[] };
            let mut sink =
                Transcript::new(&*self.page, &mut self.adviser, job.manner(), start, replies);
            sink.replaying();
            let _ = self.base.perform(&job.source(start, Some(end))?, &mut sink);
        }
        Ok(self.prompt())
    }

    /// The length is that of the word to replace, in the UTF-16 units that JavaScript counts.
    pub fn complete(&self, typed: &str) -> Value {
        let found = self.base.complete(typed);
        json!({ "length": editor::units(&typed[found.start..]), "candidates": found.candidates })
    }

    pub fn mechanism(&mut self) -> Value {
        let found = self.base.mechanism();
        let facts = found.frames.shown.iter().flat_map(|it| &it.facts);
        let before = self.seen.replace(facts.map(|it| it.fact.to_string()).collect());
        let is_new = |fact: String| before.as_ref().is_some_and(|it| !it.contains(&fact));
        mechanism::html(&found, |fact| is_new(fact.to_string())).into()
    }

    /// Shows what `meno run --format plain --keep-going` prints, and says whether anything failed.
    pub fn plain(&mut self, file: &str) -> Result<Value, Error> {
        let source = Source::file(&*self.base.host(), Path::new(file))?;
        let mut sink = PlainSink { page: &*self.page, lines: String::new(), has_failed: false };
        let _ = self.base.perform(&source, &mut sink);
        self.page.show(&sink.lines);
        Ok(sink.has_failed.into())
    }
}

/// Splits typed lines into what the terminal would run, one entry at a time.
pub fn gather(text: &str) -> Value {
    let mut gatherer = Gatherer::default();
    gatherer.push_all(text);
    // An empty line ends an unfinished statement, and its error then says what is missing.
    let has_empty_end = text.rsplit_once('\n').is_some_and(|(_, last)| last.trim().is_empty());
    let mut entries = gather::entries(text);
    // One entry runs far faster than many, and does the same if each has its full stop.
    let is_closed = |it: &Entry| {
        it.text
            .lines()
            .last()
            .is_some_and(|last| gather::without_comment(last, &mut false).ends_with('.'))
    };
    if entries.len() > MOST_ECHOED && entries.iter().all(is_closed) {
        entries = vec![Entry { text: text.into(), line: 1 }];
    }
    let entries = described(entries);
    json!({ "open": gatherer.is_open() && !has_empty_end, "entries": entries })
}

/// Lists some entries, each with the HTML that echoes it.
pub fn described(entries: Vec<Entry>) -> Value {
    let describe = |entry: Entry| {
        let mut code = Markup::new();
        for (at, line) in entry.text.lines().take(MOST_ECHOED).enumerate() {
            if at > 0 {
                code.end();
            }
            match line.char_indices().nth(LONGEST_ECHO) {
                Some((cut, _)) => code.code(&line[..cut]).push(Role::Faint, "..."),
                None => code.code(line),
            };
        }
        if entry.text.lines().nth(MOST_ECHOED).is_some() {
            code.end().faint("...");
        }
        json!({ "narration": is_narration(&entry), "echo": spans(&code), "text": entry.text })
    };
    entries.into_iter().map(describe).collect()
}

struct PlainSink<'a> {
    page: &'a dyn Page,
    lines: String,
    has_failed: bool,
}

impl OutputSink for PlainSink<'_> {
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        /// Lines go to the page in pieces of this size.
        const BUFFER: usize = 64 * 1024;
        plain::outcome(&mut self.lines, &outcome);
        if self.lines.len() >= BUFFER {
            self.page.show(&std::mem::take(&mut self.lines));
        }
        Continue(())
    }

    fn warning(&mut self, _: Notice) {}

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.has_failed = true;
        plain::error(&mut self.lines, &error);
        Continue(())
    }

    fn hears_of_tells(&self) -> bool {
        false
    }
}
