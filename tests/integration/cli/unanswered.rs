//! Results that rest on a question which was answered `unknown`.

use crate::support::{Folder, Ran, events};

const ASKABLE: &str = "slot u(_): askable. slot v(_): askable. slot n(_, _): askable. t(a).";

fn run(statements: &str, format: &str) -> Ran {
    let statements = format!("{ASKABLE} {statements}");
    let call = ["run", "-e", &statements, "--answers", "a.kb", "--format", format];
    Folder::new().with("a.kb", "not v(b). not n(b, _).").run(&call)
}

/// Returns the questions on which the result of the last statement is said to rest.
fn doubts(statements: &str) -> Vec<String> {
    let ran = run(statements, "json");
    assert_eq!(ran.status, Some(0), "{ran:?}");
    let events = events(&ran);
    let warning = &events[events.len() - 2]["unanswered"];
    let listed = warning.as_array().into_iter().flatten();
    listed.map(|it| it.as_str().unwrap().to_owned()).collect()
}

#[test]
fn every_format_says_so_and_plain_output_is_as_it_was() {
    let scheme = r#"phrase u(?x): "{?x} is in prison". pay(?x, 100) <- t(?x), unless u(?x).
        ask pay(a, ?n)."#;
    let words = "result rests on a question that was answered `unknown`: whether a is in prison";
    let plain = run(scheme, "plain");
    assert_eq!(plain.ended(), (0, "asked: u(a)\n?n = 100\n"));
    assert!(plain.err.contains(words), "{plain:?}");
    assert!(run(scheme, "text").out.ends_with(&format!("{words}.\n?n = 100\n")));
    assert_eq!(doubts(scheme), ["u(a)"]);
    for why in ["why pay(a, 100).", "why pay(a, _).", "why.", "whynot pay(a, 100)."] {
        let statements = format!("{scheme} {why}");
        assert!(run(&statements, "text").out.ends_with(&format!("{words}.\n")), "{why}");
        assert_eq!(events(&run(&statements, "json")).pop().unwrap()["unanswered"][0], "u(a)");
    }
}

#[test]
fn a_result_that_a_reply_could_change_names_the_question() {
    for statements in [
        "ask u(a).",
        "ask t(a), unless u(a).",
        "p(?x) <- unless u(?x). ask p(a). ask p(a).",
        "p(?x) <- unless u(?x). ask p(a). ask known p(a).",
        "p(?x) <- unless u(?x). ask p(a). reload. ask known p(a).",
        "t(?x), unless u(?x) -> p(?x). ask p(a).",
        "t(?x), u(?x) -> p(?x). ask p(a).",
        "p(?x) <- unless (t(?x), u(?x)). ask p(a).",
        "p(?x) <- unless u(?x). q(?x) <- unless p(?x). ask q(a).",
        "not p(?x) <- unless u(?x). ask p(a).",
        "p(?x) <- u(?x), v(?x). ask p(a).",
        "q(?x) <- t(?x). p(?x) <- u(?x), q(?x). ask p(a).",
        "isa(a, s). ask ?k = count{?x: member(s, ?x), u(?x)}.",
        "isa(a, s). k(c, ?k) <- ?k = count{?x: member(s, ?x), unless u(?x)}. ask k(c, ?k).",
        "set s = {a}. ask every ?x in s (u(?x)).",
        "m(a, 1). w(?x, 2) <- u(?x). ask m(a, ?i), optional w(a, ?j).",
        "isa(a, s). default s: p(?x). not p(?x) <- u(?x). ask p(a).",
        "isa(a, r). subset(r, s). default s: p(?x). default r: not p(?x) <- u(?x). ask p(a).",
        "p(?x) <- q(?x). q(?x) <- p(?x). q(?x) <- unless u(?x). ask p(a).",
        "p(?x) <- t(?x), unless u(?x). whatif t(z) ask p(a).",
    ] {
        assert_eq!(doubts(statements), ["u(a)"], "{statements}");
    }
    assert_eq!(doubts("p(?x) <- n(?x, ?i), ?j = ?i + 1, ?j > 5. ask p(a)."), ["n(a, _)"]);
    assert_eq!(doubts("p(?x) <- (u(?x) or v(?x)). ask p(a)."), ["u(a)", "v(a)"]);
}

#[test]
fn a_result_that_no_reply_could_change_is_silent() {
    for statements in [
        "ask u(a). ask t(a).",
        "p(?x) <- unless u(?x). p(?x) <- t(?x). ask p(a).",
        "p(?x) <- t(?x). p(?x) <- unless u(?x). ask p(a).",
        "p(?x) <- unless u(?x). p(?x) <- t(?x). q(?x) <- p(?x). ask q(a).",
        "p(?x) <- unless u(?x). p(?x) <- t(?x). ask unless p(a).",
        "ask (unless u(a) or t(a)).",
        "p(?x) <- u(?x), nobody(?x). ask p(a).",
        "m(a, 1). p(?x) <- u(?x), m(?x, ?i), ?i > 5. ask p(a).",
        "p(?x) <- unless (u(?x), 1 > 2). ask p(a).",
        "p(?x) <- unless v(?x). ask p(a). ask p(b).",
        "p(?x) <- unless n(?x, _). ask p(a). ask p(b).",
        "p(?x) <- unless u(?x). ask p(a). not u(a). ask p(a).",
        "p(?x) <- unless n(?x, 3). ask n(a, ?i). n(a, 4). ask p(a).",
        "isa(a, s). default s: p(?x). isa(a, r). default r: p(?x) <- u(?x). ask p(a).",
    ] {
        assert_eq!(doubts(statements), [""; 0], "{statements}");
    }
}

#[test]
fn finding_out_asks_nothing_and_stores_nothing() {
    let scheme = "q(?x) <- t(?x). d(?i) <- ?j = ?i - 1, d(?j). p(?x) <- u(?x), q(?x), v(?x), d(0).";
    let ran = run(&format!("{scheme} ask p(a). ask known q(a)."), "plain");
    assert_eq!(ran.ended(), (0, "asked: u(a)\nunknown\nunknown\n"));
}

#[test]
fn why_names_a_question_that_has_not_been_put() {
    let out = run("p(?x) <- t(?x), unless u(?x). why p(a).", "text").out;
    assert!(out.ends_with("a question that has not been put yet: `u(a)`.\n"), "{out}");
}
