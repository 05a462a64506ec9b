//! Stratified programs, in which `unless`, aggregates and defaults look only at the layers below
//! their conclusion.
//!
//! Membership and `same` bear on every slot, so only the lowest layer may conclude them.

use proptest::prelude::*;

use super::changes::sequences;
use super::nesting::Reach;
use super::path::Writer;
use super::vocabulary::Sort::{Job, Number, Set, Thing};
use super::vocabulary::slot;
use super::{FRAMES, Forms, Kind, Partitions, Program, Vocabulary};

/// The vocabulary of each layer. Above the lowest layer, each slot's name ends in the number of its
/// layer.
pub static LAYERS: [&Vocabulary; 4] = [&FRAMES, &FIRST, &DEFAULTS, &THIRD];

const FIRST: Vocabulary = Vocabulary {
    slots: &[
        slot(3, "e1", &[Thing]),
        slot(3, "f1", &[Thing, Thing]),
        slot(1, "g1", &[Thing, Thing]),
    ],
    declarations: &[
        "slot f1(_, _): transitive",
        "slot f1(_, _): inverse g1",
        "slot g1(_, _): symmetric",
        "slot g1(_, _): asymmetric, implies f1",
    ],
    negatives: 12,
    ..FRAMES
};

/// The layer of defaults. A default depends on the absence of its opposite, so no rule for these
/// slots may read them.
const DEFAULTS: Vocabulary = Vocabulary {
    slots: &[slot(2, "d2", &[Thing]), slot(1, "c2", &[Thing, Job])],
    constants: [FRAMES.constants[0], FRAMES.constants[1], FRAMES.constants[2], &["j1", "j2"], &[]],
    declarations: &["slot c2(_, _): single"],
    negatives: 3,
    ..FRAMES
};

const THIRD: Vocabulary = Vocabulary {
    slots: &[
        slot(2, "e3", &[Thing]),
        slot(1, "f3", &[Thing, Thing]),
        slot(1, "n3", &[Thing, Number]),
    ],
    declarations: &["slot f3(_, _): transitive"],
    negatives: 12,
    ..FRAMES
};

/// Returns the highest layer that a line mentions.
pub fn layer_of(line: &str) -> usize {
    (1..LAYERS.len()).rfind(|layer| line.contains(&format!("{layer}("))).unwrap_or(0)
}

pub fn layered_programs(partitions: Partitions, forms: Forms) -> BoxedStrategy<Program> {
    sequences(&FRAMES, 90, move |writer, position, lines| {
        writer.forms = forms;
        let upper = 1 + writer.dice.below(LAYERS.len() - 1);
        let choice = writer.dice.below(if position < 10 { 12 } else { 50 });
        if writer.dice.one_in(if matches!(choice, 30..40) { 2 } else { 5 }) {
            writer.vocabulary = LAYERS[upper];
        }
        match choice {
            0..=2 if writer.vocabulary.slot("same").is_some() => {
                writer.statements(Kind::Declaration).remove(0)
            }
            0..=2 => format!("{}.", writer.dice.pick(writer.vocabulary.declarations)),
            3 | 4 if partitions == Partitions::Some => writer.partition(),
            3..=5 => format!("isa({}, {}).", writer.constant(Thing), writer.constant(Set)),
            6 | 7 => {
                writer.vocabulary = &FRAMES;
                if choice == 6 { writer.if_added() } else { writer.if_needed() }
            }
            8..=11 => writer.layered_rule(upper),
            12 | 13 => {
                format!("same({}, {}).", writer.dice.pick(&["X", "Y"]), writer.constant(Thing))
            }
            14..=29 => format!("{}.", writer.fact()),
            30..=33 => format!("ask {}.", writer.question()),
            34..=37 => format!(
                "ask frame(all, ?x), {}(?x).",
                writer.dice.pick(&["e1", "d2", "not d2", "e3"])
            ),
            38 | 39 => format!("suppose {}.", writer.fact()),
            _ => writer.change_of_mind(lines),
        }
    })
}

impl Writer {
    /// Switches to the vocabulary of a random layer below this one.
    fn look_below(&mut self, layer: usize) {
        self.vocabulary = LAYERS[self.dice.below(layer)];
    }

    fn layered_step(&mut self, layer: usize) -> String {
        if self.forms != Forms::Core && !self.dice.one_in(4) {
            let (read, denied) = (&LAYERS[..layer + usize::from(layer != 2)], &LAYERS[..layer]);
            self.reach = Reach { read, denied, is_in_rule: true, depth: 0 };
            return self.any_step();
        }
        self.look_below(layer);
        match self.dice.below(8) {
            0..=3 => {
                let slot = self.slot();
                let open = |writer: &mut Self, place| place > 0 && writer.dice.one_in(3);
                let literal = self.literal(slot, |writer, place, sort| {
                    if open(writer, place) {
                        "_".into()
                    } else {
                        writer.given(sort, writer.bound.len())
                    }
                });
                format!("unless {literal}")
            }
            4 | 5 => {
                let choices = [
                    ("count", "p"),
                    ("count", "job"),
                    ("count", "isa"),
                    ("sum", "n"),
                    ("max", "n"),
                ];
                let (fold, slot) = self.dice.pick(&choices);
                let slot =
                    if layer > 1 && fold == "count" && self.dice.one_in(2) { "f1" } else { slot };
                let frame = self.given(Thing, self.bound.len());
                let inner = format!("?i{}", self.bound.len());
                let total = self.fresh(Number);
                let test =
                    if self.dice.one_in(2) { format!(", {total} < 2") } else { String::new() };
                format!("{total} = {fold}{{{inner}: {slot}({frame}, {inner})}}{test}")
            }
            6 if layer != 2 => {
                self.vocabulary = LAYERS[layer];
                self.pattern()
            }
            _ => self.pattern(),
        }
    }

    fn layered_rule(&mut self, layer: usize) -> String {
        let is_default = layer == 2 && !self.dice.one_in(4);
        let if_added = self.dice.one_in(2);
        let mut steps = Vec::new();
        if if_added && !is_default {
            self.look_below(layer + usize::from(layer != 2));
            let slot = self.slot();
            steps.push(self.literal(slot, |writer, _, sort| writer.fresh(sort)));
        } else {
            self.fresh(Thing);
        }
        let count =
            if is_default { usize::from(self.dice.one_in(4)) } else { 1 + self.dice.below(2) };
        steps.extend((0..count).map(|_| self.layered_step(layer)));
        self.vocabulary = LAYERS[layer];
        let slot = self.slot();
        // Two values of the `single` slot must clash rather than merge, so a job is always a
        // constant.
        let head = self.literal(slot, |writer, place, sort| match sort {
            _ if place == 0 && (is_default || !if_added) => "?v0".into(),
            Job => writer.constant(sort),
            _ => writer.given(sort, writer.bound.len()),
        });
        let body = steps.join(", ");
        match (is_default, if_added) {
            (true, _) if steps.is_empty() => format!("default {}: {head}.", self.constant(Set)),
            (true, _) => format!("default {}: {head} <- {body}.", self.constant(Set)),
            (false, true) => format!("{body} -> {head}."),
            (false, false) => self.rule(slot, &format!("{head} <- {body}")),
        }
    }
}
