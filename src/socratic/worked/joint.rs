//! What several constraints give together, with nothing supposed: by eliminating a quantity, by
//! counting along an order, or by listing the few ways to meet them all.

use std::sync::Arc;

use super::argument::{Inference, Reason, sorted};
use super::groups::GroupId;
use super::model::ConstraintId;
use super::premises::{Grounds, Moment};
use super::sum::{Linear, Quantity, Sum};
use super::table::{Table, Way, agreed, way_implies};
use crate::socratic::atoms::Lit;
use crate::syntax::ast::Comparator;

/// The most open constraints that are tried in pairs.
const MOST_CONSTRAINTS: usize = 24;
/// The most combinations of values that are tried for a derived equation.
const MOST_TRIED: usize = 20_000;
/// A reader can check a list of ways if it is this short, and comes from tables this short.
const MOST_LISTED: usize = 4;
const MOST_JOINED: usize = 12;
const WIDEST_LISTED: usize = 5;

/// Returns the inferences of these kinds that the constraints allow.
pub fn all(moment: Moment<'_>, constraints: impl Iterator<Item = ConstraintId>) -> Vec<Inference> {
    let Moment { model, board, .. } = moment;
    let is_open = |&id: &ConstraintId| {
        model[id].table.as_ref().is_some_and(|it| it.live(board).nth(1).is_some())
    };
    let of_clues = constraints.filter(|&id| model[id].clue.is_some());
    let open: Vec<_> = of_clues.filter(is_open).take(MOST_CONSTRAINTS).collect();
    let mut found = by_order(moment, &open);
    for (at, &a) in open.iter().enumerate() {
        for &b in &open[at + 1..] {
            found.extend(by_elimination(moment, [a, b]).or_else(|| together(moment, &[a, b])));
        }
    }
    found.extend((open.len() == 3).then(|| together(moment, &open)).flatten());
    found.retain(|it| it.concludes.iter().all(|&lit| model.is_cell(lit)));
    found
}

/// Whether two lists of literals can hold together, as far as the groups show at once.
fn are_compatible(moment: Moment<'_>, a: &[Lit], b: &[Lit]) -> bool {
    let groups = &moment.model.groups;
    !a.iter().any(|&lit| way_implies(groups, b, !lit))
        && !b.iter().any(|&lit| way_implies(groups, a, !lit))
}

/// Cites the clues whose groups make some of these cells rivals.
fn cite_rivals(moment: Moment<'_>, lits: &[Lit], grounds: &mut Grounds) {
    let groups = &moment.model.groups;
    let pairs = lits.iter().flat_map(|&a| lits.iter().filter_map(move |&b| groups.between(a, b)));
    grounds.clues.extend(sorted(pairs.filter_map(|id| groups[id].clue).collect()));
}

fn together(moment: Moment<'_>, from: &[ConstraintId]) -> Option<Inference> {
    let Moment { model, board, .. } = moment;
    let mut joined = Table { ways: vec![Way::default()], variables: Vec::new() };
    let mut grounds = Grounds::default();
    let mut involved = Vec::new();
    for &id in from {
        let table = model[id].table.as_ref()?;
        let open = |way: &Way| way.iter().copied().filter(|&it| board.is_open(it)).collect();
        let live: Vec<Vec<Lit>> = table.live(board).map(open).take(MOST_JOINED + 1).collect();
        if live.len().max(joined.ways.len()) > MOST_JOINED {
            return None;
        }
        let pairs = joined.ways.iter().flat_map(|a| live.iter().map(move |b| (a, b)));
        let pairs = pairs.filter(|(a, b)| are_compatible(moment, a, b));
        joined.ways = sorted(pairs.map(|(a, b)| sorted([&a[..], b].concat()).into()).collect());
        joined.variables.extend(&table.variables);
        involved.extend(live.into_iter().flatten());
    }
    let concludes = agreed(&model.groups, board, joined.ways.iter().map(|it| &it[..]))?;
    let is_short = joined.ways.len() <= MOST_LISTED
        && joined.ways.iter().all(|way| way.len() <= WIDEST_LISTED);
    if concludes.is_empty() || !is_short {
        return None;
    }
    for &id in from {
        let table = model[id].table.as_ref()?;
        let dead = table.ways.iter().filter(|way| !board.allows(way)).cloned().collect();
        moment.rule_out(&Table { ways: dead, variables: Vec::new() }, &[], &mut grounds);
        grounds.cite(model, id);
    }
    cite_rivals(moment, &sorted(involved), &mut grounds);
    grounds.cite_crossings(model, joined.ways.iter().map(|it| &it[..]), &concludes);
    joined.variables = sorted(joined.variables);
    Some(grounds.infer(Reason::Together { from: from.into(), table: Arc::new(joined) }, concludes))
}

fn by_elimination(moment: Moment<'_>, from: [ConstraintId; 2]) -> Option<Inference> {
    let Moment { model, board, .. } = moment;
    let [a, b] =
        from.map(|id| model[id].sum.as_ref().filter(|it| it.comparator == Comparator::Equal));
    let sums = [a?, b?];
    let mut quantities = sums[0].quantities.clone();
    quantities
        .extend(sums[1].quantities.iter().filter(|it| !sums[0].quantities.contains(it)).cloned());
    // Each equation becomes a linear form, over the quantities of both, that is equal to zero.
    let [a, b] = sums.map(|sum| {
        let [left, right] = sum.linear_sides(board)?;
        let form = left.combined(1, &right, -1)?;
        let factor =
            |it| sum.quantities.iter().position(|its| its == it).map(|at| form.factors[at]);
        let factors = quantities.iter().map(|it| factor(it).unwrap_or(0)).collect();
        Some(Linear { constant: form.constant, factors })
    });
    let (a, b) = (a?, b?);
    let shared = a.terms().filter(|&(at, _)| b.factors[at] != 0);
    let results = shared.filter_map(|(at, factor)| match (factor, b.factors[at]) {
        (own, its) if own.abs() == its.abs() => a.combined(1, &b, -own / its),
        (own, its) => a.combined(its, &b, -own),
    });
    let result = results.min_by_key(|it| it.terms().count())?;
    if result.terms().count() > a.terms().count().max(b.terms().count()) {
        return None;
    }
    let table = ways_of(moment, &result, &quantities)?;
    let concludes = agreed(&model.groups, board, table.live(board).map(|it| &it[..]))?;
    if concludes.is_empty() {
        return None;
    }
    let mut grounds = Grounds::default();
    from.iter().for_each(|&id| grounds.cite(model, id));
    moment.show(quantities.iter().filter_map(|it| Some(it.value(board)?.1)), &mut grounds);
    moment.rule_out(&table, &concludes, &mut grounds);
    let cells = result.terms().flat_map(|(at, _)| &quantities[at].0).map(|&(_, cell)| cell);
    cite_rivals(moment, &cells.collect::<Vec<_>>(), &mut grounds);
    let result = Arc::new((as_equation(&result, quantities), table));
    Some(grounds.infer(Reason::Elimination { from, result }, concludes))
}

/// Lists the ways in which a linear form is zero.
fn ways_of(moment: Moment<'_>, form: &Linear, quantities: &[Quantity]) -> Option<Table> {
    let mut partial = vec![(form.constant, Vec::new())];
    for (at, factor) in form.terms() {
        let values = &quantities[at].0;
        if partial.len() * values.len() > MOST_TRIED {
            return None;
        }
        let pairs = partial.iter().flat_map(|so_far| values.iter().map(move |it| (so_far, it)));
        partial = pairs
            .filter(|((_, way), (_, cell))| are_compatible(moment, way, &[*cell]))
            .map(|((total, way), &(value, cell))| {
                (total + factor * i128::from(value), [way, &[cell][..]].concat())
            })
            .collect();
    }
    let ways = partial.into_iter().filter(|(total, _)| *total == 0).map(|(_, way)| way.into());
    Some(Table { ways: ways.collect(), variables: Vec::new() })
}

/// Writes that a linear form is zero as an equation without minus signs.
fn as_equation(form: &Linear, quantities: Vec<Quantity>) -> Sum {
    let first = form.terms().next().map_or(1, |(_, factor)| factor.signum());
    let side = |sign: i128| Linear {
        constant: (form.constant * sign).max(0),
        factors: form.factors.iter().map(|it| (it * sign).max(0)).collect(),
    };
    Sum {
        sides: [first, -first].map(|it| side(it).term()),
        comparator: Comparator::Equal,
        quantities,
    }
}

/// Returns the two variables of a constraint, the lower first, if every way orders them so.
fn ordered(moment: Moment<'_>, id: ConstraintId) -> Option<[GroupId; 2]> {
    let model = moment.model;
    let table = model[id].table.as_ref()?;
    let &[a, b] = &table.variables[..] else { return None };
    let value = |way: &Way, variable: GroupId| {
        let group = &model.groups[variable];
        model.lexicon.number_in(group, *way.iter().find(|it| group.cells.contains(it))?)
    };
    let is_less = |a, b| {
        table.ways.iter().all(|way| value(way, a).zip(value(way, b)).is_some_and(|(a, b)| a < b))
    };
    [[a, b], [b, a]].into_iter().find(|&[a, b]| is_less(a, b))
}

fn by_order(moment: Moment<'_>, constraints: &[ConstraintId]) -> Vec<Inference> {
    let links = constraints.iter().filter_map(|&id| Some((ordered(moment, id)?, id)));
    let links: Vec<_> = links.collect();
    let variables = sorted(links.iter().flat_map(|(pair, _)| *pair).collect());
    let sides = variables.into_iter().flat_map(|it| [(it, true), (it, false)]);
    sides
        .filter_map(|(variable, are_lower)| count_side(moment, &links, variable, are_lower))
        .collect()
}

/// Crosses out the values of a variable that leave too little room for those on one side of it.
fn count_side(
    moment: Moment<'_>,
    links: &[([GroupId; 2], ConstraintId)],
    variable: GroupId,
    are_lower: bool,
) -> Option<Inference> {
    let Moment { model, board, .. } = moment;
    let mut grounds = Grounds::default();
    let mut reached = vec![variable];
    let ends = |&(pair, id): &([GroupId; 2], _)| {
        (pair[usize::from(are_lower)], pair[usize::from(!are_lower)], id)
    };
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
        let number = move |cell| model.lexicon.number_in(group, cell);
        let signed =
            move |number: i64| if are_lower { i128::from(number) } else { -i128::from(number) };
        board.candidates(group).filter_map(move |cell| Some((signed(number(cell)?), cell)))
    };
    let mut room: Vec<_> = sorted(others.iter().flat_map(|&id| values(id)).collect());
    let are_rivals = |same: &[(i128, Lit)]| {
        same.iter().all(|a| same.iter().all(|b| a == b || model.groups.between(a.1, b.1).is_some()))
    };
    if others.len() < 2 || !room.chunk_by(|a, b| a.0 == b.0).all(are_rivals) {
        return None;
    }
    cite_rivals(moment, &room.iter().map(|it| it.1).collect::<Vec<_>>(), &mut grounds);
    room.dedup_by_key(|it| it.0);
    room.truncate(others.len());
    let bound = room.get(others.len() - 1)?.0;
    let concludes = sorted(values(variable).filter(|it| it.0 <= bound).map(|it| !it.1).collect());
    for &id in &others {
        let group = &model.groups[id];
        let is_within = |&cell: &Lit| {
            let number = model.lexicon.number_in(group, cell).map(i128::from);
            number.is_some_and(|it| if are_lower { it } else { -it } < bound)
        };
        let is_roomy = |cell: &Lit| {
            let number = model.lexicon.number_in(group, *cell).map(i128::from);
            room.iter().any(|it| Some(if are_lower { it.0 } else { -it.0 }) == number)
        };
        let closed = group.cells.iter().copied().filter(is_within).filter(|it| !is_roomy(it));
        moment.show(closed.map(|cell| !cell), &mut grounds);
    }
    let room = room.into_iter().map(|it| it.1).collect();
    let reason = Reason::Order { variable, others, are_lower, room };
    (!concludes.is_empty()).then(|| grounds.infer(reason, concludes))
}
