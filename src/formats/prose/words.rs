//! The small pieces of English that all the renderers share.

use super::markup::{Markup, Role};
use crate::explain::Fact;
use crate::syntax::Quoted;

/// Writes a number with commas between its thousands, as in `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Writes a count with its noun, as in `1 fact` or `2 facts`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// Writes a line that says how many items were left out of a list, if any were.
pub fn more(out: &mut Markup, indent: &str, count: usize) {
    if count > 0 {
        out.plain(indent).faint(format!("... and {} more", grouped(count as u64))).end();
    }
}

/// Writes the notes that follow a proof, or that explain why there is none.
pub fn notes(out: &mut Markup, indent: &str, notes: &[String]) {
    for note in notes {
        out.plain(indent).push(Role::Strong, "Note:").plain(" ").plain(note).end();
    }
}

pub fn capitalised(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}

/// Returns a fact as it is written within a sentence: its phrase, or else its literal.
pub fn clause(fact: &Fact) -> Markup {
    fact.phrase.as_ref().map_or_else(|| literal(fact), |phrase| Markup::of(Role::Plain, phrase))
}

/// Returns a fact as `clause` does, but with the phrase of the inverse slot if it has none itself.
pub fn worded(fact: &Fact) -> Markup {
    fact.words().map_or_else(|| literal(fact), |words| Markup::of(Role::Plain, words))
}

/// Returns the words of a fact as they start a sentence. A name keeps its letter case.
pub fn sentence(fact: &Fact) -> Option<String> {
    fact.words().map(|words| if fact.starts_with_a_name() { words } else { capitalised(&words) })
}

pub fn literal(fact: &Fact) -> Markup {
    code(&fact.to_string())
}

pub fn code(text: &str) -> Markup {
    let mut out = Markup::new();
    out.code(text);
    out
}

pub fn label(text: &str) -> Markup {
    Markup::of(Role::Quoted, format!("\"{text}\""))
}

/// Styles the name of a rule, which is either its label or its text. The text is recognised by its
/// arrow, or by the form of a default.
pub fn rule_name(name: &str) -> Markup {
    let is_default = name.starts_with("default ") && name.ends_with(')');
    if is_default || name.contains("<-") || name.contains("->") || name.starts_with('"') {
        code(name)
    } else {
        label(name)
    }
}

/// Names some partitions, as in `partition main` or `partitions near, far`.
pub fn partition_names(names: &[String]) -> String {
    let quoted: Vec<_> = names.iter().map(|name| Quoted(name).to_string()).collect();
    format!("partition{} {}", if names.len() == 1 { "" } else { "s" }, quoted.join(", "))
}
