//! Writes references to clues and to earlier steps.

use std::cell::RefCell;

use super::listed;
use crate::socratic::clues::ClueId;
use crate::socratic::worked::argument::sorted;

/// Where a denial came from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Step(usize),
    /// A cell crosses it out in a group of this clue.
    Clue(ClueId),
    /// The grid shows it at a glance, or this step has just shown it.
    Plain,
}

/// The clues that one step has cited so far. Every citation is written here, so none is missed.
#[derive(Clone, Default)]
pub(super) struct Citations(RefCell<Vec<ClueId>>);

impl Citations {
    /// Writes "clue 1" or "clues 1 and 2".
    pub(super) fn numbers(&self, clues: &[ClueId]) -> String {
        self.0.borrow_mut().extend(clues);
        let numbers = clues.iter().map(|it| it.number().to_string()).collect();
        format!("clue{} {}", if clues.len() == 1 { "" } else { "s" }, listed(numbers, "and"))
    }

    /// Writes "by clue 1, ", or nothing if there are no clues.
    pub(super) fn by(&self, clues: &[ClueId]) -> String {
        if clues.is_empty() { String::new() } else { format!("by {}, ", self.numbers(clues)) }
    }

    /// Writes sources in brackets, after a space.
    pub(super) fn note(&self, sources: impl IntoIterator<Item = Source>) -> String {
        let (mut steps, mut clues) = (Vec::new(), Vec::new());
        for source in sorted(sources.into_iter().collect()) {
            match source {
                Source::Step(number) => steps.push(number.to_string()),
                Source::Clue(clue) => clues.push(clue),
                Source::Plain => {}
            }
        }
        let plural = if steps.len() == 1 { "" } else { "s" };
        let steps = (!steps.is_empty()).then(|| format!("step{plural} {}", listed(steps, "and")));
        let clues = (!clues.is_empty()).then(|| self.numbers(&clues));
        let parts: Vec<_> = steps.into_iter().chain(clues).collect();
        if parts.is_empty() { String::new() } else { format!(" ({})", parts.join("; ")) }
    }

    /// Returns those of the clues that have not been cited.
    pub(super) fn missing(&self, mut clues: Vec<ClueId>) -> Vec<ClueId> {
        clues.retain(|it| !self.0.borrow().contains(it));
        clues
    }
}
