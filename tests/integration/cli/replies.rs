//! Questions about `askable` slots where there is no terminal.

use crate::support::{Folder, Ran, events};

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

fn with_answers(statements: &str, answers: &str, format: &str) -> Ran {
    let call = ["run", "-e", statements, "--answers", "a.kb", "--format", format];
    Folder::new().with("a.kb", answers).run(&call)
}

#[test]
fn a_question_lists_the_members_of_a_closed_range() {
    let scheme = r#"set r = {low, "very high", why}. set n = {1..5000}. slot band(_, r): askable.
        slot rooms(_, n): askable. ask band(Ann, ?b), rooms(Ann, ?n)."#;
    let run = |format| with_answers(scheme, "band(Ann, low). rooms(Ann, 3).", format);
    let text = run("text").out;
    assert!(text.contains("which value? (low, very high, \"why\") low\n"), "{text}");
    assert!(text.contains("which value? (1 to 5000) 3\n"), "{text}");
    assert!(run("plain").out.starts_with("asked: band(Ann, _)\nasked: rooms(Ann, _)\n"));
    let mut asked = events(&run("json"));
    asked.retain(|event| event["type"] == "asked");
    assert_eq!(asked[0]["choices"][0]["members"], serde_json::json!(["low", "very high", "why"]));
    assert_eq!(asked[1]["choices"][0]["more"], 4000);
}

#[test]
fn prepared_replies_give_several_values_or_none() {
    let scheme = "slot child(_, _): askable, many. ask child(Ann, ?c). ask unless child(Bob, _).
        ask child(Cy, Tim).";
    let answers = "child(Ann, Tim), child(Ann, Sue). not child(Bob, _). child(Cy, Joe).";
    let out = with_answers(scheme, answers, "text").out;
    assert!(out.contains("which values? Tim, Sue\n") && out.contains("? none\nYes.\n"), "{out}");
    assert!(out.contains("child(Cy, Tim)? Joe\n") && !out.contains("Note"), "{out}");
}

#[test]
fn the_journal_keeps_several_values() {
    let folder = Folder::new().with("a.kb", "child(Ann, Tim). child(Ann, Sue). not child(Bob, _).");
    let first = "slot child(_, _): askable, many. ask child(Ann, ?c). ask child(Bob, ?c).\n";
    assert_eq!(folder.feed(&["--keep", "j", "--answers", "a.kb"], first).status, Some(0));
    let out = folder.feed(&["--keep", "j"], "ask child(Ann, ?c), unless child(Bob, _).\n").out;
    assert!(out.ends_with("?c = Sue\n?c = Tim\n") && !out.contains("unknown"), "{out}");
}

#[test]
fn a_prepared_reply_that_cannot_be_taken_is_named() {
    let scheme = "slot age(_, _): askable. constraint age(_, ?a): ?a >= 0. ask age(Ann, ?a).";
    let ran = with_answers(scheme, "age(Ann, -3).", "plain");
    assert_eq!(ran.ended(), (1, "asked: age(Ann, _)\nerror[constraint]\n"));
    assert!(ran.err.contains("correct the prepared reply to `age(Ann, _)`"), "{ran:?}");
    let ran = with_answers(scheme, "born(Ann, 1990-5-17).", "plain");
    assert!(ran.status == Some(1) && ran.err.contains("`1990-05-17`"), "{ran:?}");
}
