//! Checks again what was learned in a world that is gone: refutations, and the lessons of `every`.

use std::sync::Arc;

use super::failure::Failure;
use super::statements::Executed;
use super::{KnowledgeBase, Outcome};
use crate::engine::{Halt, Lesson, Origin, Purpose, Refutation};
use crate::store::{Basis, Derivation, FactId, Note, RuleNo, Support};
use crate::syntax::ast::Statement;
use crate::syntax::{Ending, Reader};

fn parse(text: &str) -> Option<Statement<'_>> {
    Reader::new(text, Ending::Optional).next()?.ok().map(|parsed| parsed.statement)
}

/// A check that goes wrong in any other way has simply failed.
fn unless_stopped<T>(result: Result<T, Failure>) -> Result<Option<T>, Failure> {
    match result {
        Err(Failure::Halted(halt)) if matches!(*halt, Halt::Limit(..) | Halt::Interrupted) => {
            Err(Failure::Halted(halt))
        }
        other => Ok(other.ok()),
    }
}

impl KnowledgeBase {
    /// Follows every statement that succeeded.
    #[inline]
    pub(super) fn reconsider(&mut self, statement: &Statement<'_>, outcome: Outcome) -> Executed {
        let world = self.engine.world();
        let changed = !world.fragile.is_empty()
            && statement.effects().changes_the_base()
            && !matches!(statement, Statement::Retract(_));
        if (changed || self.engine.has_losses_to_take())
            && self.assumptions.last().is_none_or(|open| open.clash.is_none())
        {
            match self.recheck(changed, false) {
                Err(Failure::Halted(halt)) => self.in_world(|_| Err::<(), _>(halt)).map(drop)?,
                other => drop(other?),
            }
        }
        Ok(outcome)
    }

    /// `changed` if something has been told or retracted. Gives the facts that are lost for good.
    pub(super) fn recheck(&mut self, changed: bool, rules_went: bool) -> Result<Vec<FactId>, Failure> {
        if changed && !self.engine.world().fragile.is_empty() {
            let facts = &self.engine.world().store.facts;
            let fragile = self.engine.world().fragile.iter().filter_map(|it| facts.find(it.rel, &it.tuple));
            let fragile = fragile.filter(|&fact| matches!(facts.note(facts.support(fact)), Some(Note::Refuted(_))));
            self.engine.retract(fragile.collect())?;
        }
        let mut lost = self.engine.take_losses();
        if !self.engine.world().lessons.is_empty() && (rules_went || !lost.is_empty()) {
            self.recheck_lessons()?;
            lost.extend(self.engine.take_losses());
        }
        // One refutation may need another. One that undoes its own grounds is left withdrawn.
        for _ in 0..self.engine.world().refutations.len() {
            let due = self.engine.missing(&lost).flat_map(|(rel, tuple)| {
                let all = self.engine.world().refutations.get(rel.hash_all(&tuple)).iter();
                all.filter(move |it| it.rel == rel && it.tuple == tuple).cloned()
            });
            let mut told = Vec::new();
            for refutation in due.collect::<Vec<_>>() {
                if let Some(clash) = self.quietly(|base| base.refute_again(&refutation))? {
                    self.note_if_fragile(&refutation, &clash);
                    let support = self.engine.add_note(Note::Refuted(clash));
                    told.push((refutation.rel, refutation.tuple.clone(), support));
                }
            }
            if told.is_empty() {
                break;
            }
            self.engine.restore_lost(&told, &lost)?;
            lost = self.engine.take_losses();
        }
        Ok(lost)
    }

    pub(super) fn note_if_fragile(&mut self, refutation: &Arc<Refutation>, clash: &Derivation) {
        let mut granted =
            clash.0.iter().filter(|it| matches!(it.basis, Basis::Granted)).filter_map(|it| it.claim.as_ref());
        let words = &self.engine.words;
        let is_fragile = granted.any(|(rel, _)| words.hidden(rel.slot()).is_some_and(|it| it.is_proviso()))
            || clash.0.iter().any(|it| matches!(it.basis, Basis::Replied));
        if is_fragile {
            self.engine.mark_fragile(refutation);
        }
    }

    fn refute_again(&mut self, refutation: &Refutation) -> Result<Option<Arc<Derivation>>, Failure> {
        let (before, depth) = (self.checkpoint(), self.assumptions.len());
        let replayed = unless_stopped(refutation.script.iter().try_for_each(|text| self.execute_text(text).map(drop)))?;
        let clash = replayed.and_then(|()| self.assumptions.get(depth)?.clash.clone());
        self.go_back(&before);
        Ok(clash)
    }

    /// Keeps what an `every` has shown. A rule that cannot be stated is simply not kept.
    pub(super) fn learn(&mut self, lesson: &Lesson) -> Result<(), Failure> {
        for text in &lesson.rules {
            let Some(Statement::Rule(mut rule)) = parse(text) else { continue };
            let label = format!("shown of {}", lesson.question);
            rule.label = Some(crate::syntax::ast::Name { text: label.into(), span: Default::default() });
            let Ok(mut rules) = self.engine.lower_rule(&rule) else { continue };
            let Some(main) = rules.last_mut() else { continue };
            main.origin = Origin::Lesson(lesson.question.as_str().into());
            let main = main.clone();
            if let Ok(true) = self.in_world(|engine| engine.add_rules(rules))? {
                self.engine.mark_learned(&main);
            }
        }
        Ok(())
    }

    /// Asks their questions again without them, and retracts those that fail.
    fn recheck_lessons(&mut self) -> Result<(), Failure> {
        let world = self.engine.world();
        let mut kept: Vec<_> =
            world.lessons.iter().copied().filter(|&rule| !world.program.is_retracted(rule)).collect();
        if kept.is_empty() {
            return Ok(());
        }
        let (before, mut failed) = (self.checkpoint(), Vec::new());
        self.quietly(|base| {
            base.engine.retract_rules(&kept)?;
            for rule in kept.drain(..) {
                let trial = base.checkpoint();
                let holds = unless_stopped(base.still_holds(rule))?;
                base.go_back(&trial);
                failed.extend((holds != Some(true)).then_some(rule));
            }
            Ok::<_, Failure>(())
        })?;
        self.go_back(&before);
        if !failed.is_empty() {
            self.engine.retract_rules(&failed)?;
        }
        Ok(())
    }

    fn still_holds(&mut self, rule: RuleNo) -> Result<bool, Failure> {
        let Origin::Lesson(question) = &self.engine.world().program.rule(rule).origin else { return Ok(true) };
        let text = format!("ask {question}");
        let Some(Statement::Ask(path)) = parse(&text) else { return Ok(false) };
        let (path, _) = self.engine.lower_path(&path, Purpose::Ask)?;
        Ok(!self.engine.follow(&path, Support::TOLD)?.answers.is_empty())
    }
}
