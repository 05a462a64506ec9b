//! Text tagged by role, so that each front end picks its own colours.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::syntax::{self, TokenKind};

/// What a piece of text is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// A heading, or the point of a message.
    Strong,
    /// Counts, tree lines and other details that the reader may skip.
    Faint,
    Yes,
    No,
    Unknown,
    Error,
    Warning,
    Narration,
    Prompt,
    Command,
    Keyword,
    Slot,
    Variable,
    Number,
    /// A label or a quoted name.
    Quoted,
}

impl From<TokenKind> for Role {
    fn from(kind: TokenKind) -> Self {
        match kind {
            TokenKind::Command => Self::Command,
            TokenKind::Keyword => Self::Keyword,
            TokenKind::Slot => Self::Slot,
            TokenKind::Quoted => Self::Quoted,
            TokenKind::Number => Self::Number,
            TokenKind::Variable => Self::Variable,
            TokenKind::Comment => Self::Faint,
            TokenKind::Name | TokenKind::Operator => Self::Plain,
        }
    }
}

/// Text in which each run of characters has a `Role`.
///
/// Invariant: it holds nothing that could drive a terminal, since all outside text enters through
/// `push`, which escapes it.
#[derive(Clone, Debug, Default)]
pub struct Markup {
    text: String,
    /// The role of each run, with the byte offset at which the run ends.
    runs: Vec<(Role, usize)>,
    /// The parts of the text that were laid out, in order. They are kept only for a front end that
    /// does its own layout.
    blocks: Option<Vec<(Range<usize>, Block)>>,
}

/// What some whole lines were laid out from.
#[derive(Clone, Debug)]
pub enum Block {
    /// If it `is_headed`, the first row names the columns.
    Table { indent: String, rows: Vec<Vec<Markup>>, is_headed: bool },
    /// The rows have the lines that join them, and the nodes are the same rows without those.
    Tree { indent: String, rows: Vec<Vec<Markup>>, nodes: Vec<TreeNode> },
    /// A text that hangs under its first word, after a number or an indent.
    Paragraph { start: String, text: Markup },
}

/// A line of a tree, which comes after its parent.
#[derive(Clone, Debug)]
pub struct TreeNode {
    /// For this node and each of its ancestors below a root, outermost first: whether it is the
    /// last of its siblings.
    pub last: Vec<bool>,
    pub cells: [Markup; 2],
}

impl Markup {
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes an empty text that remembers its tables and paragraphs.
    pub fn with_blocks() -> Self {
        Self { blocks: Some(Vec::new()), ..Self::default() }
    }

    pub fn blocks(&self) -> &[(Range<usize>, Block)] {
        self.blocks.as_deref().unwrap_or_default()
    }

    /// Notes what the text from the byte `start` on was laid out from.
    pub fn note_block(&mut self, start: usize, block: impl FnOnce() -> Block) {
        if let Some(blocks) = &mut self.blocks {
            blocks.push((start..self.text.len(), block()));
        }
    }

    pub fn of(role: Role, text: impl AsRef<str>) -> Self {
        let mut markup = Self::new();
        markup.push(role, text);
        markup
    }

    pub fn push(&mut self, role: Role, text: impl AsRef<str>) -> &mut Self {
        self.push_safe(role, &escape(text.as_ref()))
    }

    pub fn plain(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.push(Role::Plain, text)
    }

    pub fn faint(&mut self, text: impl AsRef<str>) -> &mut Self {
        self.push(Role::Faint, text)
    }

    /// Appends text in meno's own language, with syntax highlighting.
    pub fn code(&mut self, text: impl AsRef<str>) -> &mut Self {
        for (role, piece) in highlight(text.as_ref()) {
            self.push(role, piece);
        }
        self
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        for (role, piece) in other.pieces() {
            self.push_safe(role, piece);
        }
        self
    }

    /// Ends the line.
    pub fn end(&mut self) -> &mut Self {
        self.push_safe(Role::Plain, "\n")
    }

    /// Appends rows whose cells are aligned in columns. A very wide cell does not widen its column,
    /// and displaces only the rest of its own row.
    pub fn table<R: AsRef<[Self]>>(&mut self, indent: &str, rows: &[R]) -> &mut Self {
        self.noted_table(indent, rows, false)
    }

    /// Appends a table whose first row names its columns.
    pub fn headed_table<R: AsRef<[Self]>>(&mut self, rows: &[R]) -> &mut Self {
        self.noted_table("", rows, true)
    }

    /// Appends a table whose first column has the lines of a tree.
    pub fn tree(&mut self, indent: &str, nodes: Vec<TreeNode>) -> &mut Self {
        let row = |TreeNode { last, cells: [first, second] }: &TreeNode| {
            let mut joined = Self::new();
            if let Some((own, ancestors)) = last.split_last() {
                ancestors.iter().for_each(|&it| _ = joined.faint(if it { "   " } else { "│  " }));
                joined.faint(if *own { "└─ " } else { "├─ " });
            }
            joined.append(first);
            vec![joined, second.clone()]
        };
        let (start, rows) = (self.text.len(), nodes.iter().map(row).collect::<Vec<_>>());
        self.lay_out(indent, &rows);
        self.note_block(start, || Block::Tree { indent: indent.into(), rows, nodes });
        self
    }

    fn noted_table<R: AsRef<[Self]>>(
        &mut self,
        indent: &str,
        rows: &[R],
        is_headed: bool,
    ) -> &mut Self {
        let start = self.text.len();
        self.lay_out(indent, rows);
        self.note_block(start, || {
            let rows = rows.iter().map(|row| row.as_ref().to_vec()).collect();
            Block::Table { indent: indent.into(), rows, is_headed }
        });
        self
    }

    fn lay_out<R: AsRef<[Self]>>(&mut self, indent: &str, rows: &[R]) {
        const WIDEST_COLUMN: usize = 60;
        let mut widths = Vec::new();
        for row in rows.iter().map(R::as_ref) {
            widths.resize(widths.len().max(row.len()), 0);
            for (width, cell) in widths.iter_mut().zip(row) {
                let own = cell.width();
                if own <= WIDEST_COLUMN {
                    *width = own.max(*width);
                }
            }
        }
        for row in rows.iter().map(R::as_ref) {
            self.plain(indent);
            let mut gap = 0;
            for (width, cell) in widths.iter().zip(row) {
                if !cell.is_empty() {
                    self.plain(" ".repeat(std::mem::take(&mut gap))).append(cell);
                }
                gap += width.saturating_sub(cell.width()) + 2;
            }
            self.end();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Returns the text without its roles.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn pieces(&self) -> impl Iterator<Item = (Role, &str)> {
        let mut start = 0;
        self.runs
            .iter()
            .map(move |&(role, end)| (role, &self.text[std::mem::replace(&mut start, end)..end]))
    }

    /// Returns the pieces of a part of the text.
    pub fn pieces_in(&self, range: Range<usize>) -> impl Iterator<Item = (Role, &str)> {
        let mut start = range.start;
        let later = &self.runs[self.runs.partition_point(|&(_, end)| end <= range.start)..];
        later.iter().map_while(move |&(role, end)| {
            let from = std::mem::replace(&mut start, end);
            (from < range.end).then(|| (role, &self.text[from..end.min(range.end)]))
        })
    }

    fn width(&self) -> usize {
        self.text.width()
    }

    fn push_safe(&mut self, role: Role, text: &str) -> &mut Self {
        self.text.push_str(text);
        match self.runs.last_mut() {
            Some((last, end)) if *last == role => *end = self.text.len(),
            _ if text.is_empty() => {}
            _ => self.runs.push((role, self.text.len())),
        }
        self
    }
}

/// Splits all of `code` into pieces, each with its role. Nothing is escaped.
pub fn highlight(code: &str) -> Vec<(Role, &str)> {
    let mut pieces = Vec::new();
    let mut done = 0;
    for (kind, span) in syntax::tokens(code) {
        if let (Some(gap), Some(token)) =
            (code.get(done..span.start), code.get(span.start..span.end))
        {
            pieces.extend([(Role::Plain, gap), (kind.into(), token)]);
            done = span.end;
        }
    }
    pieces.push((Role::Plain, &code[done..]));
    pieces
}

/// Returns true if a terminal would obey the character, or reorder the text around it, instead of
/// showing it.
pub fn is_terminal_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes each character that would drive a terminal, including line endings and tabs.
pub fn escape(text: &str) -> Cow<'_, str> {
    if !text.contains(is_terminal_control) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_terminal_control(c) {
            let _ = write!(safe, "{}", c.escape_default());
        } else {
            safe.push(c);
        }
    }
    Cow::Owned(safe)
}
