//! Turns the text of a puzzle into its course.

use rustc_hash::FxHashMap;

use super::course::{Course, Ending};
use super::point::{Bound, Derived, Group, Point, PointId};
use super::puzzle_reader::{self, ProblemSink, PuzzleReader};
use super::subproof::beneath;
use crate::engine::{Engine, Ground, SignedTuple};
use crate::explain::{Namer, ProofStep, Reason, Rebuilder};
use crate::session::citations::{cite_rule, cite_sentence};
use crate::session::decision::Cited;
use crate::session::socratic::{Grid, Leading};
use crate::session::{Error, Failure, KnowledgeBase, Notice, Scratch, Source};
use crate::socratic::{self, Lead, PuzzleSlot};
use crate::store::{BuiltIn, Val};
use crate::syntax::{Code, Quoted, Remark};

/// The cells are bounded because choosing each step looks at them all. A 16 by 16 sudoku has 4,096.
const MOST_CELLS: usize = 5_000;
/// A smaller group is an ordinary clue, whose consequences are worth a step.
const SMALLEST_GROUP: usize = 3;

type Index = FxHashMap<SignedTuple, PointId>;

/// Reads a puzzle into a base, which is left unsolved. Returns the warnings, and the course.
pub fn prepare(base: &mut KnowledgeBase, source: &Source) -> (Vec<Notice>, Result<Course, Error>) {
    let mut sink = ProblemSink::default();
    let course = puzzle_reader::read(base, source, &mut sink).and_then(|reader| {
        let first = sink.warnings.len();
        let course = base.scratch("", &mut sink, |scratch| build(scratch, reader));
        // These warnings and errors are about the puzzle as a whole, so they have no place.
        sink.warnings[first..].iter_mut().for_each(|warning| warning.place = None);
        course.map_err(|error| Error {
            notice: Box::new(Notice { place: None, ..*error.notice }),
            ..error
        })
    });
    (sink.warnings, course)
}

/// Solves the puzzle, and keeps all that a lesson needs.
fn build(scratch: &mut Scratch<'_, '_>, reader: PuzzleReader) -> Result<Course, Failure> {
    let slots = scratch.puzzle_slots("`meno tutor bank` shows one")?;
    let mut items = socratic::cells(scratch.engine(), &slots)?;
    if items.len() > MOST_CELLS {
        let remark = Remark::new(format!(
            "a lesson has at most {MOST_CELLS} cells, and this has {}",
            items.len()
        ));
        return Err(remark.help("`solve.` takes larger puzzles").error(Code::Limit).into());
    }
    let (plan, dialogue) = scratch.solve_puzzle()?;
    let solution = scratch.grids(&slots)?;
    let engine = scratch.engine();
    let mut index: Index = items.iter().cloned().zip((0..).map(PointId)).collect();
    let values = solution.iter().flat_map(|grid| &grid.cells);
    let mut points: Vec<_> =
        items.iter().zip(values).map(|(item, &value)| new_point(engine, item, value)).collect();
    add_blanks(engine, &solution, &items, &mut points);
    let ending = match points.iter().filter(|point| point.value.is_none()).count() {
        0 => Ending::Solved,
        open if plan.shortfall.is_none() => Ending::Several(open),
        open => Ending::Unreached(open),
    };
    let groups = [declared_groups(engine, &slots), clued_groups(engine, &index)]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>();
    for (at, group) in groups.iter().enumerate() {
        group.cells.iter().for_each(|cell| points[cell.0].groups.push(at));
    }
    for (lead, exchange) in plan.leads.iter().zip(dialogue.questions) {
        let (Lead::Suppose((rel, tuple), _), Leading::Suppose(..), Some(learned)) =
            (lead, &exchange.question, &exchange.learned)
        else {
            continue;
        };
        let point =
            *index.entry((rel.slot().positive(), tuple.clone())).or_insert_with_key(|item| {
                points.push(new_point(engine, item, Some(!learned.is_negative())));
                items.push(item.clone());
                PointId(points.len() - 1)
            });
        points[point.0].leading = Some(exchange.question);
    }
    let (whole, point_at) = prove(engine, &items, &mut points)?;
    let clues = listed(engine, reader.told());
    let story = reader.story;
    let mut course = Course {
        story,
        clues,
        ending,
        solution,
        points,
        groups,
        givens: Vec::new(),
        whole,
        point_at,
    };
    course.givens = course.cells().filter(|&cell| is_given(&course, cell)).collect();
    course.mark_spare();
    Ok(course)
}

fn new_point(engine: &Engine, (rel, tuple): &SignedTuple, value: Option<bool>) -> Point {
    let facts = [rel.opposite(), *rel].map(|rel| Namer(engine).fact(rel, tuple));
    Point {
        facts,
        value,
        blank: None,
        leading: None,
        derived: None,
        groups: Vec::new(),
        is_spare: false,
    }
}

fn add_blanks(engine: &Engine, grids: &[Grid], items: &[SignedTuple], points: &mut [Point]) {
    let namer = Namer(engine);
    let mut first = 0;
    for grid in grids {
        let width = if let [_, .., (_, last)] = &grid.sets[..] { last.len() } else { 0 };
        for at in (0..grid.cells.len()).filter(|_| width > 0) {
            let (rel, tuple) = &items[first + at];
            let point = &mut points[first + at];
            let rel = if point.value == Some(false) { rel.opposite() } else { *rel };
            let mut open = tuple.clone();
            open[tuple.len() - 1] = Val::free(tuple.len() - 1);
            let words =
                namer.fact(rel, &open).phrase.filter(|words| words.contains("___")).unwrap_or_else(
                    || {
                        namer.literal(
                            rel,
                            open.iter().map(|&it| {
                                if it.is_free() { "___".into() } else { namer.argument(it) }
                            }),
                        )
                    },
                );
            let row = first + at - at % width;
            point.blank = Some((words, row..row + width));
        }
        first += grid.cells.len();
    }
}

/// Builds one proof of all the points that have a value, and gives each point its part of it.
fn prove(
    engine: &mut Engine,
    items: &[SignedTuple],
    points: &mut [Point],
) -> Result<(Vec<ProofStep>, FxHashMap<usize, PointId>), Failure> {
    let mut known = Vec::new();
    let mut literals = Vec::new();
    let mut absent = Vec::new();
    for (at, (rel, tuple)) in items.iter().enumerate() {
        let Some(value) = points[at].value else { continue };
        let rel = if value { *rel } else { rel.opposite() };
        if engine.is_known(rel, tuple)? {
            known.push(PointId(at));
            literals.push((rel, tuple.clone()));
        } else {
            absent.push(PointId(at));
        }
    }
    let derivation = Rebuilder::whole(engine).literals(&literals);
    let mut whole = Namer(engine).proof(&derivation).steps;
    let mut roots: Vec<_> =
        whole.pop().into_iter().flat_map(|all| all.premises).zip(known).collect();
    for point in absent {
        let fact = points[point.0].truth().clone();
        let words = format!("`{}` is complete, and nothing gives it", Quoted(&fact.slot)).into();
        roots.push((whole.len(), point));
        let plain = "nothing makes it so".into();
        let reason = Reason::BuiltIn { built_in: BuiltIn::Outside, words, plain };
        whole.push(ProofStep { claim: Some(fact), remark: None, reason, premises: Vec::new() });
    }
    let point_at: FxHashMap<_, _> = roots.iter().copied().collect();
    for (root, point) in roots {
        let stops = |at| at != root && point_at.contains_key(&at);
        let (ends, own): (Vec<_>, Vec<_>) =
            beneath(&whole, root, stops).into_iter().partition(|&at| stops(at));
        let mut needs: Vec<_> = ends.iter().map(|at| point_at[at]).collect();
        needs.sort_unstable();
        let supposes = own.iter().any(|&at| matches!(whole[at].reason, Reason::Refuted));
        points[point.0].derived = Some(Derived { root, needs, size: own.len(), supposes });
    }
    Ok((whole, point_at))
}

fn listed(engine: &Engine, told: Vec<Cited>) -> Vec<Cited> {
    let world = engine.world();
    let clues = world.clues.in_force().map(|(_, clue)| cite_sentence("clue", clue));
    let rules = world.program.visible_rules().map(|(_, rule)| cite_rule(rule));
    let mut met = rustc_hash::FxHashSet::default();
    let all = told.into_iter().chain(clues).chain(rules);
    all.filter(|it| met.insert(it.label.clone().ok_or_else(|| it.text.clone()))).collect()
}

/// Finds the rows and columns in which a slot's facets allow at most one cell, or need at least
/// one.
fn declared_groups(engine: &Engine, slots: &[PuzzleSlot]) -> Vec<Group> {
    let (mut groups, mut first) = (Vec::new(), 0);
    for PuzzleSlot { slot, sets } in slots {
        let sizes: Vec<_> = sets.iter().map(|(_, set)| set.members().len()).collect();
        if let (&[rows, columns], Some(declared)) =
            (&sizes[..], engine.world().store.catalogue.slots.get(slot))
        {
            let by_row = (rows, columns, columns, 1);
            let by_column = (columns, rows, 1, columns);
            let kinds = [
                (declared.at_most_one[0], Bound::AtMostOne, BuiltIn::OtherValue, by_row),
                (declared.at_most_one[1], Bound::AtMostOne, BuiltIn::OtherFrame, by_column),
                (declared.at_least_one[0], Bound::AtLeastOne, BuiltIn::LastValue, by_row),
                (declared.at_least_one[1], Bound::AtLeastOne, BuiltIn::LastFrame, by_column),
            ];
            for (_, bound, built_in, (lines, length, apart, along)) in
                kinds.into_iter().filter(|kind| kind.0)
            {
                let reason = Namer(engine).by_built_in(built_in, *slot);
                groups.extend((0..lines).map(|line| {
                    let cells =
                        (0..length).map(|at| PointId(first + line * apart + at * along)).collect();
                    Group { bound, reason: reason.clone(), cells }
                }));
            }
        }
        first += sizes.iter().product::<usize>();
    }
    groups
}

/// Finds the parts of clues that say "at most one" or "at least one" of some cells of one slot.
fn clued_groups(engine: &Engine, index: &Index) -> Vec<Group> {
    let clues = &engine.world().clues;
    let mut groups = Vec::new();
    let mut pending: Vec<_> = clues.instances().collect();
    pending.reverse();
    while let Some((clue, ground)) = pending.pop() {
        let Ground::AtLeast(count, parts) = ground else { continue };
        if *count == parts.len() {
            pending.extend(parts.iter().map(|part| (clue, part)));
            continue;
        }
        let [Ground::Literal(rel, _), ..] = &parts[..] else { continue };
        let bound = match *rel == rel.slot().positive() {
            true if *count == 1 => Bound::AtLeastOne,
            false if count + 1 == parts.len() => Bound::AtMostOne,
            _ => continue,
        };
        let cell = |part: &Ground| match part {
            Ground::Literal(its, tuple) if its == rel => {
                index.get(&(rel.slot().positive(), tuple.clone())).copied()
            }
            _ => None,
        };
        let cells = parts
            .iter()
            .map(cell)
            .collect::<Option<Vec<_>>>()
            .filter(|it| it.len() >= SMALLEST_GROUP);
        let reason = Reason::Clue {
            label: clues.get(clue).label.clone(),
            text: clues.get(clue).text.clone(),
        };
        groups.extend(cells.map(|cells| Group { bound, reason, cells }));
    }
    groups
}

/// Whether a cell needs no working out: it is a bare fact, a direct result of a declaration, or a
/// printed digit of a board.
fn is_given(course: &Course, cell: PointId) -> bool {
    let Some(derived) =
        course[cell].derived.as_ref().filter(|it| it.size == 1 && it.needs.is_empty())
    else {
        return false;
    };
    matches!(
        course.whole[derived.root].reason,
        Reason::Told { label: None } | Reason::BuiltIn { .. }
    ) || course[cell].value == Some(true) && course[cell].truth().args.len() == 3
}
