//! Arguments that suppose: a refutation, or a split into cases that agree.

use super::argument::{Case, Inference, Reason, Step, clues_of, outer_premises, sorted};
use super::budget::Budget;
use super::groups::GroupId;
use super::premises::Grounds;
use super::propagation::Propagator;
use super::table::without_crossed_out;
use crate::engine::Run;
use crate::socratic::atoms::Lit;
use crate::sorting::Sort;

const MOST_CASES: usize = 3;
/// Refutations that nest or use locked sets are costly to find, so the choice is among a few.
pub const COSTLY_CHOICES: usize = 3;

/// Invariant: between calls, the propagator has nothing left to run.
pub struct Supposer<'s, 'm> {
    pub propagator: &'s mut Propagator<'m>,
    pub budget: &'s mut Budget,
}

impl Supposer<'_, '_> {
    fn run(&mut self) -> Run<bool> {
        let is_consistent = self.propagator.run();
        self.budget.spend(std::mem::take(&mut self.propagator.work))?;
        Ok(is_consistent)
    }

    /// Returns steps that show some of the targets by refuting their opposites, with suppositions
    /// nested at most this deep.
    pub fn refutations(&mut self, targets: &[Lit], depth: usize) -> Run<Vec<Step>> {
        let mut supposed: Vec<_> = targets.iter().map(|&it| !it).collect();
        let is_costly = depth > 1 || self.propagator.uses_locked_sets;
        if is_costly {
            supposed.retain(|&lit| self.is_worth_nesting(lit));
            supposed.arrange_by_key(|&lit| self.alternatives(lit));
        }
        let mut steps = Vec::new();
        for lit in supposed {
            if !is_costly || steps.len() < COSTLY_CHOICES {
                steps.extend(self.refute(lit, depth)?.map(|it| self.propagator.step(it)));
            }
        }
        Ok(steps)
    }

    /// Whether supposing a literal says much. The denial of a cell in a group says little.
    fn is_worth_nesting(&self, lit: Lit) -> bool {
        let groups = &self.propagator.model.groups;
        lit.is_positive() || !groups.of(lit).iter().any(|&id| groups[id].is_exactly_one())
    }

    /// Counts the candidates of the smallest group that a cell is in.
    fn alternatives(&self, lit: Lit) -> usize {
        let Propagator { model, board, .. } = &*self.propagator;
        let groups = model.groups.of(lit).iter().map(|&id| &model.groups[id]);
        groups
            .filter(|it| it.at_least_one)
            .map(|it| board.candidates(it).count())
            .min()
            .unwrap_or(2)
    }

    fn refute(&mut self, supposed: Lit, depth: usize) -> Run<Option<Inference>> {
        let before = self.propagator.mark();
        self.propagator.suppose(supposed);
        let is_refuted = !self.run()? || depth > 1 && self.refute_within(depth - 1)?;
        let inferences = is_refuted.then(|| self.propagator.argument(before, &[]));
        self.propagator.rollback(before);
        Ok(inferences.map(|inferences| {
            let mut premises = outer_premises(&inferences);
            premises.retain(|&it| it != supposed);
            let clues = clues_of(&inferences);
            let reason = Reason::Refuted(Case { supposed, inferences });
            Inference::new(reason, premises, vec![!supposed], clues)
        }))
    }

    /// Learns from inner refutations, the shallowest first, until there is a contradiction or
    /// nothing more to learn. Returns true at a contradiction.
    fn refute_within(&mut self, deepest: usize) -> Run<bool> {
        let mut depth = 1;
        while depth <= deepest {
            let mut has_learned = false;
            for lit in self.hypotheses() {
                let is_due = self.propagator.board.is_open(lit) && (depth == 1 || !has_learned);
                if is_due && let Some(inference) = self.refute(lit, depth)? {
                    has_learned = true;
                    self.propagator.add(inference);
                    if !self.run()? {
                        return Ok(true);
                    }
                }
            }
            depth = if has_learned { 1 } else { depth + 1 };
        }
        Ok(false)
    }

    /// Lists what may be supposed inside a supposition, those with the fewest alternatives first.
    fn hypotheses(&self) -> Vec<Lit> {
        let Propagator { model, board, .. } = &*self.propagator;
        let read = self.propagator.active().flat_map(|id| &model[id].atoms).copied();
        let grouped = model.cells().filter(|&cell| !model.groups.of(cell).is_empty());
        let atoms = sorted(read.chain(grouped).filter(|&it| board.is_open(it)).collect());
        let mut lits: Vec<_> = atoms.into_iter().flat_map(|atom| [atom, !atom]).collect();
        lits.retain(|&lit| self.is_worth_nesting(lit));
        lits.arrange_by_key(|&lit| self.alternatives(lit));
        lits
    }

    /// Returns the steps that split a group, or an atom in no group, into cases that agree.
    pub fn splits(&mut self) -> Run<Vec<Step>> {
        let model = self.propagator.model;
        let board = &self.propagator.board;
        let of_groups = model.groups.iter().filter(|(_, it)| it.at_least_one);
        let mut splits: Vec<(Option<GroupId>, Vec<Lit>)> =
            of_groups.map(|(id, group)| (Some(id), board.candidates(group).collect())).collect();
        let loose = self.hypotheses().into_iter().filter(|lit| !lit.is_positive());
        splits.extend(loose.map(|denial| (None, vec![!denial, denial])));
        splits.retain(|(_, cases)| (2..=MOST_CASES).contains(&cases.len()));
        let mut steps = Vec::new();
        for (group, cases) in splits {
            steps.extend(self.split(group, &cases)?.map(|it| self.propagator.step(it)));
        }
        Ok(steps)
    }

    fn split(&mut self, group: Option<GroupId>, cases: &[Lit]) -> Run<Option<Inference>> {
        let model = self.propagator.model;
        let before = self.propagator.mark();
        let mut common: Vec<Lit> = Vec::new();
        for (at, &case) in cases.iter().enumerate() {
            self.propagator.suppose(case);
            let is_consistent = self.run()?;
            let board = &self.propagator.board;
            if at == 0 {
                common
                    .extend(board.trail()[before.marks..].iter().filter(|&&it| model.is_cell(it)));
            }
            common.retain(|&lit| is_consistent && board.holds(lit));
            self.propagator.rollback(before);
            if common.is_empty() {
                return Ok(None);
            }
        }
        let concludes = without_crossed_out(&model.groups, common);
        let mut grounds = Grounds::default();
        group.into_iter().for_each(|id| self.propagator.moment().show_candidates(id, &mut grounds));
        let mut argued = Vec::new();
        for &supposed in cases {
            self.propagator.suppose(supposed);
            self.run()?;
            let mut own = Grounds::default();
            self.propagator.moment().show(concludes.iter().copied(), &mut own);
            let inferences = self.propagator.argument(before, &own.premises);
            self.propagator.rollback(before);
            let outer = outer_premises(&inferences).into_iter().filter(|&it| it != supposed);
            grounds.premises.extend(outer);
            grounds.clues.extend(own.clues.into_iter().chain(clues_of(&inferences)));
            argued.push(Case { supposed, inferences });
        }
        Ok(Some(grounds.infer(Reason::Cases(argued), concludes)))
    }
}
