//! Asks or tells a path, a step at a time, with all the bindings of a step together.

use std::collections::BTreeMap;

use super::beliefs::Asker;
use super::operation::main_scope;
use super::table::Table;
use super::{
    Arg, Atom, Bound, Comparison, Engine, Event, Expr, Fault, GuideId, Halt, Limit, Path, Pattern, Run, Var, Verdict,
    matches,
};
use crate::compile::Calculator;
use crate::compile::fill;
use crate::compile::{Lesson, Move};
use crate::store::{Hidden, IndexId, Mask, RelId, Scope, Support, Tuple, Val};
use crate::syntax::ast::Comparator;

pub struct Followed {
    /// With only the reported variables bound.
    pub answers: Table,
    /// The step that failed is known to be false.
    pub denied: bool,
    /// How many of the facts that it told were not stored before.
    pub news: usize,
    /// What its `every` steps have shown.
    pub lessons: Vec<Lesson>,
}

pub(super) struct Walk {
    pub table: Table,
    pub bound: Bound,
    pub support: Support,
    pub denied: bool,
    /// A step has bound a variable to what happens to be known, so a later denial does not deny the path.
    pub branched: bool,
    pub news: usize,
    pub lessons: Vec<Lesson>,
}

impl Walk {
    fn new(table: Table, bound: Bound, support: Support) -> Self {
        Self { table, bound, support, denied: false, branched: false, news: 0, lessons: Vec::new() }
    }

    /// For an inner path; it has no bindings yet.
    pub fn within(&self) -> Self {
        Self::new(self.table.emptied(), self.bound.clone(), self.support)
    }
}

pub(super) fn failed(fault: Fault) -> Box<Halt> {
    Box::new(Halt::Arithmetic(fault, None))
}

impl Engine {
    /// `support` is given to whatever the path tells.
    pub fn follow(&mut self, path: &Path, support: Support) -> Run<Followed> {
        let followed = self.follow_steered(path, support);
        self.guidance.steering.clear();
        followed
    }

    #[inline]
    fn follow_steered(&mut self, path: &Path, support: Support) -> Run<Followed> {
        let table = Table::unit(path.width, &self.world.store.coreference);
        let mut walk = Walk::new(table, Bound::none(path.width), support);
        for helper in &path.helpers {
            self.add_rules(vec![helper.clone()])?;
        }
        let (earlier, last) = path.moves.split_at(path.moves.len().saturating_sub(1));
        self.walk(&mut walk, earlier)?;
        match last {
            [Move::Ask { atom, known, ground }] if !walk.table.is_empty() => {
                let is_wanted =
                    |&(_, var): &(_, Var)| !walk.bound.has(Arg::Var(var)) && atom.args.contains(&Arg::Var(var));
                let once = !path.reported.iter().any(is_wanted);
                walk.denied = false;
                self.ask_step(&mut walk, atom, *known, *ground, once)?;
                walk.table.follow_merges(&self.world.store.coreference);
            }
            _ => self.walk(&mut walk, last)?,
        }
        if path.width > path.reported.len() {
            walk.table.keep_only(|var| path.reported.iter().any(|(_, reported)| *reported == var));
        }
        Ok(Followed { answers: walk.table, denied: walk.denied, news: walk.news, lessons: walk.lessons })
    }

    /// One operation that tells one fact. True if it is news.
    pub fn tell(&mut self, rel: RelId, tuple: &[Val], support: Support) -> Run<bool> {
        let mut new = false;
        self.memory.undefined.clear();
        self.operate(&self.scope_of(rel, tuple), |engine| engine.tell_fact(rel, tuple, support).map(|it| new = it))?;
        Ok(new)
    }

    /// One operation that asks one ground literal.
    pub fn ask(&mut self, rel: RelId, tuple: &[Val]) -> Run {
        let tuple = self.world.store.coreference.roots(tuple);
        self.memory.undefined.clear();
        self.operate(&self.scope_of(rel, &tuple), |engine| {
            if engine.may_mention(rel) {
                engine.note_mentions(rel, &tuple);
            }
            engine.raise(rel, &tuple, None)
        })
    }

    /// Whether a ground literal holds, with no rule run.
    pub fn is_known(&mut self, rel: RelId, tuple: &[Val]) -> Run<bool> {
        let tuple = self.world.store.coreference.roots(tuple);
        self.materialise(rel, &tuple)?;
        Ok(self.world.store.holds(rel, &tuple))
    }

    #[inline]
    fn scope_of(&self, rel: RelId, tuple: &[Val]) -> Scope {
        let store = &self.world.store;
        if store.catalogue.partitions.is_trivial() {
            main_scope()
        } else if self.world.program.flags(rel).hidden {
            Scope::new()
        } else {
            store.homes(rel.slot(), store.coreference.find(tuple[0]))
        }
    }

    fn raise(&mut self, rel: RelId, goal: &[Val], guide: Option<GuideId>) -> Run {
        let (store, flags) = (&self.world.store, self.world.program.flags(rel));
        if !flags.can_be_asked() {
            self.work.trace.record(|| Event::Goal((rel, goal.into()), 0));
            return Ok(());
        }
        if self.work.beliefs.inquiry.on && self.work.in_scope(store, flags, rel, goal[0]) {
            self.work.beliefs.inquiry.record(None, (rel, goal), || None);
        }
        if !flags.proviso {
            return self.work.ask(store, flags, rel, goal, guide);
        }
        if !goal.iter().any(|&val| self.memory.is_arbitrary(val, &store.coreference)) {
            self.world.standing.demand(&mut self.work.beliefs, rel, goal, Asker::Passing);
        }
        Ok(())
    }

    pub(super) fn walk(&mut self, walk: &mut Walk, moves: &[Move]) -> Run {
        for step in moves {
            if walk.table.is_empty() {
                break;
            }
            walk.denied = false;
            match step {
                Move::Ask { atom, known, ground } => self.ask_step(walk, atom, *known, *ground, false)?,
                Move::Tell(atom) => self.tell_step(walk, atom)?,
                Move::Assign { var, expr } => self.assign_step(walk, *var, expr)?,
                Move::Compare(comparison) => self.compare_step(walk, comparison)?,
                Move::Fold { var, fold, over, moves } => self.fold_step(walk, *var, *fold, over, moves)?,
                Move::Every(every) => self.every_step(walk, every)?,
                Move::Describe(description) => self.describe_step(walk, description)?,
            }
            walk.table.follow_merges(&self.world.store.coreference);
        }
        Ok(())
    }

    /// The bindings that share a scope make one operation; scopes go in the order of their sorted names.
    fn operate_on(&mut self, table: &Table, atom: &Atom, mut act: impl FnMut(&mut Self, &[Val]) -> Run) -> Run {
        let store = &self.world.store;
        if store.catalogue.partitions.is_trivial() {
            return self.operate(&main_scope(), |engine| table.rows().try_for_each(|row| act(engine, row)));
        }
        let mut groups = BTreeMap::<Scope, Vec<&[Val]>>::new();
        for row in table.rows() {
            groups.entry(self.scope_of(atom.rel, &[atom.args[0].read(row, &store.coreference)])).or_default().push(row);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_cached_key(|(scope, _)| store.catalogue.partitions.sorted_names(scope));
        groups.iter().try_for_each(|(scope, rows)| {
            self.operate(scope, |engine| rows.iter().try_for_each(|row| act(engine, row)))
        })
    }

    fn tell_step(&mut self, walk: &mut Walk, atom: &Atom) -> Run {
        let (support, news) = (walk.support, &mut walk.news);
        self.operate_on(&walk.table, atom, |engine, row| {
            let as_written =
                |arg: &Arg| arg.as_const().unwrap_or_else(|| arg.read(row, &engine.world.store.coreference));
            let tuple: Tuple = atom.args.iter().map(as_written).collect();
            *news += usize::from(engine.tell_fact(atom.rel, &tuple, support)?);
            Ok(())
        })
    }

    /// Asks a step for all the bindings, and leaves its answers in the store.
    pub(super) fn raise_step(&mut self, walk: &mut Walk, atom: &Atom, known: bool, ground: bool) -> Run<Pattern> {
        let pattern = Pattern::new(&atom.args, &mut walk.bound);
        walk.branched |= !pattern.binds.is_empty();
        self.memory.undefined.clear();
        for rel in [atom.rel, atom.rel.opposite()].into_iter().take(1 + usize::from(ground)) {
            let asks = !known && (self.world.program.flags(rel).can_be_asked() || self.work.trace.on);
            let mentions = self.may_mention(rel);
            // With no rule to run and no queue to empty, the operation would do nothing.
            if asks
                || mentions
                || !self.world.store.catalogue.partitions.is_trivial()
                || !self.world.standing.undefined().is_empty()
            {
                self.operate_on(&walk.table, atom, |engine, row| {
                    let goal = pattern.goal(row, &engine.world.store.coreference);
                    if mentions {
                        engine.note_mentions(rel, &goal);
                    }
                    let guide = engine.guide_for(atom, &goal).filter(|_| rel == atom.rel);
                    if asks { engine.raise(rel, &goal, guide) } else { Ok(()) }
                })?;
                walk.table.follow_merges(&self.world.store.coreference);
            }
        }
        if self.world.program.flags(atom.rel).has_lazy_facts || !self.memory.undefined.is_empty() {
            for row in walk.table.rows() {
                let goal = pattern.goal(row, &self.world.store.coreference);
                self.check_defined(atom.rel, &goal)?;
                self.materialise(atom.rel, &goal)?;
            }
        }
        Ok(pattern)
    }

    /// `once` if nothing reads what the step binds, so that one match for each binding will do.
    fn ask_step(&mut self, walk: &mut Walk, atom: &Atom, known: bool, ground: bool, once: bool) -> Run {
        let pattern = self.raise_step(walk, atom, known, ground)?;
        let matched = self.read(&walk.table, atom.rel, &pattern, once)?;
        if matched.is_empty() && ground {
            let tuple = fill(&atom.args, walk.table.row(0), &self.world.store.coreference);
            walk.denied = self.is_known(atom.rel.opposite(), &tuple)?;
            self.check_defined(atom.rel.opposite(), &tuple)?;
        } else if let Some(Hidden::Absent(_)) = self.words.hidden(atom.rel.slot()) {
            walk.denied = self.memory.arbitrary.is_empty();
        }
        walk.table = matched;
        Ok(())
    }

    fn read(&mut self, table: &Table, rel: RelId, pattern: &Pattern, once: bool) -> Run<Table> {
        let wide = pattern.mask != Mask::FRAME && !pattern.binds.is_empty();
        let index = if wide { self.world.store.facts.index_on(rel, pattern.mask) } else { IndexId::FRAME };
        let (store, meter) = (&self.world.store, &mut self.work.meter);
        let (relation, evident) = (&store.facts[rel], self.world.program.flags(rel).has_virtual_facts);
        let lists = rel == RelId::MEMBER && !pattern.binds.is_empty() && store.coreference.has_unknowns();
        let mut matched = table.emptied();
        for row in table.rows() {
            let goal = pattern.goal(row, &store.coreference);
            if evident
                && let Some((tuple, _)) = store.virtual_fact(rel, &goal)
                && !relation.contains(&tuple)
            {
                pattern.bind(&tuple, matched.push(row));
            }
            if pattern.binds.is_empty() {
                if relation.contains(&goal) {
                    matched.push(row);
                }
                continue;
            }
            meter.step(if once { 1 } else { relation.group_size(index, &goal) + 1 })?;
            for entry in relation.group(index, &goal).filter(|entry| !relation.is_retired(entry.row)) {
                let pair = [goal[0], entry.value];
                let tuple = if goal.len() == 2 { &pair } else { relation.tuple(entry.row) };
                if (goal.len() == 2 || matches(&goal, tuple)) && (!lists || store.lists(tuple)) {
                    pattern.bind(tuple, matched.push(row));
                    if once {
                        break;
                    }
                }
            }
            // Wide rows count for more, so that the limit bounds memory.
            meter.check(Limit::Answers, matched.len() * row.len().div_ceil(8), None)?;
        }
        Ok(matched)
    }

    pub(super) fn calculator<'a>(&'a mut self, bindings: &'a [Val]) -> Calculator<'a> {
        Calculator { words: &mut self.words, coreference: &self.world.store.coreference, bindings }
    }

    /// `None` if it meets an unknown.
    pub fn evaluate(&mut self, expr: &Expr, bindings: &[Val]) -> Run<Option<Val>> {
        self.calculator(bindings).value(expr).map_err(failed)
    }

    pub fn compare(&mut self, comparison: &Comparison, bindings: &[Val]) -> Result<Verdict, Fault> {
        self.calculator(bindings).compare(comparison)
    }

    fn assign_step(&mut self, walk: &mut Walk, var: Var, expr: &Expr) -> Run {
        let mut assigned = walk.table.emptied();
        for row in walk.table.rows() {
            self.work.meter.step(1)?;
            if let Some(val) = self.evaluate(expr, row)? {
                assigned.push(row)[var.index()] = val;
            }
        }
        walk.bound.bind(var);
        walk.table = assigned;
        Ok(())
    }

    fn compare_step(&mut self, walk: &mut Walk, comparison: &Comparison) -> Run {
        let mut passed = walk.table.emptied();
        for row in walk.table.rows() {
            self.work.meter.step(1)?;
            let verdict = match self.compare(comparison, row).map_err(failed)? {
                Verdict::Apart(pair) if self.world.store.facts[RelId::NOT_SAME].contains(&pair) => {
                    if comparison.comparator == Comparator::Differ { Verdict::Holds } else { Verdict::Fails }
                }
                verdict => verdict,
            };
            walk.denied = verdict == Verdict::Fails;
            if verdict == Verdict::Holds {
                passed.push(row);
            }
        }
        walk.table = passed;
        Ok(())
    }
}
