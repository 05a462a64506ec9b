//! Programs about dated records, with every kind of step, whose answers are exactly their model's.
//!
//! They are stratified and well sorted, and have no partitions or unknowns. An if-added rule reads
//! an if-needed slot only beneath `unless` or an aggregate, so no answer depends on earlier ones.

use proptest::prelude::*;

use super::changes::sequences;
use super::nesting::Reach;
use super::path::Writer;
use super::vocabulary::Sort::{Date, Number, Set, Thing};
use super::vocabulary::{DATES, Forms, given_slot, slot};
use super::{Program, Vocabulary};

const TOLD: Vocabulary = Vocabulary {
    preamble: &[
        "slot during(_, given _).",
        "slot step(_, given _, _).",
        "thing(all, a), thing(all, b), thing(all, c).",
    ],
    slots: &[
        slot(4, "p", &[Thing, Thing]),
        slot(2, "u", &[Thing]),
        slot(4, "n", &[Thing, Number]),
        slot(4, "born", &[Thing, Date]),
        slot(1, "pay", &[Thing, Date, Number]),
        slot(1, "isa", &[Thing, Set]),
    ],
    constants: [&["a", "b", "c"], &["0", "1", "2", "3"], &["s"], &[], &DATES],
    declarations: &[],
    negatives: 1000,
    forms: Forms::WellSorted,
};

/// Only these slots have negative facts, and no rule concludes them.
const SIGNED: Vocabulary = Vocabulary { slots: TOLD.slots.split_at(3).0, negatives: 2, ..TOLD };

const ADDED: Vocabulary = Vocabulary {
    slots: &[slot(1, "kin", &[Thing, Thing]), slot(1, "seen", &[Thing, Date])],
    ..TOLD
};

const NEEDED: Vocabulary = Vocabulary {
    slots: &[
        slot(2, "rank", &[Thing, Number]),
        slot(1, "due", &[Thing, Date]),
        given_slot(2, "during", &[Thing, Date]),
        given_slot(1, "step", &[Thing, Number, Thing]),
    ],
    ..TOLD
};

const ALERTS: Vocabulary =
    Vocabulary { slots: &[slot(1, "alert", &[Thing]), slot(1, "fee", &[Thing, Number])], ..TOLD };

const RESULTS: Vocabulary =
    Vocabulary { slots: &[slot(1, "ok", &[Thing]), slot(1, "last", &[Thing, Date])], ..TOLD };

const ALL: &[&Vocabulary] = &[&TOLD, &TOLD, &SIGNED, &ADDED, &NEEDED, &NEEDED, &ALERTS, &RESULTS];

/// The rules of one stratum.
#[derive(Clone, Copy)]
struct Stratum {
    concluded: &'static Vocabulary,
    if_added: bool,
    read: &'static [&'static Vocabulary],
    denied: &'static [&'static Vocabulary],
}

const STRATA: [Stratum; 4] = [
    Stratum { concluded: &ADDED, if_added: true, read: &[&TOLD, &TOLD, &ADDED], denied: &[&TOLD] },
    Stratum {
        concluded: &NEEDED,
        if_added: false,
        read: &[&TOLD, &TOLD, &ADDED, &NEEDED],
        denied: &[&TOLD, &SIGNED, &ADDED],
    },
    Stratum {
        concluded: &ALERTS,
        if_added: true,
        read: &[&TOLD, &TOLD, &ADDED, &ALERTS],
        denied: &[&TOLD, &NEEDED],
    },
    Stratum {
        concluded: &RESULTS,
        if_added: false,
        read: &[&TOLD, &NEEDED, &ALERTS, &RESULTS],
        denied: &[&TOLD, &NEEDED, &ALERTS],
    },
];

pub fn record_programs() -> BoxedStrategy<Program> {
    sequences(&TOLD, 80, |writer, position, lines| match writer.dice.below(20) {
        _ if position < 22 && position % 3 == 0 => writer.record_rule(STRATA[position / 3 % 4]),
        _ if position < 22 => format!("{}.", writer.fact()),
        0 => {
            let stratum = writer.dice.pick(&STRATA);
            writer.record_rule(stratum)
        }
        1..=4 => {
            writer.vocabulary = writer.dice.pick(ALL);
            format!("{}.", writer.fact())
        }
        5..=10 => {
            writer.vocabulary = writer.dice.pick(&[&TOLD, &TOLD, &TOLD, &SIGNED, &ADDED]);
            writer.reach = Reach { read: ALL, denied: ALL, ..Reach::default() };
            writer.change_of_mind(lines)
        }
        _ => {
            writer.vocabulary = writer.dice.pick(ALL);
            writer.reach = Reach { read: ALL, denied: ALL, ..Reach::default() };
            format!("ask {}.", writer.question())
        }
    })
}

/// Returns questions that ask for every fact that a rule may conclude.
pub fn record_questions() -> Vec<String> {
    let slots = STRATA.iter().flat_map(|stratum| stratum.concluded.slots);
    let questions = slots.map(|(_, slot)| {
        let given = slot.given.map(|place| TOLD.constants(slot.sorts[place]).join(", "));
        let given = given.map(|values| format!("?y in {{{values}}}, ")).unwrap_or_default();
        let args = ["?x", "?y", "?z"][..slot.sorts.len()].join(", ");
        format!("ask thing(all, ?x), {given}{}({args}).", slot.name)
    });
    questions.collect()
}

impl Writer {
    fn record_rule(&mut self, Stratum { concluded, if_added, read, denied }: Stratum) -> String {
        self.reach = Reach { read, denied, ..Reach::default() };
        self.vocabulary = if if_added { self.dice.pick(read) } else { concluded };
        if if_added { self.if_added_concluding(concluded) } else { self.if_needed() }
    }
}
