//! Compares the names of columns, and quotes cells in messages.

use crate::syntax::{InQuotes, nfc};

/// Normalises a column's name by dropping what differs from one export to the next: the case of its
/// letters, and the way in which its words are joined.
pub fn folded(name: &str) -> String {
    let words = name.split(|c: char| c.is_whitespace() || c == '_' || c == '-');
    nfc(&words.collect::<String>().to_lowercase()).into_owned()
}

/// Quotes a cell for a message, and shortens it if it is long.
pub(super) fn quote_cell(cell: &str) -> String {
    const MOST: usize = 40;
    match cell.char_indices().nth(MOST) {
        Some((end, _)) => InQuotes(&format!("{}...", &cell[..end])).to_string(),
        None => InQuotes(cell).to_string(),
    }
}

/// Takes off the `="` and `"` with which some programs keep a spreadsheet from changing a cell.
#[inline]
pub(super) fn unguarded(cell: &str) -> &str {
    let inner = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|it| !it.is_empty() && !it.contains('"')).unwrap_or(cell)
}
