//! Renders markup as a fragment of HTML, with real tables and paragraphs that flow.
//!
//! The styles are inline, because notebooks strip style sheets. The colours suit both a light and a
//! dark page.

use std::fmt::Write;
use std::ops::Range;

use super::markup::{Block, Markup, Role};
use crate::formats::picture::graph::xml;

const CODE: &str = "font-family:var(--jp-code-font-family,monospace);white-space:pre";
const CELL: &str = "text-align:left;vertical-align:top;background:none";
const RULE: &str = "border:1px solid #8884;padding:.2em .7em";

/// Returns what `write` writes, as HTML.
pub fn fragment(write: impl FnOnce(&mut Markup)) -> String {
    let mut markup = Markup::with_blocks();
    write(&mut markup);
    let mut out = String::from("<div class=\"meno\" style=\"overflow-x:auto;line-height:1.4\">");
    let mut done = 0;
    for (range, block) in markup.blocks() {
        lines(&mut out, &markup, done..range.start);
        match block {
            Block::Table { indent, rows, is_headed: false } => columns(&mut out, indent, rows),
            Block::Table { rows, .. } => table(&mut out, rows),
            Block::Paragraph { start, text } => paragraph(&mut out, start, text),
        }
        done = range.end;
    }
    lines(&mut out, &markup, done..markup.as_str().len());
    out + "</div>"
}

fn style(role: Role) -> Option<&'static str> {
    Some(match role {
        Role::Plain | Role::Narration => return None,
        Role::Strong | Role::Prompt | Role::Command => "font-weight:bold",
        Role::Faint => "opacity:.7",
        Role::Yes => "color:#1a8f48;font-weight:bold",
        Role::No | Role::Error => "color:#d9453d;font-weight:bold",
        Role::Unknown | Role::Warning => "color:#b07400",
        Role::Keyword => "color:#a55bd6",
        Role::Slot => "color:#2f7fd8",
        Role::Variable | Role::Number => "color:#0e8f96",
        Role::Quoted => "color:#1a8f48",
    })
}

fn spans<'m>(out: &mut String, pieces: impl Iterator<Item = (Role, &'m str)>) {
    for (role, text) in pieces {
        let text = text.split('\n').map(xml).collect::<Vec<_>>().join("\n");
        match style(role) {
            Some(style) => _ = write!(out, "<span style=\"{style}\">{text}</span>"),
            None => *out += &text,
        }
    }
}

/// Writes text that is laid out by its spaces, as a tree is.
fn lines(out: &mut String, markup: &Markup, range: Range<usize>) {
    if !range.is_empty() {
        let _ = write!(out, "<div style=\"{CODE}-wrap\">");
        spans(out, markup.pieces_in(range));
        *out += "</div>";
    }
}

/// Writes rows that are only aligned, such as the claims of a proof and their reasons.
fn columns(out: &mut String, indent: &str, rows: &[Vec<Markup>]) {
    let indent = indent.len();
    let _ = write!(
        out,
        "<table style=\"border:0;border-collapse:collapse;font-size:inherit;table-layout:auto;margin:0 0 0 {indent}ch\">"
    );
    for row in rows {
        *out += "<tr style=\"background:none\">";
        for (at, cell) in row.iter().enumerate() {
            let font = if at == 0 { CODE } else { "" };
            let _ = write!(
                out,
                "<td style=\"{CELL};border:0;line-height:1.4;padding:0 1.5em 0 0;{font}\">"
            );
            spans(out, cell.pieces());
            *out += "</td>";
        }
        *out += "</tr>";
    }
    *out += "</table>";
}

fn table(out: &mut String, rows: &[Vec<Markup>]) {
    *out += "<table style=\"border-collapse:collapse;font-size:inherit;margin:.4em 0\">";
    for (at, row) in rows.iter().enumerate() {
        let (open, close) = if at == 0 { ("th scope=\"col\"", "th") } else { ("td", "td") };
        *out += "<tr>";
        for cell in row {
            let _ = write!(out, "<{open} style=\"{CELL};{RULE}\">");
            spans(out, cell.pieces());
            let _ = write!(out, "</{close}>");
        }
        *out += "</tr>";
    }
    *out += "</table>";
}

fn paragraph(out: &mut String, start: &str, text: &Markup) {
    let _ = write!(
        out,
        "<div style=\"display:flex;align-items:baseline;max-width:48em;margin:.2em 0\">\
         <span style=\"{CODE};opacity:.7\">{}</span><span>",
        xml(start)
    );
    spans(out, text.pieces());
    *out += "</span></div>";
}
