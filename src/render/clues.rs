//! Renders the numbered list of clues, from which the numbers of `consider` are read.

use super::decision::{LABELLED_WIDTH, STATEMENT_WIDTH, shortened, statements};
use super::markup::{Markup, Role};
use super::words::{grouped, label, more};
use crate::session::decision::Cited;
use crate::session::report::Cut;

const NONE: &str = "There are no clues.";

/// Writes the answer to `clues`, with the statement beside each label.
pub fn listing(out: &mut Markup, clues: &Cut<Cited>) {
    if clues.shown.is_empty() {
        out.plain(NONE).end();
    }
    numbered(out, clues, |out, words, text| {
        out.append(&label(words)).plain("  ").faint(shortened(text, LABELLED_WIDTH));
    });
    more(out, "", clues.more);
}

/// Writes the clues of a puzzle that has just been loaded, as they would follow its story.
pub fn after_story(out: &mut Markup, clues: &Cut<Cited>) {
    numbered(out, clues, |out, words, _| _ = out.push(Role::Plain, words));
    if clues.more > 0 {
        out.faint(format!("... and {} more; `clues.` lists them", grouped(clues.more as u64)))
            .end();
    }
}

/// Returns the `clue` statements without numbers, which is the `text` that JSON has for them.
pub fn unnumbered(stated: &Cut<Cited>) -> String {
    let mut out = Markup::new();
    statements(&mut out, stated, "");
    if stated.shown.is_empty() { NONE } else { out.as_str().trim_end_matches('\n') }.into()
}

/// Writes a line for each clue. `labelled` writes one that has a label, given that and its text.
fn numbered(out: &mut Markup, clues: &Cut<Cited>, labelled: impl Fn(&mut Markup, &str, &str)) {
    let width = clues.shown.len().to_string().len();
    for (at, Cited { label, text, .. }) in clues.shown.iter().enumerate() {
        out.faint(format!("{:>width$}. ", at + 1));
        match label {
            Some(words) => labelled(out, words, text),
            None => _ = out.code(shortened(text, STATEMENT_WIDTH)),
        }
        out.end();
    }
}
