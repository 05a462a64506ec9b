//! Compares a student's formula with the key.

use std::sync::Arc;

use super::phrases::Phrases;
use super::reasons::reason;
use super::signature::Signature;
use super::situation::{Scene, Situation};
use super::slips::{self, Slip};
use crate::engine::{Halt, Limits, Monitor, Run};
use crate::prover::{Mode, Satisfiability, Structure, Wff, smallest_model, with_names_apart};
use crate::syntax::ast::TextbookFormula;

/// The most corrections of one answer that are put to the prover.
const MOST_PROOFS: usize = 8;

/// How an answer stands to the key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    Equivalent,
    /// It entails the key, which does not entail it.
    Stronger,
    Weaker,
    Independent,
    /// The prover gave up on at least one direction.
    Undecided,
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub strength: Strength,
    pub parting: Option<Parting>,
    pub slips: Vec<Slip>,
}

/// A situation in which one of the two formulas is true, and the other false.
#[derive(Clone, Debug)]
pub struct Parting {
    pub situation: Situation,
    pub answer_holds: bool,
    /// Each reason speaks of the things in the situation, and quotes no formula.
    pub answer_reason: String,
    pub key_reason: String,
}

/// Fails on an interrupt, or if either formula cannot be lowered.
pub fn compare<'a>(
    answer: &TextbookFormula<'a>,
    key: &TextbookFormula<'a>,
    phrases: &Phrases,
    limits: Limits,
    monitor: &Arc<Monitor>,
) -> Run<Comparison> {
    let mut signature = Signature::default();
    let given = signature.lower(answer).map_err(Halt::Refused)?;
    let wanted = signature.lower(key).map_err(Halt::Refused)?;
    let mut judge = Judge { key: wanted, limits, monitor, models: Vec::new(), proofs: 0 };
    let strength = judge.strength(&given)?;
    if strength == Strength::Equivalent {
        return Ok(Comparison { strength, parting: None, slips: Vec::new() });
    }
    let parting = judge.parting(&given, &signature, phrases)?;
    let is_right = |it: &TextbookFormula<'_>| match signature.lower(it) {
        Ok(corrected) => judge.is_equivalent(&corrected),
        Err(_) => Ok(false),
    };
    Ok(Comparison { strength, parting, slips: slips::find(answer, key, is_right)? })
}

struct Judge<'a> {
    key: Wff,
    limits: Limits,
    monitor: &'a Arc<Monitor>,
    /// The structures in which the key and some other formula have been found to differ.
    models: Vec<Structure>,
    proofs: usize,
}

fn but_not(holds: &Wff, fails: &Wff) -> Wff {
    Wff::Join(Mode::All, vec![holds.clone(), fails.clone().negated()])
}

impl Judge<'_> {
    fn is_satisfiable(&mut self, sentence: &Wff) -> Run<Option<bool>> {
        Ok(match smallest_model(sentence, self.limits, self.monitor)? {
            Satisfiability::Smallest(model) => {
                self.models.push(model);
                Some(true)
            }
            Satisfiability::Satisfiable => Some(true),
            Satisfiability::Unsatisfiable => Some(false),
            Satisfiability::Unknown(_) => None,
        })
    }

    fn strength(&mut self, answer: &Wff) -> Run<Strength> {
        let allows_more = self.is_satisfiable(&but_not(answer, &self.key))?;
        let forbids_more = self.is_satisfiable(&but_not(&self.key, answer))?;
        Ok(match (allows_more, forbids_more) {
            (Some(false), Some(false)) => Strength::Equivalent,
            (Some(false), Some(true)) => Strength::Stronger,
            (Some(true), Some(false)) => Strength::Weaker,
            (Some(true), Some(true)) => Strength::Independent,
            _ => Strength::Undecided,
        })
    }

    /// Most wrong corrections are refuted by a structure that is at hand, without any search.
    fn is_equivalent(&mut self, corrected: &Wff) -> Run<bool> {
        if self.monitor.is_interrupted() {
            return Halt::Interrupted.stop();
        }
        let agrees = |it: &Structure| it.satisfies(corrected) == it.satisfies(&self.key);
        if self.proofs == MOST_PROOFS || !self.models.iter().all(agrees) {
            return Ok(false);
        }
        self.proofs += 1;
        Ok(self.strength(corrected)? == Strength::Equivalent)
    }

    fn parting(
        &self,
        answer: &Wff,
        signature: &Signature,
        phrases: &Phrases,
    ) -> Run<Option<Parting>> {
        let parting = |model| self.parting_in(model, answer, signature, phrases);
        let partings: Vec<_> = self.models.iter().map(parting).collect::<Run<_>>()?;
        // One reason for both truth values, such as that nothing is a bird, explains least.
        let is_dull = |it: &Parting| it.answer_reason == it.key_reason;
        Ok(partings.into_iter().min_by_key(|it| (is_dull(it), it.situation.domain.len())))
    }

    fn parting_in(
        &self,
        model: &Structure,
        answer: &Wff,
        signature: &Signature,
        phrases: &Phrases,
    ) -> Run<Parting> {
        let answer_holds = model.satisfies(answer);
        let sentence =
            if answer_holds { but_not(answer, &self.key) } else { but_not(&self.key, answer) };
        // A student is not helped by hearing that Ann may be Bob, unless that is the point.
        let model = with_names_apart(&sentence, model.clone(), self.limits, self.monitor)?;
        let scene = Scene::new(&model, signature, phrases);
        Ok(Parting {
            situation: scene.situation(sentence.speaks_of_things()),
            answer_holds,
            answer_reason: reason(&scene, answer),
            key_reason: reason(&scene, &self.key),
        })
    }
}
