//! The slots and frames that random programs are made of. There are few of them, so that rules
//! often meet facts.

use Sort::{Date, Job, Number, Set, Thing};

/// The kind of value that usually stands at a place. The language has no sorts, and a program
/// sometimes mixes them.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Thing,
    Number,
    Set,
    Job,
    Date,
    /// The sort of a variable that no later step may use.
    Spare,
}

/// Consecutive days, across the end of a year. One is quoted, which makes no difference.
pub const DATES: [&str; 4] = ["1999-12-30", "1999-12-31", "\"2000-01-01\"", "2000-01-02"];

/// How much of the language a program uses.
#[derive(Clone, Copy, PartialEq)]
pub enum Forms {
    /// Paths of literals, comparisons and plain arithmetic.
    Core,
    /// Also functions, dates, the steps that hold other steps, reports and updates.
    All,
    /// As `All`, but with no wrong sort, no division by zero and no `-> false`, so that no rule
    /// meets an error.
    WellSorted,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub name: &'static str,
    pub sorts: &'static [Sort],
    /// The place that the preamble declares to be `given`.
    pub given: Option<usize>,
}

pub struct Vocabulary {
    pub preamble: &'static [&'static str],
    /// Each slot, with the weight by which it is chosen.
    pub slots: &'static [(usize, Slot)],
    /// The constants of each `Sort`, in the order of that enum.
    pub constants: [&'static [&'static str]; 5],
    /// Declarations that may come at any time. A slot with two arguments gets random facets.
    pub declarations: &'static [&'static str],
    /// One literal in this many is negative.
    pub negatives: usize,
    pub forms: Forms,
}

pub const fn slot(weight: usize, name: &'static str, sorts: &'static [Sort]) -> (usize, Slot) {
    (weight, Slot { name, sorts, given: None })
}

/// Returns a slot whose second argument is `given`.
pub const fn given_slot(
    weight: usize,
    name: &'static str,
    sorts: &'static [Sort],
) -> (usize, Slot) {
    (weight, Slot { name, sorts, given: Some(1) })
}

/// The vocabulary for testing rules and partitions, which has no declarations.
pub const RULES: Vocabulary = Vocabulary {
    preamble: &[],
    slots: &[
        slot(6, "p", &[Thing, Thing]),
        slot(6, "q", &[Thing, Thing]),
        slot(4, "r", &[Thing, Thing]),
        slot(4, "u", &[Thing]),
        slot(1, "z", &[]),
        slot(2, "t", &[Thing, Thing, Thing]),
        slot(3, "n", &[Thing, Number]),
        slot(1, "m", &[Number, Number]),
        slot(3, "isa", &[Thing, Set]),
        slot(1, "member", &[Set, Thing]),
    ],
    constants: [&["a", "b", "c"], &["0", "1", "2", "3"], &["s", "w"], &[], &[]],
    declarations: &[],
    negatives: 9,
    forms: Forms::Core,
};

/// The vocabulary for testing sets, facets and coreference.
pub const FRAMES: Vocabulary = Vocabulary {
    preamble: &["unknown X, Y, J, N."],
    slots: &[
        slot(5, "p", &[Thing, Thing]),
        slot(4, "q", &[Thing, Thing]),
        slot(2, "r", &[Thing, Thing]),
        slot(4, "likes", &[Thing, Thing]),
        slot(6, "job", &[Thing, Job]),
        slot(2, "by", &[Job, Thing]),
        slot(2, "tag", &[Thing, Job]),
        slot(2, "u", &[Thing]),
        slot(2, "n", &[Thing, Number]),
        slot(4, "isa", &[Thing, Set]),
        slot(1, "member", &[Set, Thing]),
        slot(2, "subset", &[Set, Set]),
        slot(1, "disjoint", &[Set, Set]),
        slot(4, "same", &[Thing, Thing]),
    ],
    constants: [
        &["a", "b", "c", "X", "Y", "a", "b", "c", "X", "Y", "d"],
        &["0", "1", "2", "3", "N"],
        &["s", "w", "people", "s", "w", "pair"],
        &["j1", "j2", "j3", "j1", "j2", "j3", "J"],
        &[],
    ],
    declarations: &[
        "slot job(people, jobs)",
        "set people = {a, b, c}",
        "set jobs = {j1, j2, j3}",
        "slot p(_, _)",
        "slot q(_, _)",
        "slot likes(people, people)",
        "slot by(_, _)",
        "slot r(s, w)",
        "slot tag(_, jobs)",
        "slot n(s, digits)",
        "slot u(people)",
        "set digits = {0..3}",
        "set pair = {a, b}",
        "set pair = {a}",
    ],
    negatives: 4,
    forms: Forms::Core,
};

/// The vocabulary for testing every form of step in rules and partitions.
pub const DATED_RULES: Vocabulary = Vocabulary {
    preamble: &["slot during(_, given _).", "slot t(_, given _, _)."],
    slots: &[
        slot(6, "p", &[Thing, Thing]),
        slot(3, "u", &[Thing]),
        slot(1, "z", &[]),
        slot(4, "n", &[Thing, Number]),
        slot(4, "born", &[Thing, Date]),
        slot(1, "on", &[Date, Thing]),
        slot(2, "isa", &[Thing, Set]),
        given_slot(3, "during", &[Thing, Date]),
        given_slot(1, "t", &[Thing, Thing, Number]),
    ],
    constants: [RULES.constants[0], RULES.constants[1], RULES.constants[2], &[], &DATES],
    forms: Forms::All,
    ..RULES
};

/// The same, with an unknown of each sort, and facets that merge them.
pub const DATED_FRAMES: Vocabulary = Vocabulary {
    preamble: &["unknown X, Y, N, D.", "slot during(_, given _)."],
    slots: &[
        slot(6, "p", &[Thing, Thing]),
        slot(3, "u", &[Thing]),
        slot(5, "n", &[Thing, Number]),
        slot(5, "born", &[Thing, Date]),
        slot(2, "isa", &[Thing, Set]),
        given_slot(2, "during", &[Thing, Date]),
        slot(2, "same", &[Thing, Thing]),
        slot(1, "same", &[Number, Number]),
        slot(1, "same", &[Date, Date]),
    ],
    constants: [
        &["a", "b", "c", "X", "Y"],
        FRAMES.constants[1],
        &["s", "w"],
        &[],
        &[DATES[0], DATES[1], DATES[2], DATES[3], "D"],
    ],
    declarations: &["slot p(_, _)", "slot n(s, digits)", "set digits = {0..3}", "slot u(w)"],
    negatives: 6,
    forms: Forms::All,
};

impl Vocabulary {
    pub fn constants(&self, sort: Sort) -> &'static [&'static str] {
        self.constants[sort as usize]
    }

    pub fn slot(&self, name: &str) -> Option<Slot> {
        self.slots.iter().map(|&(_, slot)| slot).find(|slot| slot.name == name)
    }

    /// Declares the unknowns, and tells a frame that lists all frames, for `dump` to start from.
    pub fn opening(&self) -> Vec<String> {
        let mut frames = self.constants.concat();
        frames.sort_unstable();
        frames.dedup();
        let listed: Vec<_> = frames.iter().map(|frame| format!("frame(all, {frame})")).collect();
        self.preamble
            .iter()
            .map(|&line| line.into())
            .chain([format!("{}.", listed.join(", "))])
            .collect()
    }

    /// Returns questions that read every frame-slot.
    pub fn dump(&self) -> Vec<String> {
        let questions = self.slots.iter().flat_map(|(_, slot)| {
            let args = ["?x", "?y", "?z"][..slot.sorts.len()].join(", ");
            let frames = if args.is_empty() { "" } else { "known frame(all, ?x), " };
            ["", "not "].map(|sign| format!("ask {frames}known {sign}{}({args}).", slot.name))
        });
        questions.collect()
    }
}
