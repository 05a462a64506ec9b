//! Checkpoints, for failed statements and for `undo`.

use std::collections::VecDeque;
use std::sync::Arc;

use super::base::Turn;
use super::reloading::JournalMark;
use super::statements::Executed;
use super::transcript::TranscriptMark;
use super::{Change, KnowledgeBase, Outcome};
use crate::engine::WorldMark;
use crate::store::{Derivation, Undo, VocabularyMark};
use crate::syntax::ast::{Span, Statement};
use crate::syntax::{Code, Remark};

/// At least this many changes can be undone. The trail is trimmed when there are twice as many.
pub(super) const KEPT: usize = 100;
const SHOWN_CHARACTERS: usize = 70;

/// All that is needed to take a statement back.
#[derive(Clone)]
pub(super) struct Checkpoint {
    words: VocabularyMark,
    pub world: WorldMark,
    pub journal: JournalMark,
    resets: usize,
    pub transcript: TranscriptMark,
    pub slots: usize,
    pub depth: usize,
    pub script: usize,
    history: usize,
    pub replies: usize,
    /// The replies from here on were given for the statement that starts at this checkpoint.
    pub earlier_replies: usize,
    /// The contradiction of the innermost assumption.
    clash: Option<Arc<Derivation>>,
}

#[derive(Default)]
pub(super) struct History {
    /// Each change: the moment before it, and its text.
    changes: VecDeque<(Checkpoint, Arc<String>, Span)>,
    /// How many were made before the file that is being loaded, which may not undo those.
    pub floor: usize,
}

impl History {
    pub fn len(&self) -> usize {
        self.changes.len()
    }

    pub fn truncate(&mut self, len: usize) {
        self.changes.truncate(len);
    }
}

impl KnowledgeBase {
    #[inline]
    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            words: self.engine.words.mark(),
            world: self.engine.mark(),
            journal: self.journal.mark(),
            resets: self.loads.set_aside.len(),
            transcript: self.transcript.mark(),
            slots: self.engine.words.slot_count(),
            earlier_replies: self.earlier_replies,
            depth: self.assumptions.len(),
            script: self.script.len(),
            history: self.history.len(),
            replies: self.engine.replies.given().len(),
            clash: self.assumptions.last().and_then(|open| open.clash.clone()),
        }
    }

    /// Puts the worlds back, but keeps the words and the replies that have come since.
    pub(super) fn go_back(&mut self, checkpoint: &Checkpoint) {
        let before_reset = self.loads.set_aside.drain(checkpoint.resets..).next();
        if let Some(base) = before_reset {
            self.replace_with(base);
        }
        self.assumptions.truncate(checkpoint.depth);
        if let Some(open) = self.assumptions.last_mut() {
            open.clash.clone_from(&checkpoint.clash);
        }
        self.script.truncate(checkpoint.script);
        self.history.truncate(checkpoint.history);
        self.engine.rollback(checkpoint.world);
    }

    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        self.go_back(&checkpoint);
        self.journal.rollback(checkpoint.journal);
        self.transcript.rollback(checkpoint.transcript);
        self.keep_only_up_to(checkpoint.transcript);
        self.engine.replies.truncate(checkpoint.replies);
        self.replies_reported = self.replies_reported.min(checkpoint.replies);
        self.earlier_replies = self.earlier_replies.min(checkpoint.replies);
        self.engine.words.rollback(checkpoint.words);
        self.engine.release_memory();
    }

    /// Becomes another base, in the middle of the same loads. Gives what it was.
    pub(super) fn replace_with(&mut self, mut other: Self) -> Self {
        std::mem::swap(&mut self.loads, &mut other.loads);
        self.restart_keeping();
        other.keeper = self.keeper.take();
        std::mem::replace(self, other)
    }

    /// A refutation is remembered where it is told. `replied` is how many replies had been stored before.
    pub(super) fn can_be_undone(&self, statement: &Statement<'_>, before: &Checkpoint, replied: usize) -> bool {
        let changes = statement.effects().changes_the_base()
            || matches!(statement, Statement::Ask(_) | Statement::Tabulate { .. })
                && self.engine.replies.stored > replied;
        changes && before.depth == 0 && before.resets == self.loads.set_aside.len()
    }

    #[inline(always)]
    pub(super) fn remember(&mut self, before: Checkpoint, turn: &Turn<'_>) {
        let History { changes, floor } = &mut self.history;
        if self.loads.is_loading() && changes.len() >= *floor + 2 * KEPT {
            changes.drain(*floor..*floor + KEPT);
        }
        changes.push_back((before, turn.source.shared().clone(), turn.span));
    }

    /// Called between statements of the outermost text.
    #[inline]
    pub(super) fn forget_old_history(&mut self) {
        if self.history.len() >= 2 * KEPT && self.assumptions.is_empty() {
            self.history.changes.drain(..KEPT);
            let (oldest, ..) = &self.history.changes[0];
            self.engine.words.commit(oldest.words);
            self.engine.commit(oldest.world);
        }
    }

    pub(super) fn undo(&mut self) -> Executed {
        let last = (self.history.len() > self.history.floor).then(|| self.history.changes.pop_back()).flatten();
        let Some((before, text, span)) = last else {
            let help = match self.loads.is_loading() {
                true => "a loaded file can undo only its own statements".into(),
                false => format!(
                    "`undo` takes back a tell, rule, declaration, retraction, refutation or load; at least {KEPT} are kept"
                ),
            };
            return Err(Remark::new("there is nothing to undo").help(help).error(Code::NotTold).into());
        };
        self.restore(Checkpoint { history: self.history.len(), ..before });
        let mut words = text[span.start..span.end].split_whitespace().flat_map(|word| word.chars().chain([' ']));
        let statement: String = words.by_ref().take(SHOWN_CHARACTERS).collect();
        let statement = format!("{}{}", statement.trim_end(), if words.nth(1).is_some() { "..." } else { "" });
        Ok(Outcome::done(Change::Undone { statement }))
    }
}
