//! `check`, `models` and `grid`, which look at a puzzle as a whole.

use super::decide::{cite, needed, refusal};
use super::inspect::RULES_SHOWN;
use crate::decide::Theory;
use crate::engine::Engine;
use crate::explain::Namer;
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::Outcome;
use crate::session::outcome::cut::cut;
use crate::session::outcome::decision::Cited;
use crate::session::outcome::decision::Needed;
use crate::session::outcome::report::Topic;
use crate::session::outcome::socratic::{Grid, Socratic, Solutions};
use crate::session::problem::{Error, Notice};
use crate::socratic::{PuzzleSlot, cells};
use crate::store::Undo;
use crate::syntax::ast::Name;
use crate::syntax::{Code, Quoted, Remark, nearest};

const CELLS_SHOWN: usize = 24;
/// How many models are shown if the statement gives no number.
const MODELS: u64 = 3;
const MOST_MODELS: u64 = 10_000;

pub fn check(engine: &mut Engine, assumptions: &Assumptions, names: &[Name<'_>]) -> Executed {
    let cells = cells(engine, &goal_slots(engine, names, "")?)?;
    let checked = with_theory(engine, assumptions, |theory| {
        let Some(census) = theory.census(&cells).map_err(|it| refusal(theory, it))? else {
            return Ok(None);
        };
        let open = cut(census.open.into_iter(), CELLS_SHOWN, |at| {
            Namer(theory.engine).fact(cells[at].0, &cells[at].1)
        });
        let solutions = match open.shown.is_empty() {
            true if cells.is_empty() => Solutions::NoPuzzle,
            true => Solutions::One,
            false => Solutions::Several(open),
        };
        Ok(Some(Socratic::Checked(
            solutions,
            census.spare.map(|it| cut(it.into_iter(), RULES_SHOWN, |at| cite(theory, at))),
        )))
    })?;
    let checked = match checked {
        Some(checked) => checked,
        None => Socratic::Checked(Solutions::None(conflict(engine, assumptions, true)?), None),
    };
    Ok(Outcome::report(Topic::Socratic(checked)))
}

pub fn models(engine: &mut Engine, assumptions: &Assumptions, most: Option<u64>) -> Executed {
    if most > Some(MOST_MODELS) {
        let remark = Remark::new(format!("`models` shows at most {MOST_MODELS}"))
            .help("`check.` says where solutions differ");
        return Err(remark.error(Code::Limit).into());
    }
    let slots = goal_slots(engine, &[], "`decide` shows a model in which a formula is false")?;
    let cells = cells(engine, &slots)?;
    let most = most.unwrap_or(MODELS) as usize;
    let (found, has_more) = with_theory(engine, assumptions, |theory| {
        theory.fillings(&cells, most).map_err(|it| refusal(theory, it))
    })?;
    let models =
        found.into_iter().map(|values| grids_of(engine, &slots, values.into_iter().map(Some)));
    Ok(Outcome::report(Topic::Socratic(Socratic::Models(models.collect(), has_more))))
}

pub fn grid(engine: &mut Engine, assumptions: &Assumptions, name: Option<&Name<'_>>) -> Executed {
    let slots = goal_slots(
        engine,
        name.map_or(&[], std::slice::from_ref),
        "`show FRAME.` lists what is known of one frame",
    )?;
    Ok(Outcome::report(Topic::Socratic(Socratic::Grids(grids(engine, assumptions, &slots)?))))
}

/// Returns the cells of these slots as they are known now. It runs no rule.
pub fn grids(
    engine: &mut Engine,
    assumptions: &Assumptions,
    slots: &[PuzzleSlot],
) -> Result<Vec<Grid>, Failure> {
    let mark = engine.mark();
    let mut values = Vec::new();
    let is_contradictory = assumptions.is_contradictory();
    for (rel, tuple) in cells(engine, slots)? {
        if !is_contradictory {
            engine.materialise(rel.opposite(), &tuple)?;
        }
        values.push(engine.clue_reading(rel, &tuple).map(|(value, _)| value));
    }
    engine.rollback(mark);
    Ok(grids_of(engine, slots, values))
}

/// Cuts `values`, which has the cells of all the slots in order, into a grid for each slot.
pub fn grids_of(
    engine: &Engine,
    slots: &[PuzzleSlot],
    values: impl IntoIterator<Item = Option<bool>>,
) -> Vec<Grid> {
    let namer = Namer(engine);
    let mut values = values.into_iter();
    let grid = |PuzzleSlot { slot, sets }: &PuzzleSlot| Grid {
        slot: Quoted(engine.words.slot_name(*slot)).to_string(),
        has_phrase: namer.phrase(*slot).is_some(),
        sets: sets
            .iter()
            .map(|(name, set)| {
                (namer.value(*name), set.members().iter().map(|&it| namer.value(it)).collect())
            })
            .collect(),
        cells: values
            .by_ref()
            .take(sets.iter().map(|(_, set)| set.members().len()).product())
            .collect(),
    };
    slots.iter().map(grid).collect()
}

/// Returns the puzzle slots that are named, or those of the goal if none is. It fails as
/// `puzzle_slots` does.
pub fn goal_slots(
    engine: &Engine,
    names: &[Name<'_>],
    otherwise: &str,
) -> Result<Vec<PuzzleSlot>, Failure> {
    let slots = puzzle_slots(engine, names, otherwise)?;
    Ok(if names.is_empty() { PuzzleSlot::goal(engine) } else { slots })
}

/// Returns the puzzle slots that are named, or all of them if none is.
///
/// If there is no puzzle and `otherwise` is not empty, it fails with that as a further help.
pub fn puzzle_slots(
    engine: &Engine,
    names: &[Name<'_>],
    otherwise: &str,
) -> Result<Vec<PuzzleSlot>, Failure> {
    const HELP: &str = "a puzzle slot is declared over closed sets: `set people = {...}.`, then `slot knight(people).`";
    let words = &engine.words;
    let all = PuzzleSlot::all(engine);
    if all.is_empty() && names.is_empty() && !otherwise.is_empty() {
        return Err(Remark::new("there is no puzzle here")
            .help(HELP)
            .help(otherwise)
            .error(Code::Unsupported)
            .into());
    }
    let named = |name: &Name<'_>| {
        all.iter().find(|it| words.slot_name(it.slot) == name.text).cloned().ok_or_else(|| {
            let near = nearest(&name.text, all.iter().map(|it| words.slot_name(it.slot)));
            let help = near.map_or(HELP.into(), |near| format!("did you mean `{}`?", Quoted(near)));
            Remark::new(format!("`{name}` is not a puzzle slot"))
                .at(name.span, "")
                .help(help)
                .error(Code::Unsupported)
                .into()
        })
    };
    if names.is_empty() { Ok(all) } else { names.iter().map(named).collect() }
}

/// Finds the statements that conflict, in a knowledge base that has no model.
pub fn conflict(
    engine: &mut Engine,
    assumptions: &Assumptions,
    with_axioms: bool,
) -> Result<Needed, Failure> {
    with_theory(engine, assumptions, |theory| Ok(needed(theory, theory.conflict(with_axioms)?)))
}

/// Does some work on the base as a first-order theory, and then drops the words that it added.
fn with_theory<T>(
    engine: &mut Engine,
    assumptions: &Assumptions,
    work: impl FnOnce(&mut Theory<'_>) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let words = engine.words.mark();
    let assumed = assumptions.literals();
    let result = work(&mut Theory::read(engine, &assumed, &[]));
    engine.words.rollback(words);
    result
}

/// Returns the error for a knowledge base that has no model, so that no question leads anywhere.
pub fn no_solution(engine: &mut Engine, assumptions: &Assumptions, ctx: &Context<'_>) -> Failure {
    let conflict = match conflict(engine, assumptions, false) {
        Ok(conflict) => conflict,
        Err(failure) => return failure,
    };
    let help = if assumptions.is_empty() {
        "one of these is wrong: correct it, or `retract` it"
    } else {
        "`discharge.` closes the assumption"
    };
    let remark = Remark::new("there is no solution: these cannot all be true").help(help);
    let title = |it: &Cited| {
        it.label.as_ref().map_or_else(|| format!("`{}`", it.text), |label| format!("\"{label}\""))
    };
    let more =
        (conflict.statements.more > 0).then(|| format!("and {} more", conflict.statements.more));
    let notes = conflict.statements.shown.iter().map(title).chain(more).collect();
    let notice = Box::new(Notice { notes, ..ctx.notice(remark) });
    Failure::Placed(Error { code: Code::Contradiction, notice })
}
