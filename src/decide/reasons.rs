//! Finds a minimal set of the statements that a verdict needs, by leaving statements out: first by
//! halves, and in the end one by one.

use std::ops::Range;

use super::circuit::Call;
use super::question::Decided;
use super::resources::{Resources, within_limits};
use super::statements::Statement;
use super::theory::Theory;
use crate::engine::{Limit, Run};

/// The statements that a verdict rests on.
pub struct Reasons {
    /// The positions of the statements, in order. Together they suffice for the verdict.
    pub statements: Vec<usize>,
    /// False if some statements were kept only because a trial without them passed the limits.
    pub is_minimal: bool,
}

struct Search<'t, 'e> {
    theory: &'t Theory<'e>,
    denial: &'t Call,
    resources: Resources<'e>,
    kept: Vec<bool>,
    /// The statements that pass this test are in every trial, whether or not they are kept.
    is_granted: fn(&Statement) -> bool,
    is_minimal: bool,
    /// `work` and `dead_ends` are what remains of the limits, for all the trials together.
    work: usize,
    dead_ends: usize,
}

impl<'e> Theory<'e> {
    /// Returns the statements that the verdict needs. For `inconsistent`, they are a conflict.
    pub fn reasons(&self, decided: &Decided) -> Run<Reasons> {
        self.reasons_beyond(decided, |_| false)
    }

    /// Returns the statements that the verdict needs besides those that are taken for granted.
    pub(super) fn reasons_beyond(
        &self,
        decided: &Decided,
        is_granted: fn(&Statement) -> bool,
    ) -> Run<Reasons> {
        let kept = vec![true; self.statements.len()];
        self.reasons_against(&decided.denial, kept, is_granted, self.side_resources(decided))
    }

    /// Minimises the `kept` statements, which must have no model in which `denial` holds.
    pub(super) fn reasons_against(
        &self,
        denial: &Call,
        kept: Vec<bool>,
        is_granted: fn(&Statement) -> bool,
        resources: Resources<'e>,
    ) -> Run<Reasons> {
        let limits = self.engine.limits();
        let work = limits.get(Limit::Grounding);
        let dead_ends = limits.get(Limit::Search);
        let mut search = Search {
            theory: self,
            denial,
            resources,
            kept,
            is_granted,
            is_minimal: true,
            work,
            dead_ends,
        };
        search.leave_out(0..self.statements.len())?;
        self.keep_presupposed(&mut search.kept);
        let statements = (0..self.statements.len())
            .filter(|&at| search.kept[at] && !is_granted(&self.statements[at]))
            .collect();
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
        // The later half is tried first, because a `complete` statement comes last and stands for
        // all its supports.
        let middle = range.start + range.len() / 2;
        self.leave_out(middle..range.end)?;
        self.leave_out(range.start..middle)
    }

    /// Returns whether the kept statements still rule out the denial, or `None` if that cannot be
    /// decided within the limits.
    fn suffices(&mut self) -> Run<Option<bool>> {
        let is_used = |at: usize| self.kept[at] || (self.is_granted)(&self.theory.statements[at]);
        let mut problem = self.theory.problem(is_used, 0);
        problem.add(&self.denial.clone().into());
        let mut resources = self.resources.clone();
        resources.limits.set(Limit::Search, self.dead_ends as u64);
        // A trial that is refused during grounding reports no cost, so it is charged a share of
        // what it was allowed.
        let mut work = resources.limits.get(Limit::Grounding) / 4;
        let mut dead_ends = 0;
        let found = problem.ground(&[], &resources).and_then(|mut grounded| {
            let found = grounded.grounder.solve(&[]);
            (work, dead_ends) = (grounded.grounder.db.work(), grounded.grounder.sat.dead_ends());
            found
        });
        let overhead =
            (self.theory.pieces.len() + self.theory.circuit().len() + self.theory.named.len()) / 4;
        self.work = self.work.saturating_sub(work + overhead);
        self.dead_ends = self.dead_ends.saturating_sub(dead_ends);
        Ok(within_limits(found)?.map(|has_model| !has_model))
    }
}
