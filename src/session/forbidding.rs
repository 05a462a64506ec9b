//! The commands that an exercise rules out.

use super::KnowledgeBase;
use super::base::Turn;
use super::failure::Failure;
use crate::syntax::ast::{RuleKind, Statement};
use crate::syntax::{Code, Remark};

/// The command words that a statement amounts to, whether or not it spells them out.
fn commands<'a>(statement: &Statement<'_>, text: &'a str) -> [&'a str; 2] {
    let first = text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    // `quietly` may stand before some.
    let first = match statement {
        Statement::Suppose { .. } => "suppose",
        Statement::Assume(_) => "assume",
        Statement::Discharge => "discharge",
        Statement::WhatIf { .. } => "whatif",
        _ => first,
    };
    match statement {
        Statement::Tell { .. } => ["tell"; 2],
        Statement::Rule(rule) if !matches!(rule.kind, RuleKind::Default { .. }) => ["rule"; 2],
        Statement::Local(_) => ["local", "rule"],
        Statement::Ask(_) | Statement::Tabulate { .. } => ["ask"; 2],
        Statement::Suppose { ask, .. } | Statement::WhatIf { ask, .. } if !ask.is_empty() => [first, "ask"],
        Statement::Quit => ["quit", "exit"],
        _ => [first; 2],
    }
}

impl KnowledgeBase {
    /// From now on these commands fail, wherever the user's text has them. Nothing takes that back.
    pub(crate) fn forbid(&mut self, commands: &[&'static str]) {
        self.forbidden.extend(commands);
    }

    pub(crate) fn forbids(&self, command: &str) -> bool {
        self.forbidden.contains(&command)
    }

    #[inline]
    pub(super) fn refuse_forbidden(&self, statement: &Statement<'_>, turn: &Turn<'_>) -> Result<(), Failure> {
        if self.forbidden.is_empty() {
            return Ok(());
        }
        let Some(command) = commands(statement, turn.text()).into_iter().find(|it| self.forbids(it)) else {
            return Ok(());
        };
        let help = format!("do without it: meno was started with `--forbid {}`", self.forbidden.join(","));
        Err(Remark::new(format!("`{command}` is forbidden in this exercise"))
            .help(help)
            .error(Code::Unsupported)
            .into())
    }
}
