//! The graph of which goal asked which in the running operation.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::halt::SignedTuple;
use crate::engine::rules::continuations::Snapshot;
use crate::store::{RelId, Val};

/// The goals of an operation, each with the goals that its rules asked.
#[derive(Default)]
pub struct Inquiry {
    /// Whether the graph is recorded, which it is only if some slot is askable.
    pub on: bool,
    goals: Vec<(SignedTuple, Vec<Edge>)>,
    positions: FxHashMap<SignedTuple, usize>,
    /// The edges from questions and from if-added rules.
    roots: Vec<Edge>,
}

impl Inquiry {
    /// Records that a goal was asked by the goal `from`, or with `None` by a question or an
    /// if-added rule.
    #[inline]
    pub fn record(
        &mut self,
        from: Option<SignedTuple>,
        (rel, goal): (RelId, &[Val]),
        snapshot: impl FnOnce() -> Option<Snapshot>,
    ) {
        if self.on {
            let edge = Edge { to: self.position((rel, goal.into())), snapshot: snapshot() };
            match from.map(|from| self.position(from)) {
                Some(from) => self.goals[from].1.push(edge),
                None => self.roots.push(edge),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.goals.is_empty()
    }

    pub fn goal(&self, position: usize) -> &SignedTuple {
        &self.goals[position].0
    }

    /// Returns what a goal has asked, or with `None` what the questions and if-added rules have.
    pub fn edges_from(&self, goal: Option<usize>) -> &[Edge] {
        goal.map_or(&self.roots, |goal| &self.goals[goal].1)
    }

    /// Returns the goals that no edge leads to. Such a goal has stood since an earlier operation.
    pub fn unasked(&self) -> Vec<usize> {
        let edges = self.goals.iter().flat_map(|(_, edges)| edges).chain(&self.roots);
        let asked: FxHashSet<_> = edges.map(|edge| edge.to).collect();
        (0..self.goals.len()).filter(|goal| !asked.contains(goal)).collect()
    }

    /// Returns the position of a goal, which is added if it is new.
    fn position(&mut self, goal: SignedTuple) -> usize {
        *self.positions.entry(goal).or_insert_with_key(|goal| {
            self.goals.push((goal.clone(), Vec::new()));
            self.goals.len() - 1
        })
    }
}

/// The asking of one goal.
pub struct Edge {
    /// The position of the goal that was asked.
    pub to: usize,
    /// The step of the rule that asked, or `None` if a question or a proviso did.
    pub snapshot: Option<Snapshot>,
}
