//! Finds a model in which a formula is true, or the statements that leave it none.

use super::circuit::{Call, variables};
use super::countermodel::{Countermodel, Focus, countermodel};
use super::question::{Decided, DomainClosure, Undecided, Verdict, refuse};
use super::reasons::Reasons;
use super::statements::Statement;
use super::theory::Theory;
use crate::compile::Query;
use crate::engine::SignedTuple;
use crate::store::Tuple;

/// Whether a formula could be true. Its free variables are read existentially.
pub enum Possibility {
    /// It is true with these values of the variables, where the cells have these values.
    Cells(Tuple, Vec<bool>),
    /// It is true in this model, which is a countermodel of its negation.
    Model(Countermodel),
    /// These statements rule it out, given the declarations.
    Impossible(Reasons, DomainClosure),
    /// These statements have no model at all.
    Inconsistent(Reasons),
}

impl Theory<'_> {
    /// Finds out whether a question could be true. The theory must have been read with it.
    ///
    /// A model is given by its `cells`, unless there are none or logic alone cannot fill them.
    pub fn could(
        &mut self,
        query: &Query,
        cells: &[SignedTuple],
    ) -> Result<Possibility, Undecided> {
        let body = self.translator.formula(&query.formula);
        refuse(self.hazard_for(&body))?;
        let free = query.free.len();
        let question = self.translator.circuit.exists(&variables(0..free), vec![body.clone()]);
        let focus = (free > 0).then(|| Focus::on(body, free));
        let mut calls = self.calls(cells);
        if self.refuse_hazards(&calls).is_err() {
            calls.clear();
        }
        calls.push(question.clone());
        let (mut grounder, mut lits) = self.ground(&calls, |_| true, 0)?;
        let holds = lits.split_off(calls.len() - 1);
        let has_model = grounder.sat.is_ok() && grounder.solve(&[])?;
        if !has_model {
            refuse(self.hazard_for_conflict())?;
            return Ok(Possibility::Inconsistent(self.conflict(true)?));
        }
        if !grounder.solve(&holds)? {
            let work = grounder.db.work();
            let has_enumerated = grounder.db.has_enumerated;
            drop(grounder);
            return self.impossible(query, question, work, has_enumerated);
        }
        // These are grounded first, so that the model gives each of them a value.
        let instances = focus.as_ref().map(|it| it.instances(&mut grounder)).transpose()?;
        if lits.is_empty() {
            return Ok(Possibility::Model(countermodel(
                &mut grounder,
                &!question,
                focus.as_ref(),
            )?));
        }
        grounder.solve(&holds)?;
        let instance = instances.into_iter().flatten().find(|(_, lit, _)| grounder.sat.holds(*lit));
        let values = lits.iter().map(|&lit| grounder.sat.holds(lit)).collect();
        Ok(Possibility::Cells(instance.map(|(row, ..)| row).unwrap_or_default(), values))
    }

    /// Explains why no model makes `denial` true, which it took `work` to find out.
    fn impossible(
        &self,
        query: &Query,
        denial: Call,
        work: usize,
        has_enumerated: bool,
    ) -> Result<Possibility, Undecided> {
        let decided = Decided {
            verdict: Verdict::No,
            route: Default::default(),
            countermodel: None,
            closure: DomainClosure::Unneeded,
            denial,
            work,
        };
        let closure = match has_enumerated && decided.denial.as_truth() != Some(false) {
            true => self.closure(&decided, &query.formula)?,
            false => DomainClosure::Unneeded,
        };
        let is_declaration = |it: &Statement| matches!(it, Statement::Set(_) | Statement::Slot(_));
        Ok(Possibility::Impossible(self.reasons_beyond(&decided, is_declaration)?, closure))
    }
}
