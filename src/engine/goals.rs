//! The goal table: the goals that if-needed rules have run for.
//!
//! A goal runs once in an operation. It stays *finished* for later operations in the same scope,
//! until a relation that some goal has read gains a fact that the goals would not have found
//! themselves. All goals are then invalidated together, since recording which goal read which
//! frame-slot would cost more than the facts do.

use std::num::NonZeroU32;

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use crate::compile::GuideId;
use crate::store::{RelId, Tuple, Val, ValMap};

/// The position of a goal in the table. It is valid until the table is next emptied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GoalId(u32);

struct Goal {
    rel: RelId,
    guide: Option<GuideId>,
    /// Where the goal's arguments start in `Goals::values`.
    start: u32,
    /// The last operation in which the goal's rules ran.
    ran: u32,
    /// The last operation that asked the goal.
    asked: u32,
}

/// How if-needed rules have read a relation, which decides what new facts invalidate the goals.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Read {
    #[default]
    Never,
    /// The relation was only read by asking it, so what if-needed rules add to it is no surprise.
    Asked,
    /// The relation was read as it was stored, so any new fact may change an answer.
    AsStored,
}

/// What the table knew of a goal when it was asked.
pub enum Demand {
    /// The goal has been scheduled, and its rules will run.
    New,
    /// An earlier operation finished the goal, and this one had not asked it yet.
    Finished,
    /// This operation has asked the goal already.
    Repeated,
}

/// The goals that have been asked, and the stack of those whose rules have yet to run.
///
/// Invariant: the table holds each combination of relation, arguments and guide once. It belongs to
/// no world, so a rollback must call `forget`.
#[derive(Default)]
pub struct Goals {
    table: HashTable<GoalId>,
    /// Holds the first goal of each frame-slot in place of `table`. Frames that are met together
    /// tend to lie together here, which saves cache misses.
    by_frame: FxHashMap<RelId, ValMap<Option<NonZeroU32>>>,
    goals: Vec<Goal>,
    /// The arguments of all the goals, end to end.
    values: Vec<Val>,
    /// How each relation has been read, by its index.
    reads: Vec<Read>,
    /// The number of the running operation, counted from 1.
    operation: u32,
    /// A goal that last ran before this operation is not finished.
    valid_from: u32,
    /// Whether every goal is to be forgotten before the next operation.
    is_stale: bool,
    /// The goals whose rules have yet to run.
    stack: Vec<GoalId>,
    /// The goals that this operation has asked.
    asked: Vec<GoalId>,
}

impl Goals {
    /// Starts an operation. Finished goals are forgotten if they are stale, if the scope has
    /// changed, or if there are more than `most` of them, which bounds their memory.
    #[inline]
    pub fn begin(&mut self, same_scope: bool, most: usize) {
        if self.is_stale || !same_scope || self.goals.len() > most || self.operation == u32::MAX {
            self.forget();
        }
        self.operation += 1;
        self.asked.clear();
    }

    /// Empties the table, so that every goal runs again when it is next asked.
    pub fn forget(&mut self) {
        let reads = std::mem::take(&mut self.reads);
        *self = Self { reads, ..Self::default() };
    }

    /// Whether this operation has asked any goal.
    pub fn any_asked(&self) -> bool {
        !self.asked.is_empty()
    }

    /// Has every goal forgotten before the next operation. This operation is not affected.
    pub fn invalidate_after_operation(&mut self) {
        self.is_stale = true;
    }

    /// Asks a goal, and schedules it unless it is finished or this operation has asked it already.
    pub fn demand(&mut self, rel: RelId, goal: &[Val], guide: Option<GuideId>) -> Demand {
        let id = self.id_of(rel, goal, guide);
        let goal = &mut self.goals[id.0 as usize];
        if std::mem::replace(&mut goal.asked, self.operation) == self.operation {
            return Demand::Repeated;
        }
        self.asked.push(id);
        if goal.ran >= self.valid_from.max(1) {
            return Demand::Finished;
        }
        goal.ran = self.operation;
        self.stack.push(id);
        Demand::New
    }

    /// Schedules a goal's rules, even if they have run in this operation already.
    pub fn run_again(&mut self, rel: RelId, goal: &[Val], guide: Option<GuideId>) {
        let id = self.id_of(rel, goal, guide);
        self.goals[id.0 as usize].ran = self.operation;
        if self.stack.last() != Some(&id) {
            self.stack.push(id);
        }
    }

    /// Takes the next goal to run, which is the one that was scheduled last.
    #[inline]
    pub fn next(&mut self) -> Option<GoalId> {
        self.stack.pop()
    }

    pub fn get(&self, id: GoalId) -> (RelId, Tuple) {
        (self.goals[id.0 as usize].rel, Tuple::from_slice(values(&self.goals, &self.values, id)))
    }

    #[inline]
    pub fn guide(&self, id: GoalId) -> Option<GuideId> {
        self.goals[id.0 as usize].guide
    }

    /// Records that an if-needed rule has read a relation in this way.
    pub fn note_read(&mut self, rel: RelId, read: Read) {
        if self.reads.len() <= rel.index() {
            self.reads.resize(rel.index() + 1, Read::Never);
        }
        self.reads[rel.index()] = read.max(self.reads[rel.index()]);
    }

    /// Records that a relation has gained a fact, and invalidates the goals if that may matter.
    #[inline]
    pub fn note_fact(&mut self, rel: RelId, by_if_needed_rule: bool) {
        let harmless = if by_if_needed_rule { Read::Asked } else { Read::Never };
        if self.reads.get(rel.index()).is_some_and(|&read| read > harmless) {
            self.invalidate_now();
        }
    }

    /// Invalidates the goals that earlier operations finished. Those of them that this operation
    /// has asked are scheduled to run.
    #[inline]
    pub fn invalidate_now(&mut self) {
        if self.valid_from < self.operation {
            self.valid_from = self.operation;
            for &id in &self.asked {
                if std::mem::replace(&mut self.goals[id.0 as usize].ran, self.operation)
                    != self.operation
                {
                    self.stack.push(id);
                }
            }
        }
    }

    /// Empties the table in the middle of an operation. Returns the goals that the operation had
    /// asked, for the caller to ask again.
    pub fn restart(&mut self) -> Vec<(RelId, Tuple)> {
        let asked = self.asked.iter().map(|&id| self.get(id)).collect();
        self.forget();
        (self.operation, self.is_stale) = (1, true);
        asked
    }

    /// Finds a goal, or adds it. One literal with two guides makes two goals.
    #[inline(always)]
    fn id_of(&mut self, rel: RelId, goal: &[Val], guide: Option<GuideId>) -> GoalId {
        let Self { table, by_frame, goals, values: all, .. } = self;
        let new = GoalId(goals.len() as u32);
        let first = by_frame.entry(rel).or_default().entry(goal[0]);
        let mut id = GoalId(first.get_or_insert(NonZeroU32::MIN.saturating_add(new.0)).get() - 1);
        let is_this_goal = |&id: &GoalId| {
            let stored = &goals[id.0 as usize];
            (stored.rel, stored.guide) == (rel, guide) && values(goals, all, id) == goal
        };
        if id != new && !is_this_goal(&id) {
            let hash = |&id: &GoalId| goals[id.0 as usize].rel.hash_all(values(goals, all, id));
            id = *table.entry(rel.hash_all(goal), is_this_goal, hash).or_insert(new).get();
        }
        if id.0 as usize == goals.len() {
            goals.push(Goal { rel, guide, start: all.len() as u32, ran: 0, asked: 0 });
            all.extend_from_slice(goal);
        }
        id
    }
}

/// Returns a goal's arguments. It takes the fields apart, so that the table can be borrowed too.
fn values<'a>(goals: &[Goal], values: &'a [Val], id: GoalId) -> &'a [Val] {
    let end = goals.get(id.0 as usize + 1).map_or(values.len(), |next| next.start as usize);
    &values[goals[id.0 as usize].start as usize..end]
}
