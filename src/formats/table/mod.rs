//! Tables as people save them: CSV and its kin.
//!
//! `sniff` finds the encoding, the separator and the header; `columns` finds those that a statement names; `survey`
//! reads every row once, to learn what each column holds. Unless it says otherwise, a remark's span points into the
//! table's text.

mod columns;
mod encoding;
mod numbers;
mod records;
mod sniff;
mod survey;

pub use columns::{Chosen, choose, folded};
pub use numbers::spelling;
pub use records::Record;
pub use sniff::{Settings, Sheet, sniff};
pub use survey::{Cell, Survey, Surveyor};

use crate::syntax::InQuotes;

/// A cell as a message quotes it.
fn shown(cell: &str) -> String {
    const MOST: usize = 40;
    match cell.char_indices().nth(MOST) {
        Some((end, _)) => InQuotes(&format!("{}...", &cell[..end])).to_string(),
        None => InQuotes(cell).to_string(),
    }
}
