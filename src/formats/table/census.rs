//! Counts the kinds of cell in one column, from which its type and decimal mark are chosen.

use core::net::Ipv4Addr;

use super::date_column::{Lookalikes, Orders};
use super::numbers::{
    DecimalMark, has_several_points, is_formatted_number, may_be_number, number, plain_integer,
};
use super::records::Record;
use super::text::quote_cell;
use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark};

/// A count of the cells of one kind, with the first of them and its row as an example.
#[derive(Clone, Default)]
pub(super) struct CellCount {
    pub count: usize,
    pub cell: String,
    pub row: Span,
}

impl CellCount {
    #[inline]
    pub fn add(&mut self, cell: &str, record: &Record<'_>) {
        if self.count == 0 {
            self.cell = cell.into();
            self.row = record.span;
        }
        self.count += 1;
    }
}

/// The counts of each kind of cell in one column.
#[derive(Clone, Default)]
pub(super) struct Census {
    /// The number of cells that have the same value under either decimal mark.
    whole: usize,
    /// The cells that are numbers only with a decimal point.
    pub point: CellCount,
    /// The cells that are numbers only with a decimal comma.
    pub comma: CellCount,
    /// The cells whose value depends on the mark, such as `1,234`.
    either: CellCount,
    /// Cells such as `1.234.567`. They are read as numbers only beside decimal commas, since they
    /// may be addresses or versions.
    dotted: CellCount,
    /// How many of the dotted cells could be IPv4 addresses.
    addresses: usize,
    /// Whether some cell has several points that cannot group thousands, as `1.2.3` has.
    has_dotted_name: bool,
    pub names: CellCount,
    /// Whether the column has two different names. One name that is repeated among numbers is taken
    /// for a placeholder, however often it occurs.
    names_differ: bool,
    not_available: CellCount,
    /// How many of the names are `true` or `false`, in upper or lower case.
    pub truths: usize,
    dates: Lookalikes,
}

/// The type that the survey gives to a column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ColumnType {
    /// Every cell is a name, because the statement says so or does not use the column.
    Text,
    Names,
    Truths,
    Numbers(DecimalMark),
    Dates(Orders),
}

impl Census {
    #[inline]
    pub fn add(&mut self, cell: &str, record: &Record<'_>) {
        if !may_be_number(cell) {
            self.truths += usize::from(truth(cell).is_some());
            return if cell == "NA" {
                self.not_available.add(cell, record)
            } else {
                self.add_name(cell, record)
            };
        }
        if plain_integer(cell).is_some() {
            return self.whole += 1;
        }
        let seen = match (number(cell, DecimalMark::Point), number(cell, DecimalMark::Comma)) {
            (Some(one), Some(other)) if one == other => return self.whole += 1,
            (Some(_), Some(_)) => &mut self.either,
            (Some(_), None) => &mut self.point,
            (None, Some(_)) if cell.contains(',') => &mut self.comma,
            (None, Some(_)) => {
                self.addresses += usize::from(cell.parse::<Ipv4Addr>().is_ok());
                &mut self.dotted
            }
            (None, None) => {
                self.has_dotted_name = self.has_dotted_name || has_several_points(cell);
                return self.add_name(cell, record);
            }
        };
        seen.add(cell, record);
    }

    #[inline]
    fn add_name(&mut self, cell: &str, record: &Record<'_>) {
        self.names.add(cell, record);
        self.dates.add(cell, record);
        self.names_differ = self.names_differ || self.names.cell != cell;
    }

    pub fn numbers(&self) -> usize {
        self.whole + self.point.count + self.comma.count + self.either.count
    }

    pub fn is_numeric(&self) -> bool {
        let needed = if self.names_differ { self.names.count } else { 1 };
        self.numbers() + self.dotted.count >= needed
    }

    /// Whether the dotted cells are better taken for numbers than for addresses or versions.
    pub fn points_may_group_thousands(&self) -> bool {
        self.addresses < self.dotted.count && !self.has_dotted_name
    }

    /// Chooses the column's decimal mark. `usual` is the mark of the table's numeric columns, if
    /// they agree on one.
    pub fn mark(
        &self,
        usual: Option<DecimalMark>,
        separator: u8,
    ) -> Result<DecimalMark, Diagnostic> {
        let (message, row) = match (self.point.count > 0, self.comma.count > 0, usual) {
            (true, true, _) => {
                let point = quote_cell(&self.point.cell);
                let comma = quote_cell(&self.comma.cell);
                let rarer =
                    if self.point.count < self.comma.count { &self.point } else { &self.comma };
                (
                    format!(
                        "one column has both a decimal point, in {point}, and a decimal comma, in {comma}"
                    ),
                    rarer.row,
                )
            }
            (true, false, _) => return Ok(DecimalMark::Point),
            (false, true, _) => return Ok(DecimalMark::Comma),
            (false, false, Some(mark)) => return Ok(mark),
            // `1.234` is taken as a decimal, except between semicolons: spreadsheets write those in
            // the countries where a point groups thousands.
            _ if self.either.count == 0 || self.either.cell.contains('.') && separator != b';' => {
                return Ok(DecimalMark::Point);
            }
            _ => (
                format!("{} could be a decimal, or thousands", quote_cell(&self.either.cell)),
                self.either.row,
            ),
        };
        let help = "add `decimal \".\"` or `decimal \",\"` for the sign before a fraction, or `text COLUMN` for names";
        Err(Remark::new(message).at(row, "").help(help).error(Code::Data))
    }

    /// Returns a warning if some cells are read as names where the user may expect something else.
    pub fn warning(&self, column_type: ColumnType, title: &str) -> Option<Remark> {
        let cells = |seen: &CellCount| match seen.count {
            1 => format!("{} is", quote_cell(&seen.cell)),
            count => format!("{count} cells such as {} are", quote_cell(&seen.cell)),
        };
        let has_dotted_text = self.dotted.count > 0 && self.is_numeric();
        let (message, help, seen) = match column_type {
            ColumnType::Names if let Some(warning) = self.dates.warning(title) => {
                return Some(warning);
            }
            ColumnType::Names | ColumnType::Numbers(DecimalMark::Point)
                if has_dotted_text && self.point.count == 0 =>
            {
                (
                    format!("in column {title}, {} read as text", cells(&self.dotted)),
                    format!(
                        "add `decimal \",\"` if the points group thousands, or `text {title}` if these are names"
                    ),
                    &self.dotted,
                )
            }
            ColumnType::Numbers(mark) => {
                let others = if mark == DecimalMark::Point {
                    [&self.comma, &self.dotted]
                } else {
                    [&self.point; 2]
                };
                let seen = others.into_iter().chain([&self.names]).find(|seen| seen.count > 0)?;
                let grouped = if mark == DecimalMark::Comma { self.dotted.count } else { 0 };
                (self.numbers() + grouped > 0).then_some(())?;
                let missing = if seen.cell.contains(char::is_numeric) {
                    "if it is a number, write it as the others are, with a leading `-` if it is negative".into()
                } else {
                    format!(
                        "add `missing {}` if it stands for no value; take out a row of units",
                        quote_cell(&seen.cell)
                    )
                };
                let help = format!(
                    "{missing}; if the column holds codes, `text {title}` makes names of them all"
                );
                (
                    format!("column {title} holds numbers, but {} read as text", cells(seen)),
                    help,
                    seen,
                )
            }
            ColumnType::Names if is_formatted_number(&self.names.cell) => (
                format!("in column {title}, {} read as text", cells(&self.names)),
                format!(
                    "for sums and comparisons, save the column as plain numbers; `text {title}` keeps it as it is"
                ),
                &self.names,
            ),
            ColumnType::Names if self.not_available.count > 0 => (
                format!("column {title} holds no numbers, so `NA` is a name there"),
                format!(
                    "add `missing \"NA\"` if it stands for no value, or `text {title}` if it is a name"
                ),
                &self.not_available,
            ),
            _ => return None,
        };
        Some(Remark::new(message).at(seen.row, "").help(help))
    }
}

pub(super) fn truth(cell: &str) -> Option<&'static str> {
    ["true", "false"].into_iter().find(|truth| cell.eq_ignore_ascii_case(truth))
}
