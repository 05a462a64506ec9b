//! The language's own words, the quoting of names, and suggestions for misspelt words.

use std::borrow::Cow;
use std::fmt::{self, Write};

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::Function;

/// The words that start a command.
pub const COMMANDS: &[&str] = &[
    "answer",
    "ask",
    "assume",
    "axiom",
    "axioms",
    "check",
    "clue",
    "clues",
    "consider",
    "constraint",
    "could",
    "decide",
    "default",
    "discharge",
    "domain",
    "exercise",
    "exit",
    "export",
    "find",
    "format",
    "goal",
    "grid",
    "help",
    "hint",
    "import",
    "limit",
    "limits",
    "load",
    "local",
    "locality",
    "models",
    "now",
    "partition",
    "partitions",
    "phrase",
    "prepare",
    "questions",
    "queue",
    "quietly",
    "quit",
    "rdf",
    "relevant",
    "reload",
    "reply",
    "reset",
    "retract",
    "rule",
    "rules",
    "save",
    "say",
    "set",
    "sets",
    "show",
    "slot",
    "slots",
    "solution",
    "solve",
    "stats",
    "suppose",
    "tell",
    "trace",
    "undo",
    "unknown",
    "use",
    "valid",
    "whatif",
    "why",
    "whynot",
];

/// The words that may follow the colon of a `slot` declaration.
pub const FACETS: &[&str] = &[
    "askable",
    "asymmetric",
    "complete",
    "distinct",
    "implies",
    "inverse",
    "irreflexive",
    "many",
    "one_to_one",
    "single",
    "symmetric",
    "total",
    "transitive",
];

pub(super) fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "not"
            | "and"
            | "or"
            | "true"
            | "false"
            | "in"
            | "known"
            | "of"
            | "unless"
            | "some"
            | "the"
            | "every"
    ) || is_quantifier(word)
}

pub(super) fn is_quantifier(word: &str) -> bool {
    matches!(word, "forall" | "exists" | "exactly" | "atleast" | "atmost")
}

pub(super) fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn continues_word(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_'
    } else {
        c.is_alphanumeric() || is_combining_mark(c)
    }
}

#[inline]
pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { compose(text) }
}

fn compose(text: &str) -> Cow<'_, str> {
    if is_nfc(text) { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// Whether the lexer reads a whole text as one word.
#[inline]
pub fn is_word(text: &str) -> bool {
    text.starts_with(starts_word) && text.chars().all(continues_word)
}

/// Displays a name so that it parses back as itself, with quotes only if it needs them.
#[derive(Clone, Copy, Debug)]
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0;
        if is_word(name) && name != "_" && !is_reserved(name) {
            f.write_str(name)
        } else {
            InQuotes(name).fmt(f)
        }
    }
}

/// Displays the function symbol of a compound term, followed by its `(`.
pub struct Applied<'a>(pub &'a str);

impl fmt::Display for Applied<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Without quotes, `abs` would read back as a call.
        if Function::bare(self.0).is_some() {
            write!(f, "{}(", InQuotes(self.0))
        } else {
            write!(f, "{}(", Quoted(self.0))
        }
    }
}

/// Writes what follows an argument of a compound term: a `)` for each term that it completes, and
/// then a comma if more arguments follow. `open` holds how many arguments each unfinished term
/// still lacks.
pub fn end_argument(f: &mut fmt::Formatter<'_>, open: &mut Vec<usize>) -> fmt::Result {
    while let Some(lacking) = open.pop() {
        if lacking > 1 {
            open.push(lacking - 1);
            return f.write_str(", ");
        }
        f.write_char(')')?;
    }
    Ok(())
}

/// Displays text in double quotes, whether it needs them or not.
pub struct InQuotes<'a>(pub &'a str);

impl fmt::Display for InQuotes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.chars() {
            match c {
                '"' => f.write_str("\\\"")?,
                '\\' => f.write_str("\\\\")?,
                '\n' => f.write_str("\\n")?,
                '\r' => f.write_str("\\r")?,
                '\t' => f.write_str("\\t")?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}

/// Returns the candidate of which `word` is most likely a misspelling. A tie goes to the candidate
/// that is first by code point.
pub fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let allowed = match length {
        3..=5 => 1,
        6..=11 => 2,
        12..=64 => 3,
        // Any two very short words are one edit apart, and edit distance takes quadratic time on
        // long words. So these may differ only in case.
        _ => 0,
    };
    let lower = word.to_lowercase();
    let letters = letter_set(&lower);
    candidates
        .filter(|&candidate| {
            candidate != word && candidate.chars().count().abs_diff(length) <= allowed
        })
        .filter_map(|candidate| {
            let other = candidate.to_lowercase();
            if other == lower {
                return Some((0, candidate));
            }
            // This is a cheap filter: one edit adds at most one letter to a word's set of letters,
            // and removes at most one.
            if allowed == 0 || (letters ^ letter_set(&other)).count_ones() as usize > 2 * allowed {
                return None;
            }
            let distance = strsim::osa_distance(&lower, &other);
            (distance <= allowed).then_some((distance, candidate))
        })
        .min()
        .map(|(_, candidate)| candidate)
}

fn letter_set(word: &str) -> u128 {
    word.chars().fold(0, |set, c| set | 1 << (u32::from(c) % 128))
}
