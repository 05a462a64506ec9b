//! `help` and `help TOPIC`. The pages are in `help.txt`, and the tests run their examples.
//!
//! A page starts with `# NAME OTHER-NAME...`. An example is a line `meno> STATEMENT`, indented by two,
//! and the lines under it are the start of what it prints.

use super::markup::{Markup, Role};
use crate::syntax::nearest;

const PAGES: &str = include_str!("help.txt");
pub(super) const EXAMPLE: &str = "  meno> ";

/// Each page's names and text. The first is the overview.
pub(super) fn pages() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES.trim_start_matches("# ").split("\n# ").filter_map(|page| page.split_once('\n'))
}

/// Every word that `help` knows.
pub fn topics() -> impl Iterator<Item = &'static str> {
    pages().flat_map(|(names, _)| names.split_whitespace())
}

fn page(topic: &str) -> Option<&'static str> {
    pages().find(|(names, _)| names.split_whitespace().any(|name| name == topic)).map(|(_, text)| text)
}

pub(super) fn write(out: &mut Markup, topic: Option<&str>) {
    let asked = topic.unwrap_or("help");
    // A code is printed with hyphens, and a word has none.
    let topic = asked.to_lowercase().replace('-', "_");
    let Some(text) = page(&topic) else {
        out.plain(format!("There is no help on `{asked}`. "));
        if let Some(near) = nearest(&topic, topics()) {
            out.plain(format!("Did you mean `help {near}`? "));
        }
        out.plain("`help` lists the topics.").end();
        return;
    };
    for (place, line) in text.trim_end().lines().enumerate() {
        match line.strip_prefix(EXAMPLE) {
            Some(statement) => out.faint(EXAMPLE).code(statement),
            None => out.push(if place == 0 { Role::Strong } else { Role::Plain }, line),
        };
        out.end();
    }
}
