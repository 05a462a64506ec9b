//! Cuts a tree of causes to a size that can be read, and says each thing once.

use rustc_hash::FxHashSet;

use super::explainer::MOST_DEPTH;
use super::tree::{Cause, CauseKind};
use super::words;

/// About how many lines a tree may have. The conditions of the first goal's rules are always shown.
const MOST_LINES: usize = 300;
/// The levels that a goal needs beneath it: its rules, their conditions, and why those fail.
const GOAL_DEPTH: usize = 3;

/// Cuts the tree at the greatest depth at which it fits, so that no early condition crowds out a
/// later one.
pub fn trimmed(root: &Cause) -> Cause {
    let fitting =
        (GOAL_DEPTH..=MOST_DEPTH).rev().find_map(|depth| Pass::new(MOST_LINES).copy(root, depth));
    fitting
        .or_else(|| Pass::new(usize::MAX).copy(root, GOAL_DEPTH))
        .expect("nothing passes that limit")
}

struct Pass<'c> {
    lines_left: usize,
    explained: FxHashSet<(bool, &'c str)>,
}

impl<'c> Pass<'c> {
    fn new(lines_left: usize) -> Self {
        Self { lines_left, explained: FxHashSet::default() }
    }

    /// Copies a tree down to a depth. It is `None` if that takes too many lines.
    fn copy(&mut self, cause: &'c Cause, depth: usize) -> Option<Cause> {
        self.lines_left = self.lines_left.checked_sub(1)?;
        let bare = |kind, words: String| Some(Cause::new(kind, &cause.subject, words));
        let steps = cause.proof.as_ref().map_or(0, |proof| proof.steps.len() - 1);
        let is_goal = cause.kind == CauseKind::Goal;
        if (is_goal || steps > 0) && self.explained.contains(&(is_goal, &cause.subject)) {
            return bare(CauseKind::Repeated, format!("{}, as shown above", cause.words));
        }
        match cause.kind {
            CauseKind::Goal if depth < GOAL_DEPTH => {
                return bare(CauseKind::Cut, words::go_on(&cause.words, "whynot", &cause.subject));
            }
            CauseKind::Fact if depth == 0 && steps > 0 => {
                return bare(CauseKind::Fact, words::go_on(&cause.words, "why", &cause.subject));
            }
            _ if depth == 0 => {
                let more = cause.more + cause.causes.len();
                return Some(Cause { more, ..cause.clone() }.over(Vec::new()));
            }
            _ => {}
        }
        self.lines_left = self.lines_left.checked_sub(steps)?;
        let causes: Option<_> = cause.causes.iter().map(|it| self.copy(it, depth - 1)).collect();
        if is_goal || steps > 0 {
            self.explained.insert((is_goal, &cause.subject));
        }
        Some(cause.clone().over(causes?))
    }
}
