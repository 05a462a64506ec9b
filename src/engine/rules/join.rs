//! The evaluator: runs a rule's plan from one position, under one set of bindings.
//!
//! It changes no fact. Conclusions, goals and remainders go to the agendas, so the native stack
//! grows with the length of one rule and never with a chain of rules. The methods that leave goals
//! and remainders are in `reached`.

use super::conclusions::Conclusion;
use super::continuations::Owner;
use super::guidance::Guidance;
use super::waits::Waits;
use crate::compile::{
    Arg, Calculator, Comparison, Compiled, Expr, Fault, GoalInput, Kind, Lookup, Op, Plan, PlanId,
    Probe, Program, Role, SemiJoin, Var, Verdict, fill, matches,
};
use crate::engine::fast_paths::marked_conclusions::{self, Group};
use crate::engine::fast_paths::semi_join;
use crate::engine::halt::{Clash, Halt, Run};
use crate::engine::limits::Limit;
use crate::engine::tms::carryover::Carryover;
use crate::engine::tms::standing::Standing;
use crate::engine::tms::work::Conflict;
use crate::engine::trace::Event;
use crate::engine::work::Work;
use crate::store::{
    Entry, FactId, IndexId, Label, Pending, RelId, Relation, Row, Side, Store, Val, Vocabulary,
    threshold,
};
use crate::syntax::Number;
use crate::syntax::ast::Comparator;

/// A frame-slot with no more values than this has no bit set to compare.
const BIT_SET_THRESHOLD: usize = threshold(32, 2);

/// With no more rows than this, looking each conclusion up is cheaper than marking them.
const MARKING_THRESHOLD: usize = threshold(8, 1);

/// With no more rows than this, a semi-join is not worth setting up.
const SEMI_JOIN_THRESHOLD: usize = threshold(2, 1);

/// One run of a plan, with the parts of the engine that it needs. `resumption` makes it.
///
/// The store is borrowed immutably, so the facts cannot change while the join reads them.
pub struct Join<'a> {
    pub store: &'a Store,
    pub program: &'a Program,
    pub words: &'a mut Vocabulary,
    pub work: &'a mut Work,
    pub waits: &'a mut Waits,
    pub standing: &'a mut Standing,
    pub carryover: &'a Carryover,
    pub guidance: &'a Guidance,
    pub id: PlanId,
    pub owner: Owner,
    pub rule: &'a Compiled,
    pub plan: &'a Plan,
    /// The value of each variable of the rule. Those that are not bound yet hold stale values.
    pub bindings: &'a mut [Val],
    /// Whether the join has used anything other than a stored fact that has left the queue. No plan
    /// can trace such a step backwards, so from here on remainders are stored and conclusions keep
    /// their bindings.
    pub untraceable: bool,
    /// Whether the join has copied its bindings, to go on from them later.
    pub has_kept_bindings: bool,
}

impl<'a> Join<'a> {
    /// Enters an if-added rule with a fact for one of its steps.
    #[inline]
    pub fn enter(&mut self, step: usize, tuple: &[Val]) -> Run {
        let Some(entrance) = &self.plan.entrances[step] else { return Ok(()) };
        if !entrance.pattern.admit(tuple, self.bindings, &self.store.coreference)
            || entrance.lists && !self.store.lists(tuple)
        {
            return Ok(());
        }
        self.run(entrance.start)
    }

    /// Enters an if-needed rule with a goal.
    pub fn enter_with_goal(&mut self, goal: &[Val]) -> Run {
        for &(place, intake) in &self.plan.intake {
            match intake {
                GoalInput::Bind(var) => self.bindings[var.index()] = goal[place],
                GoalInput::Check(arg)
                    if arg.read(self.bindings, &self.store.coreference) == goal[place] => {}
                GoalInput::Check(_) => return Ok(()),
            }
        }
        let entry = self.plan.guided.as_ref().and_then(|guided| guided.entry.as_ref());
        if entry.is_some_and(|it| !it.passes(self.store, self.words, self.bindings)) {
            Ok(())
        } else {
            self.run(0)
        }
    }

    /// Goes on from a literal that the rule reached earlier, with a fact that may match it.
    #[inline]
    pub fn resume(&mut self, at: usize, rel: RelId, tuple: &[Val]) -> Run {
        let matched = match &self.plan.ops[at] {
            Op::Match(lookup) => {
                let goal = lookup.pattern.goal(self.bindings, &self.store.coreference);
                lookup.rel == rel && matches(&goal, tuple) && self.bind_match(lookup, tuple)
            }
            Op::Compare { comparison, .. } => {
                self.untraceable = true;
                // An unknown in the comparison may have been merged since the rule began to wait,
                // so the sides are evaluated again.
                let mut sides = comparison.sides.iter().zip(tuple);
                rel == RelId::NOT_SAME
                    && sides.all(|(side, &val)| self.calculator().value(side) == Ok(Some(val)))
            }
            _ => false,
        };
        if matched && self.is_reachable(at) { self.run(at + 1) } else { Ok(()) }
    }

    /// Runs the plan from the operation at `at`, for every way in which the rest can be matched.
    pub fn run(&mut self, mut at: usize) -> Run {
        loop {
            let passed = match &self.plan.ops[at] {
                Op::Match(lookup) => return self.look_up(at, lookup),
                Op::Conclude => return self.conclude(),
                Op::Jump(target) => {
                    at = *target;
                    continue;
                }
                Op::Admit(filter) => filter.passes(self.store, self.words, self.bindings),
                Op::Assign { var, expr, check } => self.assign(at, *var, expr, *check)?,
                Op::Compare { comparison, behind } => match self.compare(comparison) {
                    Ok(Verdict::Apart(pair)) if !behind => {
                        return self.require_not_same(at, comparison, pair);
                    }
                    Ok(Verdict::Unordered(mismatch)) if !behind => {
                        self.work.unordered.note(self.words, mismatch, Some(&self.rule.rule));
                        false
                    }
                    Ok(verdict) => matches!(verdict, Verdict::Holds),
                    // Joining backwards tries bindings that the rule itself never reached, so an
                    // error there is not the user's.
                    Err(_) if *behind => false,
                    Err(fault) => self.note_fault(at, fault),
                },
            };
            if !passed {
                return Ok(());
            }
            at += 1;
        }
    }

    /// Returns a calculator over the current bindings.
    pub fn calculator(&mut self) -> Calculator<'_> {
        Calculator {
            words: self.words,
            coreference: &self.store.coreference,
            bindings: self.bindings,
        }
    }

    /// Binds the literal's variables to a matching fact. Returns false if the literal must skip the
    /// fact, as it does an unknown among the members of a closed set.
    #[inline]
    pub fn bind_match(&mut self, lookup: &Lookup, tuple: &[Val]) -> bool {
        lookup.pattern.bind(tuple, self.bindings);
        !lookup.lists || self.store.lists(tuple)
    }

    fn compare(&mut self, comparison: &Comparison) -> Result<Verdict, Fault> {
        self.work.meter.count(2);
        self.calculator().compare(comparison)
    }

    /// Records an arithmetic error, and returns false. The error stops only this instance of the
    /// rule, and the operation fails at its end.
    fn note_fault(&mut self, at: usize, fault: Fault) -> bool {
        // The first error is enough, unless there are provisos, which may yet withdraw what led to
        // it.
        if !self.carryover.ignores_arithmetic_errors
            && (self.work.tms.faults.is_empty() || !self.standing.is_empty())
        {
            let snapshot = self.snapshot(at);
            self.work.tms.faults.push((fault, snapshot));
            self.work.tms.is_active = true;
        }
        false
    }

    /// Binds a variable to the value of an expression, or with `check` compares the two. Returns
    /// false if the step fails.
    fn assign(&mut self, at: usize, var: Var, expr: &Expr, check: bool) -> Run<bool> {
        let val = match self.calculator().value(expr) {
            Ok(Some(val)) => val,
            Ok(None) => return Ok(false),
            Err(fault) => return Ok(self.note_fault(at, fault)),
        };
        if !matches!(expr, Expr::Arg(_) | Expr::Part { .. }) {
            self.work.meter.sum(val, &self.bindings[..var.index()], self.rule.number)?;
            self.work.meter.check(
                Limit::Frames,
                self.words.frame_count(),
                Some(self.rule.number),
            )?;
        }
        if !self.standing.is_empty()
            && expr.factors().is_some_and(|it| it.iter().any(|&it| self.is_negative(it)))
        {
            self.work.negative_products.extend(self.plan.conclusions.iter().map(|it| it.rel));
        }
        if check {
            return Ok(self.bindings[var.index()] == val);
        }
        self.bindings[var.index()] = val;
        Ok(true)
    }

    fn is_negative(&self, arg: Arg) -> bool {
        let label = self.words.label(arg.read(self.bindings, &self.store.coreference));
        matches!(label, Label::Number(number) if number < Number::Integer(0))
    }

    /// Runs a comparison that has met an unknown. A `!=` then acts as the literal `known not same`,
    /// and any other comparison fails.
    fn require_not_same(&mut self, at: usize, comparison: &Comparison, pair: [Val; 2]) -> Run {
        if comparison.comparator != Comparator::Differ {
            return Ok(());
        }
        self.await_facts(at, RelId::NOT_SAME, &pair, true);
        if self.store.facts[RelId::NOT_SAME].contains(&pair) {
            self.run_untraceable(at + 1)
        } else {
            Ok(())
        }
    }

    /// Runs the rest of the plan after a step that cannot be traced backwards.
    fn run_untraceable(&mut self, at: usize) -> Run {
        let before = std::mem::replace(&mut self.untraceable, true);
        let result = self.run(at);
        self.untraceable = before;
        result
    }

    /// Runs a literal: asks its goal, waits for later facts, and goes on with each fact that
    /// matches now.
    fn look_up(&mut self, at: usize, lookup: &'a Lookup) -> Run {
        let store = self.store;
        let goal = lookup.pattern.goal(self.bindings, &store.coreference);
        let relation = &store.facts[lookup.rel];
        if let Role::Forward { asks, stored } = lookup.role {
            let flags = self.program.flags(lookup.rel);
            if asks && flags.local {
                self.work.mentions.extend(&goal);
            }
            if asks && flags.can_be_asked() {
                self.ask(at, lookup, flags, &goal)?;
            } else if self.rule.rule.kind == Kind::IfNeeded {
                self.work.trace.record(|| Event::Goal((lookup.rel, goal.clone()), 0));
            }
            self.await_facts(at, lookup.rel, &goal, stored);
            if flags.has_virtual_facts
                && let Some((tuple, _)) = store.virtual_fact(lookup.rel, &goal)
            {
                lookup.pattern.bind(&tuple, self.bindings);
                self.run_untraceable(at + 1)?;
            }
        }
        // An if-added rule skips the rows that have yet to leave the queue, since each will start
        // it then.
        let end =
            if self.rule.rule.kind == Kind::IfAdded { relation.horizon() } else { relation.end() };
        match lookup.probe {
            Probe::Pair(..) if end == Row::default() => Ok(()),
            // This is the usual case: a binary literal whose rows need no check.
            Probe::Pair(index, var)
                if relation.is_plain() && !lookup.lists && store.queues.has_no_pending_rules() =>
            {
                let entries = match lookup.partial_index {
                    None => relation.pairs(index, goal[usize::from(index != IndexId::FRAME)]),
                    Some(partial) => self.guidance.indexed(partial, goal[0]),
                };
                self.work.meter.step(entries.len())?;
                if entries.len() > BIT_SET_THRESHOLD
                    && index == IndexId::FRAME
                    && self.has_all_of(lookup, goal[0])
                {
                    return Ok(());
                }
                let entries = entries.iter().copied().take_while(|entry| entry.row < end);
                if let Some(side) = lookup.concludes_at {
                    return self.conclude_each(var, side, relation, entries);
                }
                for entry in entries.filter(|entry| !relation.is_gone(entry.row)) {
                    self.bindings[var.index()] = entry.value;
                    self.run(at + 1)?;
                    if self.is_enough(lookup) {
                        break;
                    }
                }
                Ok(())
            }
            Probe::Pair(..) | Probe::Group(_) if let Some(partial) = lookup.partial_index => {
                let rows = self.guidance.indexed(partial, goal[0]).iter().map(|entry| entry.row);
                self.join_rows(
                    at,
                    lookup,
                    relation,
                    &goal,
                    rows.filter(|&row| !relation.is_gone(row)),
                )
            }
            Probe::Group(index)
                if let Some(place) = lookup.concludes_at_place
                    && relation.group_size(index, &goal) > MARKING_THRESHOLD =>
            {
                self.join_unmarked_rows(
                    at,
                    lookup,
                    &Group { relation, index, goal: &goal, end },
                    place.into(),
                )
            }
            Probe::Group(index)
                if let Some(test) = &lookup.semi_join
                    && relation.group_size(index, &goal) > SEMI_JOIN_THRESHOLD
                    && relation.is_plain()
                    && self.is_pure(test.rel, test.role) =>
            {
                self.join_tested_rows(
                    at,
                    lookup,
                    &Group { relation, index, goal: &goal, end },
                    test,
                )
            }
            Probe::Pair(index, _) | Probe::Group(index) => {
                let rows = relation.group(index, &goal).map(|entry| entry.row);
                self.join_rows(at, lookup, relation, &goal, rows.take_while(|&row| row < end))
            }
            Probe::Exact => {
                self.join_rows(at, lookup, relation, &goal, relation.find(&goal).into_iter())
            }
            Probe::Scan => self.join_rows(
                at,
                lookup,
                relation,
                &goal,
                relation.rows().take_while(|&row| row < end),
            ),
        }
    }

    /// Goes on from a literal with each of these rows that matches it.
    fn join_rows(
        &mut self,
        at: usize,
        lookup: &Lookup,
        relation: &Relation,
        goal: &[Val],
        rows: impl Iterator<Item = Row>,
    ) -> Run {
        for row in rows {
            self.work.meter.step(1)?;
            let tuple = relation.tuple(row);
            let parked = relation.is_parked(row);
            let queues = &self.store.queues;
            let fact = FactId { rel: lookup.rel, row };
            // Joining backwards may use only the facts that the rule has already seen.
            let unreached = matches!(lookup.role, Role::Backward { key } if parked && !queues.is_replacement(fact)
                || key && queues.pending(self.rule.number, fact) == Pending::First);
            if unreached
                || relation.is_retired(row)
                || !matches(goal, tuple)
                || !self.bind_match(lookup, tuple)
            {
                continue;
            }
            if parked { self.run_untraceable(at + 1) } else { self.run(at + 1) }?;
            if self.is_enough(lookup) {
                break;
            }
        }
        Ok(())
    }

    /// Does what `join_rows` does, but skips the rows whose conclusion is already stored, where
    /// that is cheaper.
    #[inline(never)]
    fn join_unmarked_rows(
        &mut self,
        at: usize,
        lookup: &Lookup,
        group: &Group<'_>,
        place: usize,
    ) -> Run {
        let atom = &self.plan.conclusions[0];
        let mut wanted = fill(&atom.args, self.bindings, &self.store.coreference);
        wanted[place] = Val::free(place);
        let &Group { relation, index, goal, end } = group;
        match marked_conclusions::unmarked_rows(
            self.store,
            self.work,
            group,
            (atom.rel, &wanted),
            place,
        )? {
            Some(rows) => self.join_rows(at, lookup, relation, goal, rows.into_iter()),
            None => {
                let rows = relation.group(index, goal).map(|entry| entry.row);
                self.join_rows(at, lookup, relation, goal, rows.take_while(|&row| row < end))
            }
        }
    }

    /// Does what `join_rows` does, but only with the rows that pass the next step.
    #[inline(never)]
    fn join_tested_rows(
        &mut self,
        at: usize,
        lookup: &Lookup,
        group: &Group<'_>,
        test: &SemiJoin,
    ) -> Run {
        let &Group { relation, index, goal, .. } = group;
        self.work.meter.step(relation.group_size(index, goal))?;
        let other = test.other.read(self.bindings, &self.store.coreference);
        let tested = (&self.store.facts[test.rel], other);
        let rows = semi_join::passing_rows(group, test, tested, &mut self.work.buffers.marks);
        self.join_rows(at, lookup, relation, goal, rows.into_iter())
    }

    /// Whether the conclusion already has every value of a frame-slot. Bit sets show that a word at
    /// a time.
    fn has_all_of(&mut self, lookup: &Lookup, frame: Val) -> bool {
        let (Some(Side::Value), [atom]) = (lookup.concludes_at, &self.plan.conclusions[..]) else {
            return false;
        };
        let facts = &self.store.facts;
        let fixed = atom.args[0].read(self.bindings, &self.store.coreference);
        let has_all = facts[lookup.rel].is_subset_by_bits(frame, &facts[atom.rel], fixed);
        if has_all {
            self.work.duplicates.note(atom.rel);
        }
        has_all
    }

    /// Concludes a binary fact for each entry. This is the innermost loop of a transitive closure,
    /// where most conclusions are already stored.
    #[inline]
    fn conclude_each(
        &mut self,
        var: Var,
        side: Side,
        read: &Relation,
        entries: impl Iterator<Item = Entry>,
    ) -> Run {
        let atom = &self.plan.conclusions[0];
        let concluded = &self.store.facts[atom.rel];
        let fixed = atom.args[side.other().place()].read(self.bindings, &self.store.coreference);
        let before = self.work.conclusions.list.len();
        let mut duplicates = false;
        for entry in entries {
            let [frame, value] = side.pair(entry.value, fixed);
            if concluded.has_pair(frame, value) {
                duplicates = duplicates || !read.is_gone(entry.row);
            } else if !read.is_gone(entry.row) {
                self.bindings[var.index()] = entry.value;
                self.emit(atom.rel, &[frame, value])?;
            }
        }
        if duplicates {
            self.work.duplicates.note(atom.rel);
        }
        self.work.conclusions.sources += usize::from(self.work.conclusions.list.len() > before);
        Ok(())
    }

    /// Draws the rule's conclusions from the current bindings. A rule without any concludes
    /// `false`.
    #[inline]
    fn conclude(&mut self) -> Run {
        let rule = self.rule.number;
        if self.plan.conclusions.is_empty() {
            if self.standing.is_empty() {
                return Halt::Contradiction(Clash::Rule { rule, bindings: self.bindings.into() })
                    .stop();
            }
            let snapshot = self.snapshot(self.plan.bound_at.len());
            self.work.tms.conflicts.push(Conflict::Rule(snapshot));
        }
        for atom in &self.plan.conclusions {
            let tuple = fill(&atom.args, self.bindings, &self.store.coreference);
            if !self.store.facts[atom.rel].contains(&tuple) {
                self.work.conclusions.sources += 1;
                self.emit(atom.rel, &tuple)?;
            } else {
                self.work.duplicates.note(atom.rel);
            }
        }
        Ok(())
    }

    /// Adds a fact that is not stored to the conclusions, unless the plan's guide filters it out.
    #[inline(always)]
    fn emit(&mut self, rel: RelId, tuple: &[Val]) -> Run {
        if self.plan.admits().is_some_and(|filter| !filter.passes(self.store, self.words, tuple)) {
            return Ok(());
        }
        let rule = self.rule.number;
        let witnessed = self.untraceable || self.rule.keeps_bindings(&self.store.coreference);
        let witness = witnessed.then_some(self.bindings.len() as u16);
        let conclusion = Conclusion { rel, rule, kind: self.rule.rule.kind, witness };
        if !self.work.conclusions.push(conclusion, tuple, self.bindings) {
            self.work.duplicates.note(rel);
        }
        self.work.meter.check(Limit::Facts, self.work.conclusions.distinct(), Some(rule))
    }
}
