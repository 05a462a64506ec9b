//! Values and names as SQL text.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::{Label, Val, Vocabulary};

/// PostgreSQL cuts an identifier here.
const IDENTIFIER_BYTES: usize = 63;

/// What a column holds for a frame. Different frames get different text, only a number starts
/// with a digit or `-`, and nothing has a control character.
fn cell(words: &Vocabulary, frame: Val) -> String {
    match words.label(frame) {
        Label::Number(number) => number.to_string(),
        Label::Name(name) => name_cell(name),
        Label::Term(term) => term_cell(words, &term.to_string()),
    }
}

fn name_cell(name: &str) -> String {
    let starts_plainly = name.starts_with(|first| !matches!(first, '0'..='9' | '-' | '"'));
    if starts_plainly && !name.contains(char::is_control) {
        return name.into();
    }
    format!("\"{}\"", without_controls(&name.replace('\\', "\\\\").replace('"', "\\\"")))
}

/// If some name has the same text as the term, the term's symbol is quoted, as in `"f"(a)`.
/// That is no name's cell, because a name's cell that starts with a quote also ends with one.
fn term_cell(words: &Vocabulary, printed: &str) -> String {
    let text = without_controls(printed);
    match text.split_once('(') {
        Some((symbol, rest)) if !symbol.starts_with('"') && words.find_name(&text).is_some() => {
            format!("\"{symbol}\"({rest}")
        }
        _ => text,
    }
}

fn without_controls(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' => escaped.push_str("\\n"),
            '\t' => escaped.push_str("\\t"),
            _ if character.is_control() => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub fn literal(words: &Vocabulary, frame: Val) -> String {
    format!("'{}'", cell(words, frame).replace('\'', "''"))
}

/// Safe after `--`: it cannot end the line.
pub fn comment(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `c1`, `c2`, ... A relation without arguments has one column all the same.
pub fn columns(width: usize) -> Vec<String> {
    (1..=width.max(1)).map(|place| format!("c{place}")).collect()
}

/// Hands out identifiers that differ in both databases.
#[derive(Default)]
pub struct Identifiers {
    /// In lower case, which is how SQLite compares them.
    taken: FxHashSet<String>,
    /// The last number that was put after each stem.
    tried: FxHashMap<String, usize>,
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn is_reserved(name: &str) -> bool {
    name.is_empty() || ["sqlite_", "pg_"].iter().any(|prefix| name.to_ascii_lowercase().starts_with(prefix))
}

impl Identifiers {
    /// The name itself, if it will do and is free.
    pub fn exact(&mut self, name: &str) -> Option<String> {
        let fits = name.len() <= IDENTIFIER_BYTES && !name.contains(char::is_control) && !is_reserved(name);
        (fits && self.taken.insert(name.to_ascii_lowercase())).then(|| quoted(name))
    }

    pub fn like(&mut self, name: &str) -> String {
        let name = name.replace(char::is_control, "_");
        let name = if is_reserved(&format!("{name}_")) || name.is_empty() { format!("slot_{name}") } else { name };
        let stem = &name[..name.floor_char_boundary(IDENTIFIER_BYTES - 10)];
        let mut found = self.exact(&name);
        loop {
            if let Some(identifier) = found {
                return identifier;
            }
            let number = *self.tried.entry(stem.into()).and_modify(|number| *number += 1).or_insert(2);
            found = self.exact(&format!("{stem}_{number}"));
        }
    }
}
