//! Passing any limit in the manual gives an error and loses nothing, under a cap on memory and CPU
//! time.

use std::fs::File;

use crate::support::{Folder, meno, plain};

/// Checks that the statement is refused and loses nothing. `message` identifies the limit that must
/// refuse it.
fn refused_in(folder: Folder, setting: &str, statement: &str, message: &str) {
    let folder = folder.with("a.kb", format!("kept(a). {setting}\n{statement}\nask kept(a)."));
    let capped = "ulimit -v 500000; ulimit -t 30; exec \"$0\" run --format plain --keep-going a.kb";
    let ran = folder.run_shell(capped);
    assert_eq!(
        (ran.status, &*ran.out),
        (Some(1), "error[limit]\nyes\n"),
        "{statement:.80}: {}",
        ran.err
    );
    assert!(ran.err.contains(message), "{statement:.80}: {}", ran.err);
}

fn refused(setting: &str, statement: &str, message: &str) {
    refused_in(Folder::new(), setting, statement, message);
}

/// Repeats `item` with commas between, and puts the number of each copy in place of its `#`.
fn list(item: &str, count: usize) -> String {
    (0..count).map(|at| item.replace('#', &at.to_string())).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_limits_that_can_be_set() {
    let setting = format!("set s = {{1..100}}. {}.", list("n(c, #)", 100));
    let four = "n(c, ?a), n(c, ?b), n(c, ?c), n(c, ?d)";
    for (limit, statement) in [
        ("facts", format!("{four} -> p(?a, ?b, ?c, ?d).")),
        ("frames", "set big = {1..100000000}.".into()),
        (
            "goals",
            format!(
                "g(?a, ?b, ?c, ?d) <- m(?a, ?b, ?c, ?d). h(c) <- {four}, g(?a, ?b, ?c, ?d). ask h(c)."
            ),
        ),
        ("numbers", "n(c, ?i) -> n(c, ?i + 1).".into()),
        ("steps", "n(c, ?i), n(c, ?j) -> n(c, ?i + ?j).".into()),
        ("answers", format!("ask {four}.")),
        ("grounding", "clue forall ?a in s, ?b in s, ?c in s, ?d in s: p(?a, ?b, ?c, ?d).".into()),
    ] {
        refused(&format!("{setting} limit {limit} 2000."), &statement, &format!("limit {limit}"));
    }
    let pigeons = "set p = {1..12}. set h = {1..11}. axiom forall ?p in p: exists ?h in h: at(?p, ?h).
        axiom forall ?h in h, ?p in p, ?q in p: at(?p, ?h) and at(?q, ?h) => ?p = ?q. limit search 50.";
    refused(pigeons, "decide true.", "limit search");
    refused("", "limit facts 250000001.", "250000000");
}

#[test]
fn nesting() {
    for (start, opening, middle, closing) in [
        ("ask ?x = ", "(", "1", ")"),
        ("ask ?x = ", "1 + ", "1", ""),
        ("ask ?x = ", "f of ", "a", ""),
        ("ask ", "?x = count{?y: ", "p(a)", "}"),
        ("ask ", "every ?x in s (", "p(a)", ")"),
        ("decide ", "not ", "p(a)", ""),
        ("decide ", "p(a) => ", "p(a)", ""),
        ("clue ", "p(a) <=> ", "p(a)", ""),
        ("axiom ", "forall ?x: ", "p(a)", ""),
    ] {
        refused(
            "",
            &format!("{start}{}{middle}{}.", opening.repeat(20_000), closing.repeat(20_000)),
            "100 levels",
        );
    }
}

#[test]
fn the_size_of_a_statement() {
    let aggregate = format!(
        "p(?x, ?n) <- {}, ?n = count{{?y: {}}}.",
        list("q(?x, ?a#)", 32),
        list("q(?a#, ?y)", 32)
    );
    for (statement, message) in [
        (format!("p({}).", list("a", 33)), "32 arguments"),
        (format!("p(?x), {} -> r(?x).", list("q(?x)", 101)), "100 steps"),
        (format!("ask {}.", list("?x# = 1", 1001)), "1000 variables"),
        (format!("axiom forall {}: p(?x0).", list("?x#", 251)), "250 variables"),
        (aggregate, "31 variables"),
        ("domain open 100001.".into(), "100000 nameless"),
        ("set s = {1..20}. slot p(s). models 10001.".into(), "10000"),
    ] {
        refused("", &statement, message);
    }
}

#[test]
fn the_size_of_a_file() {
    for statement in ["load \"big\".", "import \"big\" as p."] {
        let folder = Folder::new();
        File::create(folder.path("big")).unwrap().set_len((1 << 30) + 1).unwrap();
        refused_in(folder, "", statement, "1 GiB");
    }
    let prefixed =
        format!("@prefix : <urn:{}> . {}", "a".repeat(100_000), ":a :b :c . ".repeat(2000));
    let rows = format!("a\n{}", list("x#\n", 5000).replace(", ", ""));
    for (data, setting, statement, message) in [
        (list("c#", 20_001), "", "import \"data\" by 1.", "20000 cells"),
        (rows.clone(), "limit facts 100.", "import \"data\" as p.", "limit facts"),
        (rows, "limit frames 100.", "import \"data\" as p.", "limit frames"),
        (prefixed, "", "import \"data\".", "prefix"),
    ] {
        refused_in(Folder::new().with("data", data), setting, statement, message);
    }
}

#[test]
fn files_that_load_files() {
    for (files, times) in [(33, 1), (20, 2)] {
        let folder =
            (0..files).fold(Folder::new().with(&files.to_string(), ""), |folder, at: usize| {
                folder.with(&at.to_string(), format!("load \"{}\". ", at + 1).repeat(times))
            });
        refused_in(folder, "", "load \"0\".", "32 files deep");
    }
}

/// Checks that the statements pass the default limit on memory, which follows from the cap on the
/// address space. The rule that runs afterwards succeeds only if their memory was freed.
fn runs_out_of_memory(folder: Folder, statements: &str) {
    let afterwards =
        format!("{}. z(c, ?a), z(c, ?b) -> y(?a, ?b). ask y(1, 2).", list("z(c, #)", 200));
    let folder = folder.with("a.kb", format!("kept(a). {statements}\nask kept(a). {afterwards}"));
    let capped = "ulimit -v 180000; ulimit -t 60; exec \"$0\" run --format plain --keep-going a.kb";
    let ran = folder.run_shell(capped);
    assert_eq!((ran.status, &*ran.out), (Some(1), "error[limit]\nyes\nyes\n"), "{:.600}", ran.err);
    assert!(ran.err.contains("more than 59 MB of memory"), "{:.600}", ran.err);
}

#[test]
fn a_closure_that_outgrows_memory_changes_nothing() {
    let chain: String = (0..20_000).map(|at| format!("r({at}, {}). ", at + 1)).collect();
    // These denials would be contradictions if any of the closure had stayed.
    let denials = "not r(0, 2). not r(19998, 20000).";
    runs_out_of_memory(Folder::new(), &format!("{chain} slot r(_, _): transitive. {denials}"));
}

#[test]
fn other_ways_to_run_out_of_memory() {
    let setting = format!("set s = {{1..100}}. {}.", list("n(c, #)", 100));
    let four = "n(c, ?a), n(c, ?b), n(c, ?c), n(c, ?d)";
    let cells = "forall ?a in s, ?b in s, ?c in s: p(?a, ?b, ?c) or q(?a, ?b, ?c)";
    let long = "x".repeat(100_000);
    for statement in [
        format!("{four} -> p(f(?a, ?b, ?c, ?d))."),
        format!("ask {four}."),
        "ask n(c, ?a), n(c, ?b), n(c, ?c).".into(),
        format!("ask ?x = {long}, n(c, ?a), n(c, ?b)."),
        format!("ask n(c, ?{long}), n(c, ?b)."),
        format!("clue {cells}."),
        format!("axiom {cells}. decide p(1, 2, 3)."),
        "set big = {1..19000000}.".into(),
    ] {
        runs_out_of_memory(Folder::new(), &format!("{setting} {statement}"));
    }
    let rows: String = (0..600_000).map(|at| format!("a{at},b{at}\n")).collect();
    runs_out_of_memory(Folder::new().with("t.csv", rows), "import \"t.csv\" as p headless.");
    let folder = Folder::new();
    File::create(folder.path("big")).unwrap().set_len(1 << 29).unwrap();
    runs_out_of_memory(folder, "load \"big\".");
}

#[test]
fn short_statements_that_add_up_are_held_to_the_memory_limit() {
    let tells: String = (0..600).map(|at| format!("tell \"one by one\": k({at}). ")).collect();
    let setting = format!("{}. k(?x), n(c, ?a), n(c, ?b) -> w(?x, ?a, ?b).", list("n(c, #)", 30));
    let script = format!("{setting} {tells} ask k(1). reset. {setting} k(0). ask w(0, 1, 2).");
    let ran =
        meno(&["run", "--format", "plain", "--keep-going", "--limit", "memory=40", "-e", &script]);
    assert!(
        ran.out.ends_with("error[limit]\nyes\nyes\n") && ran.err.contains("40 MB"),
        "{:.600}",
        ran.err
    );
}

#[test]
fn the_time_limit_stops_each_kind_of_work() {
    let pigeons = "set p = {1..15}. set h = {1..14}. slot at(p, h). limit search 250000000.
        clue forall ?p in p: exists ?h in h: at(?p, ?h). clue forall ?h in h: atmost 1 ?p in p: at(?p, ?h).";
    let numbers = format!("{}.", list("n(c, #)", 100));
    let join =
        format!("{}, ?a0 + ?a1 + ?a2 + ?a3 + ?a4 + ?a5 + ?a6 < 0 -> p(c).", list("n(c, ?a#)", 7));
    // Eight pigeons are quick for the solver to refute, and slow for suppositions.
    let few = "set p = {1..8}. set h = {1..7}. slot at(p, h). limit trials 250000000. slot done(p).
        clue forall ?p in p: done(1) or exists ?h in h: at(?p, ?h). clue forall ?h in h: atmost 1 ?p in p: at(?p, ?h).";
    for (setting, statement) in
        [(&*numbers, &*join), (pigeons, "decide true."), (few, "questions done(1).")]
    {
        refused(&format!("{setting} limit time 1."), statement, "more than 1 second");
    }
    // After a `decide`, `why` falls back on it, and must not take running out of time for having no
    // proof.
    let axioms = pigeons.replace("clue", "axiom");
    let ran = plain(format!("decide true. {axioms} limit time 1. why at(1, 1)."));
    assert_eq!(ran.ended(), (1, "yes\nerror[limit]\n"));
    let folder = Folder::new().with("t.csv", "a,b\nc,d\n");
    let setting = format!("{numbers} e(?x, _), {} limit time 1.", join.replace("n(c", "n(?x"));
    refused_in(folder, &setting, "import \"t.csv\" as e.", "more than 1 second");
}
