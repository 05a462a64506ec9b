//! Puts steps in English.
//!
//! | file | job |
//! |---|---|
//! | `template`, `lexicon`, `lists` | say literals in the puzzle's phrases |
//! | `writer`, `citations` | the sentences of a step, with its cases indented and its clues named |
//! | `grid`, `clues` | the sentences about groups, and about constraints |
//! | `arithmetic`, `bounds`, `formula` | the numbers of a sum |

mod arithmetic;
mod bounds;
mod citations;
mod clues;
mod formula;
mod grid;
mod lexicon;
mod lists;
mod template;
mod writer;

pub use lexicon::{Lexicon, name};
pub use writer::Narrator;

/// Lists some nouns, as in "a, b and c".
fn listed(mut items: Vec<String>, conjunction: &str) -> String {
    let has_commas = items.iter().any(|it| it.split('(').next().is_some_and(|it| it.contains(',')));
    match items.pop() {
        Some(last) if items.is_empty() => last,
        Some(last) if has_commas => format!("{}; {conjunction} {last}", items.join("; ")),
        Some(last) => format!("{} {conjunction} {last}", items.join(", ")),
        None => String::new(),
    }
}

/// Lists some clauses, with a comma before the last if any of them is a list itself.
fn joined(mut items: Vec<String>, conjunction: &str) -> String {
    let is_list =
        |it: &String| [",", " or ", " nor ", " and "].iter().any(|mark| it.contains(mark));
    let comma = if items.len() > 2 || items.iter().any(is_list) { "," } else { "" };
    match items.pop() {
        Some(last) if items.is_empty() => last,
        Some(last) => format!("{}{comma} {conjunction} {last}", items.join(", ")),
        None => String::new(),
    }
}

/// Writes a small number as a word.
fn spelled(number: usize) -> String {
    let words = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    words.get(number).map_or_else(|| number.to_string(), |it| (*it).into())
}
