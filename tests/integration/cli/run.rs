//! `meno run`: its arguments, its formats and its exit status.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, events, meno, plain};

fn objects(statements: &str) -> Vec<Value> {
    let ran = meno(&["run", "--format", "json", "--keep-going", "-e", statements]);
    assert_eq!(ran.err, "");
    events(&ran)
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
    assert_eq!(
        meno(&["--version"]).ended(),
        (0, concat!("meno ", env!("CARGO_PKG_VERSION"), "\n"))
    );
    let help = meno(&["--help"]);
    assert!(
        help.status == Some(0)
            && ["run", "test", "example"].iter().all(|word| help.out.contains(word))
    );
}

#[test]
fn plain_prints_open_wording_as_comments_and_narration_not_at_all() {
    assert_eq!(
        plain("say \"Hello\". p(a). why p(a). ask p(a).").ended(),
        (0, "% p(a)  told\nyes\n")
    );
}

#[test]
fn the_two_streams_stay_in_order() {
    let log = Folder::new()
        .merged(&["run", "--format", "plain", "--keep-going", "-"], "ask 1 < 2. p(. ask 2 < 1.");
    assert!(
        log.starts_with("yes\nerror[syntax]\nerror[syntax]: ") && log.ends_with("\nno\n"),
        "{log}"
    );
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
        assert!(
            !(ran.out.clone() + &ran.err).contains(['\u{1b}', '\u{9b}', '\u{202e}']),
            "{ran:?}"
        );
        assert!(ran.out.contains("202e"));
    }
    assert!(
        plain(&text).out.starts_with(&format!("?x = {name}\n")),
        "a program gets the name as it is"
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut command =
        Folder::new().command(&["run", "-e", "set s = {1..200000}. ask member(s, ?x). p("]);
    let command = command.current_dir(".").stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(),
        "?x = 1"
    );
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
