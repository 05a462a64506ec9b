//! Takes back facts, rules and clues, with all that rests on them.

use crate::engine::built_ins::closure;
use crate::engine::halt::{Run, SignedTuple};
use crate::engine::query::steps;
use crate::engine::state::Engine;
use crate::engine::tms::restoration::{self, Selection};
use crate::engine::tms::withdrawal;
use crate::engine::{agenda, assertion, operation};
use crate::sorting::Sort;
use crate::store::{Citation, ClueNo, FactId, Note, RelId, RuleNo, Scope, Support, Tuple};

impl Engine {
    /// Tells some facts again, and then restores those of the `lost` facts that follow. The lost
    /// facts are ones that earlier operations withdrew. No queue is run.
    pub fn restore_lost(&mut self, told: &[(RelId, Tuple, Support)], lost: &[FactId]) -> Run {
        operation::operate(self, &[], |engine| {
            let tms = &mut engine.work.tms;
            tms.is_active = true;
            lost.iter().for_each(|&fact| tms.deleted.push(fact, false));
            tms.deleted.begin_restoring(None);
            for (rel, tuple, support) in told {
                if engine.world.store.facts.has_its_premises(*support) {
                    assertion::tell_fact(engine, *rel, tuple, *support)?;
                }
            }
            closure::apply_built_ins(engine)?;
            restoration::restore_by_rules(engine, Selection::From(0))?;
            engine.work.tms.deleted.end_restoring();
            Ok(())
        })
    }

    /// Retracts a rule over slots. Returns the rules that were made from it, for the caller to
    /// retract.
    pub fn retract_template(&mut self, at: usize) -> Vec<RuleNo> {
        self.world.templates.retract(at);
        self.world
            .program
            .rules()
            .filter(|(_, rule)| rule.template == Some(at))
            .map(|(number, _)| number)
            .collect()
    }

    /// Withdraws facts, whatever their support. No queue is run.
    pub fn retract(&mut self, facts: Vec<FactId>) -> Run {
        operation::operate(self, &[], |engine| withdrawal::withdraw(engine, facts))
    }

    /// Withdraws some facts and tells others, in one operation, so that no rule sees the base with
    /// neither. Returns how many of the told facts are new.
    pub fn replace(&mut self, old: Vec<FactId>, new: &[SignedTuple]) -> Run<usize> {
        let scopes = new.iter().flat_map(|(rel, tuple)| steps::scope_of(&self.world, *rel, tuple));
        let mut scope: Scope = scopes.collect();
        scope.arrange();
        scope.dedup();
        let mut count = 0;
        self.carryover.undefined.clear();
        operation::operate(self, &scope, |engine| {
            // Entering the scope may have emptied a queue, and a withdrawal needs empty agendas.
            agenda::drain(engine)?;
            withdrawal::withdraw(engine, old)?;
            for (rel, tuple) in new {
                count += usize::from(assertion::tell_fact(engine, *rel, tuple, Support::TOLD)?);
            }
            Ok(())
        })?;
        Ok(count)
    }

    /// Retracts rules, and withdraws what they concluded. This reads every row of the relations
    /// that they conclude.
    pub fn retract_rules(&mut self, rules: &[RuleNo]) -> Run {
        let program = &mut self.world.program;
        let facts = &self.world.store.facts;
        rules.iter().for_each(|&rule| program.retract(rule));
        let mut rels: Vec<_> = rules
            .iter()
            .flat_map(|&rule| &program.rule(rule).conclusions)
            .map(|atom| atom.rel)
            .collect();
        rels.arrange();
        rels.dedup();
        let cites_them = |cited: &[Citation]| cited.iter().any(|it| rules.contains(&it.number));
        let rests_on_them =
            |fact: &FactId| match (facts.support(*fact), facts.note(facts.support(*fact))) {
                (Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. })) => {
                    program.is_retracted(rule)
                }
                (_, Some(Note::Refuted(kept))) => {
                    kept.0.iter().any(|it| cites_them(it.basis.rules()))
                }
                (_, Some(Note::Considered(considered))) => cites_them(&considered.rules),
                _ => false,
            };
        let concluded =
            rels.into_iter().flat_map(|rel| facts[rel].rows().map(move |row| FactId { rel, row }));
        let noted = self
            .world
            .dependents
            .all()
            .iter()
            .map(|&(fact, _)| fact)
            .filter(|&fact| !facts.is_gone(fact));
        let unsupported = concluded.chain(noted).filter(rests_on_them).collect();
        self.work.goals.forget();
        operation::operate(self, &[], |engine| {
            // Losing a rule may have broken a cycle through provisos, so the standing goals run
            // again.
            engine.work.tms.must_restart_all |= !engine.world.standing.is_empty();
            engine.work.must_ask_again |= engine.work.tms.must_restart_all;
            withdrawal::withdraw(engine, unsupported)
        })
    }

    /// Whether `take_losses` would return anything.
    #[inline]
    pub fn has_losses_to_take(&self) -> bool {
        !self.world.lost.is_empty()
    }

    /// Takes the facts that have been withdrawn, and not restored, since this was last called.
    pub fn take_losses(&mut self) -> Vec<FactId> {
        std::mem::take(&mut self.world.lost)
    }

    /// Returns those of the `lost` facts that have not been stored again since.
    pub fn missing<'a>(&'a self, lost: &'a [FactId]) -> impl Iterator<Item = SignedTuple> {
        let facts = &self.world.store.facts;
        lost.iter()
            .filter(|&&fact| !facts[fact.rel].contains(facts.tuple(fact)))
            .map(|&fact| (fact.rel, facts.tuple(fact).into()))
    }

    /// Retracts clues, and withdraws what they concluded.
    pub fn retract_clues(&mut self, clues: &[ClueNo]) -> Run {
        clues.iter().for_each(|&clue| self.world.clues.retract(clue));
        let facts = &self.world.store.facts;
        let cites_them = |cited: &[ClueNo]| cited.iter().any(|it| clues.contains(it));
        let rests_on_them = |fact: &FactId| match facts.note(facts.support(*fact)) {
            _ if facts.is_gone(*fact) => false,
            Some(Note::Clue { clue, .. }) => clues.contains(clue),
            Some(Note::Refuted(kept)) => kept.0.iter().any(|it| cites_them(it.basis.clues())),
            Some(Note::Considered(considered)) => cites_them(&considered.clues),
            _ => false,
        };
        let unsupported = self
            .world
            .dependents
            .all()
            .iter()
            .map(|&(fact, _)| fact)
            .filter(rests_on_them)
            .collect();
        operation::operate(self, &[], |engine| withdrawal::withdraw(engine, unsupported))
    }
}
