//! Programs over a small graph, with any recursion at all: win-move, and odd and even loops through
//! `unless`.

use proptest::prelude::*;

use super::changes::sequences;
use super::path::Writer;
use super::vocabulary::{Sort::Thing, slot};
use super::{Forms, Program, Vocabulary};

pub const GAME: Vocabulary = Vocabulary {
    preamble: &[],
    slots: &[
        slot(3, "u", &[Thing]),
        slot(3, "v", &[Thing]),
        slot(2, "w", &[Thing]),
        slot(1, "f", &[Thing, Thing]),
        slot(1, "edge", &[Thing, Thing]),
    ],
    constants: [&["a", "b", "c", "d"], &[], &[], &[], &[]],
    forms: Forms::Core,
    declarations: &[],
    negatives: 1000,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Rules {
    IfNeeded,
    IfAdded,
    Mixed,
    /// Both kinds of rule, with no `unless`.
    Monotone,
}

pub fn looping_programs(rules: Rules) -> BoxedStrategy<Program> {
    sequences(
        &GAME,
        if rules == Rules::Monotone { 120 } else { 50 },
        move |writer, position, lines| match writer.dice.below(20) {
            _ if position < 3 => writer.looping_rule(rules),
            0..=2 => writer.looping_rule(rules),
            3..=6 => format!("edge({}, {}).", writer.constant(Thing), writer.constant(Thing)),
            7 | 8 => format!("{}.", writer.fact()),
            9..=13 => writer.change_of_mind(lines),
            _ => format!("ask {}.", writer.fact()),
        },
    )
}

impl Writer {
    fn bound_literal(&mut self) -> String {
        let slot = self.slot();
        self.literal(slot, |writer, _, sort| writer.given(sort, writer.bound.len()))
    }

    fn looping_rule(&mut self, rules: Rules) -> String {
        let if_added = rules == Rules::IfAdded || rules != Rules::IfNeeded && self.dice.one_in(2);
        let frame = self.fresh(Thing);
        let mut steps = Vec::new();
        match self.dice.below(6) {
            0..=2 => steps.push(format!("edge({frame}, {})", self.fresh(Thing))),
            3 => steps.push(format!("f({frame}, {})", self.fresh(Thing))),
            _ if !if_added => {}
            4 => steps.push(format!("frame(all, {frame})")),
            _ => steps.push(format!("{}({frame})", self.dice.pick(&["u", "v", "w"]))),
        }
        for _ in 0..=self.dice.below(2) {
            steps.push(match self.dice.below(8) {
                0..=4 if rules != Rules::Monotone => format!("unless {}", self.bound_literal()),
                0 | 1 | 5 => self.pattern(),
                _ => self.bound_literal(),
            });
        }
        let body = steps.join(", ");
        let head = self.slot();
        let head = self.literal(head, |writer, place, sort| {
            if place == 0 && !(if_added && writer.dice.one_in(3)) {
                frame.clone()
            } else {
                writer.given(sort, writer.bound.len())
            }
        });
        if if_added { format!("{body} -> {head}.") } else { format!("{head} <- {body}.") }
    }
}
