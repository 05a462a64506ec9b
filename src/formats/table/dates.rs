//! Reads one cell as a date, in the spellings that people and spreadsheets use.

use jiff::fmt::strtime::BrokenDownTime;
use smallvec::SmallVec;

use super::numbers::is_number;
use super::text::unguarded;
use crate::syntax::Date;
use crate::syntax::ast::DateOrder;

/// No spelling of a date is longer than this many bytes.
const LONGEST: usize = 80;
/// The formats of a time of day. A zone may follow, and does not change the day that is written.
const TIMES: [&str; 4] = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];

/// What a cell says, before its column has settled day against month.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    /// The cell means this date in either order.
    Certain(Date),
    /// The cell is a date in this order alone, as `17/05/1990` is.
    Only(DateOrder, Date, Joint),
    Either {
        day_first: Date,
        month_first: Date,
        joint: Joint,
    },
}

/// The sign between day and month. Cells with different signs may come from different countries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Joint {
    Point,
    Slash,
    Other,
}

impl Joint {
    pub const ALL: [Self; 3] = [Self::Point, Self::Slash, Self::Other];
}

/// Why a cell is not a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flaw {
    NoSuchDay,
    WrongWeekday,
    ShortYear,
    TimeOfDay,
    /// The cell is a year, or a month of a year.
    Incomplete,
    /// A word stands where the month should.
    UnknownMonth,
    /// The cell is a number, as a spreadsheet keeps a date.
    Number,
    /// The cell is `#####`, as a spreadsheet shows a date that does not fit.
    Hashes,
    Unknown,
}

#[derive(Clone, Copy)]
enum Field {
    /// A number of one or two digits.
    Short(i64),
    /// A number of three or four digits.
    Year(i64),
    Month(i64),
    Weekday(i64),
    Word,
}

pub(super) fn read(cell: &str) -> Result<Reading, Flaw> {
    if let Some(date) = Date::parse(cell) {
        return Ok(Reading::Certain(date));
    }
    if cell.bytes().all(|byte| byte == b'#') {
        return Err(Flaw::Hashes);
    }
    if cell.len() > LONGEST {
        return Err(Flaw::Unknown);
    }
    // A leading apostrophe keeps a spreadsheet from changing the cell.
    let cell = unguarded(cell).trim_start_matches('\'');
    if is_number(cell) {
        return number(cell);
    }
    let (date, time) = split_time(cell);
    let reading = calendar_day(date)?;
    time.map_or(Ok(()), check_midnight).map(|()| reading)
}

/// Whether a person would take the cell for a date. Versions such as `1.2.10` are not.
pub(super) fn looks_like_date(cell: &str) -> bool {
    let is_version = || match cell.split('.').map(str::len).collect::<SmallVec<[_; 3]>>()[..] {
        [first, second, year] => first < 4 && year < 4 && (first, second) != (2, 2),
        _ => false,
    };
    matches!(read(cell), Ok(_) | Err(Flaw::ShortYear)) && !is_version()
}

/// Reads a cell that is a number. Only ISO's short form, `19900517`, is a date.
fn number(cell: &str) -> Result<Reading, Flaw> {
    match (cell.parse::<i64>(), cell.len()) {
        (Ok(it @ 1..), 8) => Date::new(it / 10_000, it / 100 % 100, it % 100)
            .map(Reading::Certain)
            .ok_or(Flaw::Number),
        (Ok(1..2200), 3 | 4) => Err(Flaw::Incomplete),
        _ => Err(Flaw::Number),
    }
}

/// Splits a cell before the hour, if it has a time.
fn split_time(cell: &str) -> (&str, Option<&str>) {
    let Some((front, _)) = cell.split_once(':') else { return (cell, None) };
    let date = front.trim_end_matches(|c: char| c.is_ascii_digit());
    (date.strip_suffix('T').unwrap_or(date), Some(&cell[date.len()..]))
}

fn check_midnight(time: &str) -> Result<(), Flaw> {
    let time = time.replace(char::is_whitespace, " ");
    let parsed = TIMES.iter().find_map(|format| BrokenDownTime::parse_prefix(format, &time).ok());
    let (parsed, length) = parsed.ok_or(Flaw::Unknown)?;
    let zone = time[length..].trim_start();
    let is_offset = |format| BrokenDownTime::parse(format, zone).is_ok();
    if !["", "Z", "UTC", "GMT"].contains(&zone)
        && !["%z", "%:z", "%:::z"].into_iter().any(is_offset)
    {
        return Err(Flaw::Unknown);
    }
    match parsed.to_time() {
        Ok(time) if time == jiff::civil::Time::midnight() => Ok(()),
        _ => Err(Flaw::TimeOfDay),
    }
}

fn calendar_day(text: &str) -> Result<Reading, Flaw> {
    let joint = match text.chars().find(|c| !c.is_ascii_digit()) {
        Some('.') => Joint::Point,
        Some('/') => Joint::Slash,
        // Commas between numbers group digits or make a list.
        Some(',') => return Err(Flaw::Unknown),
        _ => Joint::Other,
    };
    let fields = fields(text).ok_or(Flaw::Unknown)?;
    let [Field::Weekday(weekday), rest @ ..] = &fields[..] else {
        return arrange(&fields, joint);
    };
    let agrees = |date: Date| date.weekday() == *weekday;
    match arrange(rest, joint)? {
        it @ (Reading::Certain(date) | Reading::Only(_, date, _)) if agrees(date) => Ok(it),
        it @ Reading::Either { day_first, month_first, .. } => {
            match (agrees(day_first), agrees(month_first)) {
                (true, true) => Ok(it),
                (true, false) => Ok(Reading::Only(DateOrder::DayFirst, day_first, joint)),
                (false, true) => Ok(Reading::Only(DateOrder::MonthFirst, month_first, joint)),
                (false, false) => Err(Flaw::WrongWeekday),
            }
        }
        _ => Err(Flaw::WrongWeekday),
    }
}

/// Splits a text into numbers and words. Returns `None` if it has a sign that no date has.
fn fields(text: &str) -> Option<SmallVec<[Field; 4]>> {
    let is_joint = |c: char| c.is_whitespace() || "-./,\u{2010}\u{2011}–−年月日".contains(c);
    let mut fields = SmallVec::new();
    // A leading minus would be a year before the common era.
    let mut rest = Some(text).filter(|text| !text.starts_with(is_joint))?;
    while let Some(first) = rest.chars().next() {
        let is_digit = first.is_ascii_digit();
        let belongs = |c: char| if is_digit { c.is_ascii_digit() } else { c.is_alphabetic() };
        let (run, after) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
        let is_filler = |filler: &&str| run.eq_ignore_ascii_case(filler);
        match run.len() {
            0 => return None,
            1..=2 if is_digit => fields.push(Field::Short(run.parse().ok()?)),
            3..=4 if is_digit => fields.push(Field::Year(run.parse().ok()?)),
            _ if is_digit => return None,
            _ if ["st", "nd", "rd", "th", "of", "the"].iter().any(is_filler) => {}
            _ => fields.push(word(run)),
        }
        rest = after.trim_start_matches(is_joint);
    }
    Some(fields)
}

fn word(word: &str) -> Field {
    let word = if word.eq_ignore_ascii_case("sept") { "sep" } else { word };
    let mut parsed =
        ["%b", "%B", "%a", "%A"].into_iter().filter_map(|it| BrokenDownTime::parse(it, word).ok());
    match parsed.next().map(|it| (it.month(), it.weekday())) {
        Some((Some(month), _)) => Field::Month(month.into()),
        Some((_, Some(weekday))) => Field::Weekday(weekday.to_monday_one_offset().into()),
        _ => Field::Word,
    }
}

/// Decides which field is the year, which the month and which the day.
fn arrange(fields: &[Field], joint: Joint) -> Result<Reading, Flaw> {
    use Field::{Month, Short, Word, Year};
    let certain = |y, m, d| Date::new(y, m, d).map(Reading::Certain).ok_or(Flaw::NoSuchDay);
    match *fields {
        [Year(year), Short(month) | Month(month), Short(day)]
        | [Short(day), Month(month), Year(year)]
        | [Month(month), Short(day), Year(year)] => certain(year, month, day),
        [Short(day), Short(month), Year(year)] if day == month => certain(year, month, day),
        [Short(first), Short(second), Year(year)] => {
            match (Date::new(year, second, first), Date::new(year, first, second)) {
                (Some(day_first), Some(month_first)) => {
                    Ok(Reading::Either { day_first, month_first, joint })
                }
                (Some(date), None) => Ok(Reading::Only(DateOrder::DayFirst, date, joint)),
                (None, Some(date)) => Ok(Reading::Only(DateOrder::MonthFirst, date, joint)),
                (None, None) => Err(Flaw::NoSuchDay),
            }
        }
        [Short(1..=31), Short(1..=12) | Month(_), Short(_)]
        | [Short(1..=12) | Month(_), Short(1..=31), Short(_)]
        | [Short(_), Short(1..=12) | Month(_), Short(1..=31)] => Err(Flaw::ShortYear),
        [Short(_), Word, Year(_)] | [Word, Short(_), Year(_)] => Err(Flaw::UnknownMonth),
        [Short(_) | Month(_) | Year(_), Short(_) | Month(_) | Year(_)] => Err(Flaw::Incomplete),
        _ => Err(Flaw::Unknown),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config {
            cases: 2000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn a_date_is_among_the_readings_of_each_spelling(
            year in 100..=9999_i64, month in 1..=12_i64, day in 1..=31_i64
        ) {
            let spellings = [
                (format!("{year}/{month}/{day}"), DateOrder::MonthFirst),
                (format!("{day:02}.{month:02}.{year}"), DateOrder::DayFirst),
                (format!("{month}/{day}/{year} 0:00"), DateOrder::MonthFirst),
            ];
            for (cell, order) in spellings {
                let found = match (read(&cell), order) {
                    (Ok(Reading::Certain(date)), _) => Some(date),
                    (Ok(Reading::Only(its, date, _)), _) => (its == order).then_some(date),
                    (Ok(Reading::Either { day_first, .. }), DateOrder::DayFirst) => Some(day_first),
                    (Ok(Reading::Either { month_first, .. }), _) => Some(month_first),
                    (Err(_), _) => None,
                };
                prop_assert_eq!(found, Date::new(year, month, day), "{}", cell);
            }
        }

        #[test]
        fn what_is_read_has_a_year_of_three_digits_or_more(
            cell in "([0-9]{1,5}|May|Tue|T|é|PM|[-./:, +\u{a0}年]){1,9}"
        ) {
            let longest = cell.split(|c: char| !c.is_ascii_digit()).map(str::len).max();
            prop_assert!(read(&cell).is_err() || longest >= Some(3));
        }
    }
}
