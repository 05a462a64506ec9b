//! What a join leaves behind when it reaches a literal: a goal, and a way to be resumed by later
//! facts.
//!
//! This is the second half of `Join`. It also checks whether a join that was suspended is still
//! valid.

use super::continuations::{Owner, Snapshot};
use super::join::Join;
use super::listeners::Listener;
use crate::compile::{Arg, Lookup, Op, Probe, RelationFlags, Role, Var, Verdict, matches};
use crate::engine::fast_paths::switch;
use crate::engine::goals::GoalId;
use crate::engine::halt::Run;
use crate::engine::tms::matching;
use crate::engine::tms::node::{Asker, NodeId};
use crate::engine::trace::Event;
use crate::store::{Optimisation, RelId, Val};
use crate::syntax::ast::Comparator;

/// Which table a remainder is stored in.
#[derive(Clone, Copy)]
enum WaitTable {
    /// `World::waits`, for the remainders of if-added rules. A fact wakes them when it leaves the
    /// queue.
    Waiting,
    /// `Standing::waits`, for the remainders of standing goals, which each new fact wakes.
    Standing,
    /// `Standing::asking`, for those of if-added rules that show why a node is needed.
    Asking,
}

impl Join<'_> {
    /// Copies the join's state at an operation of its plan.
    pub fn snapshot(&mut self, op: usize) -> Snapshot {
        self.has_kept_bindings = true;
        Snapshot { plan: self.id, op, bindings: (&*self.bindings).into() }
    }

    /// Asks the goal of a literal.
    #[inline]
    pub fn ask(&mut self, at: usize, lookup: &Lookup, flags: RelationFlags, goal: &[Val]) -> Run {
        if flags.may_rest_on_proviso
            || self.work.tms.inquiry.on
            || matches!(self.owner, Owner::Node(_))
        {
            return self.ask_and_record(at, lookup, goal);
        }
        self.work.ask(self.store, flags, lookup.rel, goal, (lookup.guide, self.owner.goal()))
    }

    /// Asks the open goal that the plan starts with, and goes no further.
    pub fn ask_first_step(&mut self, frame: Val) -> Run {
        let Op::Match(lookup) = &self.plan.ops[0] else {
            unreachable!("the rule opens a frame-slot")
        };
        let goal = matching::starting_with(&[frame], self.store.facts[lookup.rel].width());
        self.ask(0, lookup, self.program.flags(lookup.rel), &goal)
    }

    /// Arranges for the join to be resumed by the later facts that match a literal. `stored` says
    /// that the plan cannot find this remainder by joining backwards.
    #[inline(always)]
    pub fn await_facts(&mut self, at: usize, rel: RelId, goal: &[Val], stored: bool) {
        let listens = match self.owner {
            Owner::Goal(_) => self.program.flags(rel).grows || self.work.goals.tracks(rel),
            Owner::Node(_) => return self.keep_remainder(WaitTable::Standing, at, rel, goal),
            Owner::Nobody => {
                self.work.trace.record(|| {
                    Event::Waits(self.rule.rule.cite(self.rule.number), (rel, goal.into()))
                });
                if stored || self.untraceable {
                    self.keep_remainder(WaitTable::Waiting, at, rel, goal);
                }
                // A fact in scope will leave the queue and start the rule then, so only a literal
                // out of scope needs a listener.
                !self.work.is_everywhere()
                    && !self.work.in_scope(self.store, self.program.flags(rel), rel, goal[0])
            }
        };
        if listens {
            self.has_kept_bindings = true;
            let suspension = self.work.listeners.suspend(self.id, at, self.owner, self.bindings);
            let listener = Listener::Rule { suspension, untraceable: self.untraceable };
            self.work.listeners.add(rel, goal, self.store.facts[rel].end(), listener);
        }
    }

    /// Whether a literal that has no stored match fails without leaving a goal, a remainder or a
    /// line of the trace.
    #[inline]
    pub fn is_pure(&self, rel: RelId, role: Role) -> bool {
        let Role::Forward { stored, .. } = role else { return switch::fast_paths_are_on() };
        let flags = self.program.flags(rel);
        let waits = match self.owner {
            Owner::Goal(_) => flags.grows || self.work.goals.tracks(rel),
            Owner::Node(_) => true,
            Owner::Nobody => stored || self.untraceable || !self.work.has_all_of(self.store, rel),
        };
        switch::fast_paths_are_on()
            && !(waits
                || flags.can_be_asked()
                || flags.local
                || flags.has_virtual_facts
                || self.work.trace.on)
    }

    /// Whether the match that a literal has just had makes its other matches needless. Going
    /// backwards, each match needs its own remainders, since those are checked against it.
    #[inline(always)]
    pub fn is_enough(&self, lookup: &Lookup) -> bool {
        lookup.once
            && (matches!(lookup.role, Role::Forward { .. }) || {
                let is_enough =
                    !(self.has_kept_bindings || self.work.trace.on) && switch::fast_paths_are_on();
                is_enough.then(|| Optimisation::FirstBackwardMatch.note()).is_some()
            })
    }

    /// Whether the steps before `at` still hold. A remainder is not removed when one of its
    /// premises is withdrawn, so it is checked when it is woken.
    #[inline]
    pub fn is_reachable(&mut self, at: usize) -> bool {
        let is_current = !self.store.facts.has_withdrawals()
            && (self.standing.is_empty() || self.store.coreference.merges() == 0);
        !self.program.is_retracted(self.rule.number)
            && (is_current || (0..at).all(|at| self.holds(at)))
    }

    /// Whether the steps before `at` hold, not counting those that may come back when a proviso
    /// changes.
    pub fn may_be_reached(&mut self, at: usize) -> bool {
        let plan = self.plan;
        let program = self.program;
        let may_return = |at: usize| matches!(&plan.ops[at], Op::Match(lookup) if program.flags(lookup.rel).may_rest_on_proviso);
        !program.is_retracted(self.rule.number)
            && (0..at).all(|at| may_return(at) || self.holds(at))
    }

    /// Asks a goal and records who asked it, which provisos and questions to the user need to know.
    #[inline(never)]
    fn ask_and_record(&mut self, at: usize, lookup: &Lookup, goal: &[Val]) -> Run {
        let rel = lookup.rel;
        let flags = self.program.flags(lookup.rel);
        let asker = match self.owner {
            Owner::Nobody => Asker::Rule(self.rule.number),
            Owner::Goal(id) if flags.may_rest_on_proviso => {
                self.dormant_node(id).map_or(Asker::Passing, Asker::Node)
            }
            Owner::Goal(_) => Asker::Passing,
            Owner::Node(id) => Asker::Node(id),
        };
        let stands = flags.proviso || matches!(self.owner, Owner::Node(_));
        if flags.may_rest_on_proviso && self.owner == Owner::Nobody {
            self.keep_remainder(WaitTable::Asking, at, rel, goal);
        }
        let goal = if flags.proviso { self.words.proviso_goal(rel, goal) } else { goal.into() };
        // That nothing is known of an arbitrary member says nothing of the real members, so no
        // proviso is granted for it.
        if flags.proviso
            && goal.iter().any(|&val| self.carryover.is_arbitrary(val, &self.store.coreference))
        {
            return Ok(());
        }
        if self.work.tms.inquiry.on
            && (stands || self.work.in_scope(self.store, flags, rel, goal[0]))
        {
            let snapshot = self.snapshot(at);
            let from = match self.owner {
                Owner::Nobody => None,
                Owner::Goal(id) => Some(self.work.goals.get(id)),
                Owner::Node(id) => Some(self.standing.node(id)),
            };
            self.work.tms.inquiry.record(from, (rel, &goal), || Some(snapshot));
        }
        // A goal that an if-added rule has led to is kept as a dormant node, if its answers may
        // lapse.
        let is_kept = flags.may_rest_on_proviso
            && asker != Asker::Passing
            && !matches!(self.owner, Owner::Node(_));
        if let (true, Asker::Node(dormant)) = (is_kept, asker) {
            self.standing.watch(dormant, rel, &goal);
        }
        if stands {
            self.standing.demand(&mut self.work.tms, rel, &goal, asker);
            return Ok(());
        }
        self.work.ask(self.store, flags, rel, &goal, (lookup.guide, self.owner.goal()))?;
        // Only a run of a goal's rules shows which provisos lie beneath it, so it runs even if it
        // is finished.
        if is_kept
            && self.work.in_scope(self.store, flags, rel, goal[0])
            && self.standing.keep_dormant(&mut self.work.tms, rel, &goal, asker)
        {
            self.work.goals.run_again(rel, &goal, lookup.guide);
        }
        Ok(())
    }

    /// Returns the node that is kept for a goal, if an if-added rule has led to it in this
    /// operation.
    fn dormant_node(&self, goal: GoalId) -> Option<NodeId> {
        let running = &self.work.tms.running;
        let (rel, goal) = (!running.is_empty()).then(|| self.work.goals.get(goal))?;
        self.standing.find(rel, &goal).filter(|id| running.contains(id))
    }

    /// Stores the join's remainder, so that it outlasts the operation.
    #[inline(never)]
    fn keep_remainder(&mut self, table: WaitTable, at: usize, rel: RelId, goal: &[Val]) {
        // Later variables still hold what an earlier branch left there. They are blanked, so that
        // equal remainders are stored once.
        for (var, val) in self.bindings.iter_mut().enumerate() {
            if !self.plan.bound_at[at].has(Arg::Var(Var::at(var))) {
                *val = Val::SHARED;
            }
        }
        self.has_kept_bindings = true;
        let waits = match table {
            WaitTable::Waiting => &mut *self.waits,
            WaitTable::Standing => &mut self.standing.waits,
            WaitTable::Asking => &mut self.standing.asking,
        };
        waits.add(rel, goal, (self.id, at, self.owner), self.bindings, &self.store.coreference);
    }

    /// Whether one step holds under the current bindings.
    fn holds(&mut self, at: usize) -> bool {
        let store = self.store;
        match &self.plan.ops[at] {
            Op::Match(lookup) => {
                let goal = lookup.pattern.goal(self.bindings, &store.coreference);
                let relation = &store.facts[lookup.rel];
                let tuple = lookup.pattern.instance(&goal, self.bindings);
                if store.holds(lookup.rel, &tuple) {
                    return true;
                }
                // A literal that stopped at its first match is satisfied by any other match as
                // well.
                let (Probe::Pair(index, _) | Probe::Group(index), true) =
                    (lookup.probe, lookup.once)
                else {
                    return false;
                };
                let mut others =
                    relation.group(index, &goal).filter(|entry| relation.is_live(entry.row));
                others.any(|entry| {
                    matches(&goal, relation.tuple(entry.row))
                        && self.bind_match(lookup, relation.tuple(entry.row))
                })
            }
            Op::Assign { var, expr, .. } => self
                .calculator()
                .value(expr)
                .is_ok_and(|val| val == Some(self.bindings[var.index()])),
            Op::Compare { comparison, .. } => match self.calculator().compare(comparison) {
                Ok(Verdict::Apart(pair)) => {
                    comparison.comparator == Comparator::Differ
                        && store.facts[RelId::NOT_SAME].contains(&pair)
                }
                verdict => matches!(verdict, Ok(Verdict::Holds)),
            },
            Op::Admit(_) | Op::Jump(_) | Op::Conclude => true,
        }
    }
}
