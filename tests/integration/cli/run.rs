//! The commands, their formats and their exit status.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::support::{Folder, meno, plain};
use serde_json::{Value, json};

fn objects(statements: &str) -> Vec<Value> {
    let ran = meno(&["run", "--format", "json", "--keep-going", "-e", statements]);
    assert_eq!(ran.err, "");
    ran.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn files_then_statements_run_in_one_base() {
    let folder = Folder::new().with("a.kb", "p(a, 1).").with("b.kb", "p(a, 3).");
    let ran = folder.feed(&["run", "-e", "ask p(a, ?x)", "a.kb", "-", "b.kb"], "p(a, 2).");
    assert_eq!(ran.ended(), (0, "?x = 1\n?x = 2\n?x = 3\n"));
    assert_eq!(ran.err, "");
}

#[test]
fn an_error_stops_the_run_unless_it_is_to_keep_going() {
    let folder = Folder::new().with("a.kb", "p(a). p(a, b). ask p(a).");
    let args = ["run", "--format", "plain", "a.kb", "-e", "ask p(a)", "--keep-going"];
    assert_eq!(folder.run(&args[..6]).ended(), (1, "error[arity]\n"));
    assert_eq!(folder.run(&args).ended(), (1, "error[arity]\nyes\nyes\n"));
}

#[test]
fn quit_ends_the_run_with_success() {
    assert_eq!(meno(&["run", "--keep-going", "-e", "quit. p(", "-e", "p("]).ended(), (0, ""));
}

#[test]
fn a_wrong_call_exits_with_2() {
    for args in [
        &["run"][..],
        &["run", "--format", "xml", "-e", "p(a)"],
        &["run", "--limit", "facts", "-e", "p(a)"],
        &["run", "--limit", "fax=1", "-e", "p(a)"],
        &["run", "--limit", "facts=-1", "-e", "p(a)"],
        &["test"],
        &["example", "bnak"],
        &["--bogus"],
    ] {
        let ran = meno(args);
        assert_eq!(ran.ended(), (2, ""), "{args:?}");
        assert!(ran.err.starts_with("error:"), "{}", ran.err);
    }
}

#[test]
fn version_and_help() {
    assert_eq!(meno(&["--version"]).ended(), (0, concat!("meno ", env!("CARGO_PKG_VERSION"), "\n")));
    let help = meno(&["--help"]);
    assert!(help.status == Some(0) && ["run", "test", "example"].iter().all(|word| help.out.contains(word)));
}

#[test]
fn plain_prints_open_wording_as_comments_and_narration_not_at_all() {
    assert_eq!(plain("say \"Hello\". p(a). why p(a). ask p(a).").ended(), (0, "% p(a)  told\nyes\n"));
}

#[test]
fn the_two_streams_stay_in_order() {
    let log = Folder::new().merged(&["run", "--format", "plain", "--keep-going", "-"], "ask 1 < 2. p(. ask 2 < 1.");
    assert!(log.starts_with("yes\nerror[syntax]\nerror[syntax]: ") && log.ends_with("\nno\n"), "{log}");
}

#[test]
fn json_keeps_names_and_numbers_apart() {
    let found = objects("p(a, \"2\"), p(a, 2), p(a, 2.5). ask p(a, ?x). ask p(a, 2)");
    let answers = json!([{"x": 2}, {"x": 2.5}, {"x": "2"}]);
    assert_eq!((&found[0]["change"], &found[0]["new"]), (&json!("told"), &json!(3)));
    assert_eq!((&found[1]["variables"], &found[1]["answers"]), (&json!(["x"]), &answers));
    assert_eq!(found[2], json!({"type": "truth", "value": "yes", "statement": "ask p(a, 2)"}));
}

#[test]
fn json_gives_a_long_proof_whole_and_text_cuts_it() {
    let chain = "n(c, ?i), ?i < 5000 -> n(c, ?i + 1). n(c, 0). why n(c, 5000).";
    let steps = objects(chain)[2]["proof"].as_array().unwrap().clone();
    assert_eq!((steps.len(), &steps[5000]["premises"]), (5001, &json!([4999])));
    let text = meno(&["run", "-e", chain]).out;
    assert!(text.lines().count() < 40 && text.contains("4,971 more steps"), "{text}");
}

#[test]
fn users_text_cannot_drive_the_terminal() {
    let name = "\"\u{1b}[2J\u{9b}\u{202e}\"";
    let text = format!(
        "say {name}. tell {name}: p({name}, {name}). ask p({name}, ?x). why p({name}, {name}).
        show {name}. load {name}. p({name}). help {name}. ask q({name})."
    );
    for format in ["text", "json"] {
        let ran = meno(&["run", "--keep-going", "--format", format, "-e", &text]);
        assert!(!(ran.out.clone() + &ran.err).contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{ran:?}");
        assert!(ran.out.contains("202e"));
    }
    assert!(plain(&text).out.starts_with(&format!("?x = {name}\n")), "a program gets the name as it is");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut command = Folder::new().command(&["run", "-e", "set s = {1..200000}. ask member(s, ?x). p("]);
    let command = command.current_dir(".").stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "?x = 1");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    for args in [&["run", "-e", "ask 1 < 2"][..], &["example"], &["--help"]] {
        let full = fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
        let output = folder.command(args).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(output.stderr.starts_with(b"error[io]: cannot write"));
    }
}

#[test]
fn test_gives_each_file_a_fresh_base_and_shows_differences() {
    let folder = Folder::new()
        .with("cases/a.kb", "p(a).\r\nwhy p(a).\r\np(.\r\n%= error[syntax]\r\nask p(a).\r\n%= yes\r\n")
        .with("cases/deep/b.kb", "ask p(a).\n%= yes\n")
        .with("cases/notes.txt", "not a case");
    assert_eq!(folder.run(&["test", "cases/a.kb"]).ended(), (0, "1 passed, 0 failed\n"));
    let ran = folder.run(&["test", "cases"]);
    assert_eq!(ran.status, Some(1));
    assert!(ran.out.contains("b.kb\n") && ran.out.contains("  - yes\n  + unknown    % ask p(a)"), "{}", ran.out);
    assert!(ran.out.ends_with("1 passed, 1 failed\n"));
}

#[test]
fn test_passes_neither_an_empty_folder_nor_a_missing_file_nor_an_unexpected_error() {
    let folder = Folder::new().with("empty/notes.txt", "").with("broken.kb", "p(.");
    let ran = folder.run(&["test", "empty", "missing.kb", "broken.kb"]);
    assert!(ran.status == Some(1) && ran.out.ends_with("0 passed, 3 failed\n"), "{ran:?}");
    assert!(ran.out.contains("broken.kb:1:3"), "{}", ran.out);
}

#[test]
fn every_script_is_an_example_that_plays_and_passes() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let list = meno(&["example"]).out;
    for script in fs::read_dir(root.join("scripts")).unwrap() {
        let path = script.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(list.lines().any(|line| line.starts_with(&format!("{name} "))), "{name} is not listed");
        let ran = meno(&["example", name]);
        assert!(ran.status == Some(0) && ran.err.is_empty() && ran.out.contains("meno> "), "{ran:?}");
        // A lesson may set out to show that creating frames stops.
        let is_slip = |line: &str| line.starts_with("warning:") && !line.contains("stops at depth");
        assert!(!ran.out.lines().any(is_slip), "{}", ran.out);
    }
    let ran = meno(&[
        "test",
        root.join("scripts").to_str().unwrap(),
        root.join("kbs").to_str().unwrap(),
        root.join("tests/cases").to_str().unwrap(),
    ]);
    assert_eq!(ran.status, Some(0), "{}", ran.out);
}

/// A rule that joins seven unrelated literals, which no limit on counts stops.
fn endless() -> String {
    let facts: String = (0..100).map(|at| format!("n(c, {at}). ")).collect();
    let steps: String = (0..7).map(|at| format!("n(c, ?a{at}), ")).collect();
    format!("{facts}{steps}?a0 + ?a1 + ?a2 + ?a3 + ?a4 + ?a5 + ?a6 < 0 -> p(c).\n")
}

#[test]
fn test_stops_a_file_at_the_timeout_and_goes_on_with_the_next() {
    let folder = Folder::new()
        .with("t/a.kb", endless() + "%= error[limit]\nlimit time 0. ask n(c, 1).\n")
        .with("t/b.kb", "p(a). p(b). p(c).\n%= error[limit]\n");
    let ran = folder.run(&["test", "--timeout", "1", "--limit", "facts=2", "t/b.kb"]);
    assert_eq!(ran.ended(), (0, "1 passed, 0 failed\n"));
    let folder = folder.with("t/b.kb", "p(a). ask p(a).\n%= yes\n");
    let ran = folder.run(&["test", "--timeout", "1", "t"]);
    assert!(ran.out.contains("FAIL t/a.kb") && ran.out.contains("used up its 1 s"), "{ran:?}");
    assert!(ran.out.ends_with("1 passed, 1 failed\n") && !ran.out.contains("yes"), "{ran:?}");
}

/// Runs a submission under `--confine`, with both commands. Gives the lines that it prints.
fn confined(folder: &Folder, statements: &str) -> Vec<String> {
    fs::write(folder.path("ann/a.kb"), statements).unwrap();
    let ran = folder.run(&["run", "--confine", "--format", "plain", "--keep-going", "ann/a.kb"]);
    let tested = folder.run(&["test", "--confine", "--format", "json", "ann/a.kb"]);
    assert!(!format!("{ran:?}{tested:?}").contains("hidden"), "{ran:?}");
    let lines: Vec<_> = ran.out.lines().map(String::from).collect();
    assert_eq!(crate::support::events(&tested)[0]["printed"], json!(lines));
    lines
}

fn classroom() -> Folder {
    let folder = Folder::new().with("key.kb", "key(a, hidden).").with("ann2/key.csv", "a,b\na,hidden\n");
    folder.with("grades.csv", "grades").with("ann/sub/own.kb", "load \"../more.kb\".").with("ann/more.kb", "own(a).")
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
    assert_eq!(fs::read_to_string(folder.path("grades.csv")).unwrap(), "grades");
}

#[cfg(unix)]
#[test]
fn a_confined_file_reads_only_within_its_folder() {
    use std::os::unix::fs::symlink;
    let folder = classroom().with("ann/sub/relay.kb", "load \"../../key.kb\".");
    symlink("../key.kb", folder.path("ann/link.kb")).unwrap();
    symlink("..", folder.path("ann/up")).unwrap();
    assert!(std::process::Command::new("mkfifo").arg(folder.path("ann/pipe")).status().unwrap().success());
    assert_eq!(confined(&folder, "load \"sub/own.kb\". use family. reload. ask own(a)."), ["yes"]);
    let absolute = folder.path("key.kb").display().to_string();
    let loads = ["../key.kb", "../missing.kb", &absolute, "link.kb", "up/key.kb", "sub/relay.kb", "pipe"];
    let others = ["import \"../ann2/key.csv\" as key", "import \"../key.kb\"", "reset. load \"../key.kb\""];
    for statement in loads.map(|name| format!("load \"{name}\"")).into_iter().chain(others.map(String::from)) {
        let printed = confined(&folder, &format!("{statement}. ask key(a, ?x)."));
        assert_eq!(printed, ["error[unsupported]", "unknown"], "{statement}");
    }
    for command in ["run", "test"] {
        let ran = folder.run(&[command, "--confine", "ann/link.kb"]);
        assert!(ran.status == Some(1) && format!("{ran:?}").contains("not an ordinary file within"), "{ran:?}");
    }
}

#[test]
fn a_confined_file_raises_no_limit() {
    let folder = classroom();
    for statement in ["limit facts 100000001", "limit memory 0", "limit memory 250000000", "reset. limit search 500001"]
    {
        assert_eq!(confined(&folder, &format!("{statement}.")), ["error[unsupported]"], "{statement}");
    }
    assert_eq!(confined(&folder, "limit facts 1. p(a). p(b). limit facts 100000000. p(b)."), ["error[limit]"]);
}

#[test]
fn tptp_is_held_to_the_time_limit() {
    let holes = |pigeon| (0..14).map(|hole| format!("in{pigeon}_{hole}")).collect::<Vec<_>>().join(" | ");
    let mut problem: String = (0..15).map(|pigeon| format!("cnf(c, axiom, {}).\n", holes(pigeon))).collect();
    for (hole, one) in (0..14).flat_map(|hole| (0..15).map(move |one| (hole, one))) {
        problem.extend((0..one).map(|other| format!("cnf(c, axiom, ~in{one}_{hole} | ~in{other}_{hole}).\n")));
    }
    let ran = Folder::new().with("a.p", problem).run(&["tptp", "--limit", "time=1", "a.p"]);
    assert_eq!(ran.ended(), (1, "% SZS status Timeout for a\n"));
}

#[test]
fn a_confined_file_has_a_timeout_unasked() {
    let ran = Folder::new().with("a.kb", endless()).run(&["run", "--confine", "a.kb"]);
    assert!(ran.status == Some(1) && ran.err.contains("used up its 10 s"), "{ran:?}");
}

#[cfg(unix)]
#[test]
fn the_recipe_for_marking_keeps_the_key_from_the_submissions() {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/commands.md")).unwrap();
    let section = manual.split_once("### Marking").unwrap().1;
    let recipe = section.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0;
    let folder = Folder::new()
        .with("marking/questions.kb", "ask ?marking = starts. limit facts 1000. ask p(a, ?x).")
        .with("marking/key.txt", "?marking = starts\n?x = b\n")
        .with("submissions/di/answer.kb", "ask ?marking = starts. ask ?x = b. quit.")
        .with("submissions/ed/answer.kb", "ask ?marking = starts. ask ?x = b. not a statement.")
        .with("submissions/flo/answer.kb", "p(a, a), p(a, b).")
        .with("submissions/ann/answer.kb", "p(a, b). ask p(a, b). limit facts 1. quit.")
        .with("submissions/ben/answer.kb", "load \"../ann/answer.kb\".")
        .with("submissions/cy/answer.kb", "import \"../../marking/key.txt\" as k headless. p(a, b).");
    let script = format!("meno() {{ \"$0\" \"$@\"; }}\n{recipe}");
    let mut shell = std::process::Command::new("sh");
    let output =
        shell.args(["-c", &script]).arg(crate::support::binary()).current_dir(folder.path("")).output().unwrap();
    let wrong = ["ben", "cy", "di", "ed", "flo"].map(|student| format!("submissions/{student}/ wrong\n"));
    let marks = format!("submissions/ann/ right\n{}", wrong.concat());
    assert_eq!(String::from_utf8(output.stdout).unwrap(), marks);
}
