//! Finds slots that are read, and that nothing fills.

use rustc_hash::FxHashMap;

use super::census::{Census, Site, SlotUsage};
use super::finding::{Entry, Flaw};
use super::nearness::are_of_a_series;
use crate::sorting::Sort;
use crate::syntax::ast::Sign;
use crate::syntax::{Quoted, Remark, nearest};

/// How many slots are looked through for hints, in all.
const SEARCHED: usize = 200_000;

/// Reports each such slot at the first rule that reads it, or else at the first question. The
/// `misspelled` ones have a finding already.
pub fn slots(census: &Census, misspelled: &FxHashMap<&str, Entry>) -> Vec<Entry> {
    let is_open =
        |name: &str, slot: &SlotUsage| !slot.usage.is_declared && !misspelled.contains_key(name);
    let mut found: Vec<(Site, &str, &SlotUsage, Option<Sign>)> = Vec::new();
    for (name, slot) in census.slots.iter().filter(|(name, slot)| is_open(name, slot)) {
        let unmet = [Sign::Positive, Sign::Negative]
            .into_iter()
            .filter(|&sign| !slot.supply(sign).is_filled());
        let read = unmet
            .filter_map(|sign| Some((slot.supply(sign).read_at?, sign)))
            .min_by_key(|(at, _)| at.position());
        // A question is answered by a fact of either sign.
        match (read, slot.is_empty()) {
            (Some((site, sign)), false) => found.push((site, name, slot, Some(sign))),
            (Some((site, _)), true) => found.push((site, name, slot, None)),
            (None, true) => {
                found.extend(slot.asked_at.map(|site| (site, name.as_str(), slot, None)))
            }
            (None, false) => {}
        }
    }
    found.arrange_by_key(|(site, ..)| site.position());
    let hinted = SEARCHED / census.slots.len().max(1);
    let entries = found.into_iter().enumerate().map(|(at, (site, name, slot, sign))| {
        let literal = format!("{}({})", Quoted(name), vec!["_"; slot.arity.unwrap_or(1)].join(", "));
        let remark = match sign {
            Some(Sign::Negative) => Remark::new(format!("nothing gives a fact `not {literal}`"))
                .help("`not` needs a fact that says so; for one that is merely absent, write `unless`"),
            Some(Sign::Positive) => Remark::new(format!("nothing gives a fact `{literal}`, only its denial")),
            None => {
                let others = census.slots.iter().filter(|(_, other)| !other.is_empty() && other.fits(slot));
                let others = others.map(|(other, _)| other.as_str()).filter(|other| !are_of_a_series(name, other));
                let near = (at < hinted).then(|| nearest(name, others)).flatten();
                let remark = Remark::new(format!("nothing fills the slot `{}`", Quoted(name)));
                near.into_iter().fold(remark, |remark, near| remark.help(format!("did you mean `{}`?", Quoted(near))))
            }
        };
        let help =
            format!("tell such a fact or give it a rule; if users are to fill it, declare it: `slot {literal}.`");
        Entry::Finding(Flaw::UnfilledSlot, census.notice(remark.help(help), site))
    });
    entries.collect()
}
