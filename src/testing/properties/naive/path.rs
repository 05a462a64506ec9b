//! Asks or tells a path, one step at a time.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::operation::operate;
use super::scope::{Layout, Scope};
use super::world::{Verdict, World};
use crate::syntax::ast::{Fold, Operator};
use crate::syntax::{Code, Number};
use crate::testing::properties::logic::{
    Aggregate, Bindings, Frame, Literal, Step, Stuck, Term, evaluate, evaluate_args,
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
}

/// Follows a path from the given rows. In a contradictory world it stops early, with no rows.
pub fn follow(
    world: &mut World,
    path: &[Step],
    mood: Mood,
    mut rows: Rows,
) -> Result<Followed, Code> {
    let mut denied = false;
    for step in path {
        let Some(any_row) = rows.iter().next() else { break };
        let bound = step.variables().iter().all(|name| any_row.contains_key(name));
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
            Step::Unless(_) => unreachable!("these programs are monotone"),
            Step::Compare(..) => compare(world, step, &rows)?,
            Step::Aggregate(aggregate) => (fold(world, aggregate, &rows)?, false),
        };
        if world.contradictory {
            rows.clear();
        }
    }
    Ok(Followed { rows, denied })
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
    let mut denied = true;
    let rows = read(world, rows, |row| {
        let Step::Compare(left, comparator, right) =
            step.map(&|leaf| world.resolve_term(&leaf.with(row)))
        else {
            unreachable!("the step is a comparison")
        };
        let verdict = world.compare(&left, comparator, &right);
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

fn fold(world: &mut World, aggregate: &Aggregate, rows: &Rows) -> Result<Rows, Code> {
    let inner = follow(world, &aggregate.path, Mood::Ask, rows.clone())?.rows;
    if world.contradictory {
        return Ok(Rows::default());
    }
    read(world, rows, |row| {
        let own =
            inner.iter().filter(|found| row.iter().all(|(name, value)| found[name] == *value));
        let tuples: BTreeSet<Vec<_>> = own
            .map(|found| aggregate.over.iter().filter_map(|name| found[name].frame()).collect())
            .collect();
        let integer = |value| Term::Frame(Frame::Number(Number::Integer(value)));
        let add = |sum, frame: &Frame| {
            Term::Binary(Operator::Add, Box::new([sum, Term::Frame(frame.clone())]))
        };
        let mut firsts: Vec<_> = tuples.iter().map(|tuple| tuple[0]).collect();
        // An ordinary name is an error whatever the unknowns turn out to be, so the unknowns are
        // sorted last.
        firsts.sort_by_key(|frame| world.declared.is_unknown(frame));
        let mut firsts = firsts.into_iter();
        let sum = |firsts: &mut dyn Iterator<Item = &Frame>| {
            unless_waiting(evaluate(&firsts.fold(integer(0), add), &world.declared))
        };
        let value = match aggregate.fold {
            Fold::Count => Some(integer(tuples.len() as i64)),
            Fold::Avg => unreachable!("no generated program has `avg`"),
            Fold::Sum => sum(&mut firsts)?.map(Term::Frame),
            // Only numbers are ordered, so `min` and `max` are stuck exactly where a sum would be.
            Fold::Min => sum(&mut firsts.clone())?.and(firsts.min().cloned()).map(Term::Frame),
            Fold::Max => sum(&mut firsts.clone())?.and(firsts.max().cloned()).map(Term::Frame),
        };
        Ok(value.map(|value| [(aggregate.result.clone(), value)].into()))
    })
}
