//! `why` without a literal, which explains the last reply, and `check` without a puzzle.

use crate::support::{events, meno};

const MORTALS: &str =
    "rule \"All men die\": mortal(?x) <- man(?x). man(Al), man(Bo). not mortal(Zeus).
    isa(Al, men), isa(Bo, men). father(Cy, Al).";

/// What the last of `statements` prints, as text.
#[track_caller]
fn last_reply(base: &str, statements: &str) -> String {
    let (before, last) =
        statements.trim_end_matches('.').rsplit_once(". ").unwrap_or(("", statements));
    let ran = meno(&["run", "-e", base, "-e", before, "-e", "say \"@\"", "-e", last]);
    assert_eq!(ran.status, Some(0), "{statements}: {}", ran.err);
    ran.out.split_once("@\n").unwrap().1.into()
}

/// The last text between backquotes.
fn to_type(reply: &str) -> &str {
    reply.rsplit('`').nth(1).unwrap_or_else(|| panic!("nothing to type in {reply}"))
}

#[test]
fn why_alone_explains_the_last_answer() {
    for (before, literal) in [
        ("ask mortal(Al)", "mortal(Al)"),
        ("ask mortal(Zeus)", "not mortal(Zeus)"),
        ("ask father(Cy, ?f)", "father(Cy, Al)"),
        ("ask father(Cy, _)", "father(Cy, Al)"),
        ("ask man(Al), mortal(Zeus)", "not mortal(Zeus)"),
        ("decide man(Bo). ask mortal(Al)", "mortal(Al)"),
        ("ask mortal(Al). quietly ask man(Bo). whynot mortal(Bo). why", "mortal(Al)"),
        (&format!("{}ask mortal(Al)", "ask mortal(Bo).\n".repeat(200)), "mortal(Al)"),
    ] {
        assert_eq!(
            last_reply(MORTALS, &format!("{before}. why")),
            last_reply(MORTALS, &format!("why {literal}"))
        );
    }
    let both = last_reply(MORTALS, "why father(Cy, Al)") + &last_reply(MORTALS, "why mortal(Al)");
    assert_eq!(last_reply(MORTALS, "ask mortal(father of Cy). why"), both);
    assert_eq!(
        last_reply(MORTALS, "ask man(Al). decide man(Bo). why"),
        last_reply(MORTALS, "decide man(Bo). why")
    );
}

#[test]
fn why_alone_says_what_to_type_where_one_proof_is_not_enough() {
    for (question, words, next) in [
        (
            "ask member(men, ?m), mortal(?m)",
            "the first of 2 answers",
            "mortal(Bo)  by \"All men die\"",
        ),
        ("ask mortal(Cy)", "not known", "Nobody told me that man(Cy)"),
        ("ask father(Al, ?f)", "no answer", "nothing follows"),
        ("ask father(Cy, ?f), ?f != Al", "fails at `?f != Al`", "?f = Al"),
        ("ask father(Cy, ?f), unless man(?f)", "fails at `unless man(?f)`", "man(Al)  told"),
        ("ask unless mortal(Cy)", "worked out", "Nobody told me that man(Cy)"),
        ("ask ?n = count{?m: member(men, ?m)}", "worked out", "?m = Bo"),
        ("ask every ?m in men (isa(?m, men))", "worked out", "?m = Bo"),
    ] {
        let reply = last_reply(MORTALS, &format!("{question}. why"));
        assert!(reply.contains(words), "{reply}");
        let followed = last_reply(MORTALS, to_type(&reply));
        assert!(followed.contains(next), "{reply}{followed}");
    }
    let reply = last_reply(MORTALS, "suppose man(Cy) ask mortal(Cy). why");
    assert!(
        meno(&["run", "-e", MORTALS, "-e", to_type(&reply)])
            .out
            .contains("mortal(Cy)  by \"All men die\"")
    );
    assert!(
        last_reply(MORTALS, "whatif man(Cy) ask mortal(Cy). why").contains("`whatif` are gone")
    );
    let nothing = meno(&["run", "--format", "plain", "-e", "why"]);
    assert!(
        nothing.ended() == (1, "error[syntax]\n") && nothing.err.contains("name a literal"),
        "{nothing:?}"
    );
}

#[test]
fn why_alone_gives_the_argument_of_a_hint() {
    assert_eq!(last_reply("use bank", "hint. why"), last_reply("use bank", "hint. hint. hint"));
    assert_eq!(to_type(&last_reply("use bank", "hint. rich(Al). why")), "hint.");
    let reply = last_reply("use bank", "solve. why");
    assert!(
        last_reply("use bank", &format!("solve. {}", to_type(&reply))).contains("Suppose"),
        "{reply}"
    );
}

#[test]
fn why_alone_leaves_nothing_behind_and_asks_nothing() {
    let base = "slot cough(_): askable. isa(Al, men). ill(?x) <- cough(?x).";
    let ran =
        meno(&["run", "--format", "plain", "-e", base, "-e", "ask member(men, ?m), ill(?m). why"]);
    assert_eq!(ran.out.matches("asked:").count(), 1, "{ran:?}");
    let again = "ask father(Cy, ?f), mortal(?f). father(Cy, Bo). why. ask known mortal(Bo)";
    assert!(last_reply(MORTALS, again).starts_with("I don't know"));
    let ran = meno(&["run", "--format", "json", "-e", MORTALS, "-e", "ask member(men, ?m). why"]);
    let explanation = events(&ran).pop().unwrap();
    assert_eq!(
        (explanation["type"].as_str(), explanation["proofs"].as_array().unwrap().len()),
        (Some("explanation"), 1)
    );
}

#[test]
fn check_without_a_puzzle_says_so() {
    for base in
        ["knight(Ann)", "clue a(x) or b(x)", "slot knight(folk)", "set none = {}. slot knave(none)"]
    {
        let reply = last_reply(base, "check");
        assert!(
            reply.starts_with("There is no puzzle here") && !reply.contains("not needed"),
            "{reply}"
        );
        assert_eq!(
            meno(&["run", "--format", "plain", "-e", base, "-e", "check"]).ended(),
            (0, "solutions: 1\n")
        );
    }
    assert!(
        last_reply(to_type(&last_reply("", "check")), "check")
            .starts_with("There are several solutions.")
    );
    assert!(last_reply("axiom a(x). axiom not a(x)", "check").starts_with("There is no solution."));
    for command in ["models", "grid", "solve", "hint"] {
        assert!(meno(&["run", "-e", command]).err.contains("there is no puzzle here"), "{command}");
    }
}

#[test]
fn why_alone_explains_a_refutation() {
    for refuted in
        ["suppose man(Zeus)", "suppose man(Zeus) ask mortal(Zeus)", "assume man(Zeus). discharge"]
    {
        let base = format!("{MORTALS} man(?x) -> mortal(?x). ask man(Al).");
        let [bare, named] =
            ["why", "why not man(Zeus)"].map(|why| last_reply(&base, &format!("{refuted}. {why}")));
        assert!(bare == named && bare.contains("Suppose"), "{bare}");
    }
}
