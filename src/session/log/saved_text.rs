//! How the entries of the log are written in a saved base and in the journal.

use std::io::{self, Write};

use crate::engine::{Engine, Given, Limit, Limits};
use crate::explain::Namer;
use crate::store::Batch;
use crate::syntax::ast::{Saved, Statement};
use crate::syntax::{Ending, FormatVersion, InQuotes, Reader};

/// Whether a statement would print something that whoever loads the file did not ask for.
fn needs_quietly(statement: &Statement<'_>) -> bool {
    let has_it = matches!(statement, Statement::Quietly(_));
    !has_it && matches!(statement.effects().saved, Saved::Quietly | Saved::QuietlyIfItTaught)
}

/// Writes entries, with a `format` statement wherever the next was read in another format.
pub struct Writer<'a> {
    out: &'a mut dyn Write,
    version: FormatVersion,
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, version: FormatVersion::LATEST }
    }

    pub fn switch_to(&mut self, version: FormatVersion) -> io::Result<()> {
        if std::mem::replace(&mut self.version, version) == version {
            Ok(())
        } else {
            writeln!(self.out, "{version}")
        }
    }

    /// Gives each statement a line and a full stop. Comments stay, except those that `meno test` reads.
    pub fn statements(&mut self, text: &str, version: FormatVersion) -> io::Result<()> {
        let mut done = 0;
        for parsed in Reader::new(text, Ending::Optional).in_format(version).flatten() {
            self.switch_to(version)?;
            let out = &mut self.out;
            let between = text[done..parsed.span.start].split(['\n', '\r']).map(str::trim);
            for comment in between
                .filter(|it| it.starts_with('%') && !it.starts_with("%=") && !it.starts_with("%?"))
            {
                writeln!(out, "{comment}")?;
            }
            let written = &text[parsed.span.start..parsed.span.end];
            let start = if needs_quietly(&parsed.statement) { "quietly " } else { "" };
            let stop = if written.ends_with('.') { "" } else { "." };
            match parsed.statement.without_quietly() {
                // The question teaches as any other does, but its file is not written again.
                Statement::AskAs { question, .. } => {
                    writeln!(out, "quietly {}", Statement::Ask(question.clone()))
                }
                _ => writeln!(out, "{start}{written}{stop}"),
            }?;
            done = parsed.span.end;
        }
        Ok(())
    }

    /// Writes each fact of an import as a `tell`, labelled with the line that it came from.
    pub fn import(&mut self, engine: &Engine, batch: &Batch) -> io::Result<()> {
        let out = &mut self.out;
        (0..batch.len()).try_for_each(|at| {
            let (rel, tuple) = batch.fact(at);
            writeln!(
                out,
                "tell {}: {}.",
                InQuotes(&batch.label(at)),
                Namer(engine).goal(rel, tuple)
            )
        })
    }

    /// Writes a `limit` statement for each limit that has changed.
    pub fn limits(&mut self, before: &Limits, after: &Limits) -> io::Result<()> {
        let out = &mut self.out;
        let mut changed =
            Limit::ALL.into_iter().filter(|&limit| before.get(limit) != after.get(limit));
        changed.try_for_each(|limit| writeln!(out, "limit {} {}.", limit.name(), after.get(limit)))
    }
}

/// Returns the `reply` statement that gives a reply again.
pub fn reply(engine: &Engine, Given { request, facts, .. }: &Given) -> String {
    let facts: Vec<_> = facts.iter().map(|(rel, tuple)| Namer(engine).goal(*rel, tuple)).collect();
    let reply = if facts.is_empty() { "unknown".into() } else { facts.join(", ") };
    format!("reply {}: {reply}.", Namer(engine).goal(request.slot.positive(), &request.goal))
}
