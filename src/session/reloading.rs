//! `reload`: builds the base afresh from the statements given so far, with their files read again.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

use super::base::Turn;
use super::failure::Failure;
use super::statements::Executed;
use super::{Change, Error, KnowledgeBase, Notice, Outcome, OutputSink, Source};
use crate::explain::{Fact, Namer};
use crate::syntax::ast::{Span, Statement};
use crate::syntax::{Code, Reader, Remark, TokenKind, tokens};

/// Statements that follow each other in one text, with what the user replied to them.
struct Entry {
    source: Source,
    span: Span,
    replies: Vec<Fact>,
}

/// The statements of the outermost texts that have shaped the base, and have not been undone.
#[derive(Default)]
pub(super) struct Journal {
    entries: Vec<Entry>,
    /// The last statement that ran is the last one here, so the next can join its entry.
    is_open: bool,
}

#[derive(Clone, Copy)]
pub(super) struct JournalMark {
    entries: usize,
    end: usize,
}

impl Journal {
    /// Questions are kept too: what a leading question taught should still be known.
    pub fn keeps(statement: &Statement<'_>) -> bool {
        let statement = statement.unquieted();
        statement.effects().changes_the_base()
            || matches!(
                statement,
                Statement::Ask(_)
                    | Statement::Tabulate { .. }
                    | Statement::Assume(_)
                    | Statement::Suppose { .. }
                    | Statement::Discharge
                    | Statement::Solve(_)
                    | Statement::Prepare { .. }
                    | Statement::Reply { .. }
            )
    }

    pub fn mark(&self) -> JournalMark {
        JournalMark { entries: self.entries.len(), end: self.entries.last().map_or(0, |last| last.span.end) }
    }

    pub fn rollback(&mut self, mark: JournalMark) {
        self.entries.truncate(mark.entries);
        if let Some(last) = self.entries.last_mut() {
            last.span.end = mark.end;
        }
        self.is_open = false;
    }
}

/// Hears a replay, of which only the errors matter.
pub(super) struct Deaf;

impl OutputSink for Deaf {
    fn outcome(&mut self, _: Outcome) -> ControlFlow<()> {
        Continue(())
    }

    fn warning(&mut self, _: Notice) {}

    fn error(&mut self, _: Error) -> ControlFlow<()> {
        Continue(())
    }
}

/// Hears a `reload`, and passes on only that a file which it ran has kept a copy of another.
struct Backups<'a>(&'a mut dyn OutputSink);

impl OutputSink for Backups<'_> {
    fn outcome(&mut self, _: Outcome) -> ControlFlow<()> {
        Continue(())
    }

    fn warning(&mut self, _: Notice) {}

    fn backup(&mut self, warning: Notice) {
        self.0.backup(warning);
    }

    fn error(&mut self, _: Error) -> ControlFlow<()> {
        Continue(())
    }
}

impl KnowledgeBase {
    /// `replies` is how many had been given before the statement.
    #[inline]
    pub(super) fn write_journal(&mut self, turn: &Turn<'_>, kept: bool, replies: usize) {
        let given = self.engine.replies.given().get(replies..).filter(|_| kept).unwrap_or_default();
        let facts =
            given.iter().flat_map(|given| &given.facts).map(|(rel, tuple)| Namer(&self.engine).fact(*rel, tuple));
        let (replies, journal): (Vec<_>, _) = (facts.collect(), &mut self.journal);
        let follows = std::mem::replace(&mut journal.is_open, kept && replies.is_empty()) && replies.is_empty();
        match journal.entries.last_mut() {
            _ if !kept => {}
            Some(last)
                if follows
                    && Arc::ptr_eq(last.source.shared(), turn.source.shared())
                    && last.span.end <= turn.span.start =>
            {
                last.span.end = turn.span.end;
            }
            _ => journal.entries.push(Entry { source: turn.source.clone(), span: turn.span, replies }),
        }
    }

    pub(super) fn reload(&mut self, turn: &mut Turn<'_>) -> Executed {
        if self.loads.is_loading() {
            let remark =
                Remark::new("a loaded file cannot `reload`").help("type `reload` at the prompt, after the `load`");
            return Err(remark.error(Code::Unsupported).into());
        }
        let (mut fresh, mut files, mut dropped) = (self.emptied(), 0, Vec::new());
        let (tracing, prepared) = (fresh.engine.set_tracing(false), std::mem::take(&mut fresh.engine.replies.prepared));
        fresh.loads.is_replay = true;
        let mut doubtful = Vec::new();
        for entry in &self.journal.entries {
            entry.replies.iter().for_each(|fact| fresh.prepare_reply(fact));
            let source = entry.source.part(entry.span);
            for parsed in Reader::new(source.text(), source.ending) {
                let loads = parsed
                    .as_ref()
                    .is_ok_and(|parsed| matches!(parsed.statement, Statement::Load(_) | Statement::Import(_)));
                files += usize::from(loads);
                let mut backups = Backups(turn.sink);
                let mut inner = Turn::new(&source, &parsed, &mut backups);
                match fresh.run_outermost(parsed, &mut inner) {
                    Err(Some(mut error)) if loads || error.code == Code::Limit => {
                        error.notice.notes.push("the knowledge base is as it was before the `reload`".into());
                        return Err(Failure::Placed(error));
                    }
                    Err(Some(error)) => dropped.push(*error.notice),
                    _ => {}
                }
            }
            fresh.engine.replies.prepared.clear();
            // The edited rules may no longer ask for a reply, but it was told.
            for fact in entry.replies.iter().filter(|_| fresh.assumptions.is_empty()).collect::<Vec<_>>() {
                if !fresh.has_told(fact) {
                    dropped.extend(fresh.run(&fact.to_string()).err().map(|error| *error.notice));
                }
            }
            let is_created = |&(kind, span): &(TokenKind, Span)| {
                let name = &source.text()[span.start..span.end];
                kind == TokenKind::Name
                    && self.engine.words.find_name(name).is_some_and(|it| self.engine.is_created(it))
            };
            if self.engine.has_created_frames()
                && let Some((_, span)) = tokens(source.text()).into_iter().find(is_created)
            {
                let remark =
                    Remark::new("created frames are numbered afresh, so this may now be another one").at(span, "");
                doubtful
                    .push(source.notice(remark.help("reach it by a path instead, as in `rich(loves of Al)`"), span));
            }
        }
        for mut notice in dropped {
            notice.message = format!("this no longer works, and is dropped: {}", notice.message);
            turn.sink.warning(Notice { help: Vec::new(), proof: None, ..notice });
        }
        doubtful.into_iter().for_each(|notice| turn.sink.warning(notice));
        fresh.engine.set_tracing(tracing);
        fresh.engine.replies.prepared = prepared;
        // An edited file may want to know something new, which nobody has been asked yet.
        fresh.engine.replies.forget_unknowns();
        self.replace_with(fresh);
        let (facts, rules) = self.sizes();
        Ok(Outcome::done(Change::Reloaded { files, facts, rules }))
    }
}
