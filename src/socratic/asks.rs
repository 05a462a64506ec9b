//! Finds the `ask`s among the leading questions. They are the facts of a proof that no rule would
//! reach, or no queue would release, unless they were asked for.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::aim::Aim;
use super::atoms::Atoms;
use super::lead::Lead;
use super::saturation::{Saturator, assume, clash_of};
use super::search::Refutation;
use crate::compile::Kind;
use crate::engine::{Engine, Run, SignedTuple};
use crate::explain::Rebuilder;
use crate::store::{Basis, Derivation, Support};

/// The most operations and goals that are spent on the search for fewer questions. After that the
/// remaining questions are all kept.
const MOST_ASKED: usize = 2_000_000;

/// Turns refutations into leads, by replaying them in the engine.
pub struct LeadWriter<'a> {
    pub engine: &'a mut Engine,
    pub saturator: &'a Saturator<'a>,
    pub atoms: &'a Atoms,
    pub asked: usize,
}

/// Does what the `ask` statement does with a literal that has no variables.
fn ask(engine: &mut Engine, (rel, tuple): &SignedTuple) -> Run {
    engine.ask(*rel, tuple)?;
    engine.ask(rel.opposite(), tuple)
}

impl LeadWriter<'_> {
    /// Carries out the refutations as `assume` and `discharge` would, and adds them to the leads.
    pub fn write_out(&mut self, refutations: &[Refutation], leads: &mut Vec<Lead>) -> Run {
        for refutation in refutations {
            let mark = self.engine.mark();
            let supposed = self.atoms.item(refutation.supposed);
            let mut inner = Vec::new();
            self.engine.begin_question();
            if clash_of(
                assume(self.engine, &supposed)
                    .and_then(|()| self.write_out(&refutation.inner, &mut inner)),
            )?
            .is_none()
            {
                inner.extend(self.for_contradiction()?.into_iter().map(Lead::Ask));
            }
            self.engine.rollback(mark);
            leads.push(Lead::Suppose(supposed.clone(), inner));
            self.engine.tell(supposed.0.opposite(), &supposed.1, Support::SUPPOSED)?;
        }
        Ok(())
    }

    /// Adds the atoms of a proof that a question might have to bring out, premises first.
    fn add_facts(
        &self,
        proof: &Derivation,
        met: &mut FxHashSet<SignedTuple>,
        facts: &mut Vec<SignedTuple>,
    ) {
        let world = self.engine.world();
        let words = &self.engine.words;
        for inference in &proof.0 {
            let is_needed = matches!(&inference.basis, Basis::Rule(it) if world.program.rule(it.number).kind == Kind::IfNeeded);
            if let Some((rel, tuple)) = &inference.claim
                && words.hidden(rel.slot()).is_none()
                && (is_needed || !world.store.catalogue.partitions.is_trivial())
                && met.insert((*rel, tuple.clone()))
            {
                facts.push((rel.slot().positive(), tuple.clone()));
            }
        }
    }

    /// Returns the questions that bring out the contradiction of the current supposition.
    fn for_contradiction(&mut self) -> Run<Vec<SignedTuple>> {
        let mark = self.engine.mark();
        let since = self.engine.world().store.facts.now();
        let mut facts = Vec::new();
        if let Some(clash) = clash_of(self.saturator.saturate(self.engine))? {
            let proof = Rebuilder::since(self.engine, since).clash(&clash);
            self.add_facts(&proof, &mut FxHashSet::default(), &mut facts);
        }
        self.engine.rollback(mark);
        self.fewest(facts, &mut |_| Ok(false))
    }

    /// Returns the final questions, how many answers the aim then has, and how many of those name
    /// no unknown. `targets` are the literals that follow.
    pub fn for_aim(
        &mut self,
        aim: &Aim,
        targets: &[&SignedTuple],
    ) -> Run<(Vec<SignedTuple>, usize, usize)> {
        let mark = self.engine.mark();
        let since = self.engine.world().store.facts.now();
        let mut wanted = Vec::new();
        let mut facts = Vec::new();
        let mut met = FxHashSet::default();
        for &(rel, tuple) in targets {
            wanted.extend((!self.engine.is_known(*rel, tuple)?).then(|| (*rel, tuple.clone())));
        }
        self.saturator.saturate(self.engine)?;
        let answers = if let Aim::Path(question) = aim {
            question.ask(self.engine)?
        } else {
            Default::default()
        };
        if let Aim::Path(question) = aim {
            wanted.extend(answers.0.iter().flat_map(|row| question.literals(self.engine, row)));
        }
        let coreference = &self.engine.world().store.coreference;
        let is_unknown = |&val: &_| coreference.is_unknown(coreference.find(val));
        let vague = match aim {
            Aim::Path(question) => {
                let shown = answers.0.iter().map(|row| question.shown_of(row));
                shown.filter(|values| values.iter().any(is_unknown)).count()
            }
            Aim::Puzzle(_) => 0,
        };
        let mut shown = Vec::new();
        for (rel, tuple) in &wanted {
            if self.engine.is_known(*rel, tuple)? {
                let proof = Rebuilder::since(self.engine, since).literal(*rel, tuple);
                self.add_facts(&proof, &mut met, &mut facts);
                shown.push((*rel, tuple.clone()));
            }
        }
        self.engine.rollback(mark);
        let facts = self.fewest(facts, &mut |engine| match aim {
            Aim::Path(question) => question
                .ask(engine)
                .map(|(rows, denied)| rows.len() >= answers.0.len() && denied == answers.1),
            Aim::Puzzle(_) => {
                shown.iter().try_fold(true, |all, item| Ok(all && is_answered(engine, item)?))
            }
        })?;
        let count = match aim {
            Aim::Path(_) => answers.0.len() + usize::from(answers.1),
            Aim::Puzzle(_) => targets.len() - wanted.len() + shown.len(),
        };
        Ok((facts, count, count - vague))
    }

    /// Returns a minimal subset of the facts such that asking them leads to a contradiction, or
    /// makes `suffices` hold.
    fn fewest(
        &mut self,
        facts: Vec<SignedTuple>,
        suffices: &mut dyn FnMut(&mut Engine) -> Run<bool>,
    ) -> Run<Vec<SignedTuple>> {
        let mut kept = vec![true; facts.len()];
        self.leave_out(&facts, &mut kept, 0..facts.len(), suffices)?;
        Ok(facts
            .into_iter()
            .zip(kept)
            .filter_map(|(fact, is_kept)| is_kept.then_some(fact))
            .collect())
    }

    /// Tries to do without the facts in `range`, and otherwise without each half of it. The earlier
    /// half is tried first, since a later question may reach those facts by itself.
    fn leave_out(
        &mut self,
        facts: &[SignedTuple],
        kept: &mut [bool],
        range: Range<usize>,
        suffices: &mut dyn FnMut(&mut Engine) -> Run<bool>,
    ) -> Run {
        if range.is_empty() || self.asked > MOST_ASKED {
            return Ok(());
        }
        kept[range.clone()].fill(false);
        let engine = &mut *self.engine;
        let mut is_enough = false;
        let mark = engine.mark();
        let before = engine.tally();
        engine.begin_question();
        let asked = facts
            .iter()
            .zip(&*kept)
            .filter(|(_, is_kept)| **is_kept)
            .try_for_each(|(fact, _)| ask(engine, fact));
        let clash = clash_of(asked.and_then(|()| suffices(engine).map(|it| is_enough = it)))?;
        engine.rollback(mark);
        let after = engine.tally();
        self.asked += (after.operations - before.operations + after.goals - before.goals) as usize;
        if is_enough || clash.is_some() {
            return Ok(());
        }
        kept[range.clone()].fill(true);
        if range.len() > 1 {
            let middle = range.start + range.len() / 2;
            self.leave_out(facts, kept, range.start..middle, suffices)?;
            self.leave_out(facts, kept, middle..range.end, suffices)?;
        }
        Ok(())
    }
}

/// Returns true if `ask` would find the literal with no other question before it.
fn is_answered(engine: &mut Engine, (rel, tuple): &SignedTuple) -> Run<bool> {
    let mark = engine.mark();
    ask(engine, &(rel.slot().positive(), tuple.clone()))?;
    engine.is_known(*rel, tuple).inspect(|_| engine.rollback(mark))
}
