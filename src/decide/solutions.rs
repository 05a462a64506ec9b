//! The ways in which a puzzle can be filled in, and what they have in common. The search for
//! leading questions uses this as its oracle.

use super::circuit::Call;
use super::grounder::Grounder;
use super::hazards::Hazard;
use super::question::Undecided;
use super::resources::within_limits;
use super::sat::Lit;
use super::statements::{Statement, literal};
use super::theory::{MOST_ADDED, Theory};
use crate::compile::{Arg, Query};
use crate::engine::{Run, SignedTuple};
use crate::sorting::Sort;
use crate::store::Tuple;

/// What `check` finds out about a puzzle that has a solution.
pub struct Census {
    /// The positions of the cells on which solutions differ.
    pub open: Vec<usize>,
    /// The clues of which any one could be dropped without changing the solutions, or `None` if
    /// finding them passed a limit.
    pub spare: Option<Vec<usize>>,
}

/// Returns each literal or its negation, whichever holds in the last model.
fn as_modelled(grounder: &Grounder, lits: &[Lit]) -> Vec<Lit> {
    lits.iter().map(|&lit| if grounder.sat.holds(lit) { lit } else { !lit }).collect()
}

impl Theory<'_> {
    pub(super) fn calls(&mut self, cells: &[SignedTuple]) -> Vec<Call> {
        let formula =
            |(rel, tuple): &SignedTuple| literal(*rel, tuple.iter().map(|&val| Arg::Const(val)));
        cells.iter().map(|cell| self.translator.formula(&formula(cell))).collect()
    }

    /// Grounds the kept statements, and returns the grounder with a literal for each call.
    pub(super) fn ground(
        &self,
        calls: &[Call],
        is_kept: impl Fn(&Statement) -> bool,
        added: usize,
    ) -> Run<(Grounder, Vec<Lit>)> {
        let asked: Vec<_> = calls.iter().flat_map(|call| [call.clone(), !call.clone()]).collect();
        let mut grounder = self
            .problem(|at| is_kept(&self.statements[at]), added)
            .ground(&asked, &self.resources())?
            .grounder;
        let lits = calls.iter().map(|call| grounder.lit(call, &[])).collect::<Run<_>>()?;
        Ok((grounder, lits))
    }

    /// Returns how many individuals to add to the domain. No question can show that an unknown is
    /// one of the names, so each unknown must be able to be something else.
    fn room_for_unknowns(&self) -> usize {
        self.translator.unknowns.len().min(MOST_ADDED)
    }

    /// Returns the value that each cell has in all models, if it has one, or `None` if there is no
    /// model. Axioms are left out.
    pub fn entailed_cells(&mut self, cells: &[SignedTuple]) -> Run<Option<Vec<Option<bool>>>> {
        let calls = self.calls(cells);
        let (mut grounder, lits) =
            self.ground(&calls, |it| !matches!(it, Statement::Axiom(_)), self.room_for_unknowns())?;
        if !grounder.solve(&[])? {
            return Ok(None);
        }
        let modelled = as_modelled(&grounder, &lits);
        let mut values = vec![None; cells.len()];
        for (at, lit) in grounder.keep_entailed(modelled.into_iter().enumerate().collect())? {
            values[at] = Some(lit == lits[at]);
        }
        Ok(Some(values))
    }

    /// Returns the answers that hold in all models, or `None` if there is no model. Axioms are left
    /// out. The theory must have been read with this question.
    pub fn entailed_rows(&mut self, query: &Query) -> Run<Option<Vec<Tuple>>> {
        let question = self.translator.formula(&query.formula);
        let problem = self.problem(
            |at| !matches!(self.statements[at], Statement::Axiom(_)),
            self.room_for_unknowns(),
        );
        let mut grounder = problem.ground(&[!question.clone()], &self.resources())?.grounder;
        let mut candidates = grounder.candidates(&question, query.free.len())?;
        candidates.retain(|(row, _)| row.iter().all(|val| self.named.binary_search(val).is_ok()));
        if !grounder.solve(&[])? {
            return Ok(None);
        }
        let mut rows: Vec<_> =
            grounder.keep_entailed(candidates)?.into_iter().map(|(row, _)| row).collect();
        rows.arrange();
        Ok(Some(rows))
    }

    pub(super) fn refuse_hazards(&mut self, calls: &[Call]) -> Result<(), Undecided> {
        if self.hazards.is_empty() {
            return Ok(());
        }
        let all = self.translator.circuit.all(calls.into());
        let refusal = |it: &Hazard| Err(Undecided::Unsupported(it.statement, it.feature));
        self.hazard_for(&all).map_or(Ok(()), refusal)
    }

    /// Returns up to `most` ways to fill the cells, and whether there are more.
    pub fn fillings(
        &mut self,
        cells: &[SignedTuple],
        most: usize,
    ) -> Result<(Vec<Vec<bool>>, bool), Undecided> {
        let calls = self.calls(cells);
        self.refuse_hazards(&calls)?;
        let (mut grounder, lits) = self.ground(&calls, |_| true, 0)?;
        let mut found = Vec::new();
        while grounder.solve(&[])? {
            if found.len() == most {
                return Ok((found, true));
            }
            found.push(lits.iter().map(|&lit| grounder.sat.holds(lit)).collect());
            grounder.db.spend(lits.len())?;
            let others = as_modelled(&grounder, &lits).into_iter().map(|lit| !lit).collect();
            grounder.sat.clause(others);
        }
        Ok((found, false))
    }

    /// Finds the open cells and the spare clues of a puzzle. Returns `None` if it has no solution.
    pub fn census(&mut self, cells: &[SignedTuple]) -> Result<Option<Census>, Undecided> {
        let mut calls = self.calls(cells);
        let mut clues = Vec::new();
        self.refuse_hazards(&calls)?;
        for (at, statement) in self.statements.iter().enumerate() {
            let Statement::Clue(clue) = statement else { continue };
            calls.push(self.translator.formula(&clue.formula));
            clues.push(at);
        }
        // The clues are assumed rather than required, so that one grounding serves with any of them
        // left out.
        let (mut grounder, mut lits) =
            self.ground(&calls, |it| !matches!(it, Statement::Clue(_)), 0)?;
        let switches = lits.split_off(cells.len());
        if !grounder.solve(&switches)? {
            return Ok(None);
        }
        let solution = as_modelled(&grounder, &lits);
        let is_unique = !grounder.solve_for_one(&switches, solution.iter().map(|&lit| !lit))?;
        let mut is_spare = |at: usize| {
            let mut others = switches.clone();
            others[at] = !others[at];
            let gains_a_solution = if is_unique {
                grounder.solve_for_one(&others, solution.iter().map(|&lit| !lit))?
            } else {
                grounder.solve(&others)?
            };
            Ok(!gains_a_solution)
        };
        let spare = within_limits((0..clues.len()).map(&mut is_spare).collect::<Run<Vec<_>>>())?;
        let spare = spare.map(|spare| {
            clues.into_iter().zip(spare).filter(|&(_, is)| is).map(|(at, _)| at).collect()
        });
        let mut is_open = vec![!is_unique; cells.len()];
        if !is_unique {
            switches.iter().for_each(|&switch| grounder.sat.clause(vec![switch]));
            grounder.solve(&[])?;
            let modelled = as_modelled(&grounder, &lits).into_iter().enumerate().collect();
            grounder.keep_entailed(modelled)?.into_iter().for_each(|(at, _)| is_open[at] = false);
        }
        Ok(Some(Census { open: (0..cells.len()).filter(|&at| is_open[at]).collect(), spare }))
    }

    /// Returns a minimal set of statements that have no model. The theory must have none.
    pub fn conflict(&self, with_axioms: bool) -> Run<super::reasons::Reasons> {
        let kept = self
            .statements
            .iter()
            .map(|it| with_axioms || !matches!(it, Statement::Axiom(_)))
            .collect();
        self.reasons_against(&Call::truth(true), kept, |_| false, self.resources())
    }
}
