//! Reads tables as people save them: CSV, TSV and similar formats.
//!
//! | files | job |
//! |---|---|
//! | `encoding`, `records` | bytes to text, and text to rows of cells |
//! | `layout` | finds the separator, the header and the first row |
//! | `columns` | finds the columns that a statement names |
//! | `survey`, `census` | read every row once, to learn what each column holds |
//! | `dates`, `date_column` | read a cell as a date, and settle day against month for a column |
//! | `numbers`, `text` | read a cell as a number, and compare or quote its text |
//!
//! The span of a remark points into the table's text, except in `columns`.

mod census;
mod columns;
mod date_column;
mod dates;
mod encoding;
mod layout;
mod numbers;
mod records;
mod survey;
mod text;

pub use columns::{ColumnIndex, choose};
pub use encoding::decode;
pub use layout::{Settings, Sheet, sniff};
pub use numbers::spelling;
pub use records::Record;
pub use survey::{Cell, Survey, Surveyor};
pub use text::folded;
