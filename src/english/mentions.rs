//! Finds the members that a sentence names.
//!
//! A *sure* mention has a member's own words, perhaps in the plural or by a synonym. A *loose* one
//! has a part of them, or a word of the same stem. Loose ones count only if the sentence needs them.

use std::cmp::Reverse;
use std::ops::Range;

use super::category::{Category, Thing};
use super::grammar::Grammar;
use super::scale::is_same_date;
use super::vocabulary::{Direction, Kind, has};
use super::words::{Numeral, Word, are_alike};
use crate::sorting::Sort;

/// The most loose mentions that are considered in one sentence, and the most ways to take it.
const MOST_LOOSE: usize = 6;
const MOST_WAYS: usize = 16;
/// These are members in "Line A" and "May", and nothing of the kind in lower case.
const AMBIGUOUS: &str = "may march will us";
/// These name an end of an order in "finished last", but not in "last name".
const WEAK_EXTREMES: &str = "first last final top bottom front back";

#[derive(Clone, Debug)]
pub enum Item {
    Word(Word),
    /// The words are kept, since a number among them may turn out to be an amount.
    Mention(Thing, Vec<Word>),
}

impl Item {
    pub fn thing(&self) -> Option<Thing> {
        if let Self::Mention(thing, _) = self { Some(*thing) } else { None }
    }

    pub fn word(&self) -> Option<&Word> {
        if let Self::Word(word) = self { Some(word) } else { None }
    }

    pub fn words(&self) -> &[Word] {
        match self {
            Self::Word(word) => std::slice::from_ref(word),
            Self::Mention(_, words) => words,
        }
    }

    /// Whether it is no mention, and is one of the words of a list.
    pub fn is_in(&self, list: &str) -> bool {
        self.word().is_some_and(|it| it.is_in(list))
    }
}

#[derive(Clone)]
struct Mention {
    range: Range<usize>,
    /// The members that it may name, or that it names one of if `is_either`.
    things: Vec<Thing>,
    is_either: bool,
    /// It is 0 for a sure mention, and higher for a looser one.
    doubt: usize,
}

fn starts_with(words: &[Word], phrase: &[impl AsRef<str>]) -> bool {
    words.len() >= phrase.len()
        && words.iter().zip(phrase).all(|(word, it)| word.text == it.as_ref())
}

impl Grammar<'_> {
    /// Lists the ways to take a sentence, in groups of which each is looser than the one before.
    pub(super) fn ways(&self, words: &[Word]) -> impl Iterator<Item = Vec<Vec<Item>>> {
        let found = self.mentions(words);
        let (sure, mut loose): (Vec<_>, Vec<_>) = found.into_iter().partition(|it| it.doubt == 0);
        loose.truncate(MOST_LOOSE);
        let chosen = move |set: u32| {
            Vec::from_iter(
                loose.iter().enumerate().filter(|it| set >> it.0 & 1 == 1).map(|it| it.1.clone()),
            )
        };
        let mut sets: Vec<_> = (0..1_u32 << MOST_LOOSE).map(|set| (set, chosen(set))).collect();
        sets.retain(|(set, it)| set.count_ones() as usize == it.len());
        let doubt = |set: &[Mention]| (set.len(), set.iter().map(|it| it.doubt).sum::<usize>());
        sets.arrange_by_key(|it| doubt(&it.1));
        let groups: Vec<_> =
            sets.chunk_by(|a, b| doubt(&a.1) == doubt(&b.1)).map(<[_]>::to_vec).collect();
        groups.into_iter().map(move |group| {
            group
                .iter()
                .flat_map(|(_, loose)| self.items(words, [&sure[..], loose].concat()))
                .collect()
        })
    }

    /// Finds mentions that do not overlap, the sure and the long ones first.
    fn mentions(&self, words: &[Word]) -> Vec<Mention> {
        let mut found = Vec::new();
        for at in 0..words.len() {
            for (category, list) in self.categories.iter().enumerate() {
                for (member, it) in list.members.iter().enumerate() {
                    let things = vec![Thing { category, member }];
                    let matched = self.matched(words, at, list, &it.words);
                    found.extend(matched.map(|(length, doubt)| Mention {
                        range: at..at + length,
                        things,
                        is_either: false,
                        doubt,
                    }));
                }
            }
            found.extend(self.end_of_row(words, at).or_else(|| self.extreme(words, at)));
        }
        found.arrange_by_key(|it| (it.doubt, Reverse(it.range.len()), it.range.start));
        let mut kept = Vec::<Mention>::new();
        for it in found {
            match kept
                .iter_mut()
                .find(|other| other.range.start < it.range.end && it.range.start < other.range.end)
            {
                Some(other) if (&other.range, other.doubt) == (&it.range, it.doubt) => {
                    other.things.extend(
                        it.things
                            .iter()
                            .filter(|it| !other.things.contains(it))
                            .collect::<Vec<_>>(),
                    )
                }
                Some(_) => {}
                None => kept.push(it),
            }
        }
        // "Bob's" is no loose mention of "Bobby" and also of "Bobbie": it could as well be neither.
        kept.retain(|it| {
            it.doubt == 0 || it.things.windows(2).all(|it| it[0].category != it[1].category)
        });
        kept
    }

    /// Returns how many words from `at` on name a member, and with what doubt.
    fn matched(
        &self,
        words: &[Word],
        at: usize,
        list: &Category,
        member: &[Word],
    ) -> Option<(usize, usize)> {
        let (rest, word) = (&words[at..], &words[at]);
        let is_counted =
            matches!(list.kind(), Some(Kind::Row | Kind::Rank | Kind::Floor | Kind::Time));
        let is_same = |said: &Word, own: &Word| match (said.number, own.number) {
            (Some((a, form)), Some((b, its))) if form != its => {
                let is_ordinal = form == Numeral::Ordinal || its == Numeral::Ordinal;
                let is_named = at > 0 && has(&list.heading, &words[at - 1].text);
                a == b
                    && if is_ordinal {
                        is_counted && (form != Numeral::Spelled || is_named)
                    } else {
                        member.len() > 1 || is_named
                    }
            }
            (Some(a), Some(b)) => a == b,
            _ => {
                are_alike(&said.text, &own.text)
                    || list.kind() == Some(Kind::Time) && is_same_date(said, own)
                    || self.vocabulary.synonyms(&own.text).any(|it| are_alike(it, &said.text))
                    || list.scale.is_some()
                        && self.vocabulary.unit(own).is_some()
                        && self.vocabulary.unit(own) == self.vocabulary.unit(said)
            }
        };
        let run = |own: &[Word]| {
            rest.iter().zip(own).take_while(|(said, own)| is_same(said, own)).count()
        };
        let is_heading = self.categories.iter().any(|it| has(&it.heading, &word.text));
        let bare =
            if member.len() > 1 && member[0].is_in("the a an") { &member[1..] } else { member };
        if run(bare) == bare.len() {
            let is_ordinary = word.is_common() || word.is_in(AMBIGUOUS) && !word.is_capitalised;
            return match bare.len() {
                1 if is_ordinary && (!word.is_capitalised || at == 0) => Some((1, 3)),
                1 if is_heading && !word.is_capitalised => Some((1, 1)),
                length => Some((length, 0)),
            };
        }
        if let Some(length) =
            (1..=rest.len().min(3)).find(|&it| joined(&rest[..it]) == joined(bare))
        {
            return Some((length, 0));
        }
        if word.is_common() || is_heading {
            return None;
        }
        // One number or word of several will do: "45" for "$45", and "Quinn" for "Mrs. Quinn".
        let is_unit =
            |it: &Word| list.scale.as_ref().is_some_and(|scale| has(&scale.units, &it.text));
        let part = (0..bare.len())
            .filter(|&from| !is_unit(&bare[from]) || word.is_currency())
            .map(|from| run(&bare[from..]))
            .max();
        let hours = |it: &Word| it.number.filter(|it| it.1 == Numeral::Clock).map(|it| it.0 / 60);
        let is_number = |own: &Word| {
            word.cardinal().is_some() && [own.cardinal(), hours(own)].contains(&word.cardinal())
        };
        match part {
            Some(length @ 1..) if !(word.is_currency() && length == 1) => Some((length, 1)),
            _ if bare.iter().any(is_number) => Some((1, 1)),
            _ => bare.iter().any(|it| are_akin(&word.text, &it.text)).then_some((1, 2)),
        }
    }

    /// Finds "at one end" and "in the middle".
    fn end_of_row(&self, words: &[Word], at: usize) -> Option<Mention> {
        let category = self
            .categories
            .iter()
            .position(|it| matches!(it.kind(), Some(Kind::Row | Kind::Rank | Kind::Floor)))?;
        let ranks = self.categories[category].scale.as_ref()?.ranks();
        let thing = |rank: usize| {
            Some(Thing {
                category,
                member: ranks.iter().position(|it| *it == (rank as i128).into())?,
            })
        };
        if words[at].is_in("middle center centre") && ranks.len() % 2 == 1 {
            return Some(Mention {
                range: at..at + 1,
                things: vec![thing(ranks.len() / 2)?],
                is_either: false,
                doubt: 0,
            });
        }
        let forms: [&[&str]; 6] = [
            &["one", "of", "the", "ends"],
            &["one", "of", "the", "two", "ends"],
            &["one", "end"],
            &["either", "end"],
            &["an", "end"],
            &["the", "ends"],
        ];
        let length = forms.iter().find(|it| starts_with(&words[at..], it))?.len();
        Some(Mention {
            range: at..at + length,
            things: vec![thing(0)?, thing(ranks.len() - 1)?],
            is_either: true,
            doubt: 0,
        })
    }

    /// Finds "the oldest", "the second oldest" and "third from the right".
    fn extreme(&self, words: &[Word], at: usize) -> Option<Mention> {
        let ordinal = words[at].ordinal().filter(|&it| it > 0);
        let link = words.get(at + 1).filter(|it| it.is_in("to from")).map_or(0, |_| 1);
        let starts =
            ordinal.into_iter().flat_map(|it| [(at + 1, it), (at + 1 + link, it)]).chain([(at, 1)]);
        let entries =
            starts.flat_map(|start| self.vocabulary.extremes.iter().map(move |it| (start, it)));
        let found = entries.filter(|((from, _), it)| starts_with(&words[*from..], &it.0));
        let ((from, count), (phrase, comparison)) =
            found.max_by_key(|((from, _), it)| from + it.0.len())?;
        if at > 0 && words[at - 1].text == "at" {
            return None;
        }
        let member = |(category, list): (usize, &Category)| {
            let (scale, size) = (list.scale.as_ref()?, list.members.len());
            let rank = match comparison.rule(scale.kind)?.direction {
                Direction::Up => size.checked_sub(count)?,
                Direction::Down => count - 1,
                Direction::Either | Direction::Near => return None,
            };
            Some(Thing {
                category,
                member: scale.ranks().iter().position(|it| *it == (rank as i128).into())?,
            })
        };
        let mut things: Vec<_> = self.categories.iter().enumerate().filter_map(member).collect();
        let is_last_resort = |it: &Thing| {
            let rule = self.categories[it.category].kind().and_then(|it| comparison.rule(it));
            rule.is_some_and(|it| it.is_last_resort)
        };
        if !things.iter().all(is_last_resort) {
            things.retain(|it| !is_last_resort(it));
        }
        let doubt = if from == at && words[at].is_in(WEAK_EXTREMES) { 2 } else { 0 };
        (!things.is_empty()).then(|| Mention {
            range: at..from + phrase.len(),
            things,
            is_either: false,
            doubt,
        })
    }

    /// Keeps those of a mention's members whose lists the nearest words point to.
    fn narrowed(&self, words: &[Word], mention: &Mention, around: Range<usize>) -> Vec<Thing> {
        let Range { start, end } = mention.range;
        let list = |it: &Thing| &self.categories[it.category];
        let distance = |thing: &Thing| {
            let is_own = |word: &Word| {
                list(thing).is_cued_by(word)
                    && !mention.things.iter().all(|it| list(it).is_cued_by(word))
            };
            let cues = around.clone().filter(|&at| is_own(&words[at]));
            cues.map(
                |at| if at < start { 2 * (start - at) } else { 2 * at.saturating_sub(end) + 1 },
            )
            .min()
        };
        let mut things = mention.things.clone();
        // "Mrs. Green" is no plural of "Mr. Green".
        let is_exact =
            |it: &Thing| joined(&list(it).members[it.member].words) == joined(&words[start..end]);
        if things.windows(2).all(|it| it[0].category == it[1].category)
            && things.iter().any(is_exact)
        {
            things.retain(is_exact);
        }
        match things.iter().filter_map(distance).min() {
            Some(nearest) => things.retain(|it| distance(it) == Some(nearest)),
            // A name that stands alone is that of the person, and not of their child or their mother.
            None if things.iter().any(|it| are_alike(&list(it).title, "name")) => {
                things.retain(|it| are_alike(&list(it).title, "name"))
            }
            None => {}
        }
        things
    }

    /// Lists the sentences that these mentions make, one for each choice among their members.
    fn items(&self, words: &[Word], mut mentions: Vec<Mention>) -> Vec<Vec<Item>> {
        mentions.arrange_by_key(|it| it.range.start);
        let plain = |range: Range<usize>| words[range].iter().cloned().map(Item::Word);
        let (mut ways, mut done) = (vec![Vec::new()], 0);
        for (at, mention) in mentions.iter().enumerate() {
            let Range { start, end } = mention.range;
            let next = mentions.get(at + 1).map_or(words.len(), |it| it.range.start);
            // What follows "is the" or "than" describes the next thing.
            let is_boundary = |&at: &usize| {
                words[at].is_in("than and or nor , who whose") || words[at].is_auxiliary()
            };
            let from =
                (done..start).rfind(|&at| words[at].is_in("than and or nor ,")).unwrap_or(done);
            let around = from..(end..next).find(is_boundary).unwrap_or(next);
            let item = |&thing: &Thing| Item::Mention(thing, words[start..end].to_vec());
            let choices: Vec<Vec<_>> = match &mention.things[..] {
                [first, last] if mention.is_either => vec![vec![
                    item(first),
                    Item::Word(Word::new("or", words[start].span)),
                    item(last),
                ]],
                _ => {
                    self.narrowed(words, mention, around).iter().map(|it| vec![item(it)]).collect()
                }
            };
            let extended = |way: &Vec<Item>| {
                Vec::from_iter(choices.iter().map(|it| {
                    way.iter().cloned().chain(plain(done..start)).chain(it.clone()).collect()
                }))
            };
            ways = ways.iter().flat_map(extended).take(MOST_WAYS).collect();
            done = end;
        }
        ways.iter_mut().for_each(|it: &mut Vec<Item>| it.extend(plain(done..words.len())));
        ways
    }
}

/// Runs words together, so that "hip hop" is "hiphop".
fn joined(words: &[Word]) -> String {
    words.iter().map(|it| &*it.text).collect()
}

/// Whether two words have one stem, as "gardener" and "gardening" do, or one is a slip for the other.
fn are_akin(said: &str, own: &str) -> bool {
    let shared = said.chars().zip(own.chars()).take_while(|(a, b)| a == b).count();
    let shorter = said.chars().count().min(own.chars().count());
    let is_text = said.starts_with(char::is_alphabetic);
    is_text
        && (shared == shorter && shared >= 3
            || shared >= 4 && shared + 3 >= shorter
            || shorter >= 5 && shared > 0 && strsim::osa_distance(said, own) == 1)
}
