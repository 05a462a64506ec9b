//! The clues that speak of an order: more, before, next to, between.

use std::cmp::Reverse;

use super::category::{Category, Thing};
use super::grammar::{
    Fault, Grammar, Readings, Unplaced, find, has_mention, span, starts_with, with, without,
};
use super::meaning::{Candidate, Gap, Meaning, Relation};
use super::mentions::Item;
use super::vocabulary::{Comparison, Direction, Kind, has};
use super::words::{Amount, Word};
use crate::syntax::ast::Span;

const DIRECTLY: &str = "directly immediately immediate exactly just right straight";
const SOMEWHERE: &str = "somewhere sometime somewhat anywhere some";
/// The most words between an amount and its comparison, as in "3 gold coins more".
const UNIT_WORDS: usize = 3;

/// How far apart a sentence says that two things are.
#[derive(Clone, Default)]
struct Distance {
    gap: Option<Gap>,
    /// The words that may be its unit.
    units: Vec<Word>,
    /// It counts neighbours in the order, whatever their values.
    is_in_steps: bool,
    span: Span,
}

impl Distance {
    fn steps(count: Amount) -> Self {
        Self { gap: Some(Gap::Exactly(count)), is_in_steps: true, ..Self::default() }
    }
}

/// One way to take the order of a sentence.
struct Order {
    relation: Relation,
    is_reversed: bool,
    cost: usize,
}

fn plain_words(items: &[Item]) -> Vec<Word> {
    items.iter().filter_map(Item::word).cloned().collect()
}

impl Grammar<'_> {
    pub(super) fn comparison(&self, items: &[Item]) -> Option<Readings> {
        if let Some(upright) = self.uninverted(items) {
            return self.comparison(&upright);
        }
        let negation = find(items, "not never no").filter(|&at| has_mention(&items[..at]));
        // A negation belongs to the comparison only if no other thing is named in between.
        let own = negation.map(|at| [&items[..at], &items[at + 1..]].concat());
        let affirmed = own.as_deref().unwrap_or(items);
        let mut found = self
            .between(affirmed)
            .or_else(|| self.neighbours(affirmed))
            .or_else(|| self.compared(affirmed))?;
        for it in found.iter_mut().flatten().filter(|_| negation.is_some()) {
            if matches!(&it.meaning, Meaning::All(parts) if parts.iter().any(|it| matches!(it, Meaning::Same(..))))
                || find(items, "and ,").is_some()
                    && it.meaning.relations().len() > 1
                    && find(items, "between").is_none()
            {
                return Some(Err(Unplaced(Fault::Stray, span(&items[negation?..=negation?]))));
            }
            it.meaning = it.meaning.clone().negated();
        }
        Some(found)
    }

    /// Turns "Next to A is B" into "B next to A."
    fn uninverted(&self, items: &[Item]) -> Option<Vec<Item>> {
        let first = items.iter().position(|it| it.thing().is_some())?;
        let is_preposition = |at: usize| {
            let mut all = self.vocabulary.comparisons.iter().filter(|it| !it.takes_than);
            all.any(|it| starts_with(&items[at..], &it.phrase))
        };
        let is_between = items[0].is_in("between") && find(items, "other").is_none();
        let last = items.iter().rposition(|it| it.thing().is_some()).filter(|&it| it > first)?;
        let verb = items[..last].iter().rposition(|it| it.is_in("is lives sits stands was"))?;
        (verb > first && (is_between || (0..first).any(is_preposition)))
            .then(|| [&items[verb + 1..], &items[..verb]].concat())
    }

    /// "A is 2 years older than B", "A finished before B", and "A is older than B by 2 years."
    fn compared(&self, items: &[Item]) -> Option<Readings> {
        let than = find(items, "than");
        let matches = (1..than.unwrap_or(items.len())).flat_map(|at| {
            let all = self.vocabulary.comparisons.iter();
            all.filter(move |it| {
                it.takes_than == than.is_some() && starts_with(&items[at..], &it.phrase)
            })
            .map(move |it| (at, it))
        });
        let found = matches
            .filter(|&(at, _)| has_mention(&items[..at]))
            .max_by_key(|&(at, it)| (at + it.phrase.len(), Reverse(at)));
        let Some((at, comparison)) = found else {
            let than = than.filter(|&it| it > 0)?;
            let fault = if has_mention(&items[..than]) {
                (Fault::UnknownComparison, than - 1)
            } else {
                (Fault::NoMember, 0)
            };
            return Some(Err(Unplaced(fault.0, span(&items[fault.1..=than]))));
        };
        let end = at + comparison.phrase.len();
        let (respect, right) =
            (&items[end..than.unwrap_or(end)], &items[than.map_or(end, |it| it + 1)..]);
        if than.is_none() && !has_mention(right) {
            return None;
        }
        let read = || {
            let (left, mut distance) = self.distance_before(&items[..at]);
            let by =
                right.iter().rposition(|it| it.is_in("by")).filter(|&at| has_mention(&right[..at]));
            let after = by
                .and_then(|at| Some((at, self.amount(&without(&right[at + 1..], "exactly"))?)))
                .filter(|_| distance.gap.is_none());
            let right = after.as_ref().map_or(right, |it| &right[..it.0]);
            distance = after.map_or(distance, |it| it.1);
            let respect: Vec<_> = respect.iter().flat_map(Item::words).cloned().collect();
            self.check(&respect.iter().cloned().map(Item::Word).collect::<Vec<_>>())?;
            distance.units.extend(respect.clone());

            let last = self.tail(&left);
            let is_direct =
                distance.gap.is_none() && last.iter().rev().take(4).any(|it| it.is_in(DIRECTLY));
            let is_loose = last.iter().any(|it| it.is_in(SOMEWHERE));
            let (subjects, others) = (
                self.subjects(&without(&left, "both"), ", and")?,
                self.subjects(&without(right, "both"), ", and")?,
            );
            let things: Vec<_> = subjects.iter().chain(&others).map(|it| it.thing).collect();
            // In "older than Bob, and Cy has the dog", the second part is a clause of its own.
            if others[1..].iter().any(|it| !it.also.is_empty()) {
                return Err(Unplaced(Fault::Stray, span(right)));
            }
            let cues = [&distance.units[..], &plain_words(&items[at..end])].concat();
            let orders = |distance: &Distance| {
                self.orders(
                    Some(comparison),
                    distance,
                    [&cues, &last],
                    &things,
                    span(&items[at..end]),
                )
            };
            let mut ways =
                orders(&if is_direct { Distance::steps(1.into()) } else { distance.clone() })?;
            // The oldest such puzzles say "to the left of" for the very next house.
            let is_of_a_row = comparison.rule(Kind::Amount).is_none()
                && ways.iter().all(|it| it.relation.gap == Gap::Any);
            if is_of_a_row && !is_loose {
                ways.extend(
                    orders(&Distance::steps(1.into()))?
                        .into_iter()
                        .map(|it| Order { cost: it.cost + 1, ..it }),
                );
            }
            let reading = |order: &Order| {
                let pairs =
                    subjects.iter().flat_map(|a| others.iter().map(move |b| (a.thing, b.thing)));
                let related = pairs.map(|(a, b)| if order.is_reversed { (b, a) } else { (a, b) });
                Candidate {
                    meaning: Meaning::all(
                        related.map(|(a, b)| Meaning::Related(order.relation.clone(), a, b)),
                    ),
                    cost: order.cost,
                }
            };
            with(subjects.iter().chain(&others), ways.iter().map(reading).collect())
        };
        Some(read())
    }

    /// "A and B are next to each other", and "A and B live two houses apart."
    fn neighbours(&self, items: &[Item]) -> Option<Readings> {
        let last = items.iter().rposition(|it| it.thing().is_some())?;
        let word = items.iter().rposition(|it| it.is_in("apart"));
        let (pair, distance) = match word {
            Some(at) if at >= last => self.distance_before(&items[..at]),
            _ => {
                let at = last
                    + find(
                        &items[last..],
                        "next beside adjacent neighbours neighbors side consecutive",
                    )?;
                find(&items[..last], "and")?;
                (items[..at].to_vec(), Distance::steps(1.into()))
            }
        };
        Some(self.apart(&pair, &distance, span(&items[last + 1..])))
    }

    fn apart(&self, pair: &[Item], distance: &Distance, words: Span) -> Readings {
        let both = self.subjects(pair, "and")?;
        let ([a, b], Some(_)) = (&both[..], distance.gap) else {
            return Err(Unplaced(Fault::Stray, words));
        };
        let orders =
            self.orders(None, distance, [&distance.units, &[]], &[a.thing, b.thing], words)?;
        let reading = |Order { relation, cost, .. }| Candidate {
            meaning: Meaning::Related(
                Relation { is_symmetric: true, ..relation },
                a.thing,
                b.thing,
            ),
            cost,
        };
        with(&both, orders.into_iter().map(reading).collect())
    }

    /// "There are two houses between A and B", and "A is between B and C, in that order."
    fn between(&self, items: &[Item]) -> Option<Readings> {
        let at = find(items, "between")?;
        let (before, mut pair, word) = (&items[..at], &items[at + 1..], span(&items[at..=at]));
        let start = before
            .iter()
            .take_while(|it| it.is_in("there is are was were exactly just only"))
            .count();
        if start > 0
            || before.first().is_some_and(|it| it.words()[0].cardinal().is_some())
                && before.iter().filter_map(Item::thing).count() == 0
        {
            let first = before.get(start).and_then(|it| it.words().first())?;
            let bound =
                before.get(start + 1).filter(|it| first.text == "at" && it.is_in("least most"));
            let number = before.get(start + 2 * usize::from(bound.is_some()))?.words()[0].clone();
            let count = number
                .cardinal()
                .or(number.is_in("no").then(|| 0.into()))
                .or(number.is_in("a an").then(|| 1.into()))?
                + 1;
            let gap = bound.map_or(Gap::Exactly(count), |it| {
                if it.is_in("least") { Gap::AtLeast(count) } else { Gap::AtMost(count) }
            });
            let distance = Distance {
                gap: Some(gap),
                units: plain_words(before),
                is_in_steps: true,
                span: span(before),
            };
            return Some(self.apart(pair, &distance, word));
        }
        let is_ordered =
            pair.len() > 3 && starts_with(&pair[pair.len() - 3..], &["in", "that", "order"]);
        pair = if is_ordered { &pair[..pair.len() - 3] } else { pair };
        let read = || {
            let (middle, ends) =
                (self.subject(before)?, self.subjects(&without(pair, ","), "and")?);
            let [a, b] = &ends[..] else { return Err(Unplaced(Fault::NoMember, span(pair))) };
            let last = self.tail(before);
            let is_direct = last.iter().rev().take(2).any(|it| it.is_in(DIRECTLY));
            let distance = if is_direct { Distance::steps(1.into()) } else { Distance::default() };
            let reading = |Order { relation, cost, .. }| {
                let chain = |low, high| {
                    Meaning::All(vec![
                        Meaning::Related(relation.clone(), middle.thing, low),
                        Meaning::Related(relation.clone(), high, middle.thing),
                    ])
                };
                let forward = chain(a.thing, b.thing);
                Candidate {
                    meaning: if is_ordered {
                        forward
                    } else {
                        Meaning::Any(vec![forward, chain(b.thing, a.thing)])
                    },
                    cost,
                }
            };
            with(
                [&middle, a, b],
                self.orders(
                    None,
                    &distance,
                    [&last, &[]],
                    &[middle.thing, a.thing, b.thing],
                    word,
                )?
                .into_iter()
                .map(reading)
                .collect(),
            )
        };
        Some(read())
    }

    /// Returns the words after the last mention, which say in what respect its thing is compared.
    fn tail(&self, items: &[Item]) -> Vec<Word> {
        let last = items.iter().enumerate().rev().find_map(|(at, it)| Some((at, it.thing()?)));
        let Some((at, thing)) = last else { return plain_words(items) };
        // In "with 10 losses has more", the word after the number only says which list that is from.
        let heading = &self.categories[thing.category].heading;
        plain_words(&items[at + 1..]).into_iter().skip_while(|it| has(heading, &it.text)).collect()
    }

    /// Reads all of some words as an amount with its unit: "$15", "at least two years" or "a day".
    fn amount(&self, items: &[Item]) -> Option<Distance> {
        let said: Vec<_> = items.iter().flat_map(Item::words).cloned().collect();
        let is_bounded = said.len() > 2 && said[0].text == "at" && said[1].is_in("least most");
        let rest = &said[if is_bounded { 2 } else { 0 }..];
        let at = usize::from(rest.first()?.is_currency());
        let is_unit = |it: &Word| self.vocabulary.unit(it).is_some() || self.vocabulary.is_step(it);
        let is_one = rest.len() == 2 && rest[0].is_in("a an the") && is_unit(&rest[1]);
        let amount = rest.get(at)?.cardinal().or(is_one.then(|| 1.into()))?;
        let units = [&rest[..at], &rest[at + 1..]].concat();
        let is_short = units.iter().filter(|it| !it.is_in("to the a an")).count() <= UNIT_WORDS;
        let gap = match is_bounded {
            true if said[1].text == "least" => Gap::AtLeast(amount),
            true => Gap::AtMost(amount),
            false => Gap::Exactly(amount),
        };
        let is_unit_phrase = is_short
            && !units.iter().any(|it| {
                it.is_auxiliary()
                    || it.number.is_some() && !is_unit(it)
                    || it.is_in(", who that")
                    || it.is_in(SOMEWHERE)
            });
        is_unit_phrase.then(|| Distance {
            gap: Some(gap),
            units,
            is_in_steps: false,
            span: span(items),
        })
    }

    /// Takes the amount off the end of the words before a comparison, if they still name someone then.
    fn distance_before(&self, items: &[Item]) -> (Vec<Item>, Distance) {
        let first =
            items.iter().position(|it| it.thing().is_some()).map_or(items.len(), |it| it + 1);
        let found = (first..items.len()).find_map(|at| Some((at, self.amount(&items[at..])?)));
        found.map_or((items.to_vec(), Distance::default()), |(at, it)| (items[..at].to_vec(), it))
    }

    /// Lists the orders that a comparison may be in. `cues` are the words at the comparison itself, and
    /// then those before it.
    fn orders(
        &self,
        comparison: Option<&Comparison>,
        distance: &Distance,
        cues: [&[Word]; 2],
        things: &[Thing],
        words: Span,
    ) -> Result<Vec<Order>, Unplaced> {
        let rule = |it: &Category| match comparison {
            Some(own) => own.rule(it.kind()?).map(|it| (it.direction, it.is_last_resort)),
            None => it.kind().map(|_| (Direction::Up, false)),
        };
        let lists = self.categories.iter().enumerate();
        let lists: Vec<_> = lists.filter_map(|(at, it)| Some((at, it, rule(it)?))).collect();
        let mut found = Vec::new();
        for &(category, list, (direction, is_last_resort)) in &lists {
            let is_near = direction == Direction::Near;
            let own = if is_near && distance.gap.is_none() {
                Distance::steps(1.into())
            } else {
                distance.clone()
            };
            let Some((relation, fits)) = self.relation(category, &own) else { continue };
            let weight = |(words, weight): (&[Word], usize)| {
                weight * words.iter().filter(|it| list.is_cued_by(it)).count()
            };
            let score =
                cues.into_iter().zip([3, 1]).map(weight).sum::<usize>() + 3 * usize::from(fits);
            let is_spatial = comparison.is_none() && list.kind() == Some(Kind::Row);
            // A thing is seldom named by the very list in which it is compared.
            let is_other = things.iter().all(|it| it.category != category);
            found.push((
                (!is_last_resort, score, is_spatial, is_other),
                direction,
                Relation { is_symmetric: is_near, ..relation },
            ));
        }
        let best = found.iter().map(|it| it.0).max().ok_or(
            match lists.is_empty() || distance.span == Span::default() {
                true => Unplaced(Fault::NoOrder, words),
                false => Unplaced(Fault::NoSuchGap, distance.span),
            },
        )?;
        found.retain(|it| it.0 == best);
        let mut orders = Vec::new();
        // Where nothing tells two lists apart, custom has the first be the one that is compared.
        for (at, (_, direction, relation)) in found.into_iter().enumerate() {
            let sides: &[bool] = match direction {
                Direction::Up | Direction::Near => &[false],
                Direction::Down => &[true],
                Direction::Either => &[false, true],
            };
            orders.extend(sides.iter().map(|&is_reversed| Order {
                relation: relation.clone(),
                is_reversed,
                cost: at.min(1),
            }));
        }
        Ok(orders)
    }

    /// Takes a distance along one list, if some of its members are that far apart. The flag says that
    /// the distance has a unit of the list's own measure.
    fn relation(&self, category: usize, distance: &Distance) -> Option<(Relation, bool)> {
        let list = &self.categories[category];
        let (scale, gap) = (list.scale.as_ref()?, distance.gap.unwrap_or(Gap::Any));
        let noun = distance.units.iter().find(|it| !it.is_common() && !distance.is_in_steps);
        let relation = |values: Vec<Amount>, noun: Option<&Word>| {
            let words = match (gap, noun) {
                (Gap::Any, _) => String::new(),
                (Gap::Exactly(it) | Gap::AtLeast(it) | Gap::AtMost(it), _)
                    if distance.is_in_steps =>
                {
                    format!("{it} place{}", if it == 1.into() { "" } else { "s" })
                }
                (Gap::Exactly(it) | Gap::AtLeast(it) | Gap::AtMost(it), noun) => {
                    format!("{} {}", decimal(it), noun.map_or("", |it| &it.text)).trim().into()
                }
            };
            Some(Relation { category, values, gap, is_symmetric: false, words })
                .filter(|it| it.pairs().next().is_some())
        };
        let unit = distance.units.iter().find_map(|it| Some((it, self.vocabulary.unit(it)?)));
        let own = || relation(scale.values.clone(), noun);
        let is_step = distance
            .units
            .iter()
            .any(|it| self.vocabulary.is_step(it) || has(&list.heading, &it.text));
        match unit.map(|(word, unit)| (word, scale.in_unit(unit))) {
            _ if gap == Gap::Any => own().map(|it| (it, false)),
            _ if distance.is_in_steps => relation(scale.ranks(), None).map(|it| (it, false)),
            Some((word, Some(ways))) => {
                ways.into_iter().find_map(|it| relation(it, Some(word))).map(|it| (it, true))
            }
            _ => own()
                .or_else(|| relation(scale.ranks(), noun).filter(|_| is_step))
                .map(|it| (it, false)),
        }
    }
}

/// Writes an amount as a decimal if it has a short one, and otherwise as a fraction.
fn decimal(amount: Amount) -> String {
    let scaled = amount * 10_000;
    if !scaled.is_integer() || amount.is_integer() {
        return amount.to_string();
    }
    format!("{}.{:04}", amount.to_integer(), scaled.to_integer().abs() % 10_000)
        .trim_end_matches('0')
        .into()
}
