//! Writes values as SQL literals, and names as SQL identifiers.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::{Label, Val, Vocabulary};

/// PostgreSQL truncates an identifier that is longer than this.
const IDENTIFIER_BYTES: usize = 63;

/// Returns the text that a column holds for a frame.
///
/// Invariant: different frames get different text, only a number starts with a digit or `-`, and no
/// text has a control character.
fn cell(words: &Vocabulary, frame: Val) -> String {
    match words.label(frame) {
        Label::Number(number) => number.to_string(),
        Label::Name(name) => name_cell(name),
        Label::Term(term) => term_cell(words, &term.to_string()),
    }
}

pub fn name_cell(name: &str) -> String {
    let starts_plainly = name.starts_with(|first| !matches!(first, '0'..='9' | '-' | '"'));
    if starts_plainly && !name.contains(char::is_control) {
        return name.into();
    }
    format!("\"{}\"", without_controls(&name.replace('\\', "\\\\").replace('"', "\\\"")))
}

/// Returns the cell of a compound term. If some name has the same text, the term's symbol is
/// quoted, as in `"f"(a)`. That cannot be the cell of a name, because a name's cell that starts
/// with a quote also ends with one.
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

/// Makes text safe to put after `--`, by replacing anything that could end the line.
pub fn comment(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Returns the column names `c1`, `c2` and so on. A relation without arguments still has one.
pub fn columns(width: usize) -> Vec<String> {
    (1..=width.max(1)).map(|place| format!("c{place}")).collect()
}

/// Hands out identifiers that both databases treat as distinct.
#[derive(Default)]
pub struct Identifiers {
    /// The identifiers in use. They are in lower case, because SQLite ignores case in comparing
    /// them.
    taken: FxHashSet<String>,
    /// The last number that was appended to each stem.
    tried: FxHashMap<String, usize>,
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn is_reserved(name: &str) -> bool {
    name.is_empty()
        || ["sqlite_", "pg_"].iter().any(|prefix| name.to_ascii_lowercase().starts_with(prefix))
}

impl Identifiers {
    /// Returns the name itself as an identifier, if it is valid and not yet taken.
    pub fn exact(&mut self, name: &str) -> Option<String> {
        let fits = name.len() <= IDENTIFIER_BYTES
            && !name.contains(char::is_control)
            && !is_reserved(name);
        (fits && self.taken.insert(name.to_ascii_lowercase())).then(|| quoted(name))
    }

    /// Returns a free identifier that is as close to the name as possible.
    pub fn similar(&mut self, name: &str) -> String {
        let name = name.replace(char::is_control, "_");
        let name = if is_reserved(&format!("{name}_")) || name.is_empty() {
            format!("slot_{name}")
        } else {
            name
        };
        let stem = &name[..name.floor_char_boundary(IDENTIFIER_BYTES - 10)];
        let mut found = self.exact(&name);
        loop {
            if let Some(identifier) = found {
                return identifier;
            }
            let number =
                *self.tried.entry(stem.into()).and_modify(|number| *number += 1).or_insert(2);
            found = self.exact(&format!("{stem}_{number}"));
        }
    }
}
