//! Runs the statements that build a base, and passes over the rest.

use std::ops::ControlFlow::{self, Continue};

use super::census::{Census, Site};
use super::finding::{Entry, Flaw, in_order};
use super::{firing, members, mentions, spelling, unfilled, variables, waiting};
use crate::engine::Purpose;
use crate::session::base::Turn;
use crate::session::statements::Executed;
use crate::session::{Change, Error, KnowledgeBase, Notice, Outcome, OutputSink, Source};
use crate::syntax::ast::{Effect, Retraction, Span, Statement};

/// The state of linting one file.
#[derive(Default)]
pub struct Lint {
    /// Of the program since the last `reset`.
    census: Census,
    entries: Vec<Entry>,
    /// How many assumptions would be open.
    assumed: usize,
}

/// Hears only what goes wrong, and lets the run go on.
#[derive(Default)]
struct Listener(Vec<Entry>);

impl OutputSink for Listener {
    fn outcome(&mut self, _: Outcome) -> ControlFlow<()> {
        Continue(())
    }

    fn warning(&mut self, warning: Notice) {
        self.0.push(Entry::Finding(Flaw::Warning, warning));
    }

    /// Then every question is read in full.
    fn takes_hints(&self) -> bool {
        true
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.0.push(Entry::Error(error));
        Continue(())
    }
}

impl KnowledgeBase {
    /// All that is wrong with a text and the files that it loads, in the order of their lines.
    pub(crate) fn lint(mut self, source: &Source) -> Vec<Entry> {
        let mut listener = Listener::default();
        self.loads.lint = Some(Box::default());
        let _ = self.perform(source, &mut listener);
        self.end_program(source, Span { start: source.text().len(), end: source.text().len() });
        listener.0.extend(self.loads.lint.take().into_iter().flat_map(|lint| lint.entries));
        in_order(listener.0)
    }

    /// Stands in for `execute`.
    pub(in crate::session) fn execute_for_lint(&mut self, statement: &Statement<'_>, turn: &mut Turn<'_>) -> Executed {
        let is_library = self.loads.is_loading() && turn.source.path.is_none();
        let (mentions, mut site) = (mentions::of(statement), None::<Site>);
        // A statement that fails counts too, or all that relies on it would be reported as well.
        if let Some(lint) = &mut self.loads.lint
            && let Some(entered) = lint.census.enter(turn.source, turn.span)
        {
            site = (!is_library).then_some(entered);
            lint.census.count(&mentions, site);
        }
        let outcome = self.run_or_pass_over(statement, turn)?;
        if let (Statement::Rule(rule), Some(site), Some(lint)) = (statement, site, &mut self.loads.lint) {
            lint.census.place_rule(rule, &mentions, site);
            let singles = variables::used_once(rule, &mentions).into_iter();
            lint.entries.extend(singles.map(|it| Entry::Finding(Flaw::SingleVariable, lint.census.notice(it, site))));
        }
        Ok(outcome)
    }

    fn run_or_pass_over(&mut self, statement: &Statement<'_>, turn: &mut Turn<'_>) -> Executed {
        let effect = statement.effects().kind;
        match statement {
            Statement::Reset => {
                self.end_program(turn.source, turn.span);
                return self.execute(statement, turn);
            }
            // The fact may be a reply, which only a question would have told.
            Statement::Retract(Retraction::Fact(literal)) if self.is_askable(&literal.slot.text) => {
                let mut nobody = Listener::default();
                let retracted = self.execute(statement, &mut Turn::over(turn.source, turn.span, &mut nobody));
                return retracted.or(Ok(Outcome::done(Change::Setting)));
            }
            _ if matches!(
                effect,
                Effect::Adds | Effect::Retracts | Effect::Includes | Effect::Undoes | Effect::Controls
            ) =>
            {
                return self.execute(statement, turn);
            }
            Statement::Ask(path)
            | Statement::Tabulate { path, .. }
            | Statement::Suppose { ask: path, .. }
            | Statement::WhatIf { ask: path, .. }
            | Statement::Questions(path)
            | Statement::Hint(path)
            | Statement::Solve(path) => {
                self.engine.lower_path(path, Purpose::Ask)?;
                self.warn_of_sums(path, turn);
            }
            _ => {}
        }
        if self.loads.lint.as_mut().is_some_and(|lint| effect.may_refute(&mut lint.assumed)) {
            // An `undo` after it must not take back the statement before it.
            let before = self.checkpoint();
            self.remember(before, turn);
        }
        Ok(Outcome::done(Change::Setting))
    }

    fn is_askable(&self, slot: &str) -> bool {
        self.engine.words.find_slot(slot).is_some_and(|slot| self.engine.world().program.flags(slot.positive()).askable)
    }

    /// Makes the checks that need the whole program, which ends at `end`.
    fn end_program(&mut self, source: &Source, end: Span) {
        let Some(lint) = &mut self.loads.lint else { return };
        let (mut census, engine) = (std::mem::take(&mut lint.census), &self.engine);
        lint.assumed = 0;
        census.complete(engine);
        let misspelled = spelling::slots(&census);
        match firing::never(&census, engine) {
            Ok(found) => lint.entries.extend(found),
            Err(remark) => lint.entries.push(Entry::Skipped(Flaw::NeverFires, source.notice(remark, end))),
        }
        lint.entries.extend(unfilled::slots(&census, &misspelled));
        lint.entries.extend(misspelled.into_values());
        lint.entries.extend(spelling::names(&census));
        lint.entries.extend(members::unlisted(&census, engine));
        lint.entries.extend(waiting::across_partitions(&census, engine));
    }
}
