//! `--confine`, which runs other people's files without letting them write, read elsewhere or raise
//! a limit.

use std::fs;

use serde_json::json;

use super::endless;
use crate::support::{Folder, events, repository_text};

/// Runs a submission under `--confine` with both `meno run` and `meno test`, and gives the lines
/// that it prints.
fn confined(folder: &Folder, statements: &str) -> Vec<String> {
    fs::write(folder.path("ann/a.kb"), statements).unwrap();
    let ran = folder.run(&["run", "--confine", "--format", "plain", "--keep-going", "ann/a.kb"]);
    let tested = folder.run(&["test", "--confine", "--format", "json", "ann/a.kb"]);
    assert!(!format!("{ran:?}{tested:?}").contains("hidden"), "{ran:?}");
    let lines: Vec<_> = ran.out.lines().map(String::from).collect();
    assert_eq!(events(&tested)[0]["printed"], json!(lines));
    lines
}

fn classroom() -> Folder {
    let folder =
        Folder::new().with("key.kb", "key(a, hidden).").with("ann2/key.csv", "a,b\na,hidden\n");
    folder
        .with("grades.csv", "grades")
        .with("ann/sub/own.kb", "load \"../more.kb\".")
        .with("ann/more.kb", "own(a).")
}

#[test]
fn a_confined_file_writes_nothing() {
    let folder = classroom();
    for statement in [
        "ask p(a, ?x) as \"../grades.csv\"",
        "save \"w.kb\"",
        "reset. save \"w.kb\"",
        "reload. export \"w.sql\"",
        "export \"w.ttl\"",
        "why p(a, b) as \"w.svg\"",
        "show a as \"w.svg\"",
        "relevant q(a, ?y) as \"w.svg\"",
    ] {
        let printed = confined(&folder, &format!("p(a, b). q(?x, ?y) <- p(?x, ?y). {statement}."));
        assert_eq!(printed, ["error[unsupported]"], "{statement}");
    }
    assert_eq!(fs::read_dir(folder.path("ann")).unwrap().count(), 3);
    assert_eq!(folder.read("grades.csv"), "grades");
}

#[cfg(unix)]
#[test]
fn a_confined_file_reads_only_within_its_folder() {
    use std::os::unix::fs::symlink;
    let folder = classroom().with("ann/sub/relay.kb", "load \"../../key.kb\".");
    symlink("../key.kb", folder.path("ann/link.kb")).unwrap();
    symlink("..", folder.path("ann/up")).unwrap();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path("ann/pipe"))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(confined(&folder, "load \"sub/own.kb\". use family. reload. ask own(a)."), ["yes"]);
    let absolute = folder.path("key.kb").display().to_string();
    let loads =
        ["../key.kb", "../missing.kb", &absolute, "link.kb", "up/key.kb", "sub/relay.kb", "pipe"];
    let others =
        ["import \"../ann2/key.csv\" as key", "import \"../key.kb\"", "reset. load \"../key.kb\""];
    for statement in
        loads.map(|name| format!("load \"{name}\"")).into_iter().chain(others.map(String::from))
    {
        let printed = confined(&folder, &format!("{statement}. ask key(a, ?x)."));
        assert_eq!(printed, ["error[unsupported]", "unknown"], "{statement}");
    }
    for command in ["run", "test"] {
        let ran = folder.run(&[command, "--confine", "ann/link.kb"]);
        assert!(
            ran.status == Some(1) && format!("{ran:?}").contains("not an ordinary file within"),
            "{ran:?}"
        );
    }
}

#[test]
fn a_confined_file_raises_no_limit() {
    let folder = classroom();
    for statement in [
        "limit facts 100000001",
        "limit memory 0",
        "limit memory 250000000",
        "reset. limit search 500001",
    ] {
        assert_eq!(
            confined(&folder, &format!("{statement}.")),
            ["error[unsupported]"],
            "{statement}"
        );
    }
    assert_eq!(
        confined(&folder, "limit facts 1. p(a). p(b). limit facts 100000000. p(b)."),
        ["error[limit]"]
    );
}

#[test]
fn a_confined_file_has_a_timeout_unasked() {
    let ran = Folder::new().with("a.kb", endless()).run(&["run", "--confine", "a.kb"]);
    assert!(ran.status == Some(1) && ran.err.contains("used up its 10 s"), "{ran:?}");
}

#[cfg(unix)]
#[test]
fn the_recipe_for_marking_keeps_the_key_from_the_submissions() {
    let manual = repository_text("docs/guide/teaching.md");
    let section = manual.split_once("## Setting an exercise").unwrap().1;
    let recipe = section.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0;
    let folder = Folder::new()
        .with("marking/questions.kb", "ask ?marking = starts. limit facts 1000. ask p(a, ?x).")
        .with("marking/key.txt", "?marking = starts\n?x = b\n")
        .with("submissions/di/answer.kb", "ask ?marking = starts. ask ?x = b. quit.")
        .with("submissions/ed/answer.kb", "ask ?marking = starts. ask ?x = b. not a statement.")
        .with("submissions/flo/answer.kb", "p(a, a), p(a, b).")
        .with("submissions/ann/answer.kb", "p(a, b). ask p(a, b). limit facts 1. quit.")
        .with("submissions/ben/answer.kb", "load \"../ann/answer.kb\".")
        .with(
            "submissions/cy/answer.kb",
            "import \"../../marking/key.txt\" as k headless. p(a, b).",
        );
    let script = format!("meno() {{ \"$0\" \"$@\"; }}\n{recipe}");
    let wrong =
        ["ben", "cy", "di", "ed", "flo"].map(|student| format!("submissions/{student}/ wrong\n"));
    let marks = format!("submissions/ann/ right\n{}", wrong.concat());
    assert_eq!(folder.run_shell(&script).out, marks);
}
