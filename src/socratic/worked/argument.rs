//! Arguments as values: inferences, and the steps that they are gathered into.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::board::Board;
use super::groups::GroupId;
use super::model::{ConstraintId, Model};
use super::sum::Sum;
use super::table::Table;
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;
use crate::sorting::Sort;

/// One sentence of an argument.
#[derive(Clone, Debug)]
pub struct Inference {
    pub reason: Reason,
    /// What it takes from the board. None of these was only crossed out: its rival stands for it.
    pub premises: Vec<Lit>,
    /// The list is empty if the inference finds a contradiction.
    pub concludes: Vec<Lit>,
    /// All the clues that it needs, sorted.
    pub clues: Vec<ClueId>,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// The premises hold, and cross out their rivals.
    CrossedOut,
    /// One cell of the group is left, or none.
    LastLeft(GroupId),
    /// All the ways that are left for the constraint agree.
    Constraint(ConstraintId),
    /// These groups need as many cells as the `covers` can hold: a pair, a triple, or a row that
    /// points into a box.
    Locked { bases: Vec<GroupId>, covers: Vec<GroupId> },
    /// Two equations give a third that has fewer quantities, whose ways agree.
    Elimination { from: [ConstraintId; 2], result: Arc<(Sum, Table)> },
    /// The constraints can be met together in only these ways, which agree.
    Together { from: Vec<ConstraintId>, table: Arc<Table> },
    /// The constraints put all the `others` on one side of a variable, and each needs a value of
    /// its own.
    Order { variable: GroupId, others: Vec<GroupId>, are_lower: bool, room: Vec<Lit> },
    /// The case ends in a contradiction.
    Refuted(Case),
    /// One of the cases must hold, and they agree.
    Cases(Vec<Case>),
}

#[derive(Clone, Debug)]
pub struct Case {
    pub supposed: Lit,
    pub inferences: Vec<Inference>,
}

impl Inference {
    pub fn new(
        reason: Reason,
        premises: Vec<Lit>,
        concludes: Vec<Lit>,
        clues: Vec<ClueId>,
    ) -> Self {
        Self { reason, premises: sorted(premises), concludes, clues: sorted(clues) }
    }

    pub fn cases(&self) -> &[Case] {
        match &self.reason {
            Reason::Refuted(case) => std::slice::from_ref(case),
            Reason::Cases(cases) => cases,
            _ => &[],
        }
    }

    fn inner(&self) -> impl Iterator<Item = &Self> {
        self.cases().iter().flat_map(|case| &case.inferences)
    }

    fn suppositions(&self) -> usize {
        self.cases().len() + self.inner().map(Self::suppositions).sum::<usize>()
    }

    fn depth(&self) -> usize {
        usize::from(!self.cases().is_empty()) + self.inner().map(Self::depth).max().unwrap_or(0)
    }

    /// Estimates how much there is to read.
    fn length(&self) -> usize {
        let own = if self.cases().is_empty() { self.premises.len() } else { 0 };
        4 + own + self.inner().map(Self::length).sum::<usize>()
    }
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.arrange();
    items.dedup();
    items
}

/// Returns what some inferences take from outside themselves.
pub fn outer_premises(inferences: &[Inference]) -> Vec<Lit> {
    let mut inner = FxHashSet::<Lit>::default();
    let mut outer = Vec::new();
    for inference in inferences {
        outer.extend(inference.premises.iter().filter(|it| !inner.contains(it)));
        inner.extend(&inference.concludes);
    }
    sorted(outer)
}

pub fn clues_of(inferences: &[Inference]) -> Vec<ClueId> {
    sorted(inferences.iter().flat_map(|it| &it.clues).copied().collect())
}

/// One numbered step of a solution. It may reason about any atom, but only cells outlast it.
#[derive(Clone, Debug)]
pub struct Step(pub Vec<Inference>);

impl Step {
    pub fn uses(&self) -> Vec<Lit> {
        outer_premises(&self.0)
    }

    pub fn clues(&self) -> Vec<ClueId> {
        clues_of(&self.0)
    }

    pub fn concludes(&self, model: &Model) -> impl Iterator<Item = Lit> {
        self.0.iter().flat_map(|it| &it.concludes).copied().filter(|&lit| model.is_cell(lit))
    }

    pub fn suppositions(&self) -> usize {
        self.0.iter().map(Inference::suppositions).sum()
    }

    pub fn depth(&self) -> usize {
        self.0.iter().map(Inference::depth).max().unwrap_or(0)
    }

    pub fn length(&self) -> usize {
        self.0.iter().map(Inference::length).sum()
    }

    pub fn mark(&self, model: &Model, board: &mut Board) {
        self.concludes(model).for_each(|lit| _ = board.mark(&model.groups, lit));
    }
}
