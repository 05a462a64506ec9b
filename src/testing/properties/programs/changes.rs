//! Random sequences of statements, some of which retract or undo earlier ones.

use proptest::collection::vec;
use proptest::prelude::*;

use super::dice::Dice;
use super::path::Writer;
use super::{Forms, Program, Sort, Vocabulary};

/// Generates programs in which `write` makes each statement from its position and the lines before
/// it. They should be shrunk by dropping lines, with `hold_by_lines`.
pub fn sequences(
    vocabulary: &'static Vocabulary,
    most: usize,
    write: impl Fn(&mut Writer, usize, &[String]) -> String + 'static,
) -> BoxedStrategy<Program> {
    let assemble = move |seeds: Vec<u64>| {
        let mut lines = Vec::new();
        for (position, seed) in seeds.into_iter().enumerate() {
            lines.push(write(
                &mut Writer::new(Dice::many_from_seed(seed, Dice::NESTED_COUNT), vocabulary),
                position,
                &lines,
            ));
        }
        Program([vocabulary.opening(), lines].concat())
    };
    vec(any::<u64>(), most / 2..=most).prop_map(assemble).boxed()
}

fn is_rule(line: &str) -> bool {
    line.contains("->") || line.contains("<-") || line.starts_with("default ")
}

/// Returns true if the line is a fact or a rule.
fn is_retractable(line: &str) -> bool {
    let commands =
        ["ask ", "suppose ", "retract ", "whatif ", "undo", "now ", "set ", "slot ", "partition "];
    !commands.iter().any(|command| line.starts_with(command))
}

impl Writer {
    fn earlier(&mut self, lines: &[String], rule: bool) -> Option<String> {
        let fitting: Vec<_> =
            lines.iter().filter(|line| is_retractable(line) && is_rule(line) == rule).collect();
        (!fitting.is_empty()).then(|| self.dice.pick(&fitting).clone())
    }

    /// Writes a retraction with `_` in it.
    fn retraction_by_pattern(&mut self) -> String {
        if self.dice.one_in(4) {
            return format!("retract _({})", self.constant(Sort::Thing));
        }
        let slot = self.slot();
        let open = slot.sorts.len() - 1 - usize::from(slot.sorts.len() > 1 && self.dice.one_in(4));
        let pattern = self.literal(slot, |writer, place, sort| {
            if place == open || writer.dice.one_in(8) { "_".into() } else { writer.constant(sort) }
        });
        format!("retract {pattern}")
    }

    /// Writes a `now`, a retraction by pattern, or a `whatif` of those.
    fn update(&mut self) -> String {
        match self.dice.below(8) {
            0..=2 => format!("now {}.", self.fact()),
            3 => format!("now {}, {}.", self.fact(), self.fact()),
            4 => format!("{}.", self.retraction_by_pattern()),
            _ => {
                let trials = (0..=self.dice.below(2)).map(|_| match self.dice.below(4) {
                    0 => self.fact(),
                    1 => self.retraction_by_pattern(),
                    _ => format!("now {}", self.fact()),
                });
                let trials = trials.collect::<Vec<_>>().join(", ");
                // Only a program that says what its questions may reach gets the fuller ones.
                let question =
                    if self.reach.read.is_empty() { self.fact() } else { self.question() };
                format!("whatif {trials} ask {question}.")
            }
        }
    }

    /// Writes a retraction, an `undo`, a `whatif`, or a repeat of an earlier statement, which may
    /// since have been retracted.
    pub fn change_of_mind(&mut self, lines: &[String]) -> String {
        if self.forms != Forms::Core && self.dice.one_in(2) {
            return self.update();
        }
        let choice = self.dice.below(12);
        let Some(earlier) = self.earlier(lines, matches!(choice, 0..=2)) else {
            return "undo.".into();
        };
        match choice {
            0 | 3 => earlier,
            4 => "undo.".into(),
            5 => {
                let fact = self.fact();
                let gone = earlier.trim_end_matches('.');
                format!("whatif {fact}, retract {gone} ask {}.", self.fact())
            }
            _ => format!("retract {earlier}"),
        }
    }
}
