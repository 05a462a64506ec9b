//! Order comparisons between dates. A date's cell sorts as the date does, so the text is compared.

use super::columns::Columns;
use super::datalog::{Body, Clause, Program, Test};
use super::{Exported, unsupported};
use crate::compile::{Arg, Expr};
use crate::store::{Label, Vocabulary};
use crate::syntax::Date;

/// The pattern that the cell of every date matches.
const PATTERN: &str = "'\"____-__-__\"'";

/// Writes the condition that two cells are dates, and stand in this order.
pub fn ordering(a: &str, sign: &str, b: &str) -> String {
    format!("{a} LIKE {PATTERN} AND {b} LIKE {PATTERN} AND {a} {sign} {b}")
}

fn is_date(label: Label<'_>) -> bool {
    label.as_name().and_then(Date::parse).is_some()
}

/// Whether a name that is no date has a cell that could match `PATTERN`.
fn is_false_date(label: Label<'_>) -> bool {
    let cell: Vec<_> =
        label.as_name().map(super::text::name_cell).unwrap_or_default().chars().collect();
    matches!(cell[..], ['"', _, _, _, _, '-', _, _, '-', _, _, '"']) && !is_date(label)
}

/// Returns the sides of a test that would hold between two dates in the right order.
fn ordered_sides(test: &Test) -> Option<[Arg; 2]> {
    let comparison = &test.comparison;
    let [Expr::Arg(a), Expr::Arg(b)] = comparison.sides else { return None };
    (comparison.comparator.is_ordering() && !comparison.numbers_only).then_some([a, b])
}

/// Marks each ordering that dates can reach on both sides. The others keep their shorter SQL.
pub fn mark_orderings(program: &mut Program, words: &Vocabulary) -> Exported {
    let groups = program.groups();
    let clauses = || groups.iter().flatten().flat_map(|&rel| program[rel].clauses());
    if !clauses().any(|clause| clause.tests.iter().any(|test| ordered_sides(test).is_some())) {
        return Ok(());
    }
    let dates = Columns::holding(is_date, program, &groups, words);
    let false_dates = Columns::holding(is_false_date, program, &groups, words);
    for &rel in groups.iter().flatten() {
        if let Body::Clauses(clauses) = &mut program[rel].body {
            clauses.iter_mut().try_for_each(|clause| mark(clause, &dates, &false_dates))?;
        }
    }
    Ok(())
}

fn mark(clause: &mut Clause, dates: &Columns<'_>, false_dates: &Columns<'_>) -> Exported {
    for at in 0..clause.tests.len() {
        let Some(sides) = ordered_sides(&clause.tests[at]) else { continue };
        if sides.iter().all(|&side| dates.may_be(clause, side)) {
            if sides.iter().any(|&side| false_dates.may_be(clause, side)) {
                let why =
                    "it compares dates, among which is a name like \"2023-02-30\" that is no day";
                return Err(unsupported(&clause.source, why));
            }
            clause.tests[at].orders_dates = true;
        }
    }
    Ok(())
}
