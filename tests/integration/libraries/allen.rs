//! `allen` agrees with calculations on intervals of integers.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::all_pass;

type Interval = (u8, u8);

/// All intervals over a line that has enough points for `how_many` intervals to lie in every
/// possible way.
fn intervals(how_many: u8) -> Vec<Interval> {
    (0..2 * how_many).flat_map(|end| (0..end).map(move |start| (start, end))).collect()
}

fn relation((start, end): Interval, (other_start, other_end): Interval) -> &'static str {
    match (
        end.cmp(&other_start),
        start.cmp(&other_end),
        start.cmp(&other_start),
        end.cmp(&other_end),
    ) {
        (Less, ..) => "before",
        (Equal, ..) => "meets",
        (_, Greater, ..) => "after",
        (_, Equal, ..) => "met_by",
        (.., Less, Less) => "overlaps",
        (.., Less, Equal) => "finished_by",
        (.., Less, Greater) => "contains",
        (.., Equal, Less) => "starts",
        (.., Equal, Equal) => "equals",
        (.., Equal, Greater) => "started_by",
        (.., Greater, Less) => "during",
        (.., Greater, Equal) => "finishes",
        (.., Greater, Greater) => "overlapped_by",
    }
}

type Relations = BTreeSet<&'static str>;

fn all_relations() -> Relations {
    let all = intervals(2);
    all.iter().flat_map(|&a| all.iter().map(move |&b| relation(a, b))).collect()
}

/// A script that passes only if exactly these relations are possible between `from` and `to`.
fn expect_relations(from: &str, to: &str, possible: &Relations) -> String {
    let mut script = format!("ask may_be({from}, {to}, ?r).\n");
    for name in possible {
        writeln!(script, "%= ?r = {name}").unwrap();
    }
    for name in all_relations() {
        let answer = match (possible.contains(name), possible.len()) {
            (false, _) => "no",
            (true, 1) => "yes",
            (true, _) => "unknown",
        };
        writeln!(script, "ask {name}({from}, {to}).\n%= {answer}").unwrap();
    }
    script
}

/// For each pair of relations from `a` to `b` and from `b` to `c`, those that occur from `a` to
/// `c`.
fn compositions() -> BTreeMap<(&'static str, &'static str), Relations> {
    let all = intervals(3);
    let mut table = BTreeMap::<_, Relations>::new();
    for &a in &all {
        for &b in &all {
            for &c in &all {
                table.entry((relation(a, b), relation(b, c))).or_default().insert(relation(a, c));
            }
        }
    }
    table
}

#[test]
fn allen_composes_as_integer_intervals_do() {
    let table = compositions();
    assert_eq!((table.len(), table.values().map(BTreeSet::len).sum::<usize>()), (169, 409));
    all_pass(table.iter().map(|((first, second), possible)| {
        let questions = expect_relations("a", "c", possible);
        (
            format!("{first}-{second}"),
            format!("use allen. {first}(a, b). {second}(b, c).\n{questions}"),
        )
    }));
}

#[test]
fn allen_finds_every_impossible_triangle() {
    all_pass(compositions().iter().map(|((first, second), possible)| {
        let mut script = format!("use allen. {first}(a, b). {second}(b, c).\n");
        for third in all_relations() {
            let answer = if possible.contains(third) { "yes" } else { "contradiction" };
            writeln!(script, "whatif {third}(a, c) ask {third}(a, c).\n%= {answer}").unwrap();
        }
        (format!("{first}-{second}"), script)
    }));
}

#[test]
fn allen_inverts_and_reads_dates_as_integer_intervals_do() {
    let all = intervals(2);
    let pairs = all.iter().flat_map(|&a| all.iter().map(move |&b| (a, b)));
    all_pass(pairs.enumerate().flat_map(|(number, (a, b))| {
        let forth = relation(a, b);
        let back = relation(b, a);
        let questions = [
            expect_relations("a", "b", &Relations::from([forth])),
            expect_relations("b", "a", &Relations::from([back])),
        ]
        .concat();
        let dates = format!("dates(a, {}, {}). dates(b, {}, {}).", a.0, a.1, b.0, b.1);
        [
            (format!("told-{number}"), format!("use allen. {forth}(a, b).\n{questions}")),
            (format!("dated-{number}"), format!("use allen. {dates}\n{questions}")),
        ]
    }));
}
