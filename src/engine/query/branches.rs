//! The steps of a question that try other steps: `or` and `optional`.

use super::steps::Walk;
use crate::compile::{Arg, PathStep, Var};
use crate::engine::halt::Run;
use crate::engine::limits::Limit;
use crate::engine::state::Engine;
use crate::syntax::Number;

/// Follows an inner path. It is passed in, so that this file need not import its caller.
type Follow = fn(&mut Engine, &mut Walk, &[PathStep]) -> Run;

/// Extends each binding with the answers of every branch. Only the variables in `binds` are kept.
pub fn or_step(
    engine: &mut Engine,
    walk: &mut Walk,
    branches: &[Vec<PathStep>],
    binds: &[Var],
    follow: Follow,
) -> Run {
    let mut union = walk.table.emptied();
    let mut denied = true;
    for branch in branches {
        engine.work.meter.step(walk.table.len())?;
        let mut inner = Walk { table: walk.table.clone(), ..walk.within() };
        inner.table.follow_merges(&engine.world.store.coreference);
        follow(engine, &mut inner, branch)?;
        denied &= inner.table.is_empty() && inner.denied && !inner.branched;
        forget_locals(&mut inner, walk, binds);
        inner.table.rows().for_each(|row| _ = union.push(row));
        engine.work.meter.check(Limit::Answers, union.size(), None)?;
    }
    union.drop_repeats();
    binds.iter().for_each(|&var| _ = walk.bound.bind(var));
    walk.branched |= !binds.is_empty();
    walk.denied = denied;
    walk.table = union;
    Ok(())
}

/// Extends each binding with the answers of an inner path, and keeps one that has none as it is.
///
/// The inner path runs once, for all the bindings together. Meanwhile `origin` holds the position
/// of the outer binding that each inner one belongs to.
pub fn optional_step(
    engine: &mut Engine,
    walk: &mut Walk,
    origin: Var,
    moves: &[PathStep],
    binds: &[Var],
    follow: Follow,
) -> Run {
    let mut inner = walk.within();
    for (at, row) in walk.table.rows().enumerate() {
        inner.table.push(row)[origin.index()] = engine.words.number(Number::Integer(at as i64));
    }
    follow(engine, &mut inner, moves)?;
    forget_locals(&mut inner, walk, binds);
    let mut is_matched = vec![false; walk.table.len()];
    let mut extended = walk.table.emptied();
    for row in inner.table.rows() {
        let at = row[origin.index()].as_small().unwrap_or_default() as usize;
        is_matched[at] = true;
        extended.push(row)[origin.index()] = walk.table.row(at)[origin.index()];
    }
    for (row, _) in walk.table.rows().zip(is_matched).filter(|(_, is_matched)| !is_matched) {
        extended.push(row);
    }
    binds.iter().for_each(|&var| _ = walk.bound.bind(var));
    walk.branched |= !binds.is_empty();
    walk.table = extended;
    Ok(())
}

/// Unbinds what an inner path has bound for itself alone, and hands its lessons to the outer one.
fn forget_locals(inner: &mut Walk, outer: &mut Walk, binds: &[Var]) {
    let is_local = |var| inner.bound.has(Arg::Var(var)) && !outer.bound.has(Arg::Var(var));
    inner.table.keep_only(|var| !is_local(var) || binds.contains(&var));
    outer.lessons.append(&mut inner.lessons);
}
