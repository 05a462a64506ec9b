//! Follows a board to its plain consequences, and keeps a log from which an argument can be cut.

use std::collections::VecDeque;

use super::argument::{Inference, Step, sorted};
use super::board::Board;
use super::groups::GroupId;
use super::locked;
use super::model::{ConstraintId, Model};
use super::node::Node;
use super::premises::Moment;
use super::table::agreed;
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;

/// Returns the open literals that a constraint forces, or `None` if it cannot hold.
pub fn forced(model: &Model, board: &Board, id: ConstraintId) -> Option<Vec<Lit>> {
    let constraint = &model[id];
    if constraint.tie.as_ref().is_some_and(|it| it.is_idle(board)) {
        return Some(Vec::new());
    }
    if let Some(table) = &constraint.table {
        return agreed(&model.groups, board, table.live(board).map(|way| &way[..]));
    }
    let left = constraint.node.restricted(&|lit| board.value(lit));
    (left != Node::Truth(false)).then(|| left.conjuncts().iter().filter_map(Node::as_lit).collect())
}

/// Returns the last cell that is left in a group, if it is not marked yet. Returns `None` if the
/// group needs a cell and has none.
pub fn last_left(model: &Model, board: &Board, id: GroupId) -> Option<Option<Lit>> {
    let group = &model.groups[id];
    if !group.at_least_one {
        return Some(None);
    }
    let mut candidates = board.candidates(group);
    let first = candidates.next()?;
    Some((board.is_open(first) && candidates.next().is_none()).then_some(first))
}

/// How a log entry came about. Premises cost more to find than conclusions, so they are found only
/// for the entries that an argument needs.
enum Cause {
    LastLeft(GroupId),
    Constraint(ConstraintId),
    Ready(Box<Inference>),
}

struct Entry {
    cause: Cause,
    /// The length of the trail before it. An entry that marked nothing is a contradiction.
    start: usize,
    end: usize,
}

/// A point to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    pub marks: usize,
    entries: usize,
}

/// Reasons with the declarations, the groups and some of the clues.
pub struct Propagator<'m> {
    pub model: &'m Model,
    pub board: Board,
    /// Whether each constraint takes part.
    is_active: Vec<bool>,
    log: Vec<Entry>,
    /// How many marks the board began with.
    settled: usize,
    /// How many marks have had their groups and constraints looked at.
    seen: usize,
    queue: VecDeque<ConstraintId>,
    is_queued: Vec<bool>,
    /// Whether pairs and pointing are tried when nothing plainer is left.
    pub uses_locked_sets: bool,
    /// The marks and ways looked at since the caller last reset this.
    pub work: usize,
}

impl<'m> Propagator<'m> {
    /// The constraints of these clues, and those of none, are looked at in the first `run`.
    pub fn new(model: &'m Model, board: &Board, clues: &[ClueId]) -> Self {
        let takes_part = |clue: Option<ClueId>| clue.is_none_or(|it| clues.contains(&it));
        let is_active: Vec<_> = model.constraints.iter().map(|it| takes_part(it.clue)).collect();
        let queue = (0..is_active.len()).filter(|&at| is_active[at]).map(ConstraintId).collect();
        Self {
            model,
            board: board.clone(),
            is_queued: is_active.clone(),
            is_active,
            log: Vec::new(),
            settled: board.trail().len(),
            seen: board.trail().len(),
            queue,
            uses_locked_sets: false,
            work: 0,
        }
    }

    pub fn active(&self) -> impl Iterator<Item = ConstraintId> {
        (0..self.is_active.len()).filter(|&at| self.is_active[at]).map(ConstraintId)
    }

    pub fn mark(&self) -> Mark {
        Mark { marks: self.board.trail().len(), entries: self.log.len() }
    }

    /// Goes back to a mark that was taken when nothing was left to run.
    pub fn rollback(&mut self, mark: Mark) {
        self.board.truncate(mark.marks);
        self.log.truncate(mark.entries);
        self.seen = mark.marks;
        self.queue.drain(..).for_each(|id| self.is_queued[id.0] = false);
    }

    pub fn suppose(&mut self, lit: Lit) {
        self.board.mark(&self.model.groups, lit);
    }

    pub fn add(&mut self, inference: Inference) {
        let concludes = inference.concludes.clone();
        self.record(Cause::Ready(Box::new(inference)), &concludes);
    }

    fn record(&mut self, cause: Cause, concludes: &[Lit]) {
        let start = self.board.trail().len();
        concludes.iter().for_each(|&lit| _ = self.board.mark(&self.model.groups, lit));
        self.log.push(Entry { cause, start, end: self.board.trail().len() });
    }

    /// Draws consequences, breadth first so that arguments stay short, until there are no more or
    /// `is_enough` holds of a new mark. Returns false at a contradiction.
    pub fn run_until(&mut self, is_enough: impl Fn(Lit) -> bool) -> bool {
        let model = self.model;
        loop {
            while let Some(&lit) = self.board.trail().get(self.seen) {
                if is_enough(lit) {
                    return true;
                }
                self.seen += 1;
                self.work += 1;
                if !self.look_at(lit) {
                    return false;
                }
            }
            if let Some(id) = self.queue.pop_front() {
                self.is_queued[id.0] = false;
                let size = model[id].table.as_ref().map(|it| it.ways.len() / 8);
                self.work += 1 + size.unwrap_or(model[id].atoms.len());
                match forced(model, &self.board, id) {
                    Some(lits) if lits.is_empty() => {}
                    Some(lits) => self.record(Cause::Constraint(id), &lits),
                    None => return self.fail(Cause::Constraint(id)),
                }
                continue;
            }
            if !self.uses_locked_sets {
                return true;
            }
            let (found, work) = locked::first(self.moment());
            self.work += work;
            match found {
                Some(inference) => self.add(inference),
                None => return true,
            }
        }
    }

    pub fn run(&mut self) -> bool {
        self.run_until(|_| false)
    }

    fn fail(&mut self, cause: Cause) -> bool {
        self.record(cause, &[]);
        false
    }

    /// Checks the groups of a new mark, and queues its constraints.
    fn look_at(&mut self, lit: Lit) -> bool {
        let model = self.model;
        for &id in &model.readers[lit.atom()] {
            if self.is_active[id.0] && !std::mem::replace(&mut self.is_queued[id.0], true) {
                self.queue.push_back(id);
            }
        }
        for &id in model.groups.of(lit).iter().filter(|_| !lit.is_positive()) {
            match last_left(model, &self.board, id) {
                Some(None) => {}
                Some(Some(cell)) => self.record(Cause::LastLeft(id), &[cell]),
                None => return self.fail(Cause::LastLeft(id)),
            }
        }
        true
    }

    pub fn moment(&self) -> Moment<'_> {
        Moment { settled: self.settled, ..Moment::now(self.model, &self.board) }
    }

    /// Returns the inferences since a mark that lead to the `wanted` marks, and to the
    /// contradiction if there is one.
    pub fn argument(&self, since: Mark, wanted: &[Lit]) -> Vec<Inference> {
        let mut wanted = wanted.to_vec();
        let mut inferences = Vec::new();
        for entry in self.log[since.entries..].iter().rev() {
            let span = entry.start..entry.end;
            let is_own = |lit: &mut Lit| span.contains(&self.board.position(*lit));
            let own = sorted(wanted.extract_if(.., is_own).collect());
            if own.is_empty() && !span.is_empty() {
                continue;
            }
            let moment = Moment { length: entry.start, ..self.moment() };
            let inference = match &entry.cause {
                Cause::LastLeft(id) => moment.by_last_left(*id, own),
                Cause::Constraint(id) => moment.by_constraint(*id, own),
                Cause::Ready(it) => Inference { concludes: own, ..(**it).clone() },
            };
            wanted.extend(&inference.premises);
            inferences.push(inference);
        }
        inferences.reverse();
        inferences
    }

    /// Makes a step of an inference, with what it needs of the log before it.
    pub fn step(&self, inference: Inference) -> Step {
        let mut inferences = self.argument(self.beginning(), &inference.premises);
        inferences.push(inference);
        Step(inferences)
    }

    /// Returns the mark at which the propagator began.
    pub fn beginning(&self) -> Mark {
        Mark { marks: self.settled, entries: 0 }
    }
}
