//! Settles day against month for a column that `dates` names, and finds the columns that it should
//! have named.

use super::census::CellCount;
use super::dates::{Flaw, Joint, Reading, looks_like_date, read};
use super::records::Record;
use super::text::quote_cell;
use crate::syntax::ast::DateOrder;
use crate::syntax::{Code, Date, Diagnostic, InQuotes, Remark};

/// The most cells that the advice to add `missing` lists.
const LISTED: usize = 6;
const EITHER_ORDER: &str =
    r#"add `order "dmy"` if the day comes first, or `order "mdy"` if the month does"#;

/// The order of day and month in one column, for each `Joint`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Orders([DateOrder; 3]);

impl Orders {
    /// Returns the date in a cell, or `None` if the cell is not one.
    pub fn date(self, cell: &str) -> Option<Date> {
        Some(match read(cell).ok()? {
            Reading::Certain(date) | Reading::Only(_, date, _) => date,
            Reading::Either { day_first, month_first, joint } => match self.0[joint as usize] {
                DateOrder::DayFirst => day_first,
                DateOrder::MonthFirst => month_first,
            },
        })
    }
}

/// What the cells with one `Joint` show of their order.
#[derive(Default)]
struct Evidence {
    day_first: CellCount,
    month_first: CellCount,
    either: CellCount,
}

impl Evidence {
    fn of(&self, order: DateOrder) -> &CellCount {
        if order == DateOrder::DayFirst { &self.day_first } else { &self.month_first }
    }
}

/// The counts of each kind of cell in a column of dates.
#[derive(Default)]
pub(super) struct DateCensus {
    evidence: [Evidence; 3],
    flawed: CellCount,
    /// The first few different cells that are not dates.
    examples: Vec<String>,
}

impl DateCensus {
    pub fn add(&mut self, cell: &str, record: &Record<'_>) {
        let seen = match read(cell) {
            Ok(Reading::Certain(_)) => return,
            Ok(Reading::Only(DateOrder::DayFirst, _, joint)) => {
                &mut self.evidence[joint as usize].day_first
            }
            Ok(Reading::Only(DateOrder::MonthFirst, _, joint)) => {
                &mut self.evidence[joint as usize].month_first
            }
            Ok(Reading::Either { joint, .. }) => &mut self.evidence[joint as usize].either,
            Err(_) => {
                if self.examples.len() <= LISTED && !self.examples.iter().any(|it| it == cell) {
                    self.examples.push(cell.into());
                }
                &mut self.flawed
            }
        };
        seen.add(cell, record);
    }

    /// Chooses the column's orders, or refuses the column. `given` is the statement's `order`.
    pub fn settle(
        &self,
        given: Option<DateOrder>,
        title: &str,
        warnings: &mut Vec<Remark>,
    ) -> Result<Orders, Diagnostic> {
        let refuse = |remark: Remark| remark.error(Code::Data);
        if let Some(flaw) = read(&self.flawed.cell).err().filter(|_| self.flawed.count > 0) {
            return Err(refuse(self.not_a_date(flaw, title)));
        }
        if let Some(order) = given {
            return match self.example(order.opposite()) {
                Some(seen) => Err(refuse(against_the_option(seen, order, title))),
                None => Ok(Orders([order; 3])),
            };
        }
        let mut orders = [DateOrder::DayFirst; 3];
        for joint in Joint::ALL {
            let own = &self.evidence[joint as usize];
            orders[joint as usize] = match (own.day_first.count, own.month_first.count) {
                (1.., 1..) => return Err(refuse(both_orders(own, title))),
                (0, 1..) => DateOrder::MonthFirst,
                (0, 0) if own.either.count > 0 => {
                    self.order_of_others(&own.either, title, warnings).map_err(refuse)?
                }
                _ => DateOrder::DayFirst,
            };
        }
        Ok(Orders(orders))
    }

    /// Returns cells that are dates in this order alone, if there are any.
    fn example(&self, order: DateOrder) -> Option<&CellCount> {
        self.evidence.iter().map(|it| it.of(order)).find(|seen| seen.count > 0)
    }

    /// Takes the order of the cells that are joined by other signs. That is a guess, so it warns.
    fn order_of_others(
        &self,
        unclear: &CellCount,
        title: &str,
        warnings: &mut Vec<Remark>,
    ) -> Result<DateOrder, Remark> {
        let cell = quote_cell(&unclear.cell);
        let remark = |message| Remark::new(message).at(unclear.row, "").help(EITHER_ORDER);
        let (order, seen) = match [DateOrder::DayFirst, DateOrder::MonthFirst]
            .map(|it| self.example(it))
        {
            [Some(seen), None] => (DateOrder::DayFirst, seen),
            [None, Some(seen)] => (DateOrder::MonthFirst, seen),
            _ => {
                let [one, other] = [DateOrder::DayFirst, DateOrder::MonthFirst]
                    .map(|it| Orders([it; 3]).date(&unclear.cell).map(|it| it.to_string()))
                    .map(Option::unwrap_or_default);
                return Err(remark(format!(
                    "{cell} could be {one} or {other}, and no cell of column {title} shows which"
                )));
            }
        };
        warnings.push(remark(format!(
            "in column {title}, {cell} is taken to have the {} first, as {} has",
            leader(order),
            quote_cell(&seen.cell)
        )));
        Ok(order)
    }

    fn not_a_date(&self, flaw: Flaw, title: &str) -> Remark {
        let cell = &self.flawed.cell;
        let (fault, mend) = diagnosis(flaw, cell);
        let label = match self.flawed.count {
            1 => String::new(),
            count => format!("the first of {count} cells that cannot be read as dates"),
        };
        let message = format!("in column {title}, {} {fault}", quote_cell(cell));
        let mut remark = Remark::new(message).at(self.flawed.row, label).help(mend);
        if self.examples.len() <= LISTED && self.examples.iter().all(|it| it.len() <= 40) {
            let cells: Vec<_> = self.examples.iter().map(|it| InQuotes(it).to_string()).collect();
            let help = format!("or add `missing {}` to give no value there", cells.join(", "));
            remark = remark.help(help);
        }
        remark
            .help(format!("or take {title} out of `dates`, to keep its cells as they are written"))
    }
}

/// Says what is wrong with a cell, and how to mend it.
fn diagnosis(flaw: Flaw, cell: &str) -> (&'static str, &'static str) {
    const FORMAT: &str = "give the column the date format YYYY-MM-DD, and save the table again";
    const CORRECT: &str = "correct the cell";
    match flaw {
        Flaw::NoSuchDay => ("is not a day of the calendar", CORRECT),
        Flaw::WrongWeekday => ("names a day of the week on which that date does not fall", CORRECT),
        Flaw::ShortYear => ("has a year of two digits, which leaves the century open", FORMAT),
        Flaw::TimeOfDay => ("has a time of day, which a date would lose", FORMAT),
        Flaw::Incomplete => ("is only part of a date", "give the year, the month and the day"),
        Flaw::UnknownMonth => ("has a word that is not the English name of a month", FORMAT),
        Flaw::Number if cell.bytes().take_while(u8::is_ascii_digit).count() == 5 => {
            ("is a number, which may be a spreadsheet's serial number for a date", FORMAT)
        }
        Flaw::Number => ("is a number, and not a date", FORMAT),
        Flaw::Hashes => (
            "is what a spreadsheet shows for a date that does not fit its column",
            "widen the column, and save the table again",
        ),
        Flaw::Unknown => ("is not a date", "write it as 1990-05-17, 17.05.1990 or 17 May 1990"),
    }
}

fn leader(order: DateOrder) -> &'static str {
    if order == DateOrder::DayFirst { "day" } else { "month" }
}

fn against_the_option(seen: &CellCount, order: DateOrder, title: &str) -> Remark {
    let message = format!(
        "in column {title}, {} is not a date with the {} first, as `order \"{}\"` has it",
        quote_cell(&seen.cell),
        leader(order),
        order.name()
    );
    Remark::new(message)
        .at(seen.row, "")
        .help(format!("correct the cell, or write `order \"{}\"`", order.opposite().name()))
        .help("if the columns differ in order, import each by itself, with `columns`")
}

fn both_orders(Evidence { day_first, month_first, .. }: &Evidence, title: &str) -> Remark {
    let rarer = if day_first.count < month_first.count { day_first } else { month_first };
    let message = format!(
        "column {title} has the day first in {}, and the month first in {}",
        quote_cell(&day_first.cell),
        quote_cell(&month_first.cell)
    );
    let help = "write all its dates in one order; with `order \"dmy\"` or `order \"mdy\"`, the \
                error shows the first cell that differs";
    Remark::new(message).at(rarer.row, "").help(help)
}

/// Notices that a column of names holds dates in another spelling than ISO.
#[derive(Clone, Default)]
pub(super) struct Lookalikes {
    iso: usize,
    others: CellCount,
    misses: usize,
}

impl Lookalikes {
    /// How many cells that are not ISO dates are examined. The rest cost next to nothing.
    const SAMPLE: usize = 50;

    #[inline]
    pub fn add(&mut self, cell: &str, record: &Record<'_>) {
        if self.misses + self.others.count < Self::SAMPLE {
            self.examine(cell, record);
        }
    }

    fn examine(&mut self, cell: &str, record: &Record<'_>) {
        if matches!(cell.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _]) {
            self.iso += 1;
        } else if looks_like_date(cell) {
            self.others.add(cell, record);
        } else {
            self.misses += 1;
        }
    }

    pub fn warning(&self, title: &str) -> Option<Remark> {
        (self.others.count > 0 && self.iso + self.others.count >= self.misses).then(|| {
            let cell = quote_cell(&self.others.cell);
            let help = format!(
                "add `dates {title}` to compare and count with them, or `text {title}` to keep \
                 them as they are"
            );
            Remark::new(format!("column {title} looks like dates, but {cell} is read as text"))
                .at(self.others.row, "")
                .help(help)
        })
    }
}
