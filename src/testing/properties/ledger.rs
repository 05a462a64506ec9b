//! A knowledge base, with an independent record of which statements remain in force.

use super::harness::{is_error, parse, run};
use super::naive::Lines;
use crate::KnowledgeBase;

#[derive(Default)]
pub struct Ledger {
    pub kb: KnowledgeBase,
    /// The declarations, facts and rules that were accepted, and neither retracted nor undone.
    pub remaining: Lines,
    /// The value of `remaining` that each `undo` restores, oldest first.
    earlier: Vec<Lines>,
}

impl Ledger {
    /// Runs a line, and updates the record.
    ///
    /// The retraction of a statement that does not remain is skipped, since after a merge it may
    /// name another fact. So is an `undo` that would reach the opening lines.
    pub fn run(&mut self, line: &str) -> Result<Lines, String> {
        let gone = line.strip_prefix("retract ");
        let is_undo = line == "undo.";
        let is_opening = |last: &String| last.starts_with("frame(all") && !last.contains('?');
        if gone.is_some_and(|gone| !self.remaining.iter().any(|told| told == gone))
            || is_undo && self.earlier.last().is_none_or(|before| !before.iter().any(is_opening))
        {
            return Ok(vec!["error[not-told]".into()]);
        }
        let lines = run(&mut self.kb, line);
        if (is_undo || gone.is_some()) && lines == ["error[not-told]"] {
            return Err(format!("{line} finds nothing to take back"));
        }
        if is_error(&lines) {
        } else if is_undo {
            self.remaining = self.earlier.pop().unwrap_or_default();
        } else if parse(line).changes_the_base() {
            self.earlier.push(self.remaining.clone());
            match gone {
                Some(gone) => self.remaining.retain(|told| told != gone),
                None => self.remaining.push(line.into()),
            }
        } else if lines.iter().any(|line| line.starts_with("refuted")) {
            self.earlier.push(self.remaining.clone());
        }
        Ok(lines)
    }
}
