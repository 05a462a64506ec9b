//! `every` in a question, and `some` and `the` in a `tell` (Crawford & Kuipers, section 6.4).

use super::path::Walk;
use super::{Arg, Engine, Halt, Run};
use crate::compile::fill;
use crate::compile::{Description, Every, Lesson};
use crate::store::{RelId, Support, Undo, Val};
use crate::syntax::substitute;

impl Engine {
    pub(super) fn every_step(&mut self, walk: &mut Walk, every: &Every) -> Run {
        let mut passed = walk.table.emptied();
        for at in 0..walk.table.len() {
            let row = walk.table.row(at).to_vec();
            let set = every.set.read(&row, &self.world.store.coreference);
            let holds = match self.world.store.catalogue.closed_sets.get(&set).cloned() {
                Some(closed) => self.holds_of_each(walk, &row, every, closed.members())?,
                None => self.holds_of_any(walk, &row, every, set)?,
            };
            if holds {
                passed.push(&row);
            }
        }
        walk.table = passed;
        Ok(())
    }

    fn try_member(&mut self, walk: &Walk, row: &[Val], every: &Every, member: Val) -> Run<Walk> {
        self.work.meter.step(4)?;
        let mut inner = walk.within();
        inner.table.push(row)[every.var.index()] = member;
        inner.table.follow_merges(&self.world.store.coreference);
        inner.bound.bind(every.var);
        self.walk(&mut inner, &every.moves).map(|()| inner)
    }

    /// It goes on after a member of which nothing is known, since a later one may be known to fail.
    fn holds_of_each(&mut self, walk: &mut Walk, row: &[Val], every: &Every, members: &[Val]) -> Run<bool> {
        let mut holds = true;
        for &member in members {
            let mut inner = self.try_member(walk, row, every, member)?;
            walk.lessons.append(&mut inner.lessons);
            holds &= !inner.table.is_empty();
            if inner.table.is_empty() && inner.denied && !inner.branched {
                walk.denied = true;
                break;
            }
        }
        Ok(holds)
    }

    /// Tries an arbitrary member, in a world that is then dropped.
    fn holds_of_any(&mut self, walk: &mut Walk, row: &[Val], every: &Every, set: Val) -> Run<bool> {
        let (mark, depth) = (self.world.mark(), self.memory.arbitrary.len());
        let member = self.create_frame(0)?;
        self.memory.arbitrary.push(member);
        let tried = self
            .tell(RelId::ISA, &[member, set], Support::SUPPOSED)
            .and_then(|_| self.try_member(walk, row, every, member));
        self.memory.arbitrary.truncate(depth);
        let holds = match tried {
            Ok(inner) => !inner.table.is_empty(),
            // The set can have no member, so anything is true of them all; there is nothing to keep.
            Err(halt) if matches!(*halt, Halt::Contradiction(_)) => {
                self.rollback(mark);
                return Ok(true);
            }
            Err(halt) => return Err(halt),
        };
        self.rollback(mark);
        let value = |name: &str| {
            let (_, var) = every.outer.iter().find(|(outer, _)| outer == name)?;
            Some(self.words.label(row[var.index()]).to_string())
        };
        let (question, rules) = (substitute(&every.lesson.question, value), &every.lesson.rules);
        walk.lessons.extend(
            holds.then(|| Lesson { question, rules: rules.iter().map(|rule| substitute(rule, value)).collect() }),
        );
        Ok(holds)
    }

    /// Each binding is taken by itself, since the frame that one creates may serve the next.
    pub(super) fn describe_step(&mut self, walk: &mut Walk, description: &Description) -> Run {
        let mut described = walk.table.emptied();
        for at in 0..walk.table.len() {
            let mut found = walk.within();
            found.table.push(walk.table.row(at));
            found.table.follow_merges(&self.world.store.coreference);
            let mut row = found.table.row(0).to_vec();
            self.walk(&mut found, &description.find)?;
            if found.table.is_empty() {
                let depth = self.depth_of(&row) + 1;
                found = walk.within();
                for &var in &description.vars {
                    row[var.index()] = self.create_frame(depth)?;
                    found.bound.bind(var);
                }
                found.table.push(&row);
                self.walk(&mut found, &description.state)?;
                walk.news += found.news;
            }
            if let Some(unique) = description.unique.as_ref().filter(|_| !found.table.is_empty()) {
                self.tell(
                    unique.rel,
                    &fill(&unique.args, found.table.row(0), &self.world.store.coreference),
                    walk.support,
                )?;
            }
            found.table.keep_only(|var| walk.bound.has(Arg::Var(var)) || description.vars.contains(&var));
            for row in found.table.rows() {
                described.push(row);
            }
        }
        for &var in &description.vars {
            walk.bound.bind(var);
        }
        walk.table = described;
        Ok(())
    }
}
