//! Asks and tells literals and paths, and evaluates expressions.

use crate::compile::{Comparison, Expr, Fault, Path, Verdict};
use crate::engine::built_ins::lazy;
use crate::engine::fast_paths::bulk;
use crate::engine::halt::Run;
use crate::engine::query::path::{self, Followed};
use crate::engine::query::steps;
use crate::engine::state::Engine;
use crate::engine::{evaluation, insertion, operation};
use crate::store::{RelId, Support, Tuple, Val};

impl Engine {
    /// Mentions some frames, so that local rules are applied to them. It is one operation, which
    /// runs no queue.
    pub fn mention(&mut self, frames: &[Val]) -> Run {
        operation::operate(self, &[], |engine| {
            engine.work.mentions.extend(frames);
            Ok(())
        })
    }

    /// Tells one fact, in one operation. Returns true if the fact is new.
    #[inline]
    pub fn tell(&mut self, rel: RelId, tuple: &[Val], support: Support) -> Run<bool> {
        steps::tell(self, rel, tuple, support)
    }

    /// Asks or tells a path. Whatever the path tells is given `support`.
    #[inline]
    pub fn follow(&mut self, path: &Path, support: Support) -> Run<Followed> {
        path::follow(self, path, support)
    }

    /// Whether a ground literal holds. No rule is run.
    #[inline]
    pub fn is_known(&mut self, rel: RelId, tuple: &[Val]) -> Run<bool> {
        steps::is_known(self, rel, tuple)
    }

    /// Returns the value of an expression, or `None` if it depends on an unknown.
    #[inline]
    pub fn evaluate(&mut self, expr: &Expr, bindings: &[Val]) -> Run<Option<Val>> {
        evaluation::evaluate(&mut self.words, &self.world.store, expr, bindings)
    }

    /// Tests a comparison under some bindings.
    #[inline]
    pub fn compare(&mut self, comparison: &Comparison, bindings: &[Val]) -> Result<Verdict, Fault> {
        evaluation::compare(&mut self.words, &self.world.store, comparison, bindings)
    }

    /// Stores the lazy facts that match a goal, so that a question can read them.
    #[inline]
    pub fn materialise(&mut self, rel: RelId, goal: &[Val]) -> Run {
        lazy::materialise(self, rel, goal)
    }

    /// Fails if a goal has an answer that is neither true nor false.
    #[inline]
    pub fn check_defined(&mut self, rel: RelId, goal: &[Val]) -> Run {
        steps::check_defined(self, rel, goal)
    }

    /// Whether `tell_together` may be given the facts of this relation.
    #[inline]
    pub fn can_tell_together(&self, rel: RelId) -> bool {
        bulk::applies(&self.world, &self.work.trace, rel)
    }

    /// Tells, in one operation, the facts that `next` gives. Returns how many of them were new, or
    /// `None` if their order may have mattered. The caller must then roll them back.
    #[inline]
    pub fn tell_together(
        &mut self,
        support: Support,
        next: impl FnMut(&mut Self, &mut Tuple) -> Option<RelId>,
    ) -> Run<Option<usize>> {
        bulk::tell_together(self, support, next)
    }

    /// Asks one ground literal, in one operation. The answer is left in the store.
    pub fn ask(&mut self, rel: RelId, tuple: &[Val]) -> Run {
        let tuple = self.world.store.coreference.roots(tuple);
        self.carryover.undefined.clear();
        operation::operate(self, &steps::scope_of(&self.world, rel, &tuple), |engine| {
            if insertion::may_mention(&engine.words, &engine.world.program, rel) {
                insertion::note_mentions(engine, rel, &tuple);
            }
            steps::ask_goal(
                &mut engine.world,
                &mut engine.work,
                &engine.carryover,
                rel,
                &tuple,
                None,
            )
        })
    }
}
