//! Random sequences of statements, some of which retract or undo earlier ones.

use proptest::collection::vec;
use proptest::prelude::*;

use super::dice::Dice;
use super::path::Writer;
use super::{Program, Vocabulary};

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
                &mut Writer::new(Dice::from_seed(seed), vocabulary),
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
        ["ask ", "suppose ", "retract ", "whatif ", "undo", "set ", "slot ", "partition "];
    !commands.iter().any(|command| line.starts_with(command))
}

impl Writer {
    fn earlier(&mut self, lines: &[String], rule: bool) -> Option<String> {
        let fitting: Vec<_> =
            lines.iter().filter(|line| is_retractable(line) && is_rule(line) == rule).collect();
        (!fitting.is_empty()).then(|| self.dice.pick(&fitting).clone())
    }

    /// Writes a retraction, an `undo`, a `whatif`, or a repeat of an earlier statement, which may
    /// since have been retracted.
    pub fn change_of_mind(&mut self, lines: &[String]) -> String {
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
