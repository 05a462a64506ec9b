//! The vocabulary of comparison, which is read from a data file.

use std::sync::LazyLock;

use super::words::{Amount, Word, are_alike, words};
use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark};

/// Every word of a clue is compared with every line, so their number is bounded.
const MOST_BYTES: usize = 100_000;
const KINDS: [(&str, Kind); 9] = [
    ("age", Kind::Age),
    ("depth", Kind::Depth),
    ("amount", Kind::Amount),
    ("duration", Kind::Duration),
    ("time", Kind::Time),
    ("rank", Kind::Rank),
    ("row", Kind::Row),
    ("floor", Kind::Floor),
    ("word", Kind::Word),
];
const DIRECTIONS: [(&str, Direction); 4] = [
    ("up", Direction::Up),
    ("down", Direction::Down),
    ("either", Direction::Either),
    ("near", Direction::Near),
];

/// What the order of a list is an order of. "Ahead" means more votes, but an earlier place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Amount,
    /// This and `Depth` are amounts, for any word that says nothing else of them.
    Age,
    Depth,
    Duration,
    /// Dates, years, weekdays or times of day.
    Time,
    Rank,
    Row,
    Floor,
    /// Words, in the order of their lengths.
    Word,
}

/// Where the subject of a comparison stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    /// The word means one of the two, and only the puzzle can tell which.
    Either,
    /// It is on one side or the other.
    Near,
}

/// One or more words.
pub type Phrase = Vec<String>;

#[derive(Clone)]
pub struct Comparison {
    pub phrase: Phrase,
    pub takes_than: bool,
    rules: Vec<Rule>,
}

#[derive(Clone, Copy)]
pub struct Rule {
    kind: Kind,
    pub direction: Direction,
    /// The word is said of this kind only if no list of another kind fits.
    pub is_last_resort: bool,
}

impl Comparison {
    pub fn rule(&self, kind: Kind) -> Option<Rule> {
        let own = |kind| self.rules.iter().find(|it| it.kind == kind).copied();
        own(kind).or(own(Kind::Amount).filter(|_| matches!(kind, Kind::Age | Kind::Depth)))
    }
}

#[derive(Clone, PartialEq)]
pub struct Unit {
    pub size: Amount,
    pub measure: String,
}

/// Where two lines have the same word, the later one counts.
#[derive(Clone, Default)]
pub struct Vocabulary {
    pub comparisons: Vec<Comparison>,
    /// Each word for the end of an order, with the comparison that leads there.
    pub extremes: Vec<(Phrase, Comparison)>,
    pub steps: Vec<String>,
    pub orders: Vec<Vec<String>>,
    pub refused: Vec<Phrase>,
    pub idioms: Vec<Phrase>,
    kinds: Vec<(String, Kind)>,
    units: Vec<(String, Unit)>,
    topics: Vec<Vec<String>>,
    synonyms: Vec<Vec<String>>,
}

impl Vocabulary {
    pub fn built_in() -> &'static Self {
        static BUILT_IN: LazyLock<Vocabulary> = LazyLock::new(|| {
            Vocabulary::default().with(include_str!("vocabulary.txt")).expect("the tests read it")
        });
        &BUILT_IN
    }

    /// Adds the lines of a file.
    pub fn with(&self, text: &str) -> Result<Self, Diagnostic> {
        if text.len() > MOST_BYTES {
            let remark =
                Remark::new("a vocabulary has at most 100 kB").help("keep the lines that you need");
            return Err(remark.at(Span::default(), "").error(Code::Limit));
        }
        let (mut all, mut start) = (self.clone(), 0);
        for line in text.split_inclusive(['\n', '\r']) {
            let entry = line.split('#').next().unwrap_or_default().trim_end();
            let span = Span { start, end: start + entry.len() };
            start += line.len();
            if let Err(form) = all.add(entry.trim_start()) {
                let remark = Remark::new("this is no line of a vocabulary").at(span, "");
                return Err(remark.help(form).error(Code::Syntax));
            }
        }
        Ok(all)
    }

    /// The error says what form the line should have.
    fn add(&mut self, line: &str) -> Result<(), &'static str> {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (head, tail) = rest.split_once(':').unwrap_or((rest, ""));
        let singles = |text| phrases(text).into_iter().map(|it| it.join(" ")).collect::<Vec<_>>();
        match keyword {
            "" => {}
            "comparative" | "preposition" => {
                let rules = rules(tail).ok_or(
                    "write `comparative WORD: up for amount, down for rank`; the kinds are amount, age, depth, duration, time, rank, row, floor and word",
                )?;
                let takes_than = keyword == "comparative";
                let entry = |phrase| Comparison { phrase, takes_than, rules: rules.clone() };
                self.comparisons.extend(phrases(head).into_iter().map(entry));
            }
            "extreme" => {
                let found = self.comparisons.iter().rfind(|it| phrases(tail).contains(&it.phrase));
                let found =
                    found.ok_or("write `extreme oldest: older`, after the line for `older`")?;
                self.extremes.extend(phrases(head).into_iter().map(|it| (it, found.clone())));
            }
            "kind" => {
                let kind = named(&KINDS, head.trim()).ok_or("write `kind rank: WORD, WORD`")?;
                self.kinds.extend(singles(tail).into_iter().map(|it| (it, kind)));
            }
            "unit" => {
                let unit = unit(tail).ok_or("write `unit hour, hr: 60 minutes`")?;
                self.units.extend(singles(head).into_iter().map(|it| (it, unit.clone())));
            }
            "steps" => self.steps.extend(singles(rest)),
            "order" => self.orders.push(singles(rest)),
            "about" => self.topics.push(singles(rest)),
            "same" => self.synonyms.push(singles(rest)),
            "idiom" => self.idioms.extend(phrases(rest)),
            "refuse" => self.refused.extend(phrases(rest)),
            _ => {
                return Err(
                    "a line starts with comparative, preposition, extreme, kind, steps, unit, order, about, same, idiom or refuse",
                );
            }
        }
        Ok(())
    }

    pub fn kind(&self, word: &Word) -> Option<Kind> {
        self.kinds.iter().rfind(|it| are_alike(&it.0, &word.text)).map(|it| it.1)
    }

    pub fn unit(&self, word: &Word) -> Option<&Unit> {
        self.units.iter().rfind(|it| are_alike(&it.0, &word.text)).map(|it| &it.1)
    }

    pub fn is_step(&self, word: &Word) -> bool {
        has(&self.steps, &word.text)
    }

    /// Lists the words that share a topic with this one.
    pub fn related<'a>(&'a self, word: &'a str) -> impl Iterator<Item = &'a String> {
        self.topics.iter().filter(move |it| has(it, word)).flatten()
    }

    /// Lists the words that name the same thing as this one.
    pub fn synonyms<'a>(&'a self, word: &'a str) -> impl Iterator<Item = &'a String> {
        self.synonyms.iter().filter(move |it| has(it, word)).flatten()
    }
}

pub fn has(list: &[String], word: &str) -> bool {
    list.iter().any(|it| are_alike(it, word))
}

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|it| it.0 == name).map(|it| it.1)
}

fn phrases(text: &str) -> Vec<Phrase> {
    let phrase = |it| words(it, 0).into_iter().map(|it| it.text).collect::<Phrase>();
    text.split(',').map(phrase).filter(|it| !it.is_empty()).collect()
}

fn rules(text: &str) -> Option<Vec<Rule>> {
    let mut found = Vec::new();
    for rule in text.split(',') {
        let (direction, kinds) = rule.trim().split_once(" for ")?;
        for kind in kinds.split_whitespace() {
            found.push(Rule {
                kind: named(&KINDS, kind.trim_end_matches('?'))?,
                direction: named(&DIRECTIONS, direction.trim())?,
                is_last_resort: kind.ends_with('?'),
            });
        }
    }
    Some(found)
}

fn unit(text: &str) -> Option<Unit> {
    let (size, measure) = text.trim().split_once(' ')?;
    let (count, parts) = size.split_once('/').unwrap_or((size, "1"));
    let number = |it: &str| it.parse::<i128>().ok().filter(|it| (1..=1_000_000).contains(it));
    Some(Unit { size: Amount::new(number(count)?, number(parts)?), measure: measure.trim().into() })
}
