//! Finds the facts that one answer of a question matched, so that `why` can explain them.

use crate::compile::{self, Arg, Atom, Layout, Path, Purpose};
use crate::engine::{Engine, Followed, SignedTuple};
use crate::session::failure::Failure;
use crate::session::ordering;
use crate::session::state::State;
use crate::store::{Support, Tuple, Val};
use crate::syntax::ast::Step;

/// The name and the value of each reported variable.
type Answer<'a> = [(&'a str, Val)];

/// Returns the values of the reported variables in each answer, in the order in which they print.
pub fn reported_rows(
    engine: &Engine,
    path: &Path,
    layout: Option<&Layout>,
    followed: &Followed,
) -> Vec<Tuple> {
    let coreference = &engine.world().store.coreference;
    let values = |row: &[Val]| -> Tuple {
        path.reported.iter().map(|(_, var)| coreference.shown(row[var.index()])).collect()
    };
    let all: Vec<_> = followed.answers.rows().map(values).collect();
    let mut rows: Vec<_> = all.iter().map(|row| &row[..]).collect();
    match layout {
        Some(layout) => ordering::arrange(&engine.words, &mut rows, layout),
        None => ordering::sort(&engine.words, &mut rows),
    }
    rows.into_iter().map(Tuple::from_slice).collect()
}

/// Returns the facts that the literals of a path match for one of its answers.
///
/// Each `or` and `optional` is first replaced by the first of its paths that keeps the answer.
pub fn facts_behind(
    state: &mut State,
    path: &[Step<'_>],
    answer: &Answer<'_>,
) -> Result<Vec<SignedTuple>, Failure> {
    let mut path = path.to_vec();
    let mut at = 0;
    while let Some(step) = path.get(at).cloned() {
        if matches!(step, Step::Or(_) | Step::Optional(_)) {
            let trials =
                step.paths().iter().map(|inner| [&path[..at], inner, &path[at + 1..]].concat());
            let mut kept = None;
            for trial in trials {
                if matched_facts(state, &trial, answer)?.is_some() {
                    kept = Some(trial);
                    break;
                }
            }
            if let Some(trial) = kept {
                path = trial;
                continue;
            }
        }
        at += 1;
    }
    Ok(matched_facts(state, &path, answer)?.unwrap_or_default())
}

/// Returns the facts that the outermost literals match, or `None` if the path lacks this answer.
fn matched_facts(
    state: &mut State,
    path: &[Step<'_>],
    answer: &Answer<'_>,
) -> Result<Option<Vec<SignedTuple>>, Failure> {
    let State { engine, assumptions, .. } = state;
    let Ok((mut lowered, _)) = compile::lower_path(&mut engine.compiler(), path, Purpose::Ask)
    else {
        return Ok(None);
    };
    lowered.reported.retain(|(name, _)| answer.iter().any(|it| it.0 == name));
    let shown = lowered.reported.clone();
    let atoms = lowered.visible_atoms(&engine.words);
    // The values of `_` and `of` are not shown, but a proof needs them.
    let lowered = lowered.reporting(&atoms);
    let followed = assumptions.in_world(engine, |engine| engine.follow(&lowered, Support::TOLD))?;
    let Ok(followed) = followed else { return Ok(None) };
    let coreference = &engine.world().store.coreference;
    let gives_it = |row: &&[Val]| {
        shown
            .iter()
            .all(|(name, var)| answer.contains(&(name, coreference.shown(row[var.index()]))))
    };
    let facts_of = |row: &[Val]| {
        let value = |arg: &Arg| {
            arg.as_const().unwrap_or_else(|| coreference.shown(arg.read(row, coreference)))
        };
        let fact = |atom: &Atom| (atom.rel, atom.args.iter().map(value).collect());
        atoms.iter().map(fact).collect()
    };
    Ok(followed.answers.rows().find(gives_it).map(facts_of))
}
