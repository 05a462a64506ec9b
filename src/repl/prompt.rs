//! The prompt of the REPL, which shows the open assumptions.

use unicode_width::UnicodeWidthStr;

use crate::render::markup::{Markup, Role};
use crate::session::KnowledgeBase;

/// The prompt has room for the innermost assumptions only.
const ASSUMPTIONS_SHOWN: usize = 2;
const ASSUMPTION_WIDTH: usize = 36;

/// Returns `meno> `, or `meno [holds(Smith, manager)]> ` under an assumption.
pub fn first_line(base: &KnowledgeBase) -> Markup {
    let assumptions = base.assumptions();
    let hidden = assumptions.len().saturating_sub(ASSUMPTIONS_SHOWN);
    let mut out = Markup::of(Role::Prompt, "meno");
    if hidden > 0 {
        out.faint(format!(" [{hidden} more]"));
    }
    for (fact, contradictory) in &assumptions[hidden..] {
        let mut text = fact.to_string();
        if let Some((cut, _)) = text.char_indices().nth(ASSUMPTION_WIDTH) {
            text.replace_range(cut.., "...");
        }
        match contradictory {
            true => out.plain(" ").push(Role::No, format!("[{text}: impossible]")),
            false => out.plain(" ").push(Role::Unknown, format!("[{text}]")),
        };
    }
    out.push(Role::Prompt, ">").plain(" ");
    out
}

/// Returns the prompt for the further lines of a statement, which is as wide as the first.
pub fn continuation(prompt: &Markup) -> Markup {
    Markup::of(Role::Faint, format!("{:>1$}", "... ", prompt.as_str().width()))
}
