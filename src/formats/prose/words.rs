//! The small pieces of English that all renderings share.

use super::markup::{Markup, Role};
use crate::explain::Fact;

/// `1,234,567`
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

/// `1 fact`, `2 facts`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}

/// The last line of a list that was cut, if it was.
pub fn more(out: &mut Markup, indent: &str, count: usize) {
    if count > 0 {
        out.plain(indent).faint(format!("... and {} more", grouped(count as u64))).end();
    }
}

/// Sentences that follow a proof, or the lack of one.
pub fn notes(out: &mut Markup, indent: &str, notes: &[String]) {
    for note in notes {
        out.plain(indent).push(Role::Strong, "Note:").plain(" ").plain(note).end();
    }
}

pub fn capitalised(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}

/// A fact within a sentence: its phrase, or else its literal.
pub fn clause(fact: &Fact) -> Markup {
    fact.phrase.as_ref().map_or_else(|| literal(fact), |phrase| Markup::of(Role::Plain, phrase))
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

/// A rule that is named by its label or else by its text, which has an arrow unless it is a default.
pub fn rule_name(name: &str) -> Markup {
    let is_default = name.starts_with("default ") && name.ends_with(')');
    if is_default || name.contains("<-") || name.contains("->") || name.starts_with('"') {
        code(name)
    } else {
        label(name)
    }
}
