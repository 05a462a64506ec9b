//! What the editor shows of a text while it is being written.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};

use super::html;
use super::page::{self, Page};
use crate::engine::Overrun;
use crate::english::Vocabulary;
use crate::formats::foreign;
use crate::lint::{self, Entry};
use crate::render::html::appearance;
use crate::render::markup::{self, Markup, Role};
use crate::render::text::{self, Verbosity};
use crate::render::{problem, reading};
use crate::session::english::{Flaw, ReadPuzzle};
use crate::session::{Error, KnowledgeBase, Source};
use crate::socratic::PuzzleSlot;
use crate::syntax::{Code, InQuotes, is_word, tokens};

/// The checks run after every pause in the typing, so they give up sooner than a run would.
const PATIENCE: Duration = Duration::from_secs(5);
const MOST_FINDINGS: usize = 200;

/// Measures a text as JavaScript does.
pub fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

/// Lists the start, the end and the class of each piece that has a colour.
pub fn highlight(text: &str) -> Value {
    let mut end = 0;
    let coloured = markup::highlight(text).into_iter().filter_map(|(role, piece)| {
        let start = end;
        end += units(piece);
        Some(json!([start, end, appearance(role).filter(|_| end > start)?.0]))
    });
    coloured.collect()
}

/// Reads a file of statements as `load` would.
pub fn decode(page: &Arc<dyn Page>, file: &str) -> Result<Value, Error> {
    Ok(Source::file(&*page::base(page).host(), Path::new(file))?.text().into())
}

/// Returns the statement that reads a file.
pub fn suggest(file: &str) -> Value {
    let (path, name) = (Path::new(file), InQuotes(file));
    let slot = path.file_stem().unwrap_or_default().to_string_lossy();
    let slot = slot.split(|it: char| !it.is_alphanumeric()).collect::<Vec<_>>().join("_");
    match path
        .extension()
        .is_some_and(|it| ["kb", "txt"].iter().any(|own| it.eq_ignore_ascii_case(own)))
    {
        true => format!("load {name}."),
        false if foreign::may_be_turtle(path, &[]) => format!("import {name}."),
        false => format!("import {name} as {}.", if is_word(&slot) { &slot } else { "row" }),
    }
    .into()
}

/// Lints a text in an empty base, and runs `check` if it sets a puzzle.
pub fn check(base: &mut KnowledgeBase, name: &str, text: &str) -> Result<Value, Error> {
    let monitor = base.monitor();
    monitor.watchdog.set_timeout(PATIENCE);
    let is_late = || matches!(monitor.overrun(), Some(Overrun::Timeout(_)));
    let mut entries = lint::lint(base, &Source::named(name, text.into())?);
    let has_errors = entries.iter().any(|it| matches!(it, Entry::Error(_)));
    let is_puzzle = !has_errors && !PuzzleSlot::all(base.engine()).is_empty();
    let checked = is_puzzle.then(|| base.run("check"));
    if is_late() {
        // The findings would be about statements that were never reached.
        entries.retain(|it| matches!(it, Entry::Error(error) if error.code != Code::Limit));
    }
    let verdict = html(|out| match checked {
        _ if is_late() => {
            let words = format!("The checks stopped after {} seconds.", PATIENCE.as_secs());
            out.push(Role::Unknown, words).plain(" Run has no such limit.").end();
        }
        Some(Ok(found)) => found.iter().for_each(|it| text::outcome(out, it, Verbosity::Screen)),
        Some(Err(error)) => problem::error(out, &error),
        None => {}
    });
    let findings: Value = entries.iter().take(MOST_FINDINGS).map(|it| finding(it, name)).collect();
    let is_sheet = is_sheet(text);
    Ok(json!({ "findings": findings, "puzzle": is_puzzle, "sheet": is_sheet, "verdict": verdict }))
}

/// Whether a text has an exercise. One that does not parse counts, since its key is just as secret.
fn is_sheet(text: &str) -> bool {
    let mut words = tokens(text).into_iter().map(|(_, span)| &text[span.start..span.end]);
    let is_label = |it: &str| it.starts_with(|c: char| c.is_ascii_digit() || "\"“".contains(c));
    words.clone().skip(1).zip(&mut words).any(|(next, word)| word == "exercise" && is_label(next))
}

/// Reads a puzzle in English.
pub fn read(base: &KnowledgeBase, text: &str) -> Result<Value, Error> {
    let puzzle = base.read_english(Source::typed(text), Vocabulary::built_in())?;
    let part = |write: fn(&mut Markup, &ReadPuzzle)| html(|out| write(out, &puzzle));
    let unread = puzzle.reading.unread().filter_map(|it| puzzle.notice(it)).map(|notice| {
        let range = notice.place.as_ref().map(|it| [it.start(), it.end()]);
        json!({ "severity": "error", "range": range, "message": notice.message, "details": notice.help })
    });
    let is_solvable = puzzle.reading.unread().next().is_none()
        && !matches!(puzzle.flaw, Some(Flaw::NoSolution(_)));
    Ok(json!({
        "verdict": part(reading::verdict),
        "lists": part(reading::lists),
        "clues": part(reading::clues),
        "findings": unread.collect::<Value>(),
        "program": puzzle.reading.script,
        "whole": is_solvable,
    }))
}

/// Describes an entry. Its range is in lines and characters from 1, if it lies in the file `name`.
fn finding(entry: &Entry, name: &str) -> Value {
    let notice = entry.notice();
    let severity = match entry {
        Entry::Error(_) => "error",
        Entry::Finding(..) => "warning",
        Entry::Skipped(..) => "info",
    };
    let (own, other) = match &notice.place {
        Some(place) if place.file() == Some(name) => (Some([place.start(), place.end()]), None),
        Some(place) => (None, place.file().map(|file| format!("in {file}, line {}", place.line))),
        None => (None, None),
    };
    let label = notice.place.iter().map(|it| it.label.clone()).filter(|it| !it.is_empty());
    let details: Vec<_> = other
        .into_iter()
        .chain(label)
        .chain(notice.notes.iter().chain(&notice.help).cloned())
        .collect();
    json!({ "severity": severity, "range": own, "message": notice.message, "details": details })
}
