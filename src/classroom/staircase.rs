//! Declares the slots that a puzzle lacks for a staircase grid: one for each two of its lists.

use std::fmt::Write;

use crate::engine::Engine;
use crate::explain::{Namer, Value};
use crate::socratic::PuzzleSlot;
use crate::socratic::worked::{Staircase, name};
use crate::syntax::{InQuotes, Quoted};

/// The most lists, and the most members of each. A larger grid fits no page.
const LARGEST: usize = 7;
pub const NEEDS: &str =
    "a staircase needs slots that are all `one_to_one` from one set, with at most 7 lists of 7";

/// Returns the shape of the staircase for the goal's slots, if they have one.
pub fn shape(engine: &Engine, slots: &[PuzzleSlot]) -> Option<Staircase> {
    let (key, members) = slots.first()?.sets.first().map(|it| (it.0, it.1.members().len()))?;
    let is_a_step = |slot: &PuzzleSlot| {
        let declared = engine.world().store.catalogue.slots.get(&slot.slot);
        matches!(&slot.sets[..], [from, to] if from.0 == key && to.1.members().len() == members)
            && declared.is_some_and(|it| it.at_most_one == [true; 2] && it.at_least_one[0])
    };
    let fits = slots.len() < LARGEST && (2..=LARGEST).contains(&members);
    (fits && slots.iter().all(is_a_step)).then_some(Staircase { lists: slots.len() + 1, members })
}

/// Returns the statements, and the names of the slots that they declare.
pub fn declarations(
    engine: &Engine,
    slots: &[PuzzleSlot],
    shape: Staircase,
) -> (String, Vec<String>) {
    let namer = Namer(engine);
    let values = |slot: &PuzzleSlot| {
        Vec::from_iter(slot.sets[1].1.members().iter().map(|&it| namer.value(it)))
    };
    // A bare number, or a name that two lists have, does not say which list it is from.
    let worded = |at: usize, variable: &str| {
        let (own, set) = (values(&slots[at]), slots[at].sets[1].0);
        let others = || slots.iter().enumerate().filter(|it| it.0 != at).map(|it| it.1);
        let is_bare =
            |it: &Value| !name(it).contains(|it: char| !it.is_ascii_digit() && !",.-".contains(it));
        let title = match others().any(|it| it.sets[1].0 == set) {
            true => engine.words.slot_name(slots[at].slot).into(),
            false => name(&namer.value(set)),
        };
        match own.iter().all(is_bare) || others().flat_map(values).any(|it| own.contains(&it)) {
            true => format!("{{?{variable}}} ({})", title.replace(['_', '{', '}'], " ")),
            false => format!("{{?{variable}}}"),
        }
    };
    let (mut text, mut names) = (String::new(), Vec::new());
    for (a, b) in shape.pairs().filter(|it| it.0 > 0).map(|(a, b)| (a - 1, b - 1)) {
        let [first, second] = [a, b].map(|it| engine.words.slot_name(slots[it].slot));
        let mut slot = format!("{first} and {second}");
        while engine.words.find_slot(&slot).is_some() {
            slot.push('\'');
        }
        let [from, to] = [a, b].map(|it| namer.value(slots[it].sets[1].0));
        let [yes, no] = ["goes", "does not go"]
            .map(|verb| format!("{} {verb} with {}", worded(a, "a"), worded(b, "b")));
        let (quoted, yes, no) = (Quoted(&slot), InQuotes(&yes), InQuotes(&no));
        let _ = writeln!(
            text,
            "slot {quoted}({from}, {to}): one_to_one.\nphrase {quoted}(?a, ?b): {yes} else {no}."
        );
        names.push(slot);
    }
    (text, names)
}
