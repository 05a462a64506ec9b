//! `save`: what it writes, and the copy that it keeps of a file that it would otherwise lose.

use std::fs;
use std::thread;

use super::KEEP;
use crate::support::{Dialogue, Folder, events, root};

#[test]
fn a_statement_that_failed_is_not_saved_with_its_neighbours() {
    let folder =
        Folder::new().with("a.kb", "p(a). discharge. p(b). p(. p(c). hint. p(d). save \"b.kb\".");
    folder.run(&["run", "--keep-going", "--forbid", "hint", "a.kb"]);
    assert!(folder.read("b.kb").ends_with("\n\np(a).\np(b).\np(c).\np(d).\n"));
}

#[test]
fn saving_loses_no_other_file() {
    let folder = Folder::new().with("mine.kb", "% By hand.\n");
    let ran = folder.feed(
        &KEEP,
        "a(b).\nsave \"mine.kb\".\nsave \"mine.kb\".\nsave \"work\".\nsave \"no/where.kb\".\n",
    );
    assert_eq!(folder.read("mine.kb.old"), "% By hand.\n");
    assert!(!folder.path("mine.kb.old2").exists());
    assert!(
        ran.err.contains("is a journal") && ran.err.contains("cannot write `no/where.kb`"),
        "{}",
        ran.err
    );
}

#[test]
fn a_saved_question_whose_answer_is_undefined_does_not_keep_the_base_from_opening() {
    let rules = "p(?x) <- unless q(?x).\nq(?x) <- known r(?x).\nr(?x) <- unless p(?x).";
    let saved = format!("format 1.\n{rules}\nquietly ask p(a).\nquietly ask r(a).\ns(b).\n");
    let ran = Folder::new().with("saved.kb", saved).run(&[
        "run",
        "--format",
        "plain",
        "saved.kb",
        "-e",
        "ask s(b).",
    ]);
    assert_eq!(ran.ended(), (0, "yes\n"));
}

#[test]
fn loading_adding_and_saving_leaves_no_copy() {
    let sample = fs::read(root().join("tests/formats/saved-1.kb")).unwrap();
    let folder = Folder::new().with("w.kb", sample).with("t.csv", "a,b\nx,y\n");
    for addition in [
        "use caskets. solve.",
        "import \"t.csv\" as edge. limit facts 99999.",
        "one(a). % A comment.\n two(\n  b). retract one(a).",
        "ask never_seen(a). suppose two(c).",
        "",
    ] {
        let statements = format!("load \"w.kb\". {addition} save \"w.kb\".");
        let ran = folder.run(&["run", "--limit", "facts=99999", "-e", &statements]);
        assert_eq!(ran.status, Some(0), "{ran:?}");
        assert_eq!(folder.listing(), ["t.csv", "w.kb"], "{addition}");
    }
}

#[test]
fn a_save_that_would_lose_anything_keeps_the_old_file_and_says_so() {
    let folder = Folder::new();
    folder.run(&["run", "-e", "p(a). save \"w.kb\"."]);
    let mut kept = Vec::new();
    for (statements, format, backup) in [
        ("load \"w.kb\". undo. q(a).", "text", "w.kb.previous"),
        ("load \"w.kb\". reset. r(a).", "plain", "w.kb.previous2"),
        ("s(a).", "json", "w.kb.previous3"),
    ] {
        kept.push((backup, folder.read("w.kb")));
        let ran =
            folder.run(&["run", "--format", format, "-e", &format!("{statements} save \"w.kb\".")]);
        let told = if format == "json" { &ran.out } else { &ran.err };
        assert!(ran.status == Some(0) && told.contains(&format!("kept as `{backup}`")), "{ran:?}");
        if format == "json" {
            assert_eq!(events(&ran).last().unwrap()["backup"], backup);
        }
    }
    kept.iter().for_each(|(backup, old)| assert_eq!(folder.read(backup), *old));
}

#[test]
fn a_copy_that_is_kept_during_a_reload_is_reported() {
    let folder = Folder::new().with("script.kb", "p(a). save \"w.kb\".");
    let mut dialogue = Dialogue::start(&folder, &["script.kb"]);
    dialogue.run("");
    let _edited = folder.with("script.kb", "p(b). save \"w.kb\".");
    dialogue.run("reload.");
    assert!(dialogue.end().contains("kept as `w.kb.previous`"));
}

#[test]
fn a_script_that_runs_again_adds_no_equal_copies() {
    let folder = Folder::new();
    for _ in 0..4 {
        folder.run(&["run", "-e", "p(a). save \"w.kb\". q(a). save \"w.kb\"."]);
    }
    assert_eq!(folder.listing(), ["w.kb", "w.kb.previous"]);
}

#[test]
fn what_another_process_saved_since_the_load_is_kept() {
    let folder = Folder::new();
    folder.run(&["run", "-e", "p(a). save \"w.kb\"."]);
    let mut first = Dialogue::start(&folder, &[]);
    first.run("load \"w.kb\". mine(a).");
    folder.run(&["run", "-e", "load \"w.kb\". theirs(a). save \"w.kb\"."]);
    first.run("save \"w.kb\".");
    assert!(first.end().contains("kept as `w.kb.previous`"));
    assert!(
        folder.read("w.kb").contains("mine(a).")
            && folder.read("w.kb.previous").contains("theirs(a).")
    );
}

#[test]
fn saves_at_the_same_moment_lose_nothing() {
    let folder = Folder::new();
    let save =
        |at| folder.command(&["run", "-e", &format!("p({at}). save \"w.kb\".")]).output().unwrap();
    thread::scope(|scope| {
        (0..8).for_each(|at| _ = scope.spawn(move || assert!(save(at).status.success())))
    });
    let all: String = folder.listing().iter().map(|name| folder.read(name)).collect();
    assert!((0..8).all(|at| all.contains(&format!("p({at})."))), "{all}");
}

#[test]
fn the_limits_of_a_machine_are_not_saved() {
    let folder = Folder::new();
    let statements =
        "p(a). limit time 7. limit memory 777. limit facts 999. p(b). save \"w.kb\".\n";
    folder.feed(&["--keep", "work", "--limit", "time=9"], statements);
    for text in ["work", "w.kb"].map(|name| folder.read(name)) {
        assert_eq!(
            text.lines().filter(|line| line.contains("limit")).collect::<Vec<_>>(),
            ["limit facts 999."]
        );
    }
}
