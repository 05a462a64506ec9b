//! The statements that make the knowledge base again, for `save` and `--keep`.
//!
//! Which facts are queued, which rules wait and which frames were created all depend on the order of what was told
//! and asked. Running the same statements restores all that, and does not tie a file to the engine's structures.
//! Files and libraries are written out in place, and a question that changed nothing is left out.

use std::io::{self, Write};
use std::sync::Arc;

use super::KnowledgeBase;
use super::base::Turn;
use super::history::Checkpoint;
use crate::engine::{Engine, Given, Limit, Limits};
use crate::explain::Namer;
use crate::store::Batch;
use crate::syntax::ast::Statement;
use crate::syntax::{Ending, InQuotes, Reader};

enum Entry {
    /// Statements that follow each other in one text, with the comments between them.
    Text(Arc<String>, u32, u32),
    Import(Arc<Batch>),
    /// The limits from here on, after these.
    Limits(Box<[Limits; 2]>),
}

#[derive(Default)]
pub(super) struct Transcript {
    entries: Vec<Entry>,
    /// The last statement that ran ends the last entry, so the next may join it.
    is_open: bool,
    limits: Limits,
    /// How many of the user's replies it has.
    replies: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TranscriptMark {
    entries: usize,
    end: u32,
    replies: usize,
}

impl Transcript {
    #[inline]
    pub fn mark(&self) -> TranscriptMark {
        let end = if let Some(Entry::Text(.., end)) = self.entries.last() { *end } else { 0 };
        TranscriptMark { entries: self.entries.len(), end, replies: self.replies }
    }

    pub fn rollback(&mut self, mark: TranscriptMark) {
        for entry in self.entries.drain(mark.entries..).rev() {
            if let Entry::Limits(limits) = entry {
                self.limits = limits[0];
            }
        }
        if let Some(Entry::Text(.., end)) = self.entries.last_mut() {
            *end = mark.end;
        }
        (self.is_open, self.replies) = (false, mark.replies);
    }

    /// Some text has been passed over.
    pub fn close(&mut self) {
        self.is_open = false;
    }

    fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
        self.is_open = false;
    }

    /// For a statement that the interpreter wrote itself.
    pub fn add_text(&mut self, text: String) {
        let end = text.len() as u32;
        self.push(Entry::Text(Arc::new(text), 0, end));
    }

    /// Writes what has come since a mark.
    pub fn write(&self, engine: &Engine, since: TranscriptMark, out: &mut dyn Write) -> io::Result<()> {
        if let Some(Entry::Text(text, _, end)) = since.entries.checked_sub(1).map(|last| &self.entries[last]) {
            write_text(&text[since.end as usize..*end as usize], out)?;
        }
        self.entries[since.entries..].iter().try_for_each(|entry| match entry {
            Entry::Text(text, start, end) => write_text(&text[*start as usize..*end as usize], out),
            Entry::Import(batch) => (0..batch.len()).try_for_each(|at| {
                let (rel, tuple) = batch.fact(at);
                writeln!(out, "tell {}: {}.", InQuotes(&batch.label(at)), Namer(engine).goal(rel, tuple))
            }),
            Entry::Limits(limits) => {
                let mut changed = Limit::ALL.into_iter().filter(|&it| limits[0].get(it) != limits[1].get(it));
                changed.try_for_each(|limit| writeln!(out, "limit {} {}.", limit.name(), limits[1].get(limit)))
            }
        })
    }
}

/// Whether it prints something that was not asked for by whoever loads the file.
fn speaks(statement: &Statement<'_>) -> bool {
    use Statement::{Ask, Assume, Discharge, Suppose, WhatIf};
    matches!(statement, Ask(_) | Assume(_) | Discharge | Suppose { .. } | WhatIf { .. })
}

/// Each statement gets a line and a full stop. Comments stay, but for those that `meno test` would read.
fn write_text(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut done = 0;
    for parsed in Reader::new(text, Ending::Optional).flatten() {
        let between = text[done..parsed.span.start].split(['\n', '\r']).map(str::trim);
        for comment in between.filter(|it| it.starts_with('%') && !it.starts_with("%=") && !it.starts_with("%?")) {
            writeln!(out, "{comment}")?;
        }
        let written = &text[parsed.span.start..parsed.span.end];
        let (start, stop) =
            (if speaks(&parsed.statement) { "quietly " } else { "" }, if written.ends_with('.') { "" } else { "." });
        match parsed.statement.unquieted() {
            // It teaches as any question does, but its file is not written again.
            Statement::Tabulate { path, .. } => writeln!(out, "quietly {}", Statement::Ask(path.clone())),
            _ => writeln!(out, "{start}{written}{stop}"),
        }?;
        done = parsed.span.end;
    }
    Ok(())
}

fn reply_text(engine: &Engine, Given { request, facts, .. }: &Given) -> String {
    let facts: Vec<_> = facts.iter().map(|(rel, tuple)| Namer(engine).goal(*rel, tuple)).collect();
    let reply = if facts.is_empty() { "unknown".into() } else { facts.join(", ") };
    format!("reply {}: {reply}.", Namer(engine).goal(request.slot.positive(), &request.goal))
}

impl KnowledgeBase {
    /// Adds what the next statement depends on besides those before it. True if the user has replied to anything.
    #[inline]
    pub(super) fn transcribe_setting(&mut self) -> bool {
        let (engine, transcript) = (&self.engine, &mut self.transcript);
        let limits = engine.limits().portable();
        if transcript.limits != limits {
            let before = std::mem::replace(&mut transcript.limits, limits);
            transcript.push(Entry::Limits(Box::new([before, limits])));
        }
        let new = engine.replies.given().get(transcript.replies..).unwrap_or_default();
        new.iter().for_each(|given| transcript.add_text(reply_text(engine, given)));
        transcript.replies += new.len();
        !new.is_empty()
    }

    pub(super) fn transcribe_import(&mut self, batch: Arc<Batch>) {
        self.transcribe_setting();
        self.transcript.push(Entry::Import(batch));
    }

    /// For a statement that has succeeded. One that runs others, or goes back, has seen to the transcript itself.
    #[inline]
    pub(super) fn transcribe(&mut self, statement: &Statement<'_>, before: &Checkpoint, turn: &Turn<'_>) {
        let has_replies = self.transcribe_setting() || before.earlier_replies < before.replies;
        let is_kept = match statement {
            Statement::Load(_) | Statement::Use(_) | Statement::Import(_) => false,
            Statement::Assume(_) | Statement::Discharge | Statement::Prepare { .. } => true,
            Statement::Ask(_) | Statement::Tabulate { .. } | Statement::Suppose { .. } | Statement::WhatIf { .. } => {
                // A saved question is always kept, so that saving again gives all of the file that was loaded.
                turn.is_quiet
                    || has_replies
                    || before.depth > 0
                    || before.world != self.engine.mark()
                    || before.slots != self.engine.words.slot_count()
            }
            other => other.effects().changes_the_base(),
        };
        let (transcript, source) = (&mut self.transcript, turn.source.shared());
        let (start, new_end) = (turn.span.start as u32, turn.span.end as u32);
        match transcript.entries.last_mut() {
            _ if !is_kept => {}
            Some(Entry::Text(text, _, end)) if transcript.is_open && Arc::ptr_eq(text, source) && *end <= start => {
                *end = new_end
            }
            _ => transcript.entries.push(Entry::Text(source.clone(), start, new_end)),
        }
        transcript.is_open = is_kept;
    }
}
