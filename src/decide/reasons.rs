//! A minimal set of the statements that a verdict needs, found by leaving them out: by halves, then one by one.

use std::ops::Range;

use super::circuit::Call;
use super::database::Means;
use super::question::{Decided, within_limits};
use super::theory::Theory;
use crate::engine::{Limit, Run};

pub struct Reasons {
    /// Their positions, in order. They suffice.
    pub statements: Vec<usize>,
    /// False if some were kept only because doing without them was past the limits.
    pub is_minimal: bool,
}

struct Search<'t, 'e> {
    theory: &'t Theory<'e>,
    denial: &'t Call,
    means: Means<'e>,
    kept: Vec<bool>,
    is_minimal: bool,
    /// What is left of the limits, for all the trials together.
    work: usize,
    dead_ends: usize,
}

impl<'e> Theory<'e> {
    /// For `inconsistent`, a conflict.
    pub fn reasons(&self, decided: &Decided) -> Run<Reasons> {
        self.reasons_against(&decided.denial, vec![true; self.statements.len()], self.side_means(decided))
    }

    /// The statements that are `kept` have no model in which `denial` holds.
    pub(super) fn reasons_against(&self, denial: &Call, kept: Vec<bool>, means: Means<'e>) -> Run<Reasons> {
        let limits = self.engine.limits();
        let (work, dead_ends) = (limits.get(Limit::Grounding), limits.get(Limit::Search));
        let mut search = Search { theory: self, denial, means, kept, is_minimal: true, work, dead_ends };
        search.leave_out(0..self.statements.len())?;
        let statements = (0..self.statements.len()).filter(|&at| search.kept[at]).collect();
        Ok(Reasons { statements, is_minimal: search.is_minimal })
    }
}

impl Search<'_, '_> {
    fn leave_out(&mut self, range: Range<usize>) -> Run {
        if range.is_empty() || self.work == 0 {
            self.is_minimal &= range.is_empty();
            return Ok(());
        }
        let before = self.kept[range.clone()].to_vec();
        self.kept[range.clone()].fill(false);
        let suffices = self.suffices()?;
        if suffices == Some(true) {
            return Ok(());
        }
        self.kept[range.clone()].copy_from_slice(&before);
        if range.len() == 1 {
            self.is_minimal &= suffices.is_some();
            return Ok(());
        }
        // The later ones first: `complete` comes last, and stands for all its supports.
        let middle = range.start + range.len() / 2;
        self.leave_out(middle..range.end)?;
        self.leave_out(range.start..middle)
    }

    /// `None` if that cannot be told within the limits.
    fn suffices(&mut self) -> Run<Option<bool>> {
        let mut problem = self.theory.problem(|at| self.kept[at], 0);
        problem.add(&self.denial.clone().into());
        let mut means = self.means.clone();
        means.limits.set(Limit::Search, self.dead_ends as u64);
        // A trial that is refused may have used up to all that it was allowed.
        let (mut work, mut dead_ends) = (means.limits.get(Limit::Grounding) / 4, 0);
        let found = problem.ground(&[], &means).and_then(|mut grounded| {
            let found = grounded.grounder.solve(&[]);
            (work, dead_ends) = (grounded.grounder.db.work(), grounded.grounder.sat.dead_ends());
            found
        });
        let overhead = (self.theory.pieces.len() + self.theory.circuit().len() + self.theory.named.len()) / 4;
        self.work = self.work.saturating_sub(work + overhead);
        self.dead_ends = self.dead_ends.saturating_sub(dead_ends);
        Ok(within_limits(found)?.map(|has_model| !has_model))
    }
}
