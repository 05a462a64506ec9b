//! Adds rules, rules over slots, clues and constraints, and sets the guides of prepared questions.

use rustc_hash::FxHashSet;

use crate::compile::{Constraint, Filter, Guide, Rule, Sentence, lower_rule};
use crate::engine::built_ins::{inference, lazy, taxonomy};
use crate::engine::clues::ground::Ground;
use crate::engine::clues::grounding::Grounding;
use crate::engine::clues::registration;
use crate::engine::halt::Run;
use crate::engine::rules::guidance::{self, Steer};
use crate::engine::state::Engine;
use crate::engine::work::{self, Pass};
use crate::engine::{operation, rollback};
use crate::sorting::Sort;
use crate::store::{Mention, RelId, Undo, Val};
use crate::syntax::{Diagnostic, ast};

impl Engine {
    /// Checks a rule over slots, and refuses what would be wrong with it for any slot at all.
    pub fn check_template(&mut self, rule: &ast::Rule<'_>) -> Result<(), Diagnostic> {
        let words = self.words.mark();
        let world = self.world.mark();
        let name =
            rule.over.as_ref().map_or(String::new(), |variable| format!("?{}", variable.text));
        // The stand-in for the slot is an unknown, so that it may be a member of any closed set.
        self.world.store.coreference.declare(self.words.name(&name, Mention::Stated));
        let checked = lower_rule(&mut self.compiler(), &rule.for_slot(&name)).map(drop);
        rollback::rollback(self, world);
        self.words.rollback(words);
        checked
    }

    /// Adds a rule over slots, and makes its rule for each slot in its set. Returns false if it is
    /// already stored.
    pub fn add_template(&mut self, rule: &ast::Rule<'_>) -> Run<bool> {
        let Some(set) = rule.set.as_ref().filter(|_| self.world.templates.find(rule).is_none())
        else {
            return Ok(false);
        };
        let set = self.words.name(&set.text, Mention::Stated);
        lazy::keep_materialised(self, RelId::ISA, Some(set))?;
        let at = self.world.templates.add(rule, set);
        operation::operate(self, &work::main_scope(), |engine| {
            let members = taxonomy::stored_members(&engine.world.store, set);
            engine.work.tms.due_templates.extend(members.into_iter().map(|(_, slot)| (at, slot)));
            engine.work.tms.is_active = true;
            Ok(())
        })?;
        Ok(true)
    }

    /// Adds a clue, and propagates it. Returns false if the clue is already stored.
    pub fn add_clue(&mut self, mut sentence: Sentence) -> Run<bool> {
        if self.world.clues.in_force().any(|(_, stated)| **stated == sentence) {
            return Ok(false);
        }
        let instances = Grounding::instances(self, &sentence.formula)?;
        let mut names = FxHashSet::from_iter(sentence.names.iter().copied());
        let mut read = Vec::new();
        for (rel, tuple) in instances.iter().flat_map(Ground::literals) {
            // `decide` must have the values that the clue computes in its domain, in order to agree
            // with the engine.
            names.extend(
                tuple.iter().filter(|&&val| val != Val::SHARED && !rel.slot().is_built_in()),
            );
            read.extend((read.last() != Some(&rel.slot())).then_some(rel.slot()));
        }
        sentence.names = names.into_iter().collect();
        sentence.names.arrange();
        let clue = self.world.clues.add(sentence);
        self.work.goals.forget();
        operation::operate(self, &[], |engine| {
            read.into_iter().try_for_each(|slot| registration::read_slot(engine, slot))?;
            for ground in instances {
                registration::add_instance(&mut engine.world, &mut engine.work, clue, ground);
            }
            Ok(())
        })?;
        Ok(true)
    }

    /// Adds a constraint, and checks the stored facts against it. Returns false if it is already
    /// stored.
    pub fn add_constraint(&mut self, constraint: Constraint) -> Run<bool> {
        let rel = constraint.rel;
        let mut memberships = Vec::new();
        if self.world.constraints.on(rel).iter().any(|it| it.condition == constraint.condition) {
            return Ok(false);
        }
        constraint.condition.memberships(&mut memberships);
        for &(_, set) in &memberships {
            lazy::keep_materialised(self, RelId::ISA, Some(set))?;
        }
        self.world.constraints.add(constraint, &memberships);
        self.world
            .program
            .set_flags(rel, |flags| (flags.constrained, flags.has_built_ins) = (true, true));
        operation::operate(self, &[], |engine| {
            inference::review(&engine.world.store, &mut engine.work, rel, Pass::Again);
            Ok(())
        })?;
        Ok(true)
    }

    /// Adds a rule, which comes last in `rules`, after its hidden rules. Returns false if the rule
    /// is already stored.
    #[inline]
    pub fn add_rules(&mut self, rules: Vec<Rule>) -> Run<bool> {
        operation::add_rules(self, rules)
    }

    /// Brings the partial indexes up to date. Returns false if the guides must be made again.
    #[inline]
    pub fn refresh_guides(&mut self) -> bool {
        guidance::refresh_guides(&self.words, &mut self.world, &mut self.guidance)
    }

    /// Replaces the guides. `derived` lists the relations with if-needed rules that they depend on.
    pub fn set_guides(
        &mut self,
        guides: Vec<Guide>,
        indexes: Vec<(RelId, Filter)>,
        derived: &[RelId],
        use_sets: bool,
    ) {
        self.work.goals.forget();
        guidance::set_guides(
            &self.words,
            &mut self.world,
            &mut self.guidance,
            guides,
            indexes,
            derived,
            use_sets,
        );
    }

    /// Makes `refresh_guides` report that the guides must be made again.
    pub fn invalidate_guides(&mut self) {
        self.guidance.invalidate();
    }

    /// Sets which steps of the next path that is followed take a guide.
    #[inline]
    pub fn steer(&mut self, steering: Vec<Steer>) {
        self.guidance.steering = steering;
    }
}
