//! Rules over slots: one ordinary rule for each slot that is in a set.

use std::sync::Arc;

use crate::compile::canonical;
use crate::store::{UndoMultimap, Val, undoable};
use crate::syntax::ast::{self, Statement};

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

    /// Adds a rule over the slots of a set, and returns its position.
    pub fn add(&mut self, rule: &ast::Rule<'_>, set: Val) -> usize {
        let at = self.list.len();
        self.list.push(Template {
            label: rule.label.as_ref().map(|it| it.text.as_ref().into()),
            text: rule.to_string(),
            set,
            if_needed: !matches!(rule.kind, ast::RuleKind::IfAdded(_)),
            statement: Statement::Rule(Box::new(rule.clone())).to_string(),
        });
        self.by_set.push(set, at);
        at
    }

    pub fn retract(&mut self, at: usize) {
        self.retracted.push(at, ());
    }

    /// The text to read again for each slot, or `None` if the template has been retracted.
    pub fn statement(&self, at: usize) -> Option<&str> {
        self.retracted.last(at).is_none().then(|| &*self.list[at].statement)
    }
}
