//! The JSON form of what `meno read` reports.

use serde::Serialize;

use super::write;
use crate::english::{Sense, Table};
use crate::render::markup::Markup;
use crate::render::reading;
use crate::session::english::ReadPuzzle;

#[derive(Serialize)]
#[serde(tag = "type", rename = "read")]
struct Read<'a> {
    headings: Vec<&'a str>,
    table: &'a [Vec<String>],
    unread: Vec<&'a str>,
    clues: Vec<Clue<'a>>,
    verdict: &'a str,
}

#[derive(Serialize)]
struct Clue<'a> {
    sentence: &'a str,
    meaning: Option<&'a str>,
    note: Option<String>,
}

pub fn puzzle(out: &mut String, puzzle: &ReadPuzzle) {
    let (found, mut verdict) = (&puzzle.reading, Markup::new());
    reading::verdict(&mut verdict, puzzle);
    let clues = found.clues.iter().map(|it| match &it.sense {
        Sense::Read { meaning, note } => {
            Clue { sentence: &it.text, meaning: Some(meaning), note: note.clone() }
        }
        _ => {
            Clue { sentence: &it.text, meaning: None, note: puzzle.notice(it).map(|it| it.message) }
        }
    });
    let read = Read {
        headings: found.lists.iter().map(|it| &*it.0).collect(),
        table: found.table.as_ref().filter(|_| puzzle.is_sound()).map_or(&[], Table::as_slice),
        unread: found.unread().map(|it| &*it.text).collect(),
        clues: clues.collect(),
        verdict: verdict.as_str().trim_end(),
    };
    write(out, &read);
}
