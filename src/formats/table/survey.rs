//! Reads every row of a table once, to learn what each column holds and so how to read its cells.

use std::borrow::Cow;

use super::census::{CellCount, Census, ColumnType, truth};
use super::columns::ColumnIndex;
use super::date_column::DateCensus;
use super::dates;
use super::layout::Sheet;
use super::numbers::{DecimalMark, is_number, may_be_number, number, plain_integer, spelling};
use super::records::Record;
use super::text::{quote_cell, unguarded};
use crate::syntax::ast::Table;
use crate::syntax::{Code, Date, Diagnostic, Number, Remark, nfc};

/// The labels that may start a last row that holds the totals of the others.
const TOTALS: &[&str] =
    &["total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale", "suma"];

/// The value of a cell.
pub enum Cell<'a> {
    Missing,
    Number(Number),
    /// A name, in NFC.
    Name(Cow<'a, str>),
}

/// Takes a census of each column as the rows are read, and then makes a `Survey` of them.
pub struct Surveyor<'a> {
    sheet: &'a Sheet,
    table: &'a Table<'a>,
    /// The census of each column, or `None` for a column that is not examined.
    columns: Vec<Option<Census>>,
    /// The census of each column that `dates` names.
    dates: Vec<(ColumnIndex, DateCensus)>,
    is_used: Vec<bool>,
    short: CellCount,
}

/// What was learned about a table's columns. It gives the value of each cell.
pub struct Survey<'a> {
    table: &'a Table<'a>,
    column_types: Vec<ColumnType>,
    /// For each column, whether any of its cells is not empty.
    pub is_used: Vec<bool>,
    /// The line of the last row, if that row only holds the totals of the others.
    pub totals: Option<u32>,
    pub short_rows: usize,
    pub warnings: Vec<Remark>,
}

#[inline]
fn is_missing(table: &Table<'_>, cell: &str) -> bool {
    cell.is_empty() || cell == "\\N" || table.missing.iter().any(|it| it.text == nfc(cell))
}

impl<'a> Surveyor<'a> {
    /// Starts a survey. The columns that are neither `dates` nor `watched` are read as text.
    pub fn new(
        sheet: &'a Sheet,
        table: &'a Table<'a>,
        dates: &[ColumnIndex],
        watched: impl Fn(ColumnIndex) -> bool,
    ) -> Self {
        let census = |column| (watched(column) && !dates.contains(&column)).then(Census::default);
        let columns = (0..sheet.layout.width).map(census).collect();
        Self {
            sheet,
            table,
            columns,
            dates: dates.iter().map(|&column| (column, DateCensus::default())).collect(),
            is_used: vec![false; sheet.layout.width],
            short: CellCount::default(),
        }
    }

    /// Surveys all the rows. `report_rows` is told the current line, and stops the work if it
    /// returns an error.
    pub fn run<E>(
        mut self,
        mut report_rows: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Result<Survey<'a>, Diagnostic>, E> {
        let mut records = self.sheet.records();
        let mut record = Record::default();
        let mut last = Record::default();
        loop {
            report_rows(record.line as usize)?;
            match records.read(&mut record) {
                Ok(true) if record.is_blank() => {}
                Ok(true) if record.filled() > self.columns.len() => {
                    return Ok(Err(self.too_long(&record)));
                }
                // A row is counted only once it is known not to be the last, which may hold totals.
                Ok(true) => {
                    self.add(&last);
                    std::mem::swap(&mut record, &mut last);
                }
                Ok(false) => return Ok(self.finish(&last)),
                Err(error) => return Ok(Err(error)),
            }
        }
    }

    #[inline]
    fn add(&mut self, record: &Record<'_>) {
        if (1..self.columns.len()).contains(&record.cells.len()) {
            self.short.add("", record);
        }
        for ((cell, census), is_used) in
            record.cells.iter().zip(&mut self.columns).zip(&mut self.is_used)
        {
            *is_used |= !cell.is_empty();
            if let Some(census) = census.as_mut().filter(|_| !is_missing(self.table, cell)) {
                census.add(cell, record);
            }
        }
        for (column, census) in &mut self.dates {
            let cell = record.cell(*column);
            if !is_missing(self.table, cell) && cell != "NA" {
                census.add(cell, record);
            }
        }
    }

    fn too_long(&self, record: &Record<'_>) -> Diagnostic {
        let cells = record.filled();
        let width = self.columns.len();
        let first = self.sheet.layout.first.line;
        let others = if self.table.headless {
            "the others have".into()
        } else {
            format!("the header, in line {first}, has")
        };
        let separator = quote_cell(&char::from(self.sheet.layout.separator).to_string());
        Remark::new(format!("this row has {cells} cells, and {others} {width}"))
            .at(record.span, "")
            .help(format!("put a cell that has {separator} in it in double quotes, or name another `separator`"))
            .help(format!("if the table starts further down, `skip {first}` or more passes over the lines above it"))
            .error(Code::Data)
    }

    /// Whether some number in `last` is the sum of the numbers above it.
    fn is_sum(&self, last: &Record<'_>) -> bool {
        let value = |cell: &str, mark| number(cell, mark).map_or(0.0, Number::to_f64);
        let marks = [DecimalMark::Point, DecimalMark::Comma];
        let mut sums = vec![[0.0; 2]; last.cells.len()];
        let mut records = self.sheet.records();
        let mut record = Record::default();
        let mut rows = 0;
        while records.read(&mut record).is_ok_and(|more| more) && record.line < last.line {
            rows += usize::from(!record.is_blank());
            for (sums, cell) in sums.iter_mut().zip(&record.cells) {
                sums.iter_mut().zip(marks).for_each(|(sum, mark)| *sum += value(cell, mark));
            }
        }
        let mut pairs = sums.iter().zip(&last.cells).flat_map(|(sums, cell)| {
            sums.iter().zip(marks).map(move |(&sum, mark)| (sum, value(cell, mark)))
        });
        rows > 1
            && pairs.any(|(sum, total)| total != 0.0 && (sum - total).abs() <= total.abs() * 1e-6)
    }

    fn finish(mut self, last: &Record<'_>) -> Result<Survey<'a>, Diagnostic> {
        let sheet = self.sheet;
        let table = self.table;
        let mut warnings = Vec::new();
        let label = last.cells.iter().find(|cell| !cell.is_empty()).map(|cell| cell.to_lowercase());
        let is_labelled = label.is_some_and(|label| TOTALS.contains(&label.trim_end_matches(':')));
        let totals = (is_labelled && self.is_sum(last)).then_some(last.line);
        if totals.is_some() {
            let remark =
                Remark::new("the last row sums the others, and is left out").at(last.span, "");
            warnings.push(remark.help("if it is a row like any other, move it up"));
        } else {
            self.add(last);
            let remark =
                Remark::new("the last row may hold totals, but is imported like the others")
                    .at(last.span, "");
            warnings
                .extend(is_labelled.then(|| remark.help("if it does, take it out of the file")));
        }
        if self.short.count > 0 {
            let remark = Remark::new("this row is short, so its last cells are taken as missing")
                .at(self.short.row, "");
            warnings.push(remark.help("check that it has not lost a separator, or been cut off"));
        }
        let numeric = || self.columns.iter().flatten().filter(|census| census.is_numeric());
        let usual = match (
            numeric().any(|it| it.point.count > 0),
            numeric().any(|it| it.comma.count > 0),
        ) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            _ => None,
        };
        let mut column_types = Vec::new();
        for (column, census) in self.columns.iter().enumerate() {
            let its = match (census, table.decimal) {
                (None, _) => ColumnType::Text,
                (Some(it), _)
                    if it.truths > 0 && it.truths == it.names.count && it.numbers() == 0 =>
                {
                    ColumnType::Truths
                }
                (Some(it), _) if !it.is_numeric() => ColumnType::Names,
                (_, Some(sign)) => ColumnType::Numbers(if sign == b',' {
                    DecimalMark::Comma
                } else {
                    DecimalMark::Point
                }),
                (Some(it), None) if it.numbers() == 0 => match usual {
                    Some(DecimalMark::Comma) if it.points_may_group_thousands() => {
                        ColumnType::Numbers(DecimalMark::Comma)
                    }
                    _ => ColumnType::Names,
                },
                (Some(it), None) => ColumnType::Numbers(it.mark(usual, sheet.layout.separator)?),
            };
            warnings.extend(
                census.as_ref().and_then(|census| census.warning(its, &sheet.title(column))),
            );
            column_types.push(its);
        }
        for (column, census) in &self.dates {
            let orders = census.settle(table.order, &sheet.title(*column), &mut warnings)?;
            column_types[*column] = ColumnType::Dates(orders);
        }
        Ok(Survey {
            table,
            column_types,
            is_used: self.is_used,
            totals,
            short_rows: self.short.count,
            warnings,
        })
    }
}

impl Survey<'_> {
    #[inline]
    pub fn cell<'c>(&self, record: &'c Record<'_>, column: ColumnIndex) -> Cell<'c> {
        let cell = record.cell(column);
        let column_type = self.column_types[column];
        let value = match column_type {
            _ if is_missing(self.table, cell) => return Cell::Missing,
            ColumnType::Text => return Cell::Name(nfc(cell)),
            ColumnType::Numbers(_) | ColumnType::Truths if cell == "NA" => return Cell::Missing,
            ColumnType::Dates(_) if Date::parse(cell).is_some() => return Cell::Name(cell.into()),
            // The survey has refused every cell that is not a date, except `NA`.
            ColumnType::Dates(orders) => {
                return orders
                    .date(cell)
                    .map_or(Cell::Missing, |it| Cell::Name(it.to_string().into()));
            }
            ColumnType::Truths => {
                return Cell::Name(truth(cell).map_or_else(|| nfc(cell), Cow::Borrowed));
            }
            _ if !may_be_number(cell) => None,
            _ if let Some(integer) = plain_integer(cell) => Some(Number::Integer(integer)),
            ColumnType::Numbers(mark) => number(cell, mark),
            // In a column of names, a cell is a number only if that loses nothing: `1.10` may be a
            // version.
            ColumnType::Names => {
                number(cell, DecimalMark::Point).filter(|&number| spelling(number) == cell)
            }
        };
        value.map_or_else(|| Cell::Name(nfc(unguarded(cell))), Cell::Number)
    }

    pub fn has_decimal_comma(&self) -> bool {
        self.column_types.contains(&ColumnType::Numbers(DecimalMark::Comma))
    }

    /// Whether the header has a number above a column of numbers, or a date above a column of
    /// dates, which suggests that it is really a row of data.
    pub fn header_looks_like_data(&self, sheet: &Sheet) -> bool {
        let mut columns = sheet.layout.header.iter().zip(&self.column_types);
        columns.any(|(name, column_type)| match column_type {
            ColumnType::Numbers(_) => is_number(name),
            ColumnType::Dates(_) => dates::read(name).is_ok(),
            _ => false,
        })
    }
}
