//! The simple steps of a path: ask a literal, tell one, assign a variable, and compare.

use std::collections::BTreeMap;

use super::table::Table;
use crate::compile::{
    Arg, Atom, Bound, Comparison, Expr, GuideId, LearnedRules, Pattern, Var, Verdict, fill, matches,
};
use crate::engine::built_ins::lazy;
use crate::engine::halt::{Halt, Run};
use crate::engine::limits::Limit;
use crate::engine::meter::Meter;
use crate::engine::rules::guidance;
use crate::engine::state::Engine;
use crate::engine::tms::carryover::{Carryover, Undefined};
use crate::engine::tms::node::Asker;
use crate::engine::tms::undefined;
use crate::engine::trace::Event;
use crate::engine::work::{self, Work};
use crate::engine::world::World;
use crate::engine::{assertion, evaluation, insertion, operation, rollback};
use crate::sorting::Sort;
use crate::store::{Hidden, IndexId, Mask, RelId, Scope, Store, Support, Tuple, Val, Vocabulary};
use crate::syntax::ast::Comparator;

/// The progress along one path: the bindings so far, and what the steps have found on the way.
pub struct Walk {
    pub table: Table,
    /// The variables that are bound in every row of the table.
    pub bound: Bound,
    /// The support for the facts that the path tells.
    pub support: Support,
    /// Whether the last step failed because it is known to be false.
    pub denied: bool,
    /// Whether a step has bound a variable to what happens to be known. If so, the denial of a
    /// later step does not deny the path.
    pub branched: bool,
    /// How many of the facts that were told are new.
    pub new_facts: usize,
    /// What the `every` steps have shown.
    pub lessons: Vec<LearnedRules>,
}

impl Walk {
    pub fn new(table: Table, bound: Bound, support: Support) -> Self {
        Self {
            table,
            bound,
            support,
            denied: false,
            branched: false,
            new_facts: 0,
            lessons: Vec::new(),
        }
    }

    /// Starts the walk of an inner path. It has the same bound variables, but no rows yet.
    pub fn within(&self) -> Self {
        Self::new(self.table.emptied(), self.bound.clone(), self.support)
    }
}

/// Asks a literal, and extends each binding with its matches. `once` says that nothing reads what
/// the step binds, so that one match for each binding is enough.
pub fn ask_step(
    engine: &mut Engine,
    walk: &mut Walk,
    atom: &Atom,
    known: bool,
    ground: bool,
    once: bool,
) -> Run {
    let pattern = ask_goals(engine, walk, atom, known, ground)?;
    let matched = read_matches(
        &mut engine.world,
        &mut engine.work.meter,
        &walk.table,
        atom.rel,
        &pattern,
        once,
    )?;
    if matched.is_empty() && ground {
        let tuple = fill(&atom.args, walk.table.row(0), &engine.world.store.coreference);
        walk.denied = is_known(engine, atom.rel.opposite(), &tuple)?;
        check_defined(engine, atom.rel.opposite(), &tuple)?;
    } else if let Some(Hidden::Absent(_)) = engine.words.hidden(atom.rel.slot()) {
        walk.denied = engine.carryover.arbitrary.is_empty();
    }
    walk.table = matched;
    Ok(())
}

/// Asks a literal under each binding, and leaves its answers in the store. Returns the pattern with
/// which to read them.
///
/// With `known`, no rule is run. With `ground`, the negation is asked too, so that the step can be
/// denied.
pub fn ask_goals(
    engine: &mut Engine,
    walk: &mut Walk,
    atom: &Atom,
    known: bool,
    ground: bool,
) -> Run<Pattern> {
    let pattern = Pattern::new(&atom.args, &mut walk.bound);
    walk.branched |= !pattern.binds.is_empty();
    engine.carryover.undefined.clear();
    for rel in [atom.rel, atom.rel.opposite()].into_iter().take(1 + usize::from(ground)) {
        let asks =
            !known && (engine.world.program.flags(rel).can_be_asked() || engine.work.trace.on);
        let mentions = insertion::may_mention(&engine.words, &engine.world.program, rel);
        let world = &engine.world;
        let has_pending_work = || {
            !world.store.catalogue.partitions.is_trivial() || !world.standing.undefined().is_empty()
        };
        // With no rule to run and no queue to empty, the operation would do nothing.
        if asks || mentions || has_pending_work() {
            operate_on(engine, &walk.table, atom, |engine, row| {
                let goal = pattern.goal(row, &engine.world.store.coreference);
                if mentions {
                    insertion::note_mentions(engine, rel, &goal);
                }
                let guide = guidance::guide_for(
                    &engine.words,
                    &engine.world.store,
                    &engine.guidance,
                    atom,
                    &goal,
                )
                .filter(|_| rel == atom.rel);
                if asks {
                    ask_goal(
                        &mut engine.world,
                        &mut engine.work,
                        &engine.carryover,
                        rel,
                        &goal,
                        guide,
                    )
                } else {
                    Ok(())
                }
            })?;
            walk.table.follow_merges(&engine.world.store.coreference);
        }
    }
    if engine.world.program.flags(atom.rel).has_lazy_facts || !engine.carryover.undefined.is_empty()
    {
        for row in walk.table.rows() {
            let goal = pattern.goal(row, &engine.world.store.coreference);
            check_defined(engine, atom.rel, &goal)?;
            lazy::materialise(engine, atom.rel, &goal)?;
        }
    }
    Ok(pattern)
}

/// Tells a literal under each binding.
pub fn tell_step(engine: &mut Engine, walk: &mut Walk, atom: &Atom) -> Run {
    let support = walk.support;
    let new_facts = &mut walk.new_facts;
    operate_on(engine, &walk.table, atom, |engine, row| {
        let as_written = |arg: &Arg| {
            arg.as_const().unwrap_or_else(|| arg.read(row, &engine.world.store.coreference))
        };
        let tuple: Tuple = atom.args.iter().map(as_written).collect();
        *new_facts += usize::from(assertion::tell_fact(engine, atom.rel, &tuple, support)?);
        Ok(())
    })
}

/// Binds a variable to the value of an expression, and drops the bindings under which that depends
/// on an unknown.
pub fn assign_step(
    words: &mut Vocabulary,
    store: &Store,
    meter: &mut Meter,
    walk: &mut Walk,
    var: Var,
    expr: &Expr,
) -> Run {
    let mut assigned = walk.table.emptied();
    for row in walk.table.rows() {
        meter.step(1)?;
        if let Some(val) = evaluation::evaluate(words, store, expr, row)? {
            assigned.push(row)[var.index()] = val;
        }
    }
    walk.bound.bind(var);
    walk.table = assigned;
    Ok(())
}

/// Keeps the bindings under which a comparison holds.
pub fn compare_step(
    words: &mut Vocabulary,
    store: &Store,
    work: &mut Work,
    walk: &mut Walk,
    comparison: &Comparison,
) -> Run {
    let mut passed = walk.table.emptied();
    for row in walk.table.rows() {
        work.meter.step(1)?;
        let verdict =
            match evaluation::compare(words, store, comparison, row).map_err(Halt::from_fault)? {
                Verdict::Apart(pair) if store.facts[RelId::NOT_SAME].contains(&pair) => {
                    if comparison.comparator == Comparator::Differ {
                        Verdict::Holds
                    } else {
                        Verdict::Fails
                    }
                }
                Verdict::Unordered(mismatch) => {
                    work.unordered.note(words, mismatch, None);
                    Verdict::Fails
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

/// Tells one fact, in one operation. Returns true if the fact is new.
pub fn tell(engine: &mut Engine, rel: RelId, tuple: &[Val], support: Support) -> Run<bool> {
    let mut new = false;
    engine.carryover.undefined.clear();
    operation::operate(engine, &scope_of(&engine.world, rel, tuple), |engine| {
        assertion::tell_fact(engine, rel, tuple, support).map(|it| new = it)
    })?;
    Ok(new)
}

/// Whether a ground literal holds. No rule is run.
pub fn is_known(engine: &mut Engine, rel: RelId, tuple: &[Val]) -> Run<bool> {
    let tuple = engine.world.store.coreference.roots(tuple);
    lazy::materialise(engine, rel, &tuple)?;
    Ok(engine.world.store.holds(rel, &tuple))
}

/// Fails if a goal has an answer that is neither true nor false.
pub fn check_defined(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Run {
    for at in 0..engine.carryover.undefined.len() {
        let found = &engine.carryover.undefined[at];
        if let Some(fact) = undefined::undefined_answer(&mut engine.world.store, found, rel, goal) {
            let Undefined { facts, upper_bound } = engine.carryover.undefined.swap_remove(at);
            // The statement fails, so nothing is lost by going back to the upper bound, where the
            // cycle can be read.
            rollback::rollback(engine, upper_bound.mark);
            let cycle = undefined::cycle_from(engine, fact, &facts.into_iter().collect());
            return Halt::Unstratified(cycle).stop();
        }
    }
    Ok(())
}

/// Returns the scope in which a literal is asked or told: the partitions that hold its frame-slot.
#[inline]
pub fn scope_of(world: &World, rel: RelId, tuple: &[Val]) -> Scope {
    let World { store, program, .. } = world;
    if store.catalogue.partitions.is_trivial() {
        work::main_scope()
    } else if program.flags(rel).hidden {
        Scope::new()
    } else {
        store.partitions_of(rel.slot(), store.coreference.find(tuple[0]))
    }
}

/// Asks one goal for a question, within an operation. A proviso is made to stand, and any other
/// goal goes to the goal table.
pub fn ask_goal(
    world: &mut World,
    work: &mut Work,
    carryover: &Carryover,
    rel: RelId,
    goal: &[Val],
    guide: Option<GuideId>,
) -> Run {
    let store = &world.store;
    let flags = world.program.flags(rel);
    if !flags.can_be_asked() {
        work.trace.record(|| Event::Goal((rel, goal.into()), 0));
        return Ok(());
    }
    if work.tms.inquiry.on && work.in_scope(store, flags, rel, goal[0]) {
        work.tms.inquiry.record(None, (rel, goal), || None);
    }
    if !flags.proviso {
        return work.ask(store, flags, rel, goal, (guide, None));
    }
    if !goal.iter().any(|&val| carryover.is_arbitrary(val, &store.coreference)) {
        world.standing.demand(&mut work.tms, rel, goal, Asker::Passing);
    }
    Ok(())
}

/// Returns the table extended with the stored and virtual facts that match a pattern.
fn read_matches(
    world: &mut World,
    meter: &mut Meter,
    table: &Table,
    rel: RelId,
    pattern: &Pattern,
    once: bool,
) -> Run<Table> {
    let World { store, program, .. } = world;
    let wide = pattern.mask != Mask::FRAME && !pattern.binds.is_empty();
    let index = if wide { store.facts.index_on(rel, pattern.mask) } else { IndexId::FRAME };

    let relation = &store.facts[rel];
    let has_virtual_facts = program.flags(rel).has_virtual_facts;
    let lists =
        rel == RelId::MEMBER && !pattern.binds.is_empty() && store.coreference.has_unknowns();
    let mut matched = table.emptied();
    for row in table.rows() {
        let goal = pattern.goal(row, &store.coreference);
        if has_virtual_facts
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
        meter.check(Limit::Answers, matched.size(), None)?;
    }
    Ok(matched)
}

/// Calls `act` on each row of the table, within an operation. The rows that share a scope make one
/// operation, and the scopes are taken in the order of their sorted names.
fn operate_on(
    engine: &mut Engine,
    table: &Table,
    atom: &Atom,
    mut act: impl FnMut(&mut Engine, &[Val]) -> Run,
) -> Run {
    let store = &engine.world.store;
    let is_visible = || !engine.world.program.flags(atom.rel).hidden;
    if store.catalogue.partitions.is_trivial()
        || store.is_all_in_main(atom.rel.slot()) && is_visible() && !table.is_empty()
    {
        return operation::operate(engine, &work::main_scope(), |engine| {
            table.rows().try_for_each(|row| act(engine, row))
        });
    }
    let mut groups = BTreeMap::<Scope, Vec<&[Val]>>::new();
    for row in table.rows() {
        let frame = atom.args[0].read(row, &store.coreference);
        groups.entry(scope_of(&engine.world, atom.rel, &[frame])).or_default().push(row);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.arrange_by_key(|(scope, _)| store.catalogue.partitions.sorted_names(scope));
    groups.iter().try_for_each(|(scope, rows)| {
        operation::operate(engine, scope, |engine| rows.iter().try_for_each(|row| act(engine, row)))
    })
}
