//! Turns a step into a `Proof`, for pictures and for programs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::argument::{Case, Inference, Reason, Step};
use super::model::Model;
use crate::explain::{self, Proof, ProofStep, Source};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::Content;

/// Returns the proof of one of a step's conclusions. What the step uses is taken as known.
pub fn proof(model: &Model, step: &Step, of: Lit) -> Proof {
    let mut builder = Builder { model, steps: Vec::new(), placed: FxHashMap::default() };
    builder.derive(&step.0, of);
    Proof::new(builder.steps)
}

struct Builder<'m> {
    model: &'m Model,
    steps: Vec<ProofStep>,
    /// The position of each literal that has been derived, in the case that is being built.
    placed: FxHashMap<Lit, usize>,
}

impl Builder<'_> {
    fn push(&mut self, claim: Option<Lit>, reason: explain::Reason, premises: Vec<usize>) -> usize {
        let fact = claim.map(|lit| self.model.lexicon.fact(lit).clone());
        self.steps.push(ProofStep { claim: fact, remark: None, reason, premises });
        self.placed.extend(claim.map(|lit| (lit, self.steps.len() - 1)));
        self.steps.len() - 1
    }

    /// Adds those of the inferences that lead to a literal, and returns its position.
    fn derive(&mut self, inferences: &[Inference], lit: Lit) -> usize {
        self.add_needed(inferences, vec![lit]);
        self.known(lit)
    }

    fn known(&mut self, lit: Lit) -> usize {
        let placed = self.placed.get(&lit).copied();
        placed.unwrap_or_else(|| self.push(Some(lit), explain::Reason::Earlier, Vec::new()))
    }

    /// Adds the inferences that lead to the `wanted` literals, or to a contradiction.
    fn add_needed(&mut self, inferences: &[Inference], mut wanted: Vec<Lit>) {
        let mut needed = Vec::new();
        for it in inferences.iter().rev() {
            let own = it.concludes.iter().filter(|lit| wanted.contains(lit)).map(|&lit| Some(lit));
            let claims: Vec<_> = own.chain(it.concludes.is_empty().then_some(None)).collect();
            wanted.extend(it.premises.iter().filter(|_| !claims.is_empty()));
            needed.extend(claims.into_iter().map(|claim| (it, claim)));
        }
        needed.into_iter().rev().for_each(|(it, claim)| self.add(it, claim));
    }

    fn add(&mut self, it: &Inference, claim: Option<Lit>) {
        let mut premises: Vec<_> = it.premises.iter().map(|&lit| self.known(lit)).collect();
        let reason = match &it.reason {
            Reason::Refuted(case) => {
                premises = vec![self.case(case, None)];
                explain::Reason::Refuted
            }
            Reason::Cases(cases) => {
                premises.extend(cases.iter().map(|case| self.case(case, claim)));
                explain::Reason::Considered { sources: Arc::default() }
            }
            _ => self.citation(it),
        };
        self.push(claim, reason, premises);
    }

    /// Adds a case as far as `goal`, or else its contradiction, and returns the position of that.
    fn case(&mut self, case: &Case, goal: Option<Lit>) -> usize {
        let outside = self.placed.clone();
        self.push(Some(case.supposed), explain::Reason::Supposed, Vec::new());
        let concluded = case.inferences.iter().flat_map(|it| &it.concludes).copied();
        let gives = |&lit: &Lit| goal.is_some_and(|it| self.model.groups.implies(lit, it));
        self.add_needed(&case.inferences, Vec::from_iter(concluded.into_iter().find(gives)));
        self.placed = outside;
        self.steps.len() - 1
    }

    fn citation(&self, it: &Inference) -> explain::Reason {
        let source = |clue: &crate::socratic::ClueId| {
            let clue = &self.model.clues[clue.0];
            let text = clue.text.strip_prefix("clue ").unwrap_or(&clue.text).into();
            let is_rule = matches!(clue.content, Content::Rule(_));
            Source { label: clue.label.clone(), text, is_rule }
        };
        match &it.clues.iter().map(source).collect::<Vec<_>>()[..] {
            [Source { label, text, is_rule: false }] => {
                explain::Reason::Clue { label: label.clone(), text: text.clone() }
            }
            sources => explain::Reason::Considered { sources: sources.into() },
        }
    }
}
