//! Rules over slots: one ordinary rule for each slot that is in a set.

use std::sync::Arc;

use crate::compile::Origin;
use crate::compile::canonical;
use crate::engine::{Engine, Halt, Run};
use crate::store::{Label, Mention, RelId, RuleNo, Undo, UndoMultimap, Val, undoable};
use crate::syntax::ast::{self, Statement};
use crate::syntax::{Diagnostic, Ending, Reader};

pub struct Template {
    pub label: Option<Arc<str>>,
    /// Without its label.
    pub text: String,
    pub set: Val,
    pub if_needed: bool,
    /// As a statement, which is read again for each slot.
    statement: String,
}

undoable! {
    pub struct Templates as TemplatesMark {
        list: Vec<Template>,
        by_set: UndoMultimap<Val, usize>,
        retracted: UndoMultimap<usize, ()>,
    }
}

impl Templates {
    pub fn in_force(&self) -> impl Iterator<Item = (usize, &Template)> {
        self.list.iter().enumerate().filter(|&(at, _)| self.retracted.last(at).is_none())
    }

    #[inline]
    pub fn over(&self, set: Val) -> &[usize] {
        self.by_set.get(set)
    }

    pub fn find(&self, rule: &ast::Rule<'_>) -> Option<usize> {
        let (label, text) = (rule.label.as_ref().map(|label| label.text.as_ref()), canonical(&rule.to_string()));
        self.in_force().find(|(_, it)| it.label.as_deref() == label && canonical(&it.text) == text).map(|(at, _)| at)
    }
}

impl Engine {
    /// Refuses what would be wrong with the rule for any slot at all.
    pub fn check_template(&mut self, rule: &ast::Rule<'_>) -> Result<(), Diagnostic> {
        let (words, world) = (self.words.mark(), self.world.mark());
        let name = rule.over.as_ref().map_or(String::new(), |variable| format!("?{}", variable.text));
        // As an unknown, it may stand for a member of any closed set.
        self.world.store.coreference.declare(self.words.name(&name, Mention::Stated));
        let checked = crate::compile::lower_rule(&mut self.compiler(), &rule.for_slot(&name)).map(drop);
        self.rollback(world);
        self.words.rollback(words);
        checked
    }

    /// False if it is there already.
    pub fn add_template(&mut self, rule: &ast::Rule<'_>) -> Run<bool> {
        let Some(set) = rule.set.as_ref().filter(|_| self.world.templates.find(rule).is_none()) else {
            return Ok(false);
        };
        let (set, at) = (self.words.name(&set.text, Mention::Stated), self.world.templates.list.len());
        self.keep_materialised(RelId::ISA, Some(set))?;
        let (label, statement) =
            (rule.label.as_ref().map(|it| it.text.as_ref().into()), Statement::Rule(Box::new(rule.clone())));
        self.world.templates.list.push(Template {
            label,
            text: rule.to_string(),
            set,
            if_needed: !matches!(rule.kind, ast::RuleKind::IfAdded(_)),
            statement: statement.to_string(),
        });
        self.world.templates.by_set.push(set, at);
        self.operate(&crate::engine::operation::main_scope(), |engine| {
            let members = engine.members(set);
            engine.work.beliefs.recruits.extend(members.into_iter().map(|(_, slot)| (at, slot)));
            engine.work.beliefs.busy = true;
            Ok(())
        })?;
        Ok(true)
    }

    /// Gives its instances, for the caller to retract.
    pub fn retract_template(&mut self, at: usize) -> Vec<RuleNo> {
        self.world.templates.retracted.push(at, ());
        self.world.program.rules().filter(|(_, rule)| rule.template == Some(at)).map(|(number, _)| number).collect()
    }

    /// True if there was any to make.
    pub(super) fn instantiate_templates(&mut self) -> Run<bool> {
        let recruits = std::mem::take(&mut self.work.beliefs.recruits);
        for &(at, slot) in &recruits {
            let (Label::Name(slot), None) = (self.words.label(slot), self.world.templates.retracted.last(at)) else {
                continue;
            };
            let (slot, statement) = (slot.to_owned(), self.world.templates.list[at].statement.clone());
            let Some(Ok(Statement::Rule(rule))) =
                Reader::new(&statement, Ending::Required).next().map(|it| it.map(|it| it.statement))
            else {
                continue;
            };
            let rules =
                crate::compile::lower_rule(&mut self.compiler(), &rule.for_slot(&slot)).or_else(|mut refusal| {
                    refusal.remark.span = None;
                    refusal.remark.help.push(format!("`{slot}` would have to serve in `{rule}`"));
                    Halt::Refused(refusal).stop()
                })?;
            for mut rule in rules {
                rule.template = (rule.origin != Origin::Shared).then_some(at);
                self.install(rule)?;
                self.drain()?;
            }
        }
        Ok(!recruits.is_empty())
    }
}
