//! `meno tptp`: files, limits, the clock and Ctrl-C.

use crate::support::{Folder, Ran, meno, repository_text};

fn solve(text: &str) -> Ran {
    Folder::new().with("a.p", text).run(&["tptp", "a.p"])
}

#[track_caller]
fn status(ran: &Ran) -> (i32, &str) {
    let (code, out) = ran.ended();
    (
        code,
        out.strip_prefix("% SZS status ")
            .and_then(|rest| rest.strip_suffix(" for a\n"))
            .expect(out),
    )
}

/// A problem with one pigeon more than it has holes. Resolution needs exponential time to refute
/// it.
fn pigeonhole(holes: usize) -> String {
    let homes =
        |pigeon| Vec::from_iter((0..holes).map(|hole| format!("p{pigeon}_{hole}"))).join(" | ");
    let pairs = (0..=holes).flat_map(|a| (0..a).map(move |b| (a, b)));
    let apart =
        pairs.flat_map(|(a, b)| (0..holes).map(move |hole| format!("~p{a}_{hole} | ~p{b}_{hole}")));
    (0..=holes)
        .map(homes)
        .chain(apart)
        .map(|clause| {
            format!(
                "cnf(c, axiom, {clause}).
"
            )
        })
        .collect()
}

#[test]
fn the_example_in_the_manual() {
    let manual = repository_text("docs/reference/tptp.md");
    let (problem, rest) = manual.split_once("```tptp\n").unwrap().1.split_once("```").unwrap();
    let ran = Folder::new().with("mortal.p", problem).run(&["tptp", "mortal.p"]);
    assert_eq!(ran.ended(), (0, "% SZS status Theorem for mortal\n"));
    assert!(rest.contains(&ran.out));
}

#[test]
fn an_include_is_beside_its_file_or_else_in_the_library() {
    let folder = Folder::new()
        .with(
            "problems/a.p",
            "include('near.ax'). include('Axioms/far.ax'). fof(c, conjecture, p & q).",
        )
        .with("problems/near.ax", "fof(p, axiom, p).")
        .with("library/near.ax", "")
        .with("library/Axioms/far.ax", "include('next.ax').")
        .with("library/Axioms/next.ax", "cnf(q, axiom, q).");
    let with = |library| {
        folder.command(&["tptp", "problems/a.p"]).env("TPTP", library).output().unwrap().stdout
    };
    assert_eq!(with("library"), b"% SZS status Theorem for a\n");
    assert_eq!(with("elsewhere"), b"% SZS status InputError for a\n");
}

#[test]
fn an_include_takes_only_what_it_selects() {
    let select = |names: &str| {
        let folder = Folder::new()
            .with("a.p", format!("include('b.ax', {names}). fof(c, conjecture, p & q)."));
        let folder = folder
            .with("b.ax", "fof('one', axiom, p). fof(wide, axiom, r(f(a))). include('c.ax').");
        folder.with("c.ax", "fof(2, axiom, q).").run(&["tptp", "a.p"])
    };
    assert_eq!(status(&select("[one, 2]")), (0, "Theorem"));
    assert_eq!(status(&select("[one]")), (0, "CounterSatisfiable"));
    assert_eq!(status(&select("*")), (1, "Inappropriate"));
    let missing = select("[one, three]");
    assert_eq!(status(&missing), (1, "InputError"));
    assert!(missing.err.contains("a.p:1:23"), "{}", missing.err);
}

#[test]
fn a_fault_is_placed_in_the_file_that_has_it() {
    for (included, expected, place) in [
        (&b"\nfof(a, axiom, p q)."[..], "SyntaxError", "b.ax:2:17"),
        (b"include('./a.p').", "InputError", "b.ax:1:9"),
        (b"include('none.ax').", "InputError", "b.ax:1:9"),
        (b"% \xff", "InputError", "b.ax:1:3"),
        (b"cnf(a, axiom, p(f(X))).", "Inappropriate", "b.ax:1:17"),
    ] {
        let ran = Folder::new()
            .with("a.p", "include('b.ax').")
            .with("b.ax", included)
            .run(&["tptp", "a.p"]);
        assert_eq!(status(&ran), (1, expected));
        assert!(ran.err.contains(place) && ran.err.contains("help:"), "{}", ran.err);
    }
    assert_eq!(status(&meno(&["tptp", "a.p"])), (1, "InputError"));
}

#[test]
fn includes_that_multiply_are_refused() {
    let twice = |folder: Folder, at| {
        folder.with(&format!("{at}"), format!("include('{}').", at + 1).repeat(2))
    };
    let folder = (0..30).fold(Folder::new(), twice).with("30", "").with("a.p", "include('0').");
    assert_eq!(status(&folder.run(&["tptp", "a.p"])), (1, "GaveUp"));
}

#[test]
fn nothing_overflows_the_stack() {
    let nested = |open: &str, close: &str, depth| {
        solve(&format!("fof(a, axiom, {}p{}).", open.repeat(depth), close.repeat(depth)))
    };
    for (open, close) in [("~", ""), ("(p <=> ", ")"), ("(q => ", ")"), ("! [X] : ", "")] {
        assert_eq!(status(&nested(open, close, 200)), (0, "Satisfiable"));
        assert_eq!(status(&nested(open, close, 50_000)), (1, "GaveUp"));
    }
    assert_eq!(
        status(&nested("! [X] : (p(X) | ? [Y] : (r(X, Y) & ", "))", 50)),
        (0, "Satisfiable")
    );
    assert_eq!(status(&nested("(? [X] : p(X) <=> ", ")", 100)), (1, "GaveUp"));
    assert_eq!(status(&nested("f(", ")", 50_000)), (1, "Inappropriate"));
    assert_eq!(status(&nested("q & ", "", 50_000)), (0, "Satisfiable"));
    let wide = |count| Vec::from_iter((0..count).map(|at| format!("p(X{at})"))).join(" | ");
    assert_eq!(status(&solve(&format!("cnf(a, axiom, {}).", wide(250)))), (0, "Satisfiable"));
    assert_eq!(status(&solve(&format!("cnf(a, axiom, {}).", wide(251)))), (1, "GaveUp"));
    let clash =
        |arity| solve(&format!("fof(a, axiom, p({0}) & ~p({0})).", vec!["a"; arity].join(", ")));
    assert_eq!(status(&clash(32)), (0, "Unsatisfiable"));
    assert_eq!(status(&clash(33)), (1, "GaveUp"));
}

#[test]
fn a_hard_problem_is_stopped_by_the_clock_or_a_limit() {
    let folder = Folder::new().with("a.p", pigeonhole(20));
    assert_eq!(status(&folder.run(&["tptp", "a.p", "--timeout", "0.2"])), (1, "Timeout"));
    let limited = folder.run(&["tptp", "a.p", "--limit", "search=10"]);
    assert_eq!(status(&limited), (1, "GaveUp"));
    assert!(limited.err.contains("--limit search=N"), "{}", limited.err);
    for wrong in ["0", "-1", "NaN", "soon"] {
        assert_eq!(folder.run(&["tptp", "a.p", &format!("--timeout={wrong}")]).ended(), (2, ""));
    }
}

#[test]
fn tptp_is_held_to_the_time_limit() {
    let ran = Folder::new().with("a.p", pigeonhole(14)).run(&["tptp", "--limit", "time=1", "a.p"]);
    assert_eq!(ran.ended(), (1, "% SZS status Timeout for a\n"));
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_it() {
    use std::io::Write;
    use std::process::{Command, Stdio};

    let folder = Folder::new().with("a.p", "include('/dev/stdin').");
    let mut child = folder
        .command(&["tptp", "a.p"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    // The input is more than a pipe holds, so the program has started by the time that the write
    // returns.
    child
        .stdin
        .take()
        .unwrap()
        .write_all((pigeonhole(20) + &" ".repeat(2 << 20)).as_bytes())
        .unwrap();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stdout[..]),
        (Some(1), &b"% SZS status User for a\n"[..])
    );
}
