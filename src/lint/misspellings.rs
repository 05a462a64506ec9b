//! Finds likely misspellings. The more a word could stand by itself, the nearer it must be to a
//! common one.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::census::{Census, Site, Usage};
use super::finding::{Entry, Flaw};
use super::nearness::{Difference, Neighbours};
use crate::session::Notice;
use crate::sorting::Sort;
use crate::syntax::{Quoted, Remark, nearest};

/// How many times as often the right spelling must be used.
const MUCH_MORE: usize = 3;

/// A word that may be a misspelling, with what would show it to be one.
struct Suspect<'c> {
    word: &'c str,
    site: Site,
    count: usize,
    furthest: Difference,
    /// How often the other word must be used.
    least: usize,
}

impl<'c> Suspect<'c> {
    /// Returns `None` for a word that is above suspicion. One that is given has a use of its own,
    /// so it is suspected only if it stands once, and only of a difference up to `furthest`.
    fn new(word: &'c str, usage: &Usage, is_given: bool, furthest: Difference) -> Option<Self> {
        let site = usage.first.filter(|_| !usage.is_declared && (!is_given || usage.count == 1))?;
        let furthest = if is_given { furthest } else { Difference::Edit };
        Some(Self { word, site, count: usage.count, furthest, least: MUCH_MORE * usage.count })
    }
}

pub fn slots(census: &Census) -> FxHashMap<&str, Entry> {
    let suspects = census.slots.iter().filter_map(|(word, slot)| {
        let suspect = Suspect::new(word, &slot.usage, !slot.is_empty(), Difference::Slip)?;
        // A slot that is read and never filled is wrong in any case, so a rarer neighbour is
        // enough.
        let is_read = slot.asked_at.is_some() || slot.is_read_by_a_rule();
        Some(if slot.is_empty() && is_read {
            Suspect { least: suspect.count, ..suspect }
        } else {
            suspect
        })
    });
    let count = |word: &str| census.slots[word].usage.count.max(1);
    let known = census.slots.keys().map(|word| (word.as_str(), count(word)));
    let fits = |suspect: &Suspect<'_>, other: &str| {
        let ours = &census.slots[suspect.word];
        let theirs = &census.slots[other];
        ours.fits(theirs)
            && count(other) >= suspect.least
            && !(ours.is_empty() && theirs.is_empty())
    };
    let found = matched(suspects.collect(), known, fits).into_iter();
    found
        .map(|(it, near)| {
            (it.word, Entry::Finding(Flaw::MisspelledSlot, notice(census, "slot", &it, near)))
        })
        .collect()
}

pub fn names(census: &Census) -> Vec<Entry> {
    // A name that is a slot too is a member of the set of a rule over slots.
    let names = census.names.iter().filter(|(word, _)| !census.slots.contains_key(*word));
    let suspects = names.filter_map(|(word, usage)| {
        // Carol and Carlo may well both be in the facts.
        let furthest =
            if usage.is_told && !usage.is_set { Difference::Case } else { Difference::Slip };
        Suspect::new(word, usage, usage.is_given, furthest)
    });
    let common =
        census.names.iter().filter(|(_, usage)| usage.is_given && usage.count >= MUCH_MORE);
    let fits = |suspect: &Suspect<'_>, other: &str| {
        let ours = &census.names[suspect.word];
        let theirs = &census.names[other];
        theirs.count >= suspect.least && (!ours.is_given || ours.is_set == theirs.is_set)
    };
    let found =
        matched(suspects.collect(), common.map(|(word, usage)| (word.as_str(), usage.count)), fits)
            .into_iter();
    found
        .map(|(it, near)| Entry::Finding(Flaw::MisspelledName, notice(census, "name", &it, near)))
        .collect()
}

/// Pairs each suspect with the nearest known word that `fits`, and drops those that have none.
fn matched<'c>(
    suspects: Vec<Suspect<'c>>,
    known: impl Iterator<Item = (&'c str, usize)>,
    fits: impl Fn(&Suspect<'c>, &str) -> bool,
) -> Vec<(Suspect<'c>, &'c str)> {
    let Some(furthest) = suspects.iter().map(|it| it.furthest).max() else { return Vec::new() };
    let mut known: Vec<_> = known.collect();
    known.arrange_by_key(|&(word, count)| (Reverse(count), word));
    let neighbours = Neighbours::new(known.into_iter().map(|(word, _)| word), furthest);
    let found = suspects.into_iter().filter_map(|suspect| {
        let near =
            neighbours.of(suspect.word, suspect.furthest).filter(|other| fits(&suspect, other));
        let near = nearest(suspect.word, near)?;
        Some((suspect, near))
    });
    found.collect()
}

fn notice(census: &Census, noun: &str, suspect: &Suspect<'_>, near: &str) -> Notice {
    let word = Quoted(suspect.word);
    let near = Quoted(near);
    let label = match suspect.count {
        1 => "used nowhere else".into(),
        count => format!("looked for {count} times, and never given"),
    };
    let remark = Remark::new(format!("the {noun} `{word}` may be a misspelling of `{near}`"))
        .at(suspect.site.span, label);
    let declaration =
        if noun == "slot" { "declare it with `slot`" } else { "tell another fact about it" };
    let help = format!("write `{near}`; or, if `{word}` is meant, {declaration}");
    census.notice(remark.help(help), suspect.site)
}
