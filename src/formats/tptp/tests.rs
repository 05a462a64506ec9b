//! Tests that small TPTP problems get the right status.

use super::Szs::{self, *};
use super::solve_text;

#[track_caller]
fn check(cases: &[(Szs, &str)]) {
    for &(expected, text) in cases {
        assert_eq!(solve_text(text).unwrap_or_else(|refusal| refusal.status), expected, "{text}");
    }
}

#[track_caller]
fn conjectures(cases: &[(Szs, &str)]) {
    cases.iter().for_each(|&(expected, formula)| {
        check(&[(expected, &format!("fof(c, conjecture, {formula})."))])
    });
}

#[test]
fn roles() {
    check(&[
        (Satisfiable, "% nothing"),
        (CounterSatisfiable, "fof(1, axiom, p). fof(2, conjecture, p). fof(3, conjecture, q)."),
        (Theorem, "fof(1, lemma, p & q). fof(2, conjecture, p). fof(3, conjecture, q)."),
        (Theorem, "fof(1, axiom, $false). fof(2, conjecture, p)."),
        (Unsatisfiable, "fof(1, axiom, p). fof(2, negated_conjecture, ~p)."),
        (Satisfiable, "cnf(1, axiom, p). cnf(2, negated_conjecture, p)."),
        (CounterSatisfiable, "cnf(1, axiom, p(a)). cnf(2, conjecture, p(X))."),
        (Inappropriate, "fof(1, negated_conjecture, p). fof(2, conjecture, p)."),
        (Inappropriate, "fof(1, question, ? [X] : p(X))."),
        (SyntaxError, "fof(1, axoim, p)."),
        (
            Unsatisfiable,
            "cnf(1, plain, $false, inference(r, [status(thm)], [2, 'a)']), [x:1.5]). /* ) */",
        ),
    ]);
}

#[test]
fn names() {
    conjectures(&[
        (Theorem, "'p'('a') => p(a)"),
        (Theorem, "p(+1, -0) => p(1, 0)"),
        (CounterSatisfiable, "p(1) => (p('1') | p(\"1\") | p(-1))"),
        (CounterSatisfiable, "'$true'"),
        (CounterSatisfiable, "p('X') => ! [X] : p(X)"),
        (CounterSatisfiable, r"p('a\\') => p('a\'')"),
        (CounterSatisfiable, "p(a) => (p | p(a, a))"),
        (CounterSatisfiable, "(same(a, b) & isa(a, c)) => (isa(b, c) | same(b, a))"),
        (Theorem, "(! [X] : p(X)) => ? [X] : p(X)"),
        (Theorem, "(? [X] : ! [X] : p(X)) => p(a)"),
    ]);
}

#[test]
fn equality() {
    conjectures(&[
        (CounterSatisfiable, "a != b"),
        (CounterSatisfiable, "a = b"),
        (Theorem, "(a = b & c = b & r(a, a)) => r(c, b)"),
        (Theorem, "\"a\" != \"b\""),
        (CounterSatisfiable, "a != \"a\""),
        (Theorem, "(a = \"a\") => (a != \"b\")"),
        (CounterSatisfiable, "? [X, Y] : X != Y"),
        (Theorem, "(p(\"a\", \"b\") | $true) => ? [X, Y] : X != Y"),
        (Theorem, "(! [X] : X = a) => (p(b) => p(c))"),
    ]);
}

#[test]
fn pigeons_are_counted() {
    let holes = Vec::from_iter((0..30).map(|at| format!("X = h{at}"))).join(" | ");
    let apart = (0..31).flat_map(|a| (0..a).map(move |b| format!("cnf(d, axiom, p{a} != p{b}).")));
    check(&[
        (Unsatisfiable, &format!("cnf(h, axiom, {holes}). {}", String::from_iter(apart))),
        (Satisfiable, "cnf(h, axiom, X = a | X = b). cnf(d, axiom, c != d)."),
    ]);
}

#[test]
fn existentials_under_universals() {
    let endless = "! [X] : ? [Y] : r(X, Y) & ! [X] : ~ r(X, X) & ! [X, Y, Z] : ((r(X, Y) & r(Y, Z)) => r(X, Z))";
    conjectures(&[
        (Theorem, "? [X] : ! [Y] : (drinks(X) => drinks(Y))"),
        (Theorem, "(! [X] : ? [Y] : (p(X) & q(Y))) <=> (? [Y] : ! [X] : (p(X) & q(Y)))"),
        (Theorem, "(? [Y] : ! [X] : r(X, Y)) => ! [X] : ? [Y] : r(X, Y)"),
        (CounterSatisfiable, "(! [X] : ? [Y] : r(X, Y)) => ? [Y] : ! [X] : r(X, Y)"),
        (Theorem, "(! [X] : ? [Y] : r(X, Y)) => ? [X, Y, Z] : (r(a, X) & r(X, Y) & r(Y, Z))"),
        (Theorem, "~ ? [X] : ! [Y] : (in(Y, X) <=> ~ in(Y, Y))"),
        // This conjecture has only infinite countermodels.
        (GaveUp, &format!("~ ({endless})")),
    ]);
}

/// The puzzle has two rings of twenty beads, and each ring can be turned.
#[test]
fn a_coarse_model_shows_what_cannot_be_reached() {
    let rings = |goal: &str| {
        let ring = |name, by| {
            Vec::from_iter((0..20).map(|at| format!("{name}{}", (at + by) % 20))).join(",")
        };
        let beads = |first: &str| format!("{}{first}{}", "blue,".repeat(20), ",blue".repeat(17));
        let turn = |x, y| {
            format!(
                "cnf(t, axiom, ~at({},{}) | at({},{})).",
                ring("X", 0),
                ring("Y", 0),
                ring("X", x),
                ring("Y", y)
            )
        };
        let start = beads("red,red,blue");
        let goal = beads(goal);
        format!(
            "cnf(s, axiom, at({start})). cnf(g, axiom, ~at({goal})). {} {}",
            turn(1, 0),
            turn(0, 1)
        )
    };
    check(&[(Satisfiable, &rings("red,blue,red")), (GaveUp, &rings("blue,red,red"))]);
}

#[test]
fn outside_the_fragment() {
    for formula in [
        "p(f(a))",
        "f(a) = b",
        "a = f(b)",
        "1 != 2",
        "p(1.5)",
        "p(1/2)",
        "$less(1, 2)",
        "[p] --> [q]",
    ] {
        conjectures(&[(Inappropriate, formula)]);
    }
    check(&[
        (Inappropriate, "thf(t, axiom, ^ [X: $i] : (p @ X)). tff(u, type, a: $i > $o)."),
        (SyntaxError, "fof(1, axiom, p(f(a))). fof(2, axiom, &)."),
    ]);
}

#[test]
fn bad_text() {
    for formula in [
        "p & q | r",
        "p => q => r",
        "p(X)",
        "! [X] : p(X) & q(X)",
        "! [x] : p",
        "p()",
        "\"a\"",
        "''",
        "é",
    ] {
        conjectures(&[(SyntaxError, formula)]);
    }
    check(&[
        (SyntaxError, "cnf(1, axiom, p & q)."),
        (SyntaxError, "cnf(1, axiom, ? [X] : p(X))."),
        (SyntaxError, "/*"),
    ]);
}

#[test]
fn a_statement_that_is_cut_short_is_refused() {
    let text = r#"fof('é\\', axiom, ! [X] : (p(X, "o", -1.5e+3) <~> $true), file('f', [a]))."#;
    text.char_indices().skip(1).for_each(|(at, _)| check(&[(SyntaxError, &text[..at])]));
}
