//! Questions about `askable` slots where there is no terminal.

use crate::support::{Folder, events};

const CLINIC: &str = "slot temperature(_, _): askable. slot nausea(_): askable.
    flu(?p) <- temperature(?p, ?t), ?t > 99, nausea(?p).\n";

fn clinic() -> Folder {
    Folder::new()
        .with("clinic.kb", CLINIC)
        .with("ann.kb", "temperature(Ann, 100). not nausea(Ann).")
}

#[test]
fn an_answers_file_replies_in_every_format() {
    let run = |format| {
        clinic().run(&[
            "run",
            "clinic.kb",
            "-e",
            "ask flu(Ann)",
            "--answers",
            "ann.kb",
            "--format",
            format,
        ])
    };
    assert_eq!(
        run("plain").ended(),
        (0, "asked: temperature(Ann, _)\nasked: nausea(Ann)\nunknown\n")
    );
    let dialogue =
        "temperature(Ann, _): which value? 100\nIs it true that nausea(Ann)? no\nI don't know.\n";
    assert_eq!(run("text").out, dialogue);
    let asked = events(&run("json")).into_iter().find(|object| object["type"] == "asked").unwrap();
    assert_eq!(asked["reply"][0]["text"], "temperature(Ann, 100)");
    assert_eq!(asked["reasons"][0]["goal"], "flu(Ann)");
}

#[test]
fn a_pipe_is_never_read_for_a_reply() {
    let input = "ask flu(Bob).\nask temperature(Ann, ?t).\n";
    let out = clinic().feed(&["clinic.kb", "--answers", "ann.kb"], input).out;
    assert!(
        out.contains("temperature(Bob, _): which value? unknown\n") && out.ends_with("?t = 100\n"),
        "{out}"
    );
}

#[test]
fn nothing_runs_without_its_answers() {
    let folder = clinic().with("broken.kb", "temperature(Ann, .");
    for (file, code) in [("missing.kb", "error[io]"), ("broken.kb", "error[syntax]")] {
        for call in [&["run", "--keep-going", "-", "--answers", file][..], &["--answers", file]] {
            let ran = folder.feed(call, "ask 1 < 2.");
            assert!(ran.ended() == (1, "") && ran.err.contains(code), "{ran:?}");
        }
    }
}

#[test]
fn a_script_carries_its_replies_and_a_broken_one_has_its_line() {
    let script = "ask temperature(Ann, ?t).\n%= asked: temperature(Ann, _)\n%= ?t = 100\n%? temperature(Ann, 100).\n";
    let folder = Folder::new()
        .with("good.kb", format!("{CLINIC}{script}"))
        .with("bad.kb", "p(a).\n\n%? q(a b).\n");
    assert_eq!(folder.run(&["test", "good.kb"]).ended(), (0, "1 passed, 0 failed\n"));
    let bad = folder.run(&["test", "bad.kb"]);
    assert!(bad.status == Some(1) && bad.out.contains("bad.kb:3:8"), "{bad:?}");
}
