//! Dates. A date is a name of the form `1990-05-17` that is a day of the Gregorian calendar.

use std::fmt;

use jiff::{Span, civil};

/// A day from the year 0000 to 9999, which are the years that have four digits.
///
/// Dates are in the same order as their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date(civil::Date);

impl Date {
    /// The length of the name of every date.
    pub const LENGTH: usize = "1990-05-17".len();

    /// Returns the date, or `None` if the calendar has no such day.
    pub fn new(year: i64, month: i64, day: i64) -> Option<Self> {
        let (year, month, day) =
            (year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
        Self::within_range(civil::Date::new(year, month, day).ok()?)
    }

    fn within_range(date: civil::Date) -> Option<Self> {
        (date.year() >= 0).then_some(Self(date))
    }

    /// Returns the date that a name is. The library's own parser would accept other forms too.
    pub fn parse(name: &str) -> Option<Self> {
        let &[a, b, c, d, b'-', e, f, b'-', g, h] = name.as_bytes() else { return None };
        let number = |digits: &[u8]| {
            let add = |sum, &digit| Some(sum * 10 + i64::from(char::from(digit).to_digit(10)?));
            digits.iter().try_fold(0, add)
        };
        Self::new(number(&[a, b, c, d])?, number(&[e, f])?, number(&[g, h])?)
    }

    pub fn year(self) -> i64 {
        self.0.year().into()
    }

    pub fn month(self) -> i64 {
        self.0.month().into()
    }

    pub fn day(self) -> i64 {
        self.0.day().into()
    }

    /// Returns the day of the week, counting from 1 for Monday.
    pub fn weekday(self) -> i64 {
        self.0.weekday().to_monday_one_offset().into()
    }

    /// Counts the days to another date. The count is negative if that is earlier.
    pub fn days_until(self, other: Self) -> i64 {
        self.0.duration_until(other.0).as_hours() / 24
    }

    /// Counts the whole years to another date. From 29 February, a year is whole on 1 March.
    pub fn years_until(self, other: Self) -> i64 {
        if other < self {
            return -other.years_until(self);
        }
        let is_short = (other.month(), other.day()) < (self.month(), self.day());
        other.year() - self.year() - i64::from(is_short)
    }

    pub fn add_days(self, days: i64) -> Option<Self> {
        self.add(Span::new().try_days(days).ok()?)
    }

    /// Adds months. A day past the end of the month that is reached becomes its last.
    pub fn add_months(self, months: i64) -> Option<Self> {
        self.add(Span::new().try_months(months).ok()?)
    }

    fn add(self, span: Span) -> Option<Self> {
        Self::within_range(self.0.checked_add(span).ok()?)
    }
}

/// A date is displayed as its name, without quotes.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(name: &str) -> Date {
        Date::parse(name).unwrap()
    }

    #[test]
    fn only_a_real_day_in_the_one_form_is_a_date() {
        for name in ["0000-01-01", "0742-04-02", "2024-02-29", "9999-12-31"] {
            assert_eq!(date(name).to_string(), name);
        }
        let others = ["2023-02-29", "1900-02-29", "1990-5-17", "742-04-02", "1990-13-01"];
        for name in others.into_iter().chain(["19900517", "1990-05-17T10:00", "+990-05-17"]) {
            assert_eq!(Date::parse(name), None, "{name}");
        }
    }

    #[test]
    fn counting_agrees_with_walking_the_calendar() {
        let start = date("1896-02-29");
        let (mut day, mut weekday) = (start, start.weekday());
        for count in 1..4000 {
            let (y, m, d) = (day.year(), day.month(), day.day());
            day = (Date::new(y, m, d + 1).or(Date::new(y, m + 1, 1)))
                .unwrap_or_else(|| Date::new(y + 1, 1, 1).unwrap());
            weekday = weekday % 7 + 1;
            assert_eq!((start.days_until(day), day.days_until(start)), (count, -count));
            assert_eq!((start.add_days(count), day.weekday()), (Some(day), weekday));
        }
    }

    #[test]
    fn years_are_whole_and_months_end_on_their_last_day() {
        let leap = date("2000-02-29");
        assert_eq!(leap.years_until(date("2001-02-28")), 0);
        assert_eq!(leap.years_until(date("2001-03-01")), 1);
        assert_eq!(date("2018-06-14").years_until(date("2000-06-15")), -17);
        assert_eq!(leap.add_months(12), Some(date("2001-02-28")));
        assert_eq!(date("0000-01-01").add_days(-1), None);
        assert_eq!(date("9999-12-31").add_months(1), None);
        assert_eq!(leap.add_days(i64::MAX), None);
    }
}
