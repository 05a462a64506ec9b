//! Asks or tells a path, one step at a time.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::operation::operate;
use super::scope::{Layout, Scope};
use super::world::{Verdict, World};
use crate::syntax::Code;
use crate::testing::properties::logic::{
    Aggregate, Bindings, Frame, Literal, Step, Stuck, Term, Total, evaluate_args,
};

pub type Rows = FxHashSet<Bindings>;

#[derive(Clone, Copy, PartialEq)]
pub enum Mood {
    Ask,
    Tell,
}

#[derive(Clone, Copy)]
enum Act {
    Tell,
    Ask,
    LookUp,
}

pub struct Followed {
    pub rows: Rows,
    /// True if the step that left no rows is known to be false.
    pub denied: bool,
    /// True if a step bound a variable to whatever was known. Other values may yet be told, so the
    /// denial of a later step does not make the path false.
    has_searched: bool,
}

/// Follows a path from the given rows. In a contradictory world it stops early, with no rows.
pub fn follow(
    world: &mut World,
    path: &[Step],
    mood: Mood,
    mut rows: Rows,
) -> Result<Followed, Code> {
    let (mut denied, mut has_searched) = (false, false);
    for step in path {
        let Some(any_row) = rows.iter().next() else { break };
        let bound = step.variables().iter().all(|name| any_row.contains_key(name));
        has_searched |= !bound && !matches!(step, Step::Compare(..) | Step::Aggregate(_));
        rows.retain(|row| !needs_a_missing_value(step, row));
        (rows, denied) = match step {
            Step::Ask(literal) if mood == Mood::Tell && bound => {
                act(world, Act::Tell, literal, &rows)?;
                // A literal whose sum waits on an unknown was not told, so its row is dropped.
                (
                    read(world, &rows, |row| {
                        Ok(instance(world, literal, row)?.map(|_| Bindings::new()))
                    })?,
                    false,
                )
            }
            Step::Ask(literal) => ask(world, Act::Ask, literal, mood, &rows)?,
            Step::Known(literal) => ask(world, Act::LookUp, literal, mood, &rows)?,
            Step::Compare(..) | Step::Test(_) => compare(world, step, &rows)?,
            Step::Or(_) | Step::Among(..) => either(world, step, &rows)?,
            Step::Optional(_) => (optional(world, step, &rows)?, false),
            Step::Aggregate(aggregate) => (fold(world, aggregate, &rows)?, false),
            Step::UnlessPath(inner) => (unless(world, inner, &rows)?, true),
            Step::Unless(literal) => {
                let has_values = |row: &_| Ok(instance(world, literal, row)?.map(|_| [].into()));
                let rows = read(world, &rows, has_values)?;
                (unless(world, &[Step::Ask(literal.clone())], &rows)?, !rows.is_empty())
            }
        };
        if world.contradictory {
            rows.clear();
        }
    }
    Ok(Followed { rows, denied, has_searched })
}

/// Returns true if a step fails for lack of a value. A step that goes through the answers of inner
/// paths leaves that to their steps.
fn needs_a_missing_value(step: &Step, row: &Bindings) -> bool {
    let found = Cell::new(false);
    if !matches!(step, Step::Or(_) | Step::Optional(_) | Step::Aggregate(_)) {
        step.map(&|leaf| {
            found.set(found.get() || leaf.with(row) == Term::Missing);
            leaf.clone()
        });
    }
    found.get()
}

/// Asks one ground literal, and not its opposite.
pub fn pose(world: &mut World, literal: &Literal) -> Result<(), Code> {
    act(world, Act::Ask, literal, &Rows::from_iter([Bindings::new()]))
}

fn ask(
    world: &mut World,
    how: Act,
    literal: &Literal,
    mood: Mood,
    rows: &Rows,
) -> Result<(Rows, bool), Code> {
    let look_up = |world: &World, literal: &Literal| {
        read(world, rows, |row| {
            Ok(instance(world, literal, row)?.map_or_else(Vec::new, |goal| world.look_up(&goal)))
        })
    };
    act(world, how, literal, rows)?;
    let mut denied = false;
    if mood == Mood::Ask && literal.variables().is_empty() {
        act(world, how, &literal.opposite(), rows)?;
        denied = !look_up(world, &literal.opposite())?.is_empty();
    }
    Ok((look_up(world, literal)?, denied))
}

/// Runs one operation for each distinct scope among the rows.
fn act(world: &mut World, how: Act, literal: &Literal, rows: &Rows) -> Result<(), Code> {
    let layout = Layout::of(world);
    let mut by_scope = BTreeMap::<Scope, Vec<Literal>>::new();
    for row in rows {
        if let Some(literal) = instance(world, literal, row)? {
            let scope =
                layout.partitions(&literal.slot, literal.args.first().and_then(Term::frame));
            by_scope.entry(scope).or_default().push(literal);
        }
    }
    by_scope.into_iter().try_for_each(|(scope, literals)| match how {
        Act::Tell => operate(
            world,
            scope,
            &literals.iter().filter_map(Literal::to_atom).collect::<Vec<_>>(),
            &[],
        ),
        Act::Ask => operate(world, scope, &[], &literals),
        Act::LookUp => operate(world, scope, &[], &[]),
    })
}

fn instance(world: &World, literal: &Literal, row: &Bindings) -> Result<Option<Literal>, Code> {
    unless_waiting(evaluate_args(
        &literal.map(&|leaf| world.resolve_term(&leaf.with(row))),
        &world.declared,
    ))
}

fn unless_waiting<T>(result: Result<T, Stuck>) -> Result<Option<T>, Code> {
    match result {
        Err(Stuck::Error) => Err(Code::Arithmetic),
        result => Ok(result.ok()),
    }
}

/// Extends each row in each of the ways that `extend` gives.
fn read<I: IntoIterator<Item = Bindings>>(
    world: &World,
    rows: &Rows,
    mut extend: impl FnMut(&Bindings) -> Result<I, Code>,
) -> Result<Rows, Code> {
    let mut extended = Rows::default();
    for row in rows {
        let row: Bindings =
            row.iter().map(|(name, value)| (name.clone(), world.resolve_term(value))).collect();
        extended.extend(
            extend(&row)?.into_iter().map(|more| row.clone().into_iter().chain(more).collect()),
        );
    }
    Ok(extended)
}

fn compare(world: &World, step: &Step, rows: &Rows) -> Result<(Rows, bool), Code> {
    let mut denied = !rows.is_empty();
    let rows = read(world, rows, |row| {
        let verdict = world.judge(&step.map(&|leaf| world.resolve_term(&leaf.with(row))));
        denied &= matches!(verdict, Verdict::Fails);
        match verdict {
            Verdict::Holds(bindings) => Ok(vec![bindings]),
            Verdict::Needs(literal) => Ok(world.look_up(&literal)),
            Verdict::Fails | Verdict::Open => Ok(Vec::new()),
            Verdict::Error => Err(Code::Arithmetic),
        }
    })?;
    Ok((rows, denied))
}

/// Follows the branches of an `or` in turn, each from the same rows.
fn either(world: &mut World, step: &Step, rows: &Rows) -> Result<(Rows, bool), Code> {
    let shared = step.variables();
    let outer: Vec<_> = rows.iter().take(1).flat_map(Bindings::keys).collect();
    let (mut union, mut denied) = (Rows::default(), true);
    for branch in &step.branches() {
        if world.contradictory {
            break;
        }
        let followed = follow(world, branch, Mood::Ask, rows.clone())?;
        denied &= followed.rows.is_empty() && followed.denied && !followed.has_searched;
        for mut row in followed.rows {
            row.retain(|name, _| shared.contains(name) || outer.contains(&name));
            union.insert(row);
        }
    }
    Ok((read(world, &union, |_| Ok([Bindings::new()]))?, denied))
}

/// Asks an inner path from all the rows together, even in a `tell`. `extend` gets the answers of
/// each row in turn.
fn with_answers<I: IntoIterator<Item = Bindings>>(
    world: &mut World,
    path: &[Step],
    rows: &Rows,
    extend: impl Fn(&World, Vec<&Bindings>) -> Result<I, Code>,
) -> Result<Rows, Code> {
    let inner = follow(world, path, Mood::Ask, rows.clone())?.rows;
    if world.contradictory {
        return Ok(Rows::default());
    }
    read(world, rows, |row| {
        let extends = |found: &&Bindings| row.iter().all(|(name, value)| found[name] == *value);
        extend(world, inner.iter().filter(extends).collect())
    })
}

fn optional(world: &mut World, step: &Step, rows: &Rows) -> Result<Rows, Code> {
    let is_new = |name: &_| rows.iter().all(|row| !row.contains_key(name));
    let missing: Bindings =
        step.variables().into_iter().filter(is_new).map(|name| (name, Term::Missing)).collect();
    with_answers(world, &step.paths()[0], rows, |_, answers| {
        let answers: Vec<_> = answers.into_iter().cloned().collect();
        Ok(if answers.is_empty() { vec![missing.clone()] } else { answers })
    })
}

/// Keeps the rows for which a path has no answer. The question beneath a real `unless` stands, and
/// ignores partitions, so this is right only in a world without rules.
fn unless(world: &mut World, path: &[Step], rows: &Rows) -> Result<Rows, Code> {
    assert!(world.rules.is_empty(), "`unless` is asked only of a model");
    with_answers(world, path, rows, |_, found| Ok(found.is_empty().then(Bindings::new)))
}

fn fold(world: &mut World, aggregate: &Aggregate, rows: &Rows) -> Result<Rows, Code> {
    let Aggregate { result, fold, over, path } = aggregate;
    with_answers(world, path, rows, |world, answers| {
        let listed = |found| over.iter().map(|it| it.with(found).frame().cloned()).collect();
        let tuples: BTreeSet<Vec<Option<Frame>>> = answers.into_iter().map(listed).collect();
        let firsts = tuples.iter().filter_map(|tuple| tuple[0].as_ref());
        let total = firsts.fold(Total::default(), |sum, it| sum.with(*fold, it, &world.declared));
        let value = unless_waiting(total.value(*fold))?;
        Ok(value.map(|value| [(result.clone(), Term::Frame(value))].into()))
    })
}
