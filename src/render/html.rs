//! Renders markup as a fragment of HTML, with real tables and paragraphs that flow.

use std::fmt::Write;
use std::ops::Range;

use super::markup::{Block, Markup, Role, TreeNode};
use super::words::counted;
use crate::formats::picture::graph::xml;

const CODE: &str = "font-family:var(--jp-code-font-family,monospace);white-space:pre";
const CELL: &str = "text-align:left;vertical-align:top;background:none";
const RULE: &str = "border:1px solid #8884;padding:.2em .7em";
/// The site cuts a run of lines here, so that a long trace leaves room for the result after it.
const MOST_LINE_BYTES: usize = 40_000;

/// How a fragment gets its appearance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    /// Notebooks strip style sheets, so the styles are inline, and suit both light and dark pages.
    Inline,
    /// The site styles these classes. Its trees fold.
    Classes,
}

/// Returns what `write` writes, as HTML that needs no style sheet.
pub fn fragment(write: impl FnOnce(&mut Markup)) -> String {
    fragment_in(Look::Inline, write)
}

/// Returns what `write` writes, as HTML. With classes, that is empty if it writes nothing.
pub fn fragment_in(look: Look, write: impl FnOnce(&mut Markup)) -> String {
    let mut markup = Markup::with_blocks();
    write(&mut markup);
    if markup.is_empty() && look == Look::Classes {
        return String::new();
    }
    let mut html = Writer { out: String::new(), look };
    html.open("div class=\"meno\"", "", "overflow-x:auto;line-height:1.4");
    let mut done = 0;
    for (range, block) in markup.blocks() {
        html.lines(&markup, done..range.start);
        match block {
            Block::Tree { nodes, .. } if look == Look::Classes => html.tree(nodes),
            Block::Tree { indent, rows, .. } | Block::Table { indent, rows, is_headed: false } => {
                html.columns(indent, rows)
            }
            Block::Table { rows, .. } => html.table(rows),
            Block::Paragraph { start, text } => html.paragraph(start, text),
        }
        done = range.end;
    }
    html.lines(&markup, done..markup.as_str().len());
    html.out + "</div>"
}

/// Returns a text without its layout, as spans that have the classes of their roles.
pub fn spans(markup: &Markup) -> String {
    let mut html = Writer { out: String::new(), look: Look::Classes };
    html.spans(markup.pieces());
    html.out
}

/// Returns the class and the inline style of a role.
pub fn appearance(role: Role) -> Option<(&'static str, &'static str)> {
    const BOLD: &str = "font-weight:bold";
    const RED: &str = "color:#d9453d;font-weight:bold";
    const AMBER: &str = "color:#b07400";
    const TEAL: &str = "color:#0e8f96";
    Some(match role {
        Role::Plain => return None,
        Role::Narration => ("is-narration", ""),
        Role::Strong => ("is-strong", BOLD),
        Role::Prompt => ("is-prompt", BOLD),
        Role::Command => ("is-command", BOLD),
        Role::Faint => ("is-faint", "opacity:.7"),
        Role::Yes => ("is-yes", "color:#1a8f48;font-weight:bold"),
        Role::No => ("is-no", RED),
        Role::Error => ("is-error", RED),
        Role::Unknown => ("is-unknown", AMBER),
        Role::Warning => ("is-warning", AMBER),
        Role::Keyword => ("is-keyword", "color:#a55bd6"),
        Role::Slot => ("is-slot", "color:#2f7fd8"),
        Role::Variable => ("is-variable", TEAL),
        Role::Number => ("is-number", TEAL),
        Role::Quoted => ("is-quoted", "color:#1a8f48"),
    })
}

struct Writer {
    out: String,
    look: Look,
}

impl Writer {
    /// Opens an element, with its class or its style.
    fn open(&mut self, tag: &str, class: &str, style: &str) {
        let _ = match self.look {
            Look::Inline if !style.is_empty() => write!(self.out, "<{tag} style=\"{style}\">"),
            Look::Classes if !class.is_empty() => write!(self.out, "<{tag} class=\"{class}\">"),
            _ => write!(self.out, "<{tag}>"),
        };
    }

    fn spans<'m>(&mut self, pieces: impl Iterator<Item = (Role, &'m str)>) {
        let look = self.look;
        for (role, text) in pieces {
            let text = text.split('\n').map(xml).collect::<Vec<_>>().join("\n");
            match appearance(role).filter(|it| look == Look::Classes || !it.1.is_empty()) {
                Some((class, style)) => {
                    self.open("span", class, style);
                    self.out.extend([&text, "</span>"]);
                }
                None => self.out += &text,
            }
        }
    }

    /// Writes text that is laid out by its spaces.
    fn lines(&mut self, markup: &Markup, range: Range<usize>) {
        if !range.is_empty() {
            let text = &markup.as_str()[range.clone()];
            let most = if self.look == Look::Classes { MOST_LINE_BYTES } else { text.len() };
            let (shown, rest) = text.split_at(text.floor_char_boundary(most));
            self.open("div", "lines", &format!("{CODE}-wrap"));
            self.spans(markup.pieces_in(range.start..range.start + shown.len()));
            if !rest.is_empty() {
                let more = format!("\n... and {}", counted(rest.lines().count(), "more line"));
                self.spans([(Role::Faint, &*more)].into_iter());
            }
            self.out += "</div>";
        }
    }

    /// Writes rows that are only aligned, such as the claims of a proof and their reasons.
    fn columns(&mut self, indent: &str, rows: &[Vec<Markup>]) {
        let style = format!(
            "border:0;border-collapse:collapse;font-size:inherit;table-layout:auto;margin:0 0 0 {}ch",
            indent.len()
        );
        self.open("table", if indent.is_empty() { "columns" } else { "columns indented" }, &style);
        for row in rows {
            self.open("tr", "", "background:none");
            for (at, cell) in row.iter().enumerate() {
                let font = if at == 0 { CODE } else { "" };
                let style = format!("{CELL};border:0;line-height:1.4;padding:0 1.5em 0 0;{font}");
                self.open("td", "", &style);
                self.spans(cell.pieces());
                self.out += "</td>";
            }
            self.out += "</tr>";
        }
        self.out += "</table>";
    }

    fn table(&mut self, rows: &[Vec<Markup>]) {
        self.open("table", "ruled", "border-collapse:collapse;font-size:inherit;margin:.4em 0");
        for (at, row) in rows.iter().enumerate() {
            let (open, close) =
                if at == 0 { ("th scope=\"col\"", "</th>") } else { ("td", "</td>") };
            self.out += "<tr>";
            for cell in row {
                self.open(open, "", &format!("{CELL};{RULE}"));
                self.spans(cell.pieces());
                self.out += close;
            }
            self.out += "</tr>";
        }
        self.out += "</table>";
    }

    fn paragraph(&mut self, start: &str, text: &Markup) {
        let style = "display:flex;align-items:baseline;max-width:48em;margin:.2em 0";
        self.open("div", "paragraph", style);
        self.open("span", "", &format!("{CODE};opacity:.7"));
        self.out.extend([&xml(start), "</span><span>"]);
        self.spans(text.pieces());
        self.out += "</span></div>";
    }

    /// Writes a tree in which each node that has children can be folded.
    fn tree(&mut self, nodes: &[TreeNode]) {
        self.out += "<div class=\"tree\">";
        for (at, TreeNode { last, cells }) in nodes.iter().enumerate() {
            let next_depth = nodes.get(at + 1).map_or(0, |it| it.last.len());
            let is_parent = next_depth > last.len();
            self.out += if is_parent { "<details open><summary>" } else { "<div>" };
            for cell in cells {
                self.out += "<span>";
                self.spans(cell.pieces());
                self.out += "</span> ";
            }
            self.out += if is_parent { "</summary>" } else { "</div>" };
            self.out += &"</details>".repeat(last.len().saturating_sub(next_depth));
        }
        self.out += "</div>";
    }
}
