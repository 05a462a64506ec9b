//! The demand table: the goals that if-needed rules have run for.
//!
//! A goal runs once in an operation. It stays finished for later operations in the same scope, until a
//! relation that some goal read gains a fact that those goals would not have found themselves.

use std::num::NonZeroU32;

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use crate::compile::GuideId;
use crate::store::{RelId, Tuple, Val, ValMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GoalId(u32);

struct Goal {
    rel: RelId,
    guide: Option<GuideId>,
    start: u32,
    /// The last operation in which its rules ran, and the last that asked for it.
    ran: u32,
    asked: u32,
}

/// How if-needed rules have read a relation.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Read {
    #[default]
    Never,
    /// Only by goals of their own, which drew out all that if-needed rules can give.
    Asked,
    /// As it stood: any new fact is news.
    AsStored,
}

pub enum Demand {
    /// Its rules will run.
    New,
    /// It is finished, and this operation had not asked for it yet.
    Finished,
    Repeated,
}

#[derive(Default)]
pub struct Goals {
    table: HashTable<GoalId>,
    /// Instead of that, for the first goal in each frame-slot: frames that are met together tend to lie together.
    by_frame: FxHashMap<RelId, ValMap<Option<NonZeroU32>>>,
    goals: Vec<Goal>,
    values: Vec<Val>,
    reads: Vec<Read>,
    operation: u32,
    /// A goal that last ran before this operation is not finished.
    valid_from: u32,
    /// Nothing is to be trusted once this operation ends.
    is_stale: bool,
    stack: Vec<GoalId>,
    /// Asked for in this operation.
    asked: Vec<GoalId>,
}

fn values<'a>(goals: &[Goal], values: &'a [Val], id: GoalId) -> &'a [Val] {
    let end = goals.get(id.0 as usize + 1).map_or(values.len(), |next| next.start as usize);
    &values[goals[id.0 as usize].start as usize..end]
}

impl Goals {
    /// `most` bounds the memory that finished goals keep.
    #[inline]
    pub fn begin(&mut self, same_scope: bool, most: usize) {
        if self.is_stale || !same_scope || self.goals.len() > most || self.operation == u32::MAX {
            self.forget();
        }
        self.operation += 1;
        self.asked.clear();
    }

    pub fn forget(&mut self) {
        let reads = std::mem::take(&mut self.reads);
        *self = Self { reads, ..Self::default() };
    }

    pub fn any_asked(&self) -> bool {
        !self.asked.is_empty()
    }

    pub fn invalidate_after_operation(&mut self) {
        self.is_stale = true;
    }

    /// One literal with two guides makes two goals.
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

    /// Has a goal's rules run in this operation, even if they have already.
    pub fn run_again(&mut self, rel: RelId, goal: &[Val], guide: Option<GuideId>) {
        let id = self.id_of(rel, goal, guide);
        self.goals[id.0 as usize].ran = self.operation;
        if self.stack.last() != Some(&id) {
            self.stack.push(id);
        }
    }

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

    pub fn note_read(&mut self, rel: RelId, read: Read) {
        if self.reads.len() <= rel.index() {
            self.reads.resize(rel.index() + 1, Read::Never);
        }
        self.reads[rel.index()] = read.max(self.reads[rel.index()]);
    }

    #[inline]
    pub fn note_fact(&mut self, rel: RelId, by_if_needed_rule: bool) {
        let harmless = if by_if_needed_rule { Read::Asked } else { Read::Never };
        if self.reads.get(rel.index()).is_some_and(|&read| read > harmless) {
            self.invalidate_now();
        }
    }

    /// No goal of an earlier operation is finished any more.
    #[inline]
    pub fn invalidate_now(&mut self) {
        if self.valid_from < self.operation {
            self.valid_from = self.operation;
            for &id in &self.asked {
                if std::mem::replace(&mut self.goals[id.0 as usize].ran, self.operation) != self.operation {
                    self.stack.push(id);
                }
            }
        }
    }

    /// Forgets everything, and gives the goals of this operation, for them to be asked again.
    pub fn restart(&mut self) -> Vec<(RelId, Tuple)> {
        let asked = self.asked.iter().map(|&id| self.get(id)).collect();
        self.forget();
        (self.operation, self.is_stale) = (1, true);
        asked
    }
}
