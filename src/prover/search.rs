//! Searches for a model or a contradiction, to find whether a sentence is satisfiable.
//!
//! A sentence with only universal quantifiers has a model exactly if it has one in which everything
//! is named, so one universe settles it. If an existential depends on a universal, there is no such
//! bound. The search then alternates between looking for a model in ever larger universes, and
//! looking for a contradiction among ever more instances.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::normal_form::{SizeBudget, miniscope, negation_normal};
use super::unsolved::{GaveUp, Unsolved};
use super::wff::{Constant, Mode, Wff};
use super::witnesses::{Skolemizer, Witnesses};
use super::{coarse_models, lower};
use crate::engine::{Limit, Limits, Monitor};
use crate::store::MAX_ARITY;

/// The most rounds of the search. Each adds one thing to the universe, and one level to the Skolem
/// terms.
const ROUNDS: usize = 10;
/// The most Skolem terms among which a contradiction is looked for.
const MAX_WITNESSES: usize = 500;
const COARSE_TRIES: usize = 16;

/// Whether a sentence without free variables is true in some structure.
pub fn has_model(sentence: &Wff, limits: Limits, monitor: &Arc<Monitor>) -> Result<bool, Unsolved> {
    Search { limits, monitor }.has_model(sentence)
}

struct Search<'a> {
    limits: Limits,
    monitor: &'a Arc<Monitor>,
}

impl Search<'_> {
    fn has_model(&self, written: &Wff) -> Result<bool, Unsolved> {
        let mut witnesses = Witnesses::default();
        let sentence = prepare(written, &mut witnesses).ok_or(GaveUp::NestedEquivalences)?;
        let mut names = sentence.constants();
        // A distinct object counts as a thing even if its formula was simplified away.
        names.extend(written.constants().into_iter().filter(|name| name.is_object()));
        if names.is_empty() {
            names.insert(witnesses.fresh());
        }
        if sentence.has(&Wff::is_existential) {
            return self.in_rounds(&sentence, &names, &mut witnesses);
        }
        match self.satisfiable(&sentence, &names) {
            Err(Unsolved::GaveUp(_)) if self.has_coarse_model(&sentence)? => Ok(true),
            outcome => outcome,
        }
    }

    /// Whether a coarse model is found. The tries share the limits, so that together they cost no
    /// more than the search that gave up.
    fn has_coarse_model(&self, sentence: &Wff) -> Result<bool, Unsolved> {
        let mut limits = self.limits;
        for limit in [Limit::Grounding, Limit::Search] {
            limits.set(limit, (limits.get(limit) / COARSE_TRIES) as u64);
        }
        for smaller in coarse_models::sentences(sentence).take(COARSE_TRIES) {
            if (Search { limits, ..*self })
                .within_limits(&smaller, &coarse_models::UNIVERSE.into())?
                == Some(true)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn in_rounds(
        &self,
        sentence: &Wff,
        names: &BTreeSet<Constant>,
        witnesses: &mut Witnesses,
    ) -> Result<bool, Unsolved> {
        let unnamed: Vec<_> = (1..ROUNDS).map(|_| witnesses.fresh()).collect();
        let mut skolemizer = Skolemizer::new(witnesses, sentence);
        // Each half of the search continues until it exceeds a limit.
        let mut seeks_model = true;
        let mut terms = Some(names.clone());
        for round in 0..ROUNDS {
            if seeks_model {
                let universe = names.iter().chain(&unnamed[..round]).copied().collect();
                match self.within_limits(sentence, &universe)? {
                    Some(true) => return Ok(true),
                    found => seeks_model = found.is_some(),
                }
            }
            if let Some(mut universe) = terms.take()
                && let Some(instances) =
                    skolemizer.instances(&Vec::from_iter(universe.iter().copied()))
            {
                universe.extend(instances.constants());
                if universe.len() <= names.len() + MAX_WITNESSES {
                    match self.within_limits(&instances, &universe)? {
                        Some(false) => return Ok(false),
                        found => terms = found.map(|_| universe),
                    }
                }
            }
        }
        Err(GaveUp::Undecidable.into())
    }

    fn within_limits(
        &self,
        sentence: &Wff,
        universe: &BTreeSet<Constant>,
    ) -> Result<Option<bool>, Unsolved> {
        match self.satisfiable(sentence, universe) {
            Err(Unsolved::GaveUp(_)) => Ok(None),
            other => other.map(Some),
        }
    }

    fn satisfiable(&self, sentence: &Wff, universe: &BTreeSet<Constant>) -> Result<bool, Unsolved> {
        if sentence.has(&|wff| wff.terms().len() > MAX_ARITY) {
            return Err(GaveUp::Arity.into());
        }
        lower::satisfiable(sentence, universe, self.limits, self.monitor)
            .map_err(|halt| Unsolved::of(&halt, self.limits))
    }
}

/// Returns the normal form, with a constant for every existential that depends on no universal.
/// Returns `None` if that is too large.
fn prepare(written: &Wff, witnesses: &mut Witnesses) -> Option<Wff> {
    // Skolemizing comes before miniscoping, which would split an existential over `|` into several.
    let named = witnesses.name_independent(&negation_normal(
        written,
        true,
        &mut SizeBudget::to_rewrite(written),
    )?)?;
    if !named.has(&Wff::is_existential) {
        return Some(named);
    }
    let narrow = |part: &Wff| {
        if part.has(&Wff::is_existential) { miniscope(part.clone()) } else { part.clone() }
    };
    witnesses.name_independent(&Wff::join(Mode::All, named.split(Mode::All).iter().map(narrow)))
}
