//! What is kept up to date as facts come and go gives the answers that working it out again does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::fast_paths::go_alike;
use super::harness::{Reached, hold, run};
use super::programs::Program;
use crate::KnowledgeBase;
use crate::store::Optimisation;

/// Rules over the edges `e(x, y)` and `w(x, y, cost)`, each with a question about `X` and `Y`.
type Topic = (&'static str, &'static str);

const GOALS: [Topic; 7] = [
    ("anc(?x, ?y) <- e(?x, ?y). anc(?x, ?z) <- anc(?x, ?y), e(?y, ?z).", "anc(X, Y)"),
    ("up(?x, ?y) <- e(?x, ?y). up(?x, ?z) <- e(?x, ?y), up(?y, ?z).", "up(X, ?y)"),
    ("far(?x, ?c) <- e(?x, ?y), w(?y, _, ?c).", "known far(X, ?c)"),
    ("far(?x, ?c) <- w(?x, ?y, ?c), e(?x, ?y).", "far(X, ?c), far(X, 2)"),
    ("slot inside(_, _): transitive. e(?x, ?y) -> inside(?x, ?y).", "inside(X, ?y)"),
    ("e(?c, ?a), w(?a, ?b, ?i), e(?c, ?b) -> both(?c, ?i).", "both(X, ?i)"),
    ("e(?x, ?v), ?v = n1 -> tag(?x, 1). e(?x, ?v), u = ?v -> tag(?x, 2).", "tag(X, ?t)"),
];
const AGGREGATES: [Topic; 6] = [
    ("total(?a, ?t) <- ?t = sum{?v, ?b: w(?a, ?b, ?v)}.", "total(X, ?t)"),
    ("mean(?a, ?t) <- ?t = avg{?h, ?b: w(?a, ?b, ?v), ?h = ?v / 10}.", "mean(X, ?t)"),
    ("top(?a, ?t) <- ?t = max{?v: e(?a, ?b), w(?b, _, ?v)}.", "top(X, ?t)"),
    ("e(?c, ?s), ?n = count{?t: e(?c, ?t)}, ?n >= 2 -> full(?c).", "full(X)"),
    ("e(?c, ?s), ?n = count{?t: e(?c, ?t)}, w(?c, _, ?n) -> even(?c).", "even(X)"),
    ("", "e(X, ?a), w(?a, ?b, ?v), ?m = min{?t: w(?a, _, ?t)}"),
];
const CYCLES: [Topic; 6] = [
    ("e(?x, ?y), unless busy(?y) -> busy(?x).", "busy(X)"),
    ("w(?x, ?y, 1), e(?y, ?z), unless led(?z, _) -> led(?x, ?y).", "led(X, ?y)"),
    ("w(?x, ?y, 2), unless off(?y) -> on(?x). on(?x), e(?x, ?y) -> off(?y).", "on(X)"),
    ("w(?x, ?y, 0), ?n = count{?z: e(?y, ?z), goes(?z)}, ?n < 1 -> goes(?x).", "goes(X)"),
    ("wins(?x) <- e(?x, ?y), unless wins(?y).", "wins(X)"),
    (
        "slot at(_, _): single. at(n0, home). at(n3, away). e(?t, _) -> isa(?t, times).
         default times: at(?t, ?p) <- e(?t, ?s), at(?s, ?p).",
        "at(X, ?p)",
    ),
];
const TRIPS: &str = "trip(?a, ?b, ?c) <- w(?a, ?b, ?c).
    trip(?a, ?c, ?d + ?w) <- best(?a, ?b, ?d), w(?b, ?c, ?w).
    best(?a, ?b, ?m) <- trip(?a, ?b, _), ?m = min{?d: trip(?a, ?b, ?d)}.";
/// Each defines `best` as the cost of the cheapest route of one step or more.
const ROUTES: [&str; 4] = [
    TRIPS,
    "w(?a, ?b, ?c) -> trip(?a, ?b, ?c). best(?a, ?b, ?d), w(?b, ?c, ?w) -> trip(?a, ?c, ?d + ?w).
     trip(?a, ?b, _), ?m = min{?d: trip(?a, ?b, ?d)} -> best(?a, ?b, ?m).",
    "trip(?a, ?b, ?c) <- w(?a, ?b, ?c).
     trip(?a, ?c, ?d + ?e) <- best(?a, ?b, ?d), best(?b, ?c, ?e).
     best(?a, ?b, ?m) <- trip(?a, ?b, _), ?m = min{?d: trip(?a, ?b, ?d)}.",
    "gain(?a, ?b, 0 - ?c) <- w(?a, ?b, ?c).
     gain(?a, ?c, ?d - ?w) <- w(?a, ?b, ?w), unless shut(?b), most(?b, ?c, ?d).
     most(?a, ?b, ?m) <- gain(?a, ?b, _), ?m = max{?d: gain(?a, ?b, ?d)}.
     best(?a, ?b, 0 - ?m) <- most(?a, ?b, ?m).",
];
/// Statements that may or may not concern what is being kept up to date.
const ASIDES: [&str; 7] = [
    "slot other(_, _): single.",
    "set few = {n1, n2}.",
    "e(?x, ?y) -> other(?x, ?x).",
    "w(?x, ?y, 3) -> e(?x, ?y).",
    "slot other(_, _): inverse e.",
    "suppose e(n2, n1).",
    "other(n4, n2).",
];
const NODES: usize = 6;

/// Generates programs in which edges come and go between the questions. With `is_forward`, most
/// edges lead to a lower node, so that cycles are few.
fn programs(topics: &'static [Topic], is_forward: bool) -> impl Strategy<Value = Program> {
    let step = (0..20_usize, 0..NODES, 0..NODES, 0..4_usize);
    (subsequence(topics, 1..3), vec(step, 10..50), any::<bool>()).prop_map(
        move |(topics, steps, has_unknown)| {
            let mut lines = Vec::from_iter(has_unknown.then(|| "unknown u.".to_string()));
            lines.extend(topics.iter().map(|it| it.0.into()));
            let node = |at: usize| if at == 5 { "u".into() } else { format!("n{at}") };
            let mut told = Vec::new();
            for (at, (kind, x, y, cost)) in steps.into_iter().enumerate() {
                let (x, y) = if is_forward && at % 8 > 0 {
                    (x.max(y).max(1), x.min(y).min(x.max(y).max(1) - 1))
                } else {
                    (x, y)
                };
                let (x, y) = (node(x), node(y));
                let fact = match kind {
                    0..4 => format!("e({x}, {y})."),
                    4..8 => format!("w({x}, {y}, {cost})."),
                    8 if has_unknown => format!("same(u, {y})."),
                    9..12 if !told.is_empty() => {
                        lines.push(format!(
                            "retract {}",
                            told.swap_remove((at + cost) % told.len())
                        ));
                        continue;
                    }
                    13 if cost == 0 => {
                        lines.push(ASIDES[at % ASIDES.len()].into());
                        continue;
                    }
                    12 if cost == 0 => {
                        lines.push("undo.".into());
                        continue;
                    }
                    _ => {
                        let question = topics[cost % topics.len()].1;
                        lines.push(format!("ask {}.", question.replace('X', &x).replace('Y', &y)));
                        continue;
                    }
                };
                told.push(fact.clone());
                lines.push(fact);
            }
            for (_, question) in topics {
                lines.extend((0..NODES).map(|at| {
                    format!("ask {}.", question.replace('X', &node(at)).replace('Y', "n0"))
                }));
            }
            Program(lines)
        },
    )
}

#[test]
fn goals_that_catch_up_store_what_running_them_again_would() {
    let wanted = [
        "a fact kept for a goal",
        "a goal made stale",
        "a goal subsumed",
        "a semi-join",
        "links compacted",
    ];
    hold(300, &programs(&GOALS, false), &wanted, go_alike);
}

#[test]
fn running_totals_are_those_of_all_the_terms() {
    let wanted = ["a running total", "a group aggregated once", "a backward join cut short"];
    hold(200, &programs(&AGGREGATES, false), &wanted, go_alike);
}

#[test]
fn deciding_only_what_a_change_reaches_gives_the_same_model() {
    let wanted = ["a change that meets no cycle", "a change that meets a cycle"];
    hold(200, &programs(&CYCLES, true), &wanted, go_alike);
}

#[test]
fn best_first_goes_as_the_alternating_fixpoint_does() {
    const TOPICS: [Topic; 5] = [
        (
            "charge(?a, ?b, ?c) <- w(?a, ?b, ?c).
             charge(?a, ?c, @min(?d + ?w, 4)) <- fullest(?a, ?b, ?d), w(?b, ?c, ?w).
             fullest(?a, ?b, ?m) <- charge(?a, ?b, _), ?m = max{?d: charge(?a, ?b, ?d)}.",
            "fullest(X, ?y, ?d)",
        ),
        (
            "rate(?a, ?b, ?c) <- w(?a, ?b, ?c).
             rate(?a, ?c, ?d * ?w) <- lowest(?a, ?b, ?d), w(?b, ?c, ?w), ?w < 2.
             lowest(?a, ?b, ?m) <- rate(?a, ?b, _), ?m = min{?d: rate(?a, ?b, ?d)}.",
            "lowest(X, ?y, ?d)",
        ),
        (TRIPS, "best(X, ?y, ?d)"),
        ("w(n4, n2, -1).", "w(X, ?y, ?d)"),
        (
            "pipe(?a, ?b, ?c) <- w(?a, ?b, ?c).
             pipe(?a, ?c, @min(?d, ?w)) <- wide(?a, ?b, ?d), ?d > 0, w(?b, ?c, ?w).
             wide(?a, ?b, ?m) <- pipe(?a, ?b, _), ?m = max{?d: pipe(?a, ?b, ?d)}.",
            "wide(X, Y, ?d)",
        ),
    ];
    hold(60, &programs(&TOPICS, true), &["the best first"], go_alike);
}

/// Returns the cheapest route of one step or more between each two nodes, by Floyd and Warshall.
fn cheapest(edges: &[(usize, usize, u32)]) -> [[Option<u32>; NODES]; NODES] {
    let mut best = [[None; NODES]; NODES];
    let least = |a: Option<u32>, b: Option<u32>| a.into_iter().chain(b).min();
    edges.iter().for_each(|&(x, y, cost)| best[x][y] = least(best[x][y], Some(cost)));
    for (via, x, y) in
        (0..NODES.pow(3)).map(|it| (it / NODES / NODES, it / NODES % NODES, it % NODES))
    {
        best[x][y] = least(best[x][y], best[x][via].zip(best[via][y]).map(|(a, b)| a + b));
    }
    best
}

#[test]
fn the_cheapest_routes_follow_the_roads_as_they_open_and_close() {
    let changes = vec((0..NODES, 0..NODES, 0..6_u32, 0..3_usize), 5..30);
    hold(60, &(select(&ROUTES[..]), changes), &["the best first"], |(rules, changes)| {
        let (mut base, mut edges) = (KnowledgeBase::new(), Vec::new());
        run(&mut base, rules);
        for (x, y, cost, kind) in changes {
            if kind == 0 && !edges.is_empty() {
                let (x, y, cost) = edges.swap_remove(y % edges.len());
                run(&mut base, &format!("retract w({x}, {y}, {cost})."));
            } else if !edges.contains(&(x, y, cost)) {
                edges.push((x, y, cost));
                run(&mut base, &format!("w({x}, {y}, {cost})."));
            }
            let row = cheapest(&edges)[x].into_iter().enumerate();
            let wanted: Vec<_> =
                row.filter_map(|(y, it)| Some(format!("?y = {y}, ?d = {}", it?))).collect();
            let mut found = run(&mut base, &format!("ask best({x}, ?y, ?d)."));
            found.retain(|it| it != "unknown");
            if found != wanted {
                return Err(format!("from {x}: {found:?}, and not {wanted:?}"));
            }
        }
        Ok(Optimisation::taken().collect::<Reached>())
    });
}
