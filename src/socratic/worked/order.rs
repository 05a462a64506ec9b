//! Counting along an order: if several variables with different values all lie on one side of
//! another, they need room there.

use super::argument::{Inference, Reason, sorted};
use super::groups::GroupId;
use super::model::{ConstraintId, Model};
use super::premises::{Grounds, Moment};
use super::table::{Way, way_implies};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;

/// The most clues that are counted along, and the most that those are chosen from.
const MOST_CLUES: usize = 3;
const MOST_CHOICES: usize = 16;

/// A constraint that puts the first of two variables below the second.
type Link = ([GroupId; 2], ConstraintId);

/// Returns the inferences that count along these constraints.
pub fn all(moment: Moment<'_>, constraints: &[ConstraintId]) -> Vec<Inference> {
    along(moment, &Vec::from_iter(constraints.iter().filter_map(|&id| link(moment.model, id))))
}

/// Returns the inferences that count along as few of the model's clues as any does.
pub fn with_fewest_clues(moment: Moment<'_>) -> Vec<Inference> {
    let model = moment.model;
    let ids = (0..model.constraints.len()).map(ConstraintId);
    let links: Vec<_> = ids.filter_map(|id| link(model, id)).collect();
    let mut clues = sorted(links.iter().filter_map(|&(_, id)| model[id].clue).collect());
    clues.truncate(MOST_CHOICES);
    let mut sets = vec![Vec::<ClueId>::new()];
    let mut found = Vec::new();
    while found.is_empty() && sets.first().is_some_and(|it| it.len() < MOST_CLUES) {
        let extended = |set: &Vec<ClueId>| {
            let later = clues.iter().filter(|it| set.last().is_none_or(|last| last < it));
            later.map(|&it| [&set[..], &[it]].concat()).collect::<Vec<_>>()
        };
        sets = sets.iter().flat_map(extended).collect();
        for set in &sets {
            let own =
                links.iter().filter(|(_, id)| model[*id].clue.is_some_and(|it| set.contains(&it)));
            found.extend(along(moment, &own.copied().collect::<Vec<_>>()));
        }
    }
    found
}

fn link(model: &Model, id: ConstraintId) -> Option<Link> {
    let table = model[id].table.as_ref()?;
    let &[a, b] = &table.variables[..] else { return None };
    let values = |way: &Way, variable: GroupId| {
        let group = &model.groups[variable];
        let cells = group.cells.iter().filter(|&&it| !way_implies(&model.groups, way, !it));
        cells.map(|&it| model.lexicon.number_in(group, it)).collect::<Option<Vec<_>>>()
    };
    let is_less = |a, b| {
        let is_so = |(a, b): (Vec<_>, Vec<_>)| a.iter().all(|a| b.iter().all(|b| a < b));
        table.ways.iter().all(|way| values(way, a).zip(values(way, b)).is_some_and(is_so))
    };
    [[a, b], [b, a]].into_iter().find(|&[a, b]| is_less(a, b)).map(|pair| (pair, id))
}

fn along(moment: Moment<'_>, links: &[Link]) -> Vec<Inference> {
    let variables = sorted(links.iter().flat_map(|(pair, _)| *pair).collect());
    let sides = variables.into_iter().flat_map(|it| [(it, true), (it, false)]);
    sides.filter_map(|(variable, are_lower)| count(moment, links, variable, are_lower)).collect()
}

/// Crosses out the values of a variable that leave too little room for those on one side of it.
fn count(
    moment: Moment<'_>,
    links: &[Link],
    variable: GroupId,
    are_lower: bool,
) -> Option<Inference> {
    let Moment { model, board, .. } = moment;
    let mut grounds = Grounds::default();
    let mut reached = vec![variable];
    let ends =
        |&(pair, id): &Link| (pair[usize::from(are_lower)], pair[usize::from(!are_lower)], id);
    while let Some((_, far, id)) = links
        .iter()
        .map(ends)
        .find(|(near, far, _)| reached.contains(near) && !reached.contains(far))
    {
        reached.push(far);
        grounds.cite(model, id);
    }
    let others = reached.split_off(1);
    // Values are negated on the higher side, so that the others are always below the variable.
    let values = |id: GroupId| {
        let group = &model.groups[id];
        let number = move |cell| model.lexicon.number_in(group, cell).map(i128::from);
        let sign = if are_lower { 1 } else { -1 };
        group.cells.iter().filter_map(move |&cell| Some((sign * number(cell)?, cell)))
    };
    let all: Vec<_> = sorted(others.iter().flat_map(|&id| values(id)).collect());
    let mut room: Vec<_> = all.iter().copied().filter(|it| !board.holds(!it.1)).collect();
    let are_rivals = |same: &[(i128, Lit)]| {
        same.iter().all(|a| same.iter().all(|b| a == b || model.groups.between(a.1, b.1).is_some()))
    };
    if others.len() < 2 || !all.chunk_by(|a, b| a.0 == b.0).all(are_rivals) {
        return None;
    }
    room.dedup_by_key(|it| it.0);
    room.truncate(others.len());
    let bound = room.get(others.len() - 1)?.0;
    // Values that are out already count too, in case the step that showed that is dropped.
    let cramped = values(variable).filter(|&(value, _)| value <= bound);
    let concludes = sorted(cramped.map(|it| !it.1).collect());
    if !concludes.iter().any(|&it| board.is_open(it)) {
        return None;
    }
    let closed = all.iter().filter(|it| it.0 < bound && room.iter().all(|open| open.0 != it.0));
    moment.show(closed.map(|it| !it.1), &mut grounds);
    grounds.cite_rivals(model, &all.iter().map(|it| it.1).collect::<Vec<_>>());
    grounds.clues.extend(others.iter().filter_map(|&id| model.groups[id].clue));
    let room = room.into_iter().map(|it| it.1).collect();
    Some(grounds.infer(Reason::Order { variable, others, are_lower, room }, concludes))
}
