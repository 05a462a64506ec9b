//! The order that a list has, and the amounts by which its members differ.

use num_traits::Zero;

use super::category::Member;
use super::vocabulary::{Kind, Unit, Vocabulary, has};
use super::words::{Amount, Numeral, Word};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const DAY: i128 = 24 * 60;

/// Invariant: each list of amounts has one for each member, and those of `values` all differ.
pub struct Scale {
    pub kind: Kind,
    /// The members' own numbers, or else numbers in their order.
    pub values: Vec<Amount>,
    /// The members in each measure that they have. Dates have both minutes and months.
    measures: Vec<(String, Vec<Amount>)>,
    /// The words that the members have beside their numbers.
    pub units: Vec<String>,
}

/// Returns the position of a month or a weekday, which may be cut short to three letters.
fn position(names: &[&str], word: &Word) -> Option<i128> {
    names
        .iter()
        .position(|it| word.text.len() >= 3 && it.starts_with(&word.text))
        .map(|it| it as i128)
}

/// Whether two words name the same month or weekday.
pub fn is_same_date(a: &Word, b: &Word) -> bool {
    [&MONTHS[..], &WEEKDAYS]
        .iter()
        .any(|it| position(it, a).is_some() && position(it, a) == position(it, b))
}

/// Takes a list such as "November, December, January" to go on into the next period.
fn unwrapped(mut values: Vec<Amount>, period: i128) -> Vec<Amount> {
    let falls: Vec<_> = (1..values.len()).filter(|&at| values[at] < values[at - 1]).collect();
    if let [at] = falls[..]
        && values[values.len() - 1] < values[0]
        && values.len() > 2
    {
        values[at..].iter_mut().for_each(|it| *it += period);
    }
    values
}

fn each<T>(members: &[Member], read: impl Fn(&[Word]) -> Option<T>) -> Option<Vec<T>> {
    members.iter().map(|it| read(&it.words)).collect()
}

impl Scale {
    pub fn of(heading: &[Word], members: &[Member], vocabulary: &Vocabulary) -> Option<Self> {
        let named = heading.iter().find_map(|it| vocabulary.kind(it));
        let found = Self::of_dates(members)
            .or_else(|| Self::of_times(members))
            .or_else(|| Self::of_numbers(heading, named, members, vocabulary))
            .or_else(|| Self::of_words(named, members, vocabulary))?;
        let values = &found.values;
        (1..values.len()).all(|at| !values[..at].contains(&values[at])).then_some(found)
    }

    fn measured(kind: Kind, measure: &str, values: Vec<Amount>) -> Self {
        Self { kind, measures: vec![(measure.into(), values.clone())], values, units: Vec::new() }
    }

    fn of_dates(members: &[Member]) -> Option<Self> {
        let weekday = |it: &[Word]| position(&WEEKDAYS, it.first().filter(|_| it.len() == 1)?);
        if let Some(days) = each(members, |it| Some((DAY * weekday(it)?).into())) {
            return Some(Self::measured(Kind::Time, "minutes", unwrapped(days, 7 * DAY)));
        }
        let dates = each(members, |words| {
            let month = words.iter().find_map(|it| position(&MONTHS, it))?;
            let numbers = words.iter().filter_map(|it| Some(it.number?.0.to_integer()));
            let others = words.iter().filter(|it| {
                it.number.is_none() && !it.is_common() && position(&WEEKDAYS, it).is_none()
            });
            let (day, year) = (
                numbers.clone().find(|it| (1..=31).contains(it)),
                numbers.clone().find(|&it| it > 31),
            );
            // A year that is not given is taken to be no leap year.
            let date = jiff::civil::Date::new(
                year.unwrap_or(2001).try_into().ok()?,
                month as i8 + 1,
                day.unwrap_or(1) as i8,
            )
            .ok()?;
            let minutes = date.duration_since(jiff::civil::Date::ZERO).as_mins();
            (others.count() == 1).then_some((
                12 * year.unwrap_or(0) + month,
                i128::from(minutes),
                day.is_some(),
            ))
        })?;
        let values = unwrapped(dates.iter().map(|it| it.1.into()).collect(), 365 * DAY);
        let months = dates
            .iter()
            .zip(&values)
            .map(|(it, &value)| it.0 + if value == it.1.into() { 0 } else { 12 });
        let months = Self::measured(Kind::Time, "months", months.map(Into::into).collect());
        if !dates.iter().all(|it| it.2) {
            return Some(months);
        }
        let mut scale = Self::measured(Kind::Time, "minutes", values);
        scale.measures.extend(months.measures);
        Some(scale)
    }

    fn of_times(members: &[Member]) -> Option<Self> {
        let times = each(members, |words| {
            let half = words
                .iter()
                .find(|it| it.is_in("am pm"))
                .map(|it| if it.text == "pm" { DAY / 2 } else { 0 });
            let minutes = match words.iter().find_map(|it| it.number) {
                None if words.iter().any(|it| it.text == "midnight") => {
                    return Some((Amount::zero(), true));
                }
                _ if words.iter().any(|it| it.text == "noon") => {
                    return Some(((DAY / 2).into(), true));
                }
                Some((minutes, Numeral::Clock)) => minutes,
                Some((hours, _))
                    if half.is_some() || words.iter().any(|it| it.text == "oclock") =>
                {
                    hours * 60
                }
                _ => return None,
            };
            Some((
                half.map_or(minutes, |half| minutes % (DAY / 2) + half),
                half.is_some() || minutes >= (13 * 60).into(),
            ))
        })?;
        let period = if times.iter().any(|it| it.1) { DAY } else { DAY / 2 };
        let values = unwrapped(times.iter().map(|it| it.0).collect(), period);
        let mut scale = Self::measured(Kind::Time, "minutes", values.clone());
        // A time such as 4:05 may be minutes and seconds.
        if period < DAY {
            scale.measures.push(("minutes".into(), values.iter().map(|it| it / 60).collect()));
        }
        Some(scale)
    }

    fn of_numbers(
        heading: &[Word],
        named: Option<Kind>,
        members: &[Member],
        vocabulary: &Vocabulary,
    ) -> Option<Self> {
        let is_free = |it: &[Word]| matches!(it, [word] if word.is_in("free none ground"));
        let numbers = each(members, |it| {
            if is_free(it) {
                Some((Amount::zero(), Numeral::Digits))
            } else {
                it.iter().find_map(|it| it.number)
            }
        })?;
        let all = || members.iter().filter(|it| !is_free(&it.words));
        let rest = |it: &Member| {
            Vec::from_iter(
                it.words.iter().filter(|it| it.number.is_none()).map(|it| it.text.clone()),
            )
        };
        let units: Vec<_> = all().flat_map(rest).collect();
        let is_shared = |word: &Word| all().all(|it| has(&rest(it), &word.text));
        let is_allowed = |it: &Word| {
            it.number.is_some()
                || is_shared(it)
                || it.is_in("bc bce ad ce in")
                || vocabulary.unit(it).is_some()
        };
        all().flat_map(|it| &it.words).all(is_allowed).then_some(())?;

        let is_early = |it: &Member| it.words.iter().any(|it| it.is_in("bc bce"));
        let mut values: Vec<_> = numbers
            .iter()
            .zip(members)
            .map(|(it, member)| if is_early(member) { -it.0 } else { it.0 })
            .collect();
        let is_year = |it: &Amount| it.is_integer() && (1000..=2200).contains(&it.to_integer());
        let has_years = members.iter().any(is_early)
            || units.is_empty()
                && values.iter().all(is_year)
                && members.iter().all(|it| it.spelling.len() == 4)
                && (named == Some(Kind::Time) || values.iter().all(|it| *it > 1700.into()));
        let measure = match each(members, |it| {
            if is_free(it) { Some(None) } else { quantity(it, vocabulary).map(Some) }
        }) {
            _ if has_years => Some(("months".into(), values.iter().map(|it| it * 12).collect())),
            Some(found) => {
                let measure = &found.iter().flatten().next()?.measure;
                found.iter().flatten().all(|it| it.measure == *measure).then_some(())?;
                let sizes: Vec<_> = found
                    .iter()
                    .map(|it| it.as_ref().map_or(Amount::zero(), |it| it.size))
                    .collect();
                // In "45 minutes, 1 hour" the bare numbers are not in order.
                if (1..sizes.len()).any(|at| sizes[at] * values[0] != sizes[0] * values[at]) {
                    values.clone_from(&sizes);
                }
                Some((measure.clone(), sizes))
            }
            None if members
                .iter()
                .any(|it| it.words.iter().filter(|it| it.number.is_some()).count() > 1) =>
            {
                return None;
            }
            None => heading.iter().find_map(|it| vocabulary.unit(it)).map(|unit| {
                (unit.measure.clone(), values.iter().map(|it| it * unit.size).collect())
            }),
        };
        let named = named.or_else(|| {
            let own = all().next()?.words.iter().find_map(|it| vocabulary.kind(it));
            own.filter(|it| matches!(it, Kind::Row | Kind::Rank | Kind::Floor))
        });
        let kind = match (named, measure.as_ref().map(|it| &*it.0)) {
            _ if has_years => Kind::Time,
            (Some(Kind::Floor), None) => Kind::Floor,
            (Some(kind @ (Kind::Age | Kind::Depth)), _) => kind,
            _ if units.iter().any(|it| it == "old") => Kind::Age,
            (_, Some("minutes")) if numbers.iter().all(|it| it.1 == Numeral::Ordinal) => Kind::Time,
            (None | Some(Kind::Rank | Kind::Row), _)
                if numbers.iter().all(|it| it.1 == Numeral::Ordinal) =>
            {
                Kind::Rank
            }
            (_, Some("minutes" | "months")) => Kind::Duration,
            (Some(kind), None) if kind != Kind::Word => kind,
            _ => Kind::Amount,
        };
        Some(Self { kind, values, measures: Vec::from_iter(measure), units })
    }

    fn of_words(named: Option<Kind>, members: &[Member], vocabulary: &Vocabulary) -> Option<Self> {
        if named == Some(Kind::Word) {
            let letters = |it: &Member| {
                (it.spelling.chars().filter(|it| it.is_alphabetic()).count() as i128).into()
            };
            return Some(Self::measured(
                Kind::Word,
                "letters",
                members.iter().map(letters).collect(),
            ));
        }
        let place = |order: &[String], words: &[Word]| {
            let text = words.iter().map(|it| &*it.text).collect::<Vec<_>>().join(" ");
            order.iter().position(|it| *it == text).map(|at| (at as i128).into())
        };
        let values = vocabulary
            .orders
            .iter()
            .rev()
            .find_map(|order| each(members, |it| place(order, it)))?;
        Some(Self {
            kind: named.unwrap_or(Kind::Amount),
            values,
            measures: Vec::new(),
            units: Vec::new(),
        })
    }

    /// Numbers the members from 0, in their order.
    pub fn ranks(&self) -> Vec<Amount> {
        let rank =
            |own: &Amount| (self.values.iter().filter(|it| *it < own).count() as i128).into();
        self.values.iter().map(rank).collect()
    }

    /// Lists the ways to take the members as amounts of a unit. It is `None` if they have no measure.
    pub fn in_unit(&self, unit: &Unit) -> Option<Vec<Vec<Amount>>> {
        let alike = self.measures.iter().filter(|it| it.0 == unit.measure);
        let found = alike.map(|(_, sizes)| sizes.iter().map(|it| it / unit.size).collect());
        (!self.measures.is_empty()).then(|| found.collect())
    }
}

/// Reads an amount with its unit, such as "$45", or a sum of them, such as "5 ft 10 in".
fn quantity(words: &[Word], vocabulary: &Vocabulary) -> Option<Unit> {
    let mut parts =
        (0..words.len()).filter_map(|at| Some((at, words[at].cardinal()?))).map(|(at, amount)| {
            let symbol = words[..at].last().filter(|it| it.is_currency());
            let unit = match symbol.or(words.get(at + 1))? {
                word if word.text == "in" => vocabulary.unit(&Word::new("inch", word.span)),
                word => vocabulary.unit(word),
            }?;
            Some(Unit { size: unit.size * amount, measure: unit.measure.clone() })
        });
    let first = parts.next()??;
    parts.try_fold(first, |sum, it| {
        it.filter(|it| it.measure == sum.measure).map(|it| Unit { size: sum.size + it.size, ..it })
    })
}
