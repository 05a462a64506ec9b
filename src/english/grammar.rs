//! The forms of a clue.
//!
//! A rule splits a sentence at its keywords, and wants a member in each part. A word that could change
//! the meaning must be taken by some rule, or else the sentence is left unread.

use std::cell::Cell;

use super::category::{Category, Thing};
use super::layout::{self, Sentence};
use super::meaning::{Candidate, Meaning};
use super::mentions::Item;
use super::vocabulary::{Phrase, Vocabulary, has};
use super::words::{Word, words};
use crate::sorting::Sort;
use crate::syntax::Remark;
use crate::syntax::ast::Span;

const MOST_WORDS: usize = 120;
/// The most readings that are kept of one clue, and the most clauses that are tried for a sentence.
const MOST_READINGS: usize = 8;
const MOST_ATTEMPTS: usize = 600;
const NEGATIONS: &str = "not never no";
const RELATIVES: &str = "who which whose not";
const PRONOUNS: &str = "he she it they his her its their";

pub struct Grammar<'a> {
    pub categories: &'a [Category],
    pub vocabulary: &'a Vocabulary,
}

/// Why some words were not read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// They name no member, or too few.
    NoMember,
    /// They have a word that no rule takes.
    Stray,
    Absurd,
    NoOrder,
    NoSuchGap,
    UnknownComparison,
}

#[derive(Clone, Copy)]
pub struct Unplaced(pub Fault, pub Span);

pub type Readings = Result<Vec<Candidate>, Unplaced>;

/// Someone who is named by one member, with what other members say of them: "the Swede with the dog".
pub struct Subject {
    pub thing: Thing,
    pub also: Vec<Meaning>,
}

pub fn span(items: &[Item]) -> Span {
    let all = || items.iter().flat_map(Item::words).map(|it| it.span);
    Span {
        start: all().map(|it| it.start).min().unwrap_or(0),
        end: all().map(|it| it.end).max().unwrap_or(0),
    }
}

pub fn find(items: &[Item], list: &str) -> Option<usize> {
    items.iter().position(|it| it.is_in(list))
}

pub fn starts_with(items: &[Item], phrase: &[impl AsRef<str>]) -> bool {
    items.len() >= phrase.len()
        && items
            .iter()
            .zip(phrase)
            .all(|(item, it)| item.word().is_some_and(|word| word.text == it.as_ref()))
}

pub fn without(items: &[Item], list: &str) -> Vec<Item> {
    items.iter().filter(|it| !it.is_in(list)).cloned().collect()
}

pub fn has_mention(items: &[Item]) -> bool {
    items.iter().any(|it| it.thing().is_some())
}

/// Joins the readings of a clause to what its subjects say.
pub fn with<'s>(
    subjects: impl IntoIterator<Item = &'s Subject>,
    mut readings: Vec<Candidate>,
) -> Readings {
    let also: Vec<_> = subjects.into_iter().flat_map(|it| it.also.clone()).collect();
    readings
        .iter_mut()
        .for_each(|it| it.meaning = Meaning::all(also.iter().cloned().chain([it.meaning.clone()])));
    Ok(readings)
}

/// Lists the readings of two clauses together.
pub fn both(first: &[Candidate], second: &[Candidate]) -> Vec<Candidate> {
    let join = |a: &Candidate, b: &Candidate| Candidate {
        meaning: Meaning::all([a.meaning.clone(), b.meaning.clone()]),
        cost: a.cost + b.cost,
    };
    tidied(first.iter().flat_map(|a| second.iter().map(move |b| join(a, b))).collect())
}

fn tidied(mut readings: Vec<Candidate>) -> Vec<Candidate> {
    readings.arrange_by_key(|it| it.cost);
    let mut kept = Vec::<Candidate>::new();
    for it in readings {
        if kept.len() < MOST_READINGS && kept.iter().all(|other| other.meaning != it.meaning) {
            kept.push(it);
        }
    }
    kept
}

/// Whether some words start as the name of someone does, and not as what is said of them.
fn starts_a_subject(items: &[Item]) -> bool {
    items.first().is_some_and(|it| {
        it.word().is_none_or(|it| it.is_capitalised || it.is_in("the a an whoever someone that"))
    })
}

/// Splits off the last mention, which is what is said of the others in "neither A nor B is C".
fn split_last(items: &[Item]) -> (&[Item], &[Item]) {
    let last = items.iter().rposition(|it| it.thing().is_some()).unwrap_or(0);
    let before = items[..last].iter().rposition(|it| it.thing().is_some()).map_or(0, |it| it + 1);
    items.split_at(if before == 0 { items.len() } else { before })
}

/// In "was first seen in May" and "last worn by Ann", the word names no end of an order.
fn is_adverb_of_time(said: &[Word], at: usize) -> bool {
    let is_passive =
        at > 0 && said[at - 1].is_auxiliary() || said.get(at + 2).is_some_and(|it| it.is_in("by"));
    said[at].is_in("first last") && said.get(at + 1).is_some_and(Word::is_participle) && is_passive
}

impl Grammar<'_> {
    pub fn clue(&self, text: &str, clue: &Sentence) -> Result<Vec<Candidate>, Remark> {
        let (mut all, mut subject) = (vec![Meaning::All(Vec::new()).into()], Vec::new());
        for Span { start, end } in layout::sentences(text, clue.span) {
            let mut said = words(&text[start..end], start);
            if said.len() > MOST_WORDS {
                let remark = Remark::new(format!("a sentence may have at most {MOST_WORDS} words"));
                return Err(remark.at(Span { start, end }, "").help("split it into several clues"));
            }
            if let Some(at) = (0..said.len()).find(|&at| is_adverb_of_time(&said, at)) {
                said.remove(at);
            }
            if said.first().is_some_and(|it| it.is_in(PRONOUNS)) && !subject.is_empty() {
                said.splice(..1, subject.clone());
            }
            let is_idiom = |at: &usize, it: &Phrase| {
                said[*at..].iter().map(|it| &it.text).take(it.len()).eq(it)
            };
            let idioms = (0..said.len()).flat_map(|at| {
                self.vocabulary
                    .idioms
                    .iter()
                    .filter(move |it| is_idiom(&at, it))
                    .map(move |it| at + it.len() - 1)
            });
            // The last word of an idiom is altered, so that no rule knows it.
            for last in idioms.collect::<Vec<_>>() {
                said[last].text.insert(0, '-');
            }
            let found = self.sentence(&said, &mut subject);
            all = both(&all, &found.map_err(|it| explained(it, text, Span { start, end }))?);
        }
        Ok(all)
    }

    /// Reads a sentence with as few loose mentions as will do, and notes the words of its subject.
    fn sentence(&self, said: &[Word], subject: &mut Vec<Word>) -> Readings {
        let (mut fault, attempts) = (None, Cell::new(0));
        let mut groups = self.ways(said);
        while let Some(ways) = groups.next() {
            let results: Vec<_> = ways.iter().map(|it| self.clauses(it, &attempts)).collect();
            let mut readings: Vec<_> = results.iter().flatten().flatten().cloned().collect();
            if readings.is_empty() {
                fault = fault.or(results.into_iter().find_map(Result::err));
                continue;
            }
            let first = ways[0].iter().find(|it| it.thing().is_some());
            *subject = first.map_or(Vec::new(), |it| it.words().to_vec());
            // In "the baker who runs is Ann", the puzzle may need the runner too.
            let count = |way: &[Item]| way.iter().filter_map(Item::thing).count();
            let fuller = groups.flatten().find(|it| count(it) > count(&ways[0]));
            let fuller =
                fuller.and_then(|it| self.clauses(&it, &attempts).ok()).into_iter().flatten();
            readings.extend(fuller.map(|it| Candidate { cost: it.cost + 1, ..it }));
            return Ok(tidied(readings));
        }
        Err(fault.unwrap_or(Unplaced(Fault::NoMember, Span::default())))
    }

    /// Reads one clause, or else several that are joined by "and", "but" or a relative pronoun.
    fn clauses(&self, items: &[Item], attempts: &Cell<usize>) -> Readings {
        attempts.set(attempts.get() + 1);
        let whole = self.clause(items).and_then(|mut readings| {
            readings.retain(|it| !it.meaning.is_absurd());
            if readings.is_empty() {
                Err(Unplaced(Fault::Absurd, span(items)))
            } else {
                Ok(readings)
            }
        });
        let (Err(mut fault), Some(first)) =
            (whole.clone(), items.iter().position(|it| it.thing().is_some()))
        else {
            return whole;
        };
        let subject = &items[first..=first];
        for at in
            (first + 1..items.len()).filter(|&at| items[at].is_in("; , and but while whereas nor"))
        {
            if attempts.get() > MOST_ATTEMPTS {
                break;
            }
            let (before, after) = (&items[..at], &items[at + 1..]);
            let after = &after[after.iter().take_while(|it| it.is_in("and but")).count()..];
            let parts = match after.first() {
                // "Ann, who has no dog, is tall" says two things of Ann.
                Some(it) if it.is_in(RELATIVES) => {
                    let last = before.iter().rposition(|it| it.thing().is_some()).unwrap_or(first);
                    let (own, rest) = after.split_at(find(after, ",").unwrap_or(after.len()));
                    let rest = rest.get(1..).unwrap_or_default();
                    // "Ann, not Bob, has it" keeps its first word.
                    let own = &own[usize::from(!it.is_in("not"))..];
                    [[&before[last..=last], own].concat(), [before, rest].concat()]
                }
                _ if items[at].is_in("nor") => [
                    before.to_vec(),
                    [subject, &[Item::Word(Word::new("not", span(&items[at..=at])))], after]
                        .concat(),
                ],
                _ if starts_a_subject(after) && after.iter().any(|it| it.word().is_some()) => {
                    [before.to_vec(), after.to_vec()]
                }
                _ if starts_a_subject(after) => continue,
                _ => [
                    before.to_vec(),
                    [subject, self.shared_verb(&before[first + 1..], after), after].concat(),
                ],
            };
            match self
                .clauses(&parts[0], attempts)
                .map(|first| (first, self.clauses(&parts[1], attempts)))
            {
                Ok((first, Ok(second))) => return Ok(both(&first, &second)),
                Ok((_, Err(later))) => fault = later,
                Err(_) => {}
            }
        }
        Err(fault)
    }

    /// Returns the verb that "paid more than Al but less than Don" leaves out of its second part.
    fn shared_verb<'i>(&self, before: &'i [Item], after: &[Item]) -> &'i [Item] {
        let compares = |items: &[Item]| {
            let mut comparisons = self.vocabulary.comparisons.iter();
            comparisons.any(|it| starts_with(items, &it.phrase))
                || items.first().is_some_and(|it| it.words()[0].cardinal().is_some())
        };
        let is_verb = |&at: &usize| {
            before[at].word().is_some_and(|it| !it.is_in(NEGATIONS) && !it.is_currency())
                && !compares(&before[at..])
        };
        &before[..if compares(after) { (0..before.len()).take_while(is_verb).count() } else { 0 }]
    }

    fn clause(&self, items: &[Item]) -> Readings {
        // A clause that is set off by a comma is no member of a list.
        if let Some(at) = items.windows(2).position(|it| it[0].is_in(",") && it[1].is_in(RELATIVES))
        {
            return Err(Unplaced(Fault::Stray, span(&items[at + 1..])));
        }
        let rules = [
            Self::pairing,
            Self::matching,
            Self::all_different,
            Self::comparison,
            Self::neither,
            Self::denial,
            Self::either,
        ];
        rules.iter().find_map(|rule| rule(self, items)).unwrap_or_else(|| self.identity(items))
    }

    /// Fails if some words have one that could change the meaning.
    pub(super) fn check(&self, items: &[Item]) -> Result<(), Unplaced> {
        // A preposition compares nothing unless a member follows it.
        let last = items.iter().rposition(|it| it.thing().is_some());
        let comparisons = self.vocabulary.comparisons.iter();
        for (at, word) in items.iter().enumerate().filter_map(|(at, it)| Some((at, it.word()?))) {
            let joins = word.is_in("and") && has_mention(&items[..at]) && has_mention(&items[at..]);
            let is_logical =
                joins || word.is_in("or nor either neither but ; without") || word.is_in(NEGATIONS);
            // The number in "K-9" is part of a name.
            let is_name = at > 0 && items[at - 1].word().is_some_and(Word::is_initial);
            // That in "its first voyage" or "first sailed" belongs to the next word.
            let next = items.get(at + 1).and_then(Item::word);
            let is_modifier = word.is_in("first") && next.is_some_and(|it| !it.is_common());
            let is_number = word.number.is_some() && !word.is_in("one") && !is_name && !is_modifier;
            let is_heading = self.categories.iter().any(|it| has(&it.heading, &word.text));
            let compares = comparisons
                .clone()
                .filter(|it| it.takes_than || last > Some(at))
                .map(|it| &it.phrase);
            let phrase = compares
                .chain(&self.vocabulary.refused)
                .find(|it| starts_with(&items[at..], it))
                .filter(|_| !is_heading);
            let is_bound = word.is_in("over under")
                && items.get(at + 1).is_some_and(|it| {
                    it.words()[0].number.is_some() || it.words()[0].is_currency()
                });
            if is_logical || is_bound || is_number && !is_heading || phrase.is_some() {
                return Err(Unplaced(
                    Fault::Stray,
                    span(&items[at..at + phrase.map_or(1, |it| it.len())]),
                ));
            }
        }
        Ok(())
    }

    pub(super) fn subject(&self, items: &[Item]) -> Result<Subject, Unplaced> {
        self.check(items)?;
        let mut things = items.iter().filter_map(Item::thing);
        let thing = things.next().ok_or(Unplaced(Fault::NoMember, span(items)))?;
        Ok(Subject {
            thing,
            also: things.filter(|&it| it != thing).map(|it| Meaning::Same(thing, it)).collect(),
        })
    }

    /// Reads "A, B and C", with these words between the subjects.
    pub(super) fn subjects(&self, items: &[Item], between: &str) -> Result<Vec<Subject>, Unplaced> {
        let parts = items.split(|it| it.is_in(between)).filter(|it| !it.is_empty());
        let subject = |(at, part): (usize, &[Item])| match at == 0
            || between.contains("or")
            || starts_a_subject(part)
        {
            true => self.subject(part),
            false => Err(Unplaced(Fault::Stray, span(part))),
        };
        let found = parts.enumerate().map(subject).collect::<Result<Vec<_>, _>>()?;
        if found.is_empty() { Err(Unplaced(Fault::NoMember, span(items))) } else { Ok(found) }
    }

    /// "Of A and B, one is C and the other is D."
    fn pairing(&self, items: &[Item]) -> Option<Readings> {
        let other = items.iter().rposition(|it| it.is_in("other"))?;
        let is_start = |&at: &usize| {
            items[at].is_in("one") && items[..at].iter().filter_map(Item::thing).count() >= 2
        };
        let after_comma = (1..other).filter(is_start).find(|&at| items[at - 1].is_in(", ;"));
        let one =
            after_comma.or((1..other).rfind(|at| is_start(at) && !items[at - 1].is_in("the")))?;
        let read = || {
            let pair = self.subjects(&without(&items[..one], ", ; between"), "and")?;
            let first = self.subject(&without(&items[one..other], ", ; and while but"))?;
            let second = self.subject(&items[other..])?;
            let [a, b] = &pair[..] else {
                return Err(Unplaced(Fault::NoMember, span(&items[..one])));
            };
            let paired = Meaning::paired([a.thing, b.thing], [first.thing, second.thing]);
            with([a, b, &first, &second], vec![paired.into()])
        };
        Some(read())
    }

    /// "A and B are C and D, in some order", or "respectively".
    fn matching(&self, items: &[Item]) -> Option<Readings> {
        let is_ordered = items.last()?.is_in("respectively");
        let length = match items {
            _ if is_ordered => 1,
            [.., a, b, c] if a.is_in("in") && b.is_in("some either") && c.is_in("order") => 3,
            _ => return None,
        };
        let items = without(&items[..items.len() - length], ", and");
        let things: Vec<_> = items.iter().filter_map(Item::thing).collect();
        let read = self.check(&items).and_then(|()| match things[..] {
            [a, b, c, d] if is_ordered => {
                Ok(Meaning::All(vec![Meaning::Same(a, c), Meaning::Same(b, d)]))
            }
            [a, b, c, d] => Ok(Meaning::paired([a, b], [c, d])),
            _ => Err(Unplaced(Fault::NoMember, span(&items))),
        });
        Some(read.map(|it| vec![it.into()]))
    }

    /// "A, B and C are three different people", and "The five runners were A, B, C, D and E."
    fn all_different(&self, items: &[Item]) -> Option<Readings> {
        let size = self.categories[0].members.len();
        let first = items.iter().position(|it| it.thing().is_some())?;
        let last = items.iter().rposition(|it| it.thing().is_some())?;
        let count = |it: &Item| it.words()[0].cardinal().filter(|_| it.words().len() == 1);
        let verb = find(items, "are were include included comprise")
            .filter(|&at| at > 1 && items[0].is_in("the all") && count(&items[1]).is_some());
        let word = items.iter().rposition(|it| it.is_in("different distinct separate differ"));
        let is_denied = find(items, NEGATIONS).is_some_and(|it| it > last)
            && find(&items[last..], "same").is_some();
        let (list, stated) = match (verb, word) {
            (Some(verb), _) => (&items[verb + 1..], count(&items[1])),
            (_, Some(word))
                if word > first
                    && items.get(word + 1).is_some_and(|it| it.is_in("from than to")) =>
            {
                let sides = self
                    .subject(&items[..word])
                    .and_then(|a| Ok([a, self.subject(&items[word + 2..])?]));
                return Some(sides.and_then(|[a, b]| {
                    with([&a, &b], vec![Meaning::Differ(vec![a.thing, b.thing]).into()])
                }));
            }
            (_, Some(word)) if word > first => {
                let stated = count(&items[word - 1])
                    .filter(|_| word > 1 && items[word - 2].word().is_some());
                self.check(&items[word + 1..]).ok().filter(|()| !has_mention(&items[word..]))?;
                (&items[..word - usize::from(stated.is_some())], stated)
            }
            _ if is_denied => (&items[..=last], None),
            _ => return None,
        };
        let read = self.subjects(&without(list, "each"), ", and ;").and_then(|all| {
            let is_counted = stated.is_none_or(|it| it == (all.len() as i128).into());
            if !(is_counted && (2..=size).contains(&all.len())) {
                return Err(Unplaced(Fault::NoMember, span(list)));
            }
            with(&all, vec![Meaning::Differ(all.iter().map(|it| it.thing).collect()).into()])
        });
        Some(read)
    }

    /// "Neither A nor B is C", and "A is neither B nor C."
    fn neither(&self, items: &[Item]) -> Option<Readings> {
        let at = find(items, "neither")?;
        // In "and neither was the cat owner", the rest of the clause has been left out.
        if items.get(at + 1).and_then(Item::word).is_some_and(Word::is_auxiliary) {
            return Some(Err(Unplaced(Fault::Stray, span(&items[at..]))));
        }
        let (others, one) = match has_mention(&items[..at]) {
            true => (&items[at + 1..], &items[..at]),
            false => split_last(&items[at + 1..]),
        };
        let read = self.subjects(others, "nor or ,").and_then(|others| {
            let one = self.subject(one)?;
            let denials =
                Meaning::all(others.iter().map(|it| Meaning::Same(one.thing, it.thing).negated()));
            // By the magazines' custom the two differ too, and now and then a puzzle counts on that.
            let differ = Meaning::Differ(others.iter().map(|it| it.thing).collect());
            let are_apart =
                others.windows(2).all(|it| it[0].thing.category == it[1].thing.category);
            let fuller = (!are_apart)
                .then(|| Candidate { meaning: Meaning::all([denials.clone(), differ]), cost: 1 });
            with(others.iter().chain([&one]), [denials.into()].into_iter().chain(fuller).collect())
        });
        Some(read)
    }

    /// "A is not B", and "A is not B or C."
    fn denial(&self, items: &[Item]) -> Option<Readings> {
        let at = find(items, NEGATIONS)?;
        let read = self.subjects(&items[..at], ", and").and_then(|subjects| {
            let denied = self.subjects(&without(&items[at + 1..], "either"), "or nor ,")?;
            // "Not the red car from Ohio" does not say that the red car is from Ohio.
            if denied.iter().any(|it| !it.also.is_empty()) {
                return Err(Unplaced(Fault::Stray, span(&items[at..])));
            }
            self.check_verb(items)?;
            let each = subjects
                .iter()
                .flat_map(|a| denied.iter().map(|b| Meaning::Same(a.thing, b.thing).negated()));
            with(&subjects, vec![Meaning::all(each).into()])
        });
        Some(read)
    }

    /// "A is either B or C", and "Either B or C is A."
    fn either(&self, items: &[Item]) -> Option<Readings> {
        let or = find(items, "or")?;
        let count = |items: &[Item]| items.iter().filter_map(Item::thing).count();
        let first = items.iter().position(|it| it.thing().is_some())?;
        let (choices, one) = match find(items, "either") {
            Some(at) if at > first => (&items[at + 1..], &items[..at]),
            None if count(&items[..or]) > 1 => (&items[first + 1..], &items[..=first]),
            start => split_last(&items[start.map_or(0, |it| it + 1)..]),
        };
        let is_exclusive =
            items.len() > 3 && starts_with(&items[items.len() - 3..], &["but", "not", "both"]);
        let [choices, one] = [choices, one]
            .map(|it| if is_exclusive { without(it, "but not both") } else { it.to_vec() });
        let read = self.subjects(&choices, "or ,").and_then(|all| {
            let one = self.subject(&one)?;
            if all.len() < 2 || all.iter().any(|it| !it.also.is_empty()) {
                return Err(Unplaced(Fault::Stray, span(&items[or..=or])));
            }
            let ways: Vec<_> = all.iter().map(|it| Meaning::Same(one.thing, it.thing)).collect();
            let readings = match <[Meaning; 2]>::try_from(ways.clone()) {
                Ok(pair) if all[0].thing.category != all[1].thing.category => {
                    let loose = (!is_exclusive)
                        .then_some(Candidate { meaning: Meaning::Any(ways), cost: 1 });
                    [Meaning::JustOne(Box::new(pair)).into()].into_iter().chain(loose).collect()
                }
                _ => vec![Meaning::Any(ways).into()],
            };
            with([&one], readings)
        });
        Some(read)
    }

    /// "A is B." Whatever the verb, the members belong to one person.
    fn identity(&self, items: &[Item]) -> Readings {
        let Subject { also, .. } = self.subject(&without(items, "same"))?;
        self.check_verb(items)?;
        if also.is_empty() {
            let after = items.iter().position(|it| it.thing().is_some()).map_or(0, |it| it + 1);
            let rest = if items.len() - after > after { &items[after..] } else { items };
            return Err(Unplaced(Fault::NoMember, span(rest)));
        }
        Ok(vec![Meaning::all(also).into()])
    }

    /// Fails for "Ann envies the man who has the dog", which speaks of two people.
    fn check_verb(&self, items: &[Item]) -> Result<(), Unplaced> {
        let first = items.iter().position(|it| it.thing().is_some()).unwrap_or(0);
        for at in (first + 2..items.len().saturating_sub(2))
            .filter(|&at| items[at].is_in("the") && items[at + 2].is_in("who whose"))
        {
            if items[at - 1].word().is_some_and(|it| !it.is_common())
                && !items[at - 1].is_in("also either")
            {
                return Err(Unplaced(Fault::Stray, span(&items[at - 1..at])));
            }
        }
        Ok(())
    }
}

fn explained(Unplaced(fault, part): Unplaced, text: &str, whole: Span) -> Remark {
    let is_within = whole.start <= part.start && part.start < part.end;
    let part = if is_within {
        part
    } else {
        Span { end: whole.start + text[whole.start..whole.end].trim_end().len(), ..whole }
    };
    let quoted = text[part.start..part.end].split_whitespace().collect::<Vec<_>>().join(" ");
    let (message, help) = match fault {
        Fault::NoMember => (
            format!("I need another member of the lists in \"{quoted}\""),
            "name each thing as a list does",
        ),
        Fault::Stray => (
            format!("I cannot place \"{quoted}\""),
            "say it in simpler clues, or write this one in the `.kb` file",
        ),
        Fault::Absurd => (
            format!("\"{quoted}\" links two members of one list in a way that I do not know"),
            "if it compares them, use a word such as \"before\" or \"more than\"",
        ),
        Fault::NoOrder => (
            format!("no list has the order that \"{quoted}\" speaks of"),
            "list the numbers, dates or places that it compares",
        ),
        Fault::NoSuchGap => (
            format!("no two members of a list differ by \"{quoted}\""),
            "check the amount and its unit",
        ),
        Fault::UnknownComparison => (
            format!("I do not know the comparison \"{quoted}\""),
            "use \"more than\" or \"less than\", or add the word to a vocabulary",
        ),
    };
    Remark::new(message).at(part, "").help(help)
}
