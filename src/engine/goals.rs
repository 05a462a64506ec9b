//! The goal table: the goals that if-needed rules have run for.
//!
//! A goal runs once in an operation, and stays *finished* for later ones in the same scope. At
//! first the table knows only which relations have been read, and a change to one of them
//! invalidates all the goals. That costs nothing to record.
//!
//! A relation that has invalidated them several times is *tracked*. The goals then keep their
//! listeners, and a `GoalGraph` takes each change to just the goals that read its frame-slot.

use std::num::NonZeroU32;

use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use super::goal_graph::GoalId;
use super::goal_graph::{GoalGraph, ListenerId, Reliance, Update};
use crate::compile::GuideId;
use crate::store::{FactId, Optimisation, RelId, Tuple, Val, ValMap, threshold};

/// A relation is tracked once it has invalidated the goals this many times.
const TRACKED_AFTER: u8 = threshold(3, 1) as u8;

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
    /// Each reading has left a listener that outlasts its operation.
    Awaited,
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
    /// How often each relation has invalidated the goals, by its index. This outlasts `forget`.
    invalidations: Vec<u8>,
    has_tracked: bool,
    /// It is there if the goals keep their listeners.
    graph: Option<GoalGraph>,
    /// Whether the finished goals ran in another scope than this operation's.
    is_elsewhere: bool,
    /// The number of the running operation, counted from 1.
    operation: u32,
    /// A goal that last ran before this operation is not finished.
    valid_from: u32,
    /// Whether every goal is to be forgotten before the next operation.
    must_forget: bool,
    /// The goals whose rules have yet to run.
    stack: Vec<GoalId>,
    /// The goals that this operation has asked.
    asked: Vec<GoalId>,
}

impl Goals {
    /// Starts an operation. Finished goals are forgotten if they have been invalidated, or if there
    /// are more than `most` of them, which bounds their memory.
    #[inline]
    pub fn begin(&mut self, same_scope: bool, may_track: bool, most: usize) {
        let tracks = may_track && self.has_tracked;
        if self.must_forget
            || self.goals.len() > most
            || self.operation == u32::MAX
            || self.graph.as_ref().map_or(tracks, |it| !tracks || it.is_mostly_garbage())
        {
            self.forget();
            self.graph = tracks.then(GoalGraph::default);
        }
        self.is_elsewhere = !same_scope && !self.is_empty();
        self.operation += 1;
        self.asked.clear();
    }

    /// Empties the table, so that every goal runs again when it is next asked.
    pub fn forget(&mut self) {
        let invalidations = std::mem::take(&mut self.invalidations);
        *self = Self { invalidations, has_tracked: self.has_tracked, ..Self::default() };
    }

    pub fn is_empty(&self) -> bool {
        self.goals.is_empty()
    }

    /// Whether the goals' listeners must outlast the operation.
    #[inline]
    pub fn keeps_listeners(&self) -> bool {
        self.graph.is_some()
    }

    /// Whether a goal must leave a listener where it reads this relation, even if no rule adds to
    /// it.
    #[inline]
    pub fn tracks(&self, rel: RelId) -> bool {
        self.graph.is_some() && self.invalidations.get(rel.index()) == Some(&TRACKED_AFTER)
    }

    /// Whether this operation has asked any goal.
    pub fn any_asked(&self) -> bool {
        !self.asked.is_empty()
    }

    /// Has every goal forgotten before the next operation. This operation is not affected.
    pub fn invalidate_after_operation(&mut self) {
        self.must_forget = true;
    }

    /// Asks a goal, and schedules it unless it is up to date or this operation has asked it
    /// already.
    #[inline]
    pub fn demand(
        &mut self,
        rel: RelId,
        goal: &[Val],
        guide: Option<GuideId>,
        asker: Option<GoalId>,
    ) -> Demand {
        if std::mem::take(&mut self.is_elsewhere) {
            self.invalidate_now();
        }
        let id = self.id_of(rel, goal, guide);
        self.demand_again(id, asker)
    }

    /// Asks a goal that is in the table.
    #[inline]
    pub fn demand_again(&mut self, id: GoalId, asker: Option<GoalId>) -> Demand {
        if let (Some(graph), Some(asker)) = (&mut self.graph, asker) {
            graph.add_edge(asker, id, Reliance::Asked);
        }
        let goal = &mut self.goals[id.0 as usize];
        if std::mem::replace(&mut goal.asked, self.operation) == self.operation {
            return Demand::Repeated;
        }
        self.asked.push(id);
        if goal.ran < self.valid_from.max(1) {
            self.restart_goal(id);
        } else if self.graph.as_ref().is_some_and(|it| it.is_dirty(id)) {
            self.stack.push(id);
        } else {
            return Demand::Finished;
        }
        Demand::New
    }

    /// Schedules a goal's rules, even if they have run in this operation already.
    pub fn run_again(&mut self, rel: RelId, goal: &[Val], guide: Option<GuideId>) {
        let id = self.id_of(rel, goal, guide);
        self.stack.pop_if(|last| *last == id);
        self.restart_goal(id);
    }

    #[inline]
    fn restart_goal(&mut self, id: GoalId) {
        self.goals[id.0 as usize].ran = self.operation;
        self.graph.iter_mut().for_each(|graph| graph.restart(id));
        self.stack.push(id);
    }

    /// Returns what a scheduled goal must catch up with, or `None` if it must run from the start.
    #[inline]
    pub fn begin_run(&mut self, id: GoalId, next: ListenerId) -> Option<SmallVec<[Update; 1]>> {
        self.graph.as_mut()?.begin_run(id, next)
    }

    /// Whether a listener of this goal still counts.
    #[inline]
    pub fn is_current(&self, id: GoalId, listener: ListenerId) -> bool {
        self.graph.as_ref().is_none_or(|graph| {
            self.goals[id.0 as usize].ran >= self.valid_from && graph.is_current(id, listener)
        })
    }

    /// Whether a goal that has a listener may go on in this operation.
    #[inline]
    pub fn is_active(&self, id: GoalId) -> bool {
        self.graph.is_none() || self.goals[id.0 as usize].asked == self.operation
    }

    /// Keeps a fact for the listener of a goal that is not active.
    pub fn defer(&mut self, id: GoalId, listener: ListenerId, fact: FactId) {
        Optimisation::DeferredFact.note();
        self.mark_dirty(id, Some(Update::Fact(listener, fact)));
    }

    /// Has a goal run from the start when it is next asked, because a fact that it read is gone.
    pub fn make_stale(&mut self, id: GoalId) {
        // Within a question the facts may come and go many times, so no goal follows them.
        if self.any_asked() {
            return self.invalidate_now();
        }
        Optimisation::StaleGoal.note();
        self.mark_dirty(id, None);
    }

    fn mark_dirty(&mut self, id: GoalId, update: Option<Update>) {
        let Self { graph: Some(graph), goals, stack, operation, .. } = self else { return };
        graph.mark_dirty(id, update, |id| {
            let is_active = goals[id.0 as usize].asked == *operation;
            stack.extend(is_active.then_some(id));
            is_active
        });
    }

    /// Returns a goal about this frame if its answers are all stored, or will be when the operation
    /// ends.
    #[inline]
    pub fn complete(&self, rel: RelId, frame: Val, goal: impl FnOnce() -> Tuple) -> Option<GoalId> {
        let first = GoalId(self.by_frame.get(&rel)?.get(frame)?.get() - 1);
        let goal = goal();
        let is_this_goal = |&id: &GoalId| {
            let stored = &self.goals[id.0 as usize];
            (stored.rel, stored.guide) == (rel, None)
                && *values(&self.goals, &self.values, id) == *goal
        };
        let id = Some(first)
            .filter(is_this_goal)
            .or_else(|| self.table.find(rel.hash_all(&goal), is_this_goal).copied())?;
        let Goal { ran, asked, .. } = self.goals[id.0 as usize];
        let is_dirty = self.graph.as_ref().is_some_and(|it| it.is_dirty(id));
        (asked == self.operation || ran >= self.valid_from.max(1) && !is_dirty).then_some(id)
    }

    /// Lets a goal count as finished for as long as a wider one is.
    pub fn subsume(&mut self, id: GoalId, by: GoalId) {
        self.goals[id.0 as usize].ran = self.goals[by.0 as usize].ran;
        self.graph.iter_mut().for_each(|graph| graph.add_edge(id, by, Reliance::Subsumed));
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

    #[inline]
    pub fn read(&self, rel: RelId) -> Read {
        self.reads.get(rel.index()).copied().unwrap_or_default()
    }

    /// Records that a relation has gained or lost a fact, and invalidates the goals if that may
    /// matter and no listener would tell.
    #[inline]
    pub fn note_fact(&mut self, rel: RelId, by_if_needed_rule: bool) {
        let harmless = if by_if_needed_rule { Read::Asked } else { Read::Awaited };
        if self.read(rel) > harmless && self.valid_from < self.operation {
            self.invalidate_for(rel);
        }
    }

    #[cold]
    fn invalidate_for(&mut self, rel: RelId) {
        if self.goals.first().is_some_and(|it| it.ran < self.operation) {
            self.invalidations.resize(self.invalidations.len().max(rel.index() + 1), 0);
            let count = &mut self.invalidations[rel.index()];
            *count = TRACKED_AFTER.min(*count + 1);
            self.has_tracked |= *count == TRACKED_AFTER;
        }
        self.invalidate_now();
    }

    /// Invalidates the goals that earlier operations finished. Those of them that this operation
    /// has asked are scheduled to run.
    pub fn invalidate_now(&mut self) {
        self.must_forget |= self.graph.is_some();
        if self.valid_from < self.operation {
            self.valid_from = self.operation;
            for at in 0..self.asked.len() {
                let id = self.asked[at];
                if self.goals[id.0 as usize].ran != self.operation {
                    self.restart_goal(id);
                }
            }
        }
    }

    /// Empties the table in the middle of an operation. Returns the goals that the operation had
    /// asked, for the caller to ask again.
    pub fn restart(&mut self) -> Vec<(RelId, Tuple)> {
        let asked = self.asked.iter().map(|&id| self.get(id)).collect();
        self.forget();
        (self.operation, self.must_forget) = (1, true);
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
            self.graph.iter_mut().for_each(GoalGraph::add_goal);
        }
        id
    }
}

/// Returns a goal's arguments. It takes the fields apart, so that the table can be borrowed too.
fn values<'a>(goals: &[Goal], values: &'a [Val], id: GoalId) -> &'a [Val] {
    let end = goals.get(id.0 as usize + 1).map_or(values.len(), |next| next.start as usize);
    &values[goals[id.0 as usize].start as usize..end]
}
