//! What several constraints give together, with nothing supposed: by eliminating a quantity, or
//! by listing the few ways to meet them all.

use std::sync::Arc;

use super::argument::{Inference, Reason, sorted};
use super::model::{ConstraintId, Model};
use super::order;
use super::premises::{Grounds, MOST_WAYS_LISTED, Moment};
use super::sum::{Linear, Quantity, Sum, Term};
use super::table::{Table, Way, agreed, way_implies, without_crossed_out};
use crate::socratic::atoms::Lit;
use crate::syntax::ast::Comparator;

/// The most open constraints that are tried in pairs.
const MOST_CONSTRAINTS: usize = 24;
/// The most parts of two clues that are joined.
const MOST_PARTS: usize = 4;
/// The most combinations of values that are tried for a derived equation.
const MOST_TRIED: usize = 20_000;
/// A reader can join tables that are this short, into ways that have this many literals in all.
const MOST_JOINED: usize = 12;
const MOST_LITERALS: usize = 12;

/// Returns the inferences of these kinds that the constraints allow.
pub fn all(moment: Moment<'_>, constraints: impl Iterator<Item = ConstraintId>) -> Vec<Inference> {
    let Moment { model, board, .. } = moment;
    let is_open = |&id: &ConstraintId| {
        model[id].table.as_ref().is_some_and(|it| it.live(board).nth(1).is_some())
    };
    let of_clues = constraints.filter(|&id| model[id].clue.is_some());
    let open: Vec<_> = of_clues.filter(is_open).take(MOST_CONSTRAINTS).collect();
    let mut found = order::all(moment, &open);
    for (at, &a) in open.iter().enumerate() {
        for &b in &open[at + 1..] {
            let joined = || {
                let parts = together(moment, &[a, b])?;
                // The other parts of the two clues come free, and may leave fewer ways.
                let is_sibling = |&&id: &&ConstraintId| {
                    id != a && id != b && [model[a].clue, model[b].clue].contains(&model[id].clue)
                };
                let whole: Vec<_> =
                    [a, b].iter().chain(open.iter().filter(is_sibling)).copied().collect();
                let is_worth_trying = (3..=MOST_PARTS).contains(&whole.len());
                is_worth_trying.then(|| together(moment, &whole)).flatten().or(Some(parts))
            };
            found.extend(by_elimination(moment, [a, b]).or_else(joined));
        }
    }
    let are_three_sums = open.len() == 3 && open.iter().all(|&id| model.arithmetic(id).is_some());
    found.extend(are_three_sums.then(|| together(moment, &open)).flatten());
    found.retain(|it| it.concludes.iter().all(|&lit| model.is_cell(lit)));
    found
}

/// Whether two lists of literals can hold together, as far as the groups show at once.
fn are_compatible(moment: Moment<'_>, a: &[Lit], b: &[Lit]) -> bool {
    let groups = &moment.model.groups;
    !a.iter().any(|&lit| way_implies(groups, b, !lit))
        && !b.iter().any(|&lit| way_implies(groups, a, !lit))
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
        // Sums are easy to set side by side. Other clues must speak of some cell in common.
        let is_linked = involved.is_empty()
            || from.iter().all(|&id| model.arithmetic(id).is_some())
            || live.iter().flatten().any(|it| involved.contains(it) || involved.contains(&!*it));
        if !is_linked || live.len().max(joined.ways.len()) > MOST_JOINED {
            return None;
        }
        let pairs = joined.ways.iter().flat_map(|a| live.iter().map(move |b| (a, b)));
        let pairs = pairs.filter(|(a, b)| are_compatible(moment, a, b));
        joined.ways = sorted(pairs.map(|(a, b)| sorted([&a[..], b].concat()).into()).collect());
        joined.variables.extend(&table.variables);
        involved.extend(live.into_iter().flatten());
    }
    let concludes = agreed(&model.groups, board, joined.ways.iter().map(|it| &it[..]))?;
    let is_short = joined.ways.len() <= MOST_WAYS_LISTED
        && joined.ways.iter().map(|way| way.len()).sum::<usize>() <= MOST_LITERALS;
    if concludes.is_empty() || !is_short {
        return None;
    }
    for &id in from {
        let table = model[id].table.as_ref()?;
        let dead: Vec<_> = table.ways.iter().filter(|way| !board.allows(way)).cloned().collect();
        moment.rule_out(&dead, &[], &mut grounds);
        grounds.cite(model, id);
    }
    grounds.cite_rivals(model, &sorted(involved));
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
    moment.rule_out(&table.ways, &concludes, &mut grounds);
    let cells = result.terms().flat_map(|(at, _)| &quantities[at].0).map(|&(_, cell)| cell);
    grounds.cite_rivals(model, &cells.collect::<Vec<_>>());
    let result = Arc::new((as_equation(&result, quantities), table));
    Some(grounds.infer(Reason::Elimination { from, result }, concludes))
}

/// Lets a derived equation deny every value that none of its ways has. Some may have been out
/// already when it was found, by moves that have since been dropped.
pub fn restore_denials(model: &Model, it: &mut Inference) {
    let Reason::Elimination { result, .. } = &it.reason else { return };
    let (sum, table) = &**result;
    let named = sum.sides.iter().flat_map(Term::quantities);
    let cells = named.flat_map(|at| &sum.quantities[at].0).map(|&(_, cell)| cell);
    let unused = cells.filter(|cell| !table.ways.iter().any(|way| way.contains(cell)));
    let all = it.concludes.iter().copied().chain(unused.map(|cell| !cell));
    it.concludes = without_crossed_out(&model.groups, all.collect());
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
    let mut sides = form.sides().map(|it| it.term());
    if form.terms().next().is_some_and(|(_, factor)| factor < 0) {
        sides.reverse();
    }
    Sum { sides, comparator: Comparator::Equal, quantities, has_conditions: false }
}
