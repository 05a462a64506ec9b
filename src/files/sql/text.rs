//! Values and names as SQL text.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::Label;

/// PostgreSQL cuts an identifier here.
const IDENTIFIER_BYTES: usize = 63;

/// What a column holds for a frame. Only a number starts with a digit or `-`, and nothing has a control character.
pub fn cell(label: Label<'_>) -> String {
    let name = match label {
        Label::Number(number) => return number.to_string(),
        Label::Name(name) => name,
        Label::Term(term) => &term.to_string(),
    };
    if name.starts_with(|first| !matches!(first, '0'..='9' | '-' | '"')) && !name.contains(char::is_control) {
        return name.into();
    }
    let mut quoted = String::from('"');
    for character in name.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            '\t' => quoted.push_str("\\t"),
            _ if character.is_control() => drop(write!(quoted, "{}", character.escape_unicode())),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

pub fn literal(label: Label<'_>) -> String {
    format!("'{}'", cell(label).replace('\'', "''"))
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
