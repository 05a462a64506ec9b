//! Prints the `import` statement.

use std::fmt::{Display, Formatter, Result};

use super::Commas;
use crate::syntax::ast::{Column, Import, Pick, Shape};
use crate::syntax::words::InQuotes;

impl Display for Column<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Named(name) => name.fmt(f),
            Self::Numbered(number, _) => number.fmt(f),
        }
    }
}

impl Display for Pick<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.column.fmt(f)?;
        self.slot.iter().try_for_each(|slot| write!(f, " as {slot}"))
    }
}

/// Writes an option and its items, or nothing if there are no items.
fn option<T: Display>(
    f: &mut Formatter<'_>,
    word: &str,
    items: impl IntoIterator<Item = T>,
) -> Result {
    let items: Vec<_> = items.into_iter().collect();
    if items.is_empty() { Ok(()) } else { write!(f, " {word} {}", Commas(&items)) }
}

impl Display for Import<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "import {}", InQuotes(&self.file.text))?;
        let Some(table) = &self.table else { return Ok(()) };
        match &table.shape {
            Shape::Facts(slot) => write!(f, " as {slot}"),
            Shape::Frames(column) => write!(f, " by {column}"),
        }?;
        option(f, "in", &table.set)?;
        if table.headless {
            f.write_str(" headless")?;
        }
        let sign = |sign: u8| InQuotes(&char::from(sign).to_string()).to_string();
        option(f, "columns", &table.columns)?;
        option(
            f,
            "text",
            table.text.iter().map(|it| it.as_ref().map_or("_".into(), Column::to_string)),
        )?;
        option(f, "dates", &table.dates)?;
        option(f, "order", table.order.map(|order| InQuotes(order.name())))?;
        option(f, "missing", table.missing.iter().map(|cell| InQuotes(&cell.text)))?;
        option(f, "skip", table.skip)?;
        option(f, "separator", table.separator.map(sign))?;
        option(f, "decimal", table.decimal.map(sign))?;
        option(f, "encoding", table.encoding.iter().map(|label| InQuotes(&label.text)))
    }
}
