//! Follows a path, and runs the steps that have paths inside them.
//!
//! Those are the aggregates, `every` in a question, and `some` and `the` in a `tell` (Crawford &
//! Kuipers, section 6.4).

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::branches::{optional_step, or_step};
use super::steps::{self, Walk};
use super::table::Table;
use crate::compile::{Arg, Bound, Description, Every, LearnedRules, Path, PathStep, Var, fill};
use crate::engine::fast_paths::{count, switch};
use crate::engine::halt::{Halt, Run};
use crate::engine::state::Engine;
use crate::engine::tms::requests;
use crate::engine::total::Total;
use crate::engine::{evaluation, operation, rollback};
use crate::store::{Optimisation, RelId, Support, Tuple, Undo, Val};
use crate::syntax::ast::Fold;
use crate::syntax::{Number, substitute};

/// The result of following a path.
pub struct Followed {
    /// The answers, with only the reported variables bound.
    pub answers: Table,
    /// Whether the step that failed is known to be false.
    pub denied: bool,
    /// How many of the facts that the path told were not stored before.
    pub new_facts: usize,
    /// What the path's `every` steps have shown.
    pub lessons: Vec<LearnedRules>,
}

/// Asks or tells a path. Whatever the path tells is given `support`.
pub fn follow(engine: &mut Engine, path: &Path, support: Support) -> Run<Followed> {
    let followed = follow_steered(engine, path, support);
    engine.guidance.steering.clear();
    followed
}

/// Does the work of `follow`, while the guides that were set for this path are in force.
#[inline]
fn follow_steered(engine: &mut Engine, path: &Path, support: Support) -> Run<Followed> {
    let table = Table::unit(path.width, &engine.world.store.coreference);
    let mut walk = Walk::new(table, Bound::none(path.width), support);
    for helper in &path.helpers {
        operation::add_rules(engine, vec![helper.clone()])?;
    }
    let (earlier, last) = path.moves.split_at(path.moves.len().saturating_sub(1));
    follow_moves(engine, &mut walk, earlier)?;
    match last {
        [PathStep::Ask { atom, known, ground }] if !walk.table.is_empty() => {
            // If the last step binds no reported variable, one match for each binding is enough.
            let is_wanted = |&(_, var): &(_, Var)| {
                !walk.bound.has(Arg::Var(var)) && atom.args.contains(&Arg::Var(var))
            };
            let once = !path.reported.iter().any(is_wanted);
            walk.denied = false;
            steps::ask_step(engine, &mut walk, atom, *known, *ground, once)?;
            walk.table.follow_merges(&engine.world.store.coreference);
        }
        _ => follow_moves(engine, &mut walk, last)?,
    }
    if path.width > path.reported.len() {
        walk.table.keep_only(|var| path.reported.iter().any(|(_, reported)| *reported == var));
    }
    Ok(Followed {
        answers: walk.table,
        denied: walk.denied,
        new_facts: walk.new_facts,
        lessons: walk.lessons,
    })
}

/// Takes each step in turn, until no binding is left.
fn follow_moves(engine: &mut Engine, walk: &mut Walk, moves: &[PathStep]) -> Run {
    for step in moves {
        if walk.table.is_empty() {
            break;
        }
        walk.denied = false;
        match step {
            PathStep::Ask { atom, known, ground } => {
                steps::ask_step(engine, walk, atom, *known, *ground, false)?
            }
            PathStep::Tell(atom) => steps::tell_step(engine, walk, atom)?,
            PathStep::Assign { var, expr } => steps::assign_step(
                &mut engine.words,
                &engine.world.store,
                &mut engine.work.meter,
                walk,
                *var,
                expr,
            )?,
            PathStep::Compare(comparison) => steps::compare_step(
                &mut engine.words,
                &engine.world.store,
                &mut engine.work,
                walk,
                comparison,
            )?,
            PathStep::Fold { var, fold, over, moves, numbers_only } => {
                fold_step(engine, walk, *var, (*fold, *numbers_only), over, moves)?
            }
            PathStep::Or { branches, binds } => {
                or_step(engine, walk, branches, binds, follow_moves)?
            }
            PathStep::Optional { origin, moves, binds } => {
                optional_step(engine, walk, *origin, moves, binds, follow_moves)?
            }
            PathStep::HasValue(var) => walk.table.keep_bound(*var),
            PathStep::Every(every) => every_step(engine, walk, every)?,
            PathStep::Describe(description) => describe_step(engine, walk, description)?,
        }
        walk.table.follow_merges(&engine.world.store.coreference);
    }
    Ok(())
}

/// Binds `var` to the value of an aggregate, for each binding so far.
///
/// The outer bindings that agree on what the inner path reads form a group. That path runs once,
/// for all the groups together. Meanwhile `var` holds the number of each inner binding's group.
fn fold_step(
    engine: &mut Engine,
    walk: &mut Walk,
    var: Var,
    (fold, numbers_only): (Fold, bool),
    over: &[Var],
    moves: &[PathStep],
) -> Run {
    let mut inner = walk.within();
    let groups =
        group_rows(walk, |it| over.contains(&it) || moves.iter().any(|step| step.may_read(it)));
    for (row, &group) in walk.table.rows().zip(&groups) {
        if group == inner.table.len() {
            inner.table.push(row)[var.index()] = engine.words.number(Number::Integer(group as i64));
        }
    }
    let is_kept = |kept| kept == var || over.contains(&kept) || walk.bound.has(Arg::Var(kept));
    let position = |row: &[Val]| row[var.index()].as_small().unwrap_or_default() as usize;
    let mut totals: SmallVec<[_; 1]> = smallvec![Total::new(fold); inner.table.len()];
    let (first, last) = moves.split_at(moves.len().saturating_sub(1));
    follow_moves(engine, &mut inner, first)?;
    match last {
        [PathStep::Ask { atom, known, .. }]
            if fold == Fold::Count && count::applies(&engine.world, &inner, atom, is_kept) =>
        {
            steps::ask_goals(engine, &mut inner, atom, *known, false)?;
            for row in inner.table.rows() {
                let count = count::size_for(&engine.world.store, atom, row);
                if let Total::Count(total) = &mut totals[position(row)] {
                    *total += count;
                }
            }
        }
        _ => {
            follow_moves(engine, &mut inner, last)?;
            if !inner.bound.vars().all(is_kept) {
                inner.table.keep_only(is_kept);
            }
            let calculator =
                evaluation::calculator_for(&mut engine.words, &engine.world.store, &[]);
            let read_as = if numbers_only { Fold::Sum } else { fold };
            for row in inner.table.rows() {
                totals[position(row)].add(|| calculator.as_term(read_as, row[over[0].index()]));
            }
        }
    }
    let mut folded = walk.table.emptied();
    let values = totals.iter().map(Total::value).collect::<Result<SmallVec<[_; 1]>, _>>();
    let values = values.map_err(Halt::from_fault)?;
    for (row, group) in walk.table.rows().zip(groups) {
        // Little is known of an arbitrary member, so an aggregate over it says nothing of the real
        // members.
        let is_arbitrary =
            |&val: &Val| engine.carryover.is_arbitrary(val, &engine.world.store.coreference);
        if let Some(value) = values[group].filter(|_| !row.iter().any(is_arbitrary)) {
            folded.push(row)[var.index()] =
                evaluation::calculator_for(&mut engine.words, &engine.world.store, &[])
                    .intern(value);
        }
    }
    walk.bound.bind(var);
    walk.lessons.append(&mut inner.lessons);
    walk.table = folded;
    Ok(())
}

/// Returns the group of each binding. Groups are numbered in the order of their first bindings.
#[inline]
fn group_rows(walk: &Walk, is_read: impl Fn(Var) -> bool) -> SmallVec<[usize; 1]> {
    let rows = walk.table.len();
    if rows == 1 || walk.bound.vars().all(&is_read) || !switch::fast_paths_are_on() {
        return (0..rows).collect();
    }
    Optimisation::SharedGroup.note();
    let read: Vec<_> = walk.bound.vars().filter(|&it| is_read(it)).collect();
    let mut groups = FxHashMap::<Tuple, usize>::default();
    let group_of = |row: &[Val]| {
        let next = groups.len();
        *groups.entry(read.iter().map(|it| row[it.index()]).collect()).or_insert(next)
    };
    walk.table.rows().map(group_of).collect()
}

/// Keeps the bindings for which the inner path holds of every member of a set.
fn every_step(engine: &mut Engine, walk: &mut Walk, every: &Every) -> Run {
    let mut passed = walk.table.emptied();
    for at in 0..walk.table.len() {
        let row = walk.table.row(at).to_vec();
        let set = every.set.read(&row, &engine.world.store.coreference);
        let holds = match engine.world.store.catalogue.closed_sets.get(&set).cloned() {
            Some(closed) => holds_of_each(engine, walk, &row, every, closed.members())?,
            None => holds_of_any(engine, walk, &row, every, set)?,
        };
        if holds {
            passed.push(&row);
        }
    }
    walk.table = passed;
    Ok(())
}

/// Whether the inner path holds of each member of a closed set. It goes on after a member of which
/// nothing is known, since a later one may be known to fail.
fn holds_of_each(
    engine: &mut Engine,
    walk: &mut Walk,
    row: &[Val],
    every: &Every,
    members: &[Val],
) -> Run<bool> {
    let mut holds = true;
    for &member in members {
        let mut inner = try_member(engine, walk, row, every, member)?;
        walk.lessons.append(&mut inner.lessons);
        holds &= !inner.table.is_empty();
        if inner.table.is_empty() && inner.denied && !inner.branched {
            walk.denied = true;
            break;
        }
    }
    Ok(holds)
}

/// Follows the inner path of an `every` for one member, under the outer bindings in `row`.
fn try_member(
    engine: &mut Engine,
    walk: &Walk,
    row: &[Val],
    every: &Every,
    member: Val,
) -> Run<Walk> {
    engine.work.meter.step(4)?;
    let mut inner = walk.within();
    inner.table.push(row)[every.var.index()] = member;
    inner.table.follow_merges(&engine.world.store.coreference);
    inner.bound.bind(every.var);
    follow_moves(engine, &mut inner, &every.moves).map(|()| inner)
}

/// Whether the inner path holds of an arbitrary member of an open set. That member is created in a
/// world that is then rolled back.
fn holds_of_any(
    engine: &mut Engine,
    walk: &mut Walk,
    row: &[Val],
    every: &Every,
    set: Val,
) -> Run<bool> {
    let mark = engine.world.mark();
    let depth = engine.carryover.arbitrary.len();
    let member = requests::create_frame(engine, 0)?;
    engine.carryover.arbitrary.push(member);
    let tried = steps::tell(engine, RelId::ISA, &[member, set], Support::SUPPOSED)
        .and_then(|_| try_member(engine, walk, row, every, member));
    engine.carryover.arbitrary.truncate(depth);
    let holds = match tried {
        Ok(inner) => !inner.table.is_empty(),
        // The set can have no member, so anything is true of all its members. No lesson is kept.
        Err(halt) if matches!(*halt, Halt::Contradiction(_)) => {
            rollback::rollback(engine, mark);
            return Ok(true);
        }
        Err(halt) => return Err(halt),
    };
    rollback::rollback(engine, mark);
    let value = |name: &str| {
        let (_, var) = every.outer.iter().find(|(outer, _)| outer == name)?;
        Some(engine.words.label(row[var.index()]).to_string())
    };
    let question = substitute(&every.lesson.question, value);
    let rules = &every.lesson.rules;
    if holds {
        let rules = rules.iter().map(|rule| substitute(rule, value)).collect();
        walk.lessons.push(LearnedRules { question, rules });
    }
    Ok(holds)
}

/// Finds the frames that a `some` or `the` describes, and creates them where there are none. Each
/// binding is taken by itself, since a frame that is created for one may serve the next.
fn describe_step(engine: &mut Engine, walk: &mut Walk, description: &Description) -> Run {
    let mut described = walk.table.emptied();
    for at in 0..walk.table.len() {
        let mut found = walk.within();
        found.table.push(walk.table.row(at));
        found.table.follow_merges(&engine.world.store.coreference);
        let mut row = found.table.row(0).to_vec();
        follow_moves(engine, &mut found, &description.find)?;
        if found.table.is_empty() {
            let depth = engine.world.created.depth_of(&row) + 1;
            found = walk.within();
            for &var in &description.vars {
                row[var.index()] = requests::create_frame(engine, depth)?;
                found.bound.bind(var);
            }
            found.table.push(&row);
            follow_moves(engine, &mut found, &description.state)?;
            walk.new_facts += found.new_facts;
        }
        if let Some(unique) = description.unique.as_ref().filter(|_| !found.table.is_empty()) {
            let tuple = fill(&unique.args, found.table.row(0), &engine.world.store.coreference);
            steps::tell(engine, unique.rel, &tuple, walk.support)?;
        }
        found
            .table
            .keep_only(|var| walk.bound.has(Arg::Var(var)) || description.vars.contains(&var));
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
