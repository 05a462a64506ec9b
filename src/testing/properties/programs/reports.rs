//! Random questions with chosen variables, `by` and `first`.

use super::path::Writer;
use super::vocabulary::Sort::{Number, Thing};

impl Writer {
    /// Writes a question with any kinds of step. Most start from every thing, to have many rows.
    pub fn fuller_question(&mut self) -> String {
        if self.dice.one_in(8) {
            // Only a question without variables can be answered `no`.
            return self.branches(|writer| match writer.dice.below(6) {
                0 => writer.test(),
                1 => writer.comparison(),
                2 => writer.steps(1, 2).join(", "),
                3 | 4 => format!("{} > 2", writer.constant(Number)),
                _ => writer.fact(),
            });
        }
        let mut steps = Vec::new();
        if !self.dice.one_in(3) {
            let mut things = self.vocabulary.constants(Thing).to_vec();
            things.truncate(5);
            steps.push(format!("{} in {{{}}}", self.fresh(Thing), things.join(", ")));
        }
        steps.extend(self.steps(1, 2));
        self.report(&steps.join(", "))
    }

    /// Writes the rest of a question around a path, whose variables are the bound ones.
    fn report(&mut self, path: &str) -> String {
        if self.bound.is_empty() || self.dice.one_in(3) {
            return path.into();
        }
        let shown = self.some_variables();
        let colon = if shown.is_empty() { "" } else { ": " };
        let mut text = format!("{}{colon}{path}", shown.join(", "));
        for (at, key) in self.some_variables().into_iter().enumerate() {
            let direction = self.dice.pick(&["", " descending", " descending", " ascending"]);
            text += &format!("{} {key}{direction}", if at == 0 { " by" } else { "," });
        }
        if self.dice.one_in(2) {
            text += &format!(" first {}", 1 + self.dice.below(3));
        }
        text
    }

    /// Picks up to two different variables.
    fn some_variables(&mut self) -> Vec<String> {
        let mut left: Vec<_> = (0..self.bound.len()).map(|index| format!("?v{index}")).collect();
        let count = self.dice.pick(&[0, 1, 1, 2]).min(left.len());
        (0..count).map(|_| left.remove(self.dice.below(left.len()))).collect()
    }
}
