//! The parts of a knowledge base that `reset` and `reload` replace, and the way to roll them back.

use super::assumptions::Assumptions;
use super::checkpoint::Checkpoint;
use super::consultation::Consultation;
use super::cycle::RulePlaces;
use super::history::History;
use super::log::Log;
use super::lowered::LoweredQuestions;
use super::recent::Recent;
use crate::engine::{Engine, Halt, Limit, Run};
use crate::relevance::Prepared;
use crate::store::Undo;

/// The engine, and the session's records of what has been done to it.
///
/// Each part guards its own fields. This type only moves them back together. Invariant: between
/// statements, running the saved view of `log` on an empty state gives the same engine.
#[derive(Default)]
pub struct State {
    pub engine: Engine,
    pub log: Log,
    pub history: History,
    pub assumptions: Assumptions,
    pub consultation: Consultation,
    pub recent: Recent,
    pub rule_places: RulePlaces,
    pub prepared: Prepared,
    pub lowered: LoweredQuestions,
    /// A panic has left the engine in disorder, and it could not be rebuilt. The log is still sound.
    pub is_damaged: bool,
}

impl AsMut<Engine> for State {
    fn as_mut(&mut self) -> &mut Engine {
        &mut self.engine
    }
}

impl State {
    /// Makes an empty state with the same limits, monitor, functions and prepared replies.
    pub fn emptied(&self) -> Self {
        Self { engine: self.engine.emptied(), ..Self::default() }
    }

    #[inline]
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            words: self.engine.words.mark(),
            world: self.engine.mark(),
            log: self.log.mark(),
            slots: self.engine.words.slot_count(),
            depth: self.assumptions.depth(),
            steps: self.assumptions.step_count(),
            clash: self.assumptions.clash().cloned(),
            undo_points: self.history.len(),
            replies: self.engine.replies.given().len(),
            earlier_replies: self.consultation.earlier_replies(),
        }
    }

    /// Puts the worlds back, but keeps the words, the replies and the log entries that came since.
    pub fn go_back(&mut self, checkpoint: &Checkpoint) {
        self.assumptions.go_back(checkpoint);
        self.history.truncate(checkpoint.undo_points);
        self.engine.rollback(checkpoint.world);
    }

    /// Puts everything back as it was at the checkpoint.
    pub fn restore(&mut self, checkpoint: Checkpoint) {
        self.go_back(&checkpoint);
        self.log.rollback(checkpoint.log);
        self.engine.replies.truncate(checkpoint.replies);
        self.consultation.rollback(checkpoint.replies);
        self.engine.words.rollback(checkpoint.words);
        self.engine.release_memory();
    }

    /// Takes on another state, and returns the one that it had.
    pub fn replace(&mut self, mut other: Self) -> Self {
        other.log.note_replacement();
        std::mem::replace(self, other)
    }

    /// Frees the part of the trail that no `undo` can reach. It is called between outermost
    /// statements.
    #[inline]
    pub fn forget_old_history(&mut self) {
        if self.history.is_full() && self.assumptions.is_empty() {
            let oldest = self.history.forget_oldest();
            self.engine.words.commit(oldest.words);
            self.engine.commit(oldest.world);
        }
    }

    /// Counts the facts and the rules that the user can see.
    pub fn sizes(&self) -> (usize, usize) {
        let stated =
            self.engine.world().program.stated_rules().filter(|(_, rule)| rule.template.is_none());
        (
            self.engine.visible_facts(),
            stated.count() + self.engine.world().templates.in_force().count(),
        )
    }
}

/// Fails if the frames have grown past their limit, from a count of `before`.
///
/// So a base that is over a lowered limit can still be asked about, and have the limit raised.
#[inline]
pub fn check_frames(engine: &Engine, before: usize) -> Run {
    let most = engine.limits().get(Limit::Frames).max(before);
    if engine.words.frame_count() > most { Halt::Limit(Limit::Frames, None).stop() } else { Ok(()) }
}
