//! `goal`, which says what a puzzle asks for, and the answers to its questions.

use std::sync::Arc;

use super::puzzle::puzzle_slots;
use crate::compile::{self, Arg, Atom, Path, Purpose};
use crate::engine::{Engine, PuzzleGoal, Run};
use crate::explain::{Namer, Value};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::Failure;
use crate::session::outcome::goal::{Coverage, GoalAnswer, GoalQuestion};
use crate::session::quiet::quietly;
use crate::session::warnings::{warn_of_sums, warn_of_typos};
use crate::socratic::{PuzzleSlot, cells};
use crate::sorting::Sort;
use crate::store::{RelId, Support, Tuple, Val};
use crate::syntax::ast::{Name, Statement, Step};

/// Adds slots to the goal. Returns false if it had them all.
pub fn slots(engine: &mut Engine, names: &[Name<'_>]) -> Result<bool, Failure> {
    let slots = puzzle_slots(engine, names, "").map_err(|failure| match (failure, names) {
        (Failure::Refused(mut error), [name]) if name.text.contains([' ', '?']) => {
            error.remark.help =
                vec![format!("a question is followed by its path: `goal {name}: PATH.`")];
            Failure::Refused(error)
        }
        (failure, _) => failure,
    })?;
    let added = slots.iter().filter(|it| engine.add_puzzle_goal(PuzzleGoal::Slot(it.slot)));
    Ok(added.count() > 0)
}

/// Adds a question to the goal. Returns false if it was there already.
pub fn question(
    engine: &mut Engine,
    assumptions: &Assumptions,
    label: &Name<'_>,
    written: &[Step<'_>],
    ctx: &mut Context<'_>,
) -> Result<bool, Failure> {
    let (path, unknown_names) = compile::lower_path(&mut engine.compiler(), written, Purpose::Ask)?;
    // The question may well come before the statements that it is about.
    warn_of_typos(engine, assumptions, &unknown_names, false, ctx);
    warn_of_sums(engine, written, ctx);
    let text = Statement::GoalQuestion { label: label.clone(), path: written.into() }.to_string();
    let label = label.text.to_string();
    Ok(engine.add_puzzle_goal(PuzzleGoal::Question { label, text, path: Arc::new(path) }))
}

/// Asks the questions of the goal, as `ask` would now, and takes back what that stored.
pub fn answers(
    engine: &mut Engine,
    assumptions: &Assumptions,
) -> Result<Vec<GoalQuestion>, Failure> {
    let mut questions = Vec::new();
    for goal in engine.world().puzzle_goals.clone() {
        let PuzzleGoal::Question { label, path, .. } = goal else { continue };
        let before = engine.mark();
        let (answers, coverage) = match assumptions.is_contradictory() {
            true => (Vec::new(), Coverage::Unknown),
            false => quietly(engine, |engine| answered(engine, &path))?,
        };
        engine.rollback(before);
        let is_ground = path.reported.is_empty();
        questions.push(GoalQuestion { label, answers, coverage, is_ground });
    }
    Ok(questions)
}

fn answered(engine: &mut Engine, path: &Path) -> Run<(Vec<GoalAnswer>, Coverage)> {
    let answers = answers_of(engine, path)?;
    // A total or an `unless` would take an open cell for a false one.
    if reads_an_open_cell(engine, &path.inner_atoms(&engine.words))? {
        return Ok((Vec::new(), Coverage::OpenCells));
    }
    let atoms = path.visible_atoms(&engine.words);
    if reads_an_open_cell(engine, &atoms)? {
        return Ok((answers, Coverage::OpenCells));
    }
    let is_closed = |set: &Arg| {
        set.as_const()
            .is_some_and(|it| engine.world().store.catalogue.closed_sets.contains_key(&it))
    };
    let is_decided = |atom: &Atom| match atom.rel {
        RelId::MEMBER => is_closed(&atom.args[0]),
        RelId::ISA => is_closed(&atom.args[1]),
        rel => PuzzleSlot::behind(engine, rel.slot()).is_some(),
    };
    let is_whole = atoms.len() == path.moves.len() && atoms.iter().all(is_decided);
    Ok((answers, if is_whole { Coverage::Whole } else { Coverage::Unknown }))
}

fn reads_an_open_cell(engine: &mut Engine, atoms: &[Atom]) -> Run<bool> {
    for atom in atoms {
        let Some((slot, is_turned)) = PuzzleSlot::behind(engine, atom.rel.slot()) else { continue };
        let mut pattern: Vec<_> = atom.args.iter().map(|arg| arg.as_const()).collect();
        if is_turned {
            pattern.reverse();
        }
        for (rel, tuple) in cells(engine, &[slot])? {
            if pattern.iter().zip(&tuple).all(|(wanted, val)| wanted.is_none_or(|it| it == *val)) {
                engine.materialise(rel.opposite(), &tuple)?;
                if engine.clue_reading(rel, &tuple).is_none() {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}

fn answers_of(engine: &mut Engine, path: &Path) -> Run<Vec<GoalAnswer>> {
    let mut atoms = path.visible_atoms(&engine.words);
    let is_membership = |atom: &Atom| [RelId::ISA, RelId::MEMBER].contains(&atom.rel);
    if !atoms.iter().all(is_membership) {
        atoms.retain(|atom| !is_membership(atom));
    }
    let followed = engine.follow(&path.clone().reporting(&atoms), Support::TOLD)?;
    let namer = Namer(engine);
    // A question of one literal that is known to be false is answered by the opposite fact.
    if let ([atom], true) = (&atoms[..], followed.denied && path.moves.len() == 1)
        && let Some(tuple) = atom.args.iter().map(|arg| arg.as_const()).collect::<Option<Tuple>>()
    {
        let facts = vec![namer.fact(atom.rel.opposite(), &tuple)];
        return Ok(vec![GoalAnswer { values: Vec::new(), facts }]);
    }
    let coreference = &engine.world().store.coreference;
    let shown = |row: &[Val], arg: Arg| {
        arg.as_const().unwrap_or_else(|| coreference.shown(arg.read(row, coreference)))
    };
    let mut rows: Vec<_> = followed.answers.rows().collect();
    let labels = |row: &[Val]| -> Vec<_> {
        path.reported
            .iter()
            .map(|&(_, var)| engine.words.label(shown(row, Arg::Var(var))))
            .collect()
    };
    rows.arrange_by_key(|row| labels(row));
    rows.dedup_by_key(|row| labels(row));
    let answer = |row: &[Val]| {
        let value =
            |(name, var): &(String, _)| (name.clone(), namer.value(shown(row, Arg::Var(*var))));
        let fact = |atom: &Atom| {
            namer.fact(atom.rel, &atom.args.iter().map(|&arg| shown(row, arg)).collect::<Tuple>())
        };
        GoalAnswer {
            values: (path.reported.iter().map(value)).filter(|it| it.1 != Value::Missing).collect(),
            facts: atoms.iter().map(fact).collect(),
        }
    };
    Ok(rows.into_iter().map(answer).collect())
}
