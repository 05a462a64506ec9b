//! Has a session run the statements that build a base, and only reads the rest.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

use super::census::{Census, Site};
use super::finding::{Entry, Flaw, in_order};
use super::{dead_rules, members, mentions, misspellings, partitions, unfilled, variables};
use crate::compile::{self, Purpose};
use crate::engine::Engine;
use crate::host::Host;
use crate::session::{
    Action, Error, KnowledgeBase, Notice, Outcome, OutputSink, Position, Source, StatementHook,
};
use crate::syntax::ast::{Effect, Retraction, Span, Statement};
use crate::syntax::{Diagnostic, Function, nfc, tokens};
use crate::textbook;

/// Returns all that is wrong with a text and the files that it loads, in the order of their lines.
pub fn lint(base: &mut KnowledgeBase, source: &Source) -> Vec<Entry> {
    let mut linter = Linter {
        host: base.host(),
        census: Census::default(),
        site: None,
        open_assumptions: 0,
        from_run: Vec::new(),
        from_checks: Vec::new(),
    };
    let _ = base.perform(source, &mut linter);
    let end = source.text().len();
    linter.end_program(base.engine(), source, Span { start: end, end });
    linter.from_run.append(&mut linter.from_checks);
    in_order(linter.from_run)
}

/// The sink and the hook of a run that is being linted.
struct Linter {
    host: Arc<dyn Host>,
    /// Invariant: it covers the statements since the last `reset`.
    census: Census,
    /// Where the latest statement is, unless it is in a library or has been seen before.
    site: Option<Site>,
    /// How many assumptions would be open if they were run.
    open_assumptions: usize,
    /// The errors and warnings that running the statements gives too.
    from_run: Vec<Entry>,
    from_checks: Vec<Entry>,
}

impl OutputSink for Linter {
    fn outcome(&mut self, _: Outcome) -> ControlFlow<()> {
        Continue(())
    }

    fn warning(&mut self, warning: Notice) {
        self.from_run.push(Entry::Finding(Flaw::Warning, warning));
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.from_run.push(Entry::Error(error));
        Continue(())
    }

    fn hook(&mut self) -> Option<&mut dyn StatementHook> {
        Some(self)
    }
}

impl StatementHook for Linter {
    fn before(
        &mut self,
        statement: &Statement<'_>,
        position: &Position<'_>,
        engine: &mut Engine,
    ) -> Result<Action, Diagnostic> {
        self.count(statement, position);
        let effects = statement.effects();
        if effects.kind == Effect::Resets {
            self.end_program(engine, position.source, position.span);
        }
        // The fact may be a reply, which only a question would have told.
        if matches!(statement, Statement::Retract(Retraction::Fact(fact)) if is_askable(engine, &fact.slot.text))
        {
            return Ok(Action::Try);
        }
        if effects.builds_the_base() {
            return Ok(Action::Run);
        }
        check_calls(engine, position)?;
        if let Some(formula) = statement.textbook_formula() {
            for remark in textbook::check(formula)? {
                self.warning(position.source.notice(remark, position.span));
            }
        }
        if let Some(path) = statement.asked_path() {
            compile::lower_path(&mut engine.compiler(), path, Purpose::Ask)?;
            for remark in compile::sum_warnings(engine.schema(), path)
                .into_iter()
                .filter(|_| !position.is_quiet)
            {
                self.warning(position.source.notice(remark, position.span));
            }
        }
        // An `undo` after a refutation must not take back the statement before it.
        Ok(if effects.kind.may_refute(&mut self.open_assumptions) {
            Action::SkipAsChange
        } else {
            Action::Skip
        })
    }

    fn after(&mut self, statement: &Statement<'_>, succeeded: bool) {
        if let (Statement::Rule(rule), Some(site), true) = (statement, self.site, succeeded) {
            let mentions = mentions::of(statement);
            self.census.place_rule(rule, &mentions, site);
            let singles = variables::used_once(rule, &mentions).into_iter();
            self.from_checks.extend(
                singles
                    .map(|it| Entry::Finding(Flaw::SingleVariable, self.census.notice(it, site))),
            );
        }
    }

    fn is_exhaustive(&self) -> bool {
        true
    }
}

impl Linter {
    /// Counts the words of a statement. It counts even one that will fail, since otherwise all that
    /// relies on that statement would be reported too.
    fn count(&mut self, statement: &Statement<'_>, position: &Position<'_>) {
        let is_library = position.is_included && position.source.path().is_none();
        let entered = self.census.enter(&*self.host, position.source, position.span);
        self.site = entered.filter(|_| !is_library);
        if entered.is_some() {
            self.census.count(&mentions::of(statement), self.site);
        }
    }

    /// Makes the checks that need the whole program, which ends at `end`.
    fn end_program(&mut self, engine: &Engine, source: &Source, end: Span) {
        let mut census = std::mem::take(&mut self.census);
        let found = &mut self.from_checks;
        self.open_assumptions = 0;
        census.complete(engine);
        let misspelled = misspellings::slots(&census);
        match dead_rules::never(&census, engine) {
            Ok(dead) => found.extend(dead),
            Err(remark) => found.push(Entry::Skipped(Flaw::NeverFires, source.notice(remark, end))),
        }
        found.extend(unfilled::slots(&census, &misspelled));
        found.extend(misspelled.into_values());
        found.extend(misspellings::names(&census));
        found.extend(members::unlisted(&census, engine));
        found.extend(partitions::across_partitions(&census, engine));
    }
}

/// Refuses a call of an unknown function. Lowering would, but most skipped statements are not
/// lowered.
fn check_calls(engine: &Engine, position: &Position<'_>) -> Result<(), Diagnostic> {
    let (functions, offset) = (&engine.words.functions, position.span.start);
    let text = &position.source.text()[offset..position.span.end];
    for (_, Span { start, end }) in tokens(text) {
        if let Some(word) = text[start..end].strip_prefix('@').map(nfc)
            && Function::named(&word).is_none()
            && functions.find(&word).is_none()
        {
            let span = Span { start: offset + start, end: offset + end };
            return Err(compile::unknown_function(functions, &word, span));
        }
    }
    Ok(())
}

fn is_askable(engine: &Engine, slot: &str) -> bool {
    engine
        .words
        .find_slot(slot)
        .is_some_and(|slot| engine.world().program.flags(slot.positive()).askable)
}
