//! Rules over slots. Such a rule is a *template*, which stands for one ordinary rule for each slot
//! in a set. `installation` makes those rules.

use std::sync::Arc;

use crate::compile::canonical;
use crate::store::{UndoMultimap, Val, undoable};
use crate::syntax::FormatVersion;
use crate::syntax::ast::{self, Statement};

/// A rule over the slots of a set.
pub struct Template {
    pub label: Option<Arc<str>>,
    /// The text of the rule, without its label.
    pub text: String,
    pub set: Val,
    pub if_needed: bool,
    /// The whole statement, which is parsed again for each slot.
    statement: String,
    version: FormatVersion,
}

undoable! {
    /// The templates, in the order stated. One that is retracted keeps its position.
    pub struct Templates as TemplatesMark {
        list: Vec<Template>,
        by_set: UndoMultimap<Val, usize>,
        retracted: UndoMultimap<usize, ()>,
    }
}

impl Templates {
    /// Returns the templates that have not been retracted, each with its position.
    pub fn in_force(&self) -> impl Iterator<Item = (usize, &Template)> {
        self.list.iter().enumerate().filter(|&(at, _)| self.retracted.last(at).is_none())
    }

    /// Returns the positions of the templates over a set, retracted ones included.
    #[inline]
    pub fn over(&self, set: Val) -> &[usize] {
        self.by_set.get(set)
    }

    /// Returns the position of the template in force that is the same as this rule.
    pub fn find(&self, rule: &ast::Rule<'_>) -> Option<usize> {
        let label = rule.label.as_ref().map(|label| label.text.as_ref());
        let (text, version) = (canonical(&rule.to_string()), version_of(rule));
        self.in_force()
            .find(|(_, it)| {
                it.label.as_deref() == label && it.version == version && canonical(&it.text) == text
            })
            .map(|(at, _)| at)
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
            version: version_of(rule),
        });
        self.by_set.push(set, at);
        at
    }

    pub fn retract(&mut self, at: usize) {
        self.retracted.push(at, ());
    }

    /// Returns the rule to instantiate for each slot, as text in a format, or `None` if the template has been retracted.
    pub fn statement(&self, at: usize) -> Option<(&str, FormatVersion)> {
        let Template { statement, version, .. } = &self.list[at];
        self.retracted.last(at).is_none().then_some((statement, *version))
    }
}

/// Returns the latest format in which the rule's text means what the rule does.
fn version_of(rule: &ast::Rule<'_>) -> FormatVersion {
    if rule.has_numbers_only() { FormatVersion::One } else { FormatVersion::LATEST }
}
