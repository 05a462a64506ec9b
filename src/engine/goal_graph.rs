//! Which goal asked which, and what has changed for each since it ran.
//!
//! A change is passed up to every goal that depends on it, but nothing is run until one of those is
//! asked. Asking then goes down through the changed goals alone. So a question stores just what it
//! would have if it had run from the start.

use smallvec::SmallVec;

use crate::store::FactId;

/// The position of a goal in the goal table. It is valid until the table is next emptied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GoalId(pub(super) u32);

/// The position of a listener among all those that have been added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ListenerId(pub(super) u32);

/// What a finished goal must catch up with.
#[derive(Clone, Copy)]
pub enum Update {
    /// One of its rules has yet to go on with this fact.
    Fact(ListenerId, FactId),
    /// A goal that it asked has updates of its own.
    Subgoal(GoalId),
}

/// How a goal depends on another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reliance {
    Asked,
    /// It ran no rule, since the other had all its answers.
    Subsumed,
}

#[derive(Default)]
struct Vertex {
    /// The goal's listeners before this one are from earlier runs, and no longer count.
    first_listener: ListenerId,
    /// The number of its last run.
    run: u32,
    /// The goals that depend on this one, and have not been told that it is dirty.
    dependents: SmallVec<[Edge; 1]>,
    /// Its rules must run from the start.
    is_stale: bool,
    updates: SmallVec<[Update; 1]>,
}

#[derive(Clone, Copy, PartialEq)]
struct Edge {
    from: GoalId,
    /// The edge counts only until that goal runs from the start again.
    run: u32,
    reliance: Reliance,
}

/// Invariant: if a goal is dirty, then it is scheduled, or every goal that depends on it is dirty.
#[derive(Default)]
pub struct GoalGraph {
    vertices: Vec<Vertex>,
    runs: usize,
}

impl GoalGraph {
    /// Adds the next goal of the table.
    pub fn add_goal(&mut self) {
        self.vertices.push(Vertex::default());
    }

    /// Whether most of the edges and listeners are from runs that no longer count.
    pub fn is_mostly_garbage(&self) -> bool {
        self.runs > 4 * self.vertices.len() + 1024
    }

    pub fn is_dirty(&self, id: GoalId) -> bool {
        let vertex = &self.vertices[id.0 as usize];
        vertex.is_stale || !vertex.updates.is_empty()
    }

    /// Whether a listener of this goal is from the run that counts.
    #[inline]
    pub fn is_current(&self, id: GoalId, listener: ListenerId) -> bool {
        let vertex = &self.vertices[id.0 as usize];
        !vertex.is_stale && listener >= vertex.first_listener
    }

    #[inline]
    pub fn add_edge(&mut self, from: GoalId, on: GoalId, reliance: Reliance) {
        let edge = Edge { from, run: self.vertices[from.0 as usize].run, reliance };
        let dependents = &mut self.vertices[on.0 as usize].dependents;
        if dependents.last() != Some(&edge) {
            dependents.push(edge);
        }
    }

    /// Has a goal that is scheduled run from the start.
    pub fn restart(&mut self, id: GoalId) {
        self.vertices[id.0 as usize].is_stale = true;
    }

    /// Makes a goal clean, and returns its updates. If it must run from the start this returns
    /// `None`, and its listeners count from `next_listener` on.
    pub fn begin_run(
        &mut self,
        id: GoalId,
        next_listener: ListenerId,
    ) -> Option<SmallVec<[Update; 1]>> {
        let vertex = &mut self.vertices[id.0 as usize];
        let updates = std::mem::take(&mut vertex.updates);
        if !std::mem::take(&mut vertex.is_stale) {
            return Some(updates);
        }
        (vertex.first_listener, vertex.run) = (next_listener, vertex.run + 1);
        self.runs += 1;
        None
    }

    /// Gives a goal an update, or with `None` makes it stale, and passes that upwards.
    ///
    /// `schedule` is given each goal that becomes dirty. If it returns true the goal will catch up
    /// in this operation, so those above it need not know.
    pub fn mark_dirty(
        &mut self,
        id: GoalId,
        update: Option<Update>,
        mut schedule: impl FnMut(GoalId) -> bool,
    ) {
        let mut left: SmallVec<[_; 8]> = smallvec::smallvec![(id, update)];
        while let Some((id, update)) = left.pop() {
            let was_dirty = self.is_dirty(id);
            let vertex = &mut self.vertices[id.0 as usize];
            match update {
                Some(update) => vertex.updates.push(update),
                None => vertex.is_stale = true,
            }
            if was_dirty || schedule(id) {
                continue;
            }
            // Each dependent makes its edge again when it catches up, so it is told just once.
            for Edge { from, run, reliance } in
                std::mem::take(&mut self.vertices[id.0 as usize].dependents)
            {
                if run == self.vertices[from.0 as usize].run {
                    left.push((from, (reliance == Reliance::Asked).then_some(Update::Subgoal(id))));
                }
            }
        }
    }
}
