//! What a teacher uses: `meno puzzle`, `--forbid`, and `meno test --format json`.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Folder, deepest, events, meno};
use serde_json::json;

fn puzzle(size: &str, depth: u64, seed: u64) -> String {
    let ran = meno(&["puzzle", "--size", size, "--depth", &depth.to_string(), "--seed", &seed.to_string()]);
    assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""));
    ran.out
}

#[test]
fn a_new_puzzle_has_one_solution_no_spare_clue_and_its_depth() {
    let shallow = [("2x2", 0), ("2x6", 0), ("4x4", 0), ("6x3", 0), ("3x2", 1), ("3x6", 1), ("4x4", 1), ("6x6", 1)];
    let orders = shallow.into_iter().flat_map(|(size, depth)| (0..4).map(move |seed| (size, depth, seed)));
    for (size, depth, seed) in orders.chain([("5x6", 2, 0), ("5x6", 2, 1)]) {
        let text = puzzle(size, depth, seed);
        let ran = Folder::new().with("a.kb", &text).run(&["run", "--format", "json", "a.kb", "-e", "check. questions"]);
        let events = events(&ran);
        let [read @ .., checked, questions] = &events[..] else { panic!("{ran:?}") };
        assert!(read[0]["type"] == "said" && read.iter().all(|it| it["type"] == "said" || it["type"] == "done"));
        assert_eq!((&checked["solutions"], &checked["spare"]["statements"]), (&json!("1"), &json!([])), "{text}");
        assert_eq!(deepest(questions), depth, "{text}");
        let (places, attributes) = size.split_once('x').unwrap();
        assert!(text.contains(&format!("{{1..{places}}}")), "{text}");
        assert_eq!(text.matches("\nphrase ").count().to_string(), attributes);
    }
}

#[test]
fn a_seed_names_one_puzzle() {
    insta::assert_snapshot!(puzzle("4x4", 1, 7));
    let bodies: BTreeSet<_> =
        (0..5).map(|seed| puzzle("3x3", 0, seed).split_once('\n').unwrap().1.to_owned()).collect();
    assert_eq!(bodies.len(), 5);
}

#[test]
fn a_puzzle_notes_the_call_that_makes_it_again() {
    let folder = Folder::new();
    assert_eq!(folder.run(&["puzzle", "-o", "a.kb"]).ended(), (0, ""));
    let text = fs::read_to_string(folder.path("a.kb")).unwrap();
    let call: Vec<_> = text.split('`').nth(1).unwrap().split(' ').skip(1).collect();
    assert_eq!(meno(&call).out, text);
}

#[test]
fn a_puzzle_that_cannot_be_had_is_refused() {
    for (args, status, words) in [
        (&["--size", "2x5", "--depth", "1"][..], 2, "`--depth 0` is the most"),
        (&["--size", "3x3", "--depth", "2"], 2, "goes that deep"),
        (&["--depth", "3"], 2, "no size goes that deep"),
        (&["--size", "7x7"], 2, "from 2 to 6"),
        (&["--size", "4x0"], 2, "from 2 to 6"),
        (&["--size", "big"], 2, "such as 4x3"),
        (&["-o", "nowhere/a.kb"], 1, "cannot write"),
    ] {
        let ran = meno(&[&["puzzle"], args].concat());
        assert!(ran.ended() == (status, "") && ran.err.contains(words), "{ran:?}");
    }
}

#[test]
fn a_forbidden_command_is_refused_wherever_it_stands() {
    let folder = Folder::new().with("cheat.kb", "solve.").with("fresh.kb", "reset. use knights. solve.");
    for before in ["", "reset. use knights.", "reload.", "p(a). undo."] {
        for cheat in ["solve.", "decide knight(Ash).", "load \"cheat.kb\".", "load \"fresh.kb\"."] {
            let script = format!("use knights. {before} {cheat} ask knight(Ash).");
            let ran =
                folder.run(&["run", "--forbid", "solve,decide", "--keep-going", "--format", "plain", "-e", &script]);
            assert_eq!(ran.ended(), (1, "error[unsupported]\nunknown\n"), "{script}");
            assert!(ran.err.contains("is forbidden in this exercise"), "{}", ran.err);
        }
    }
    let ran = folder.feed(&["--forbid", "solve"], "use knights.\nsolve.\n");
    assert!(ran.status == Some(1) && ran.err.contains("`solve` is forbidden"), "{ran:?}");
}

#[test]
fn reload_refuses_a_file_that_has_gained_a_forbidden_command() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;

    let folder = Folder::new().with("a.kb", "set s = {a}. slot p(s). say \"read\".");
    let mut command = folder.command(&["--forbid", "solve", "a.kb"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap());
    out.read_line(&mut String::new()).unwrap();
    fs::write(folder.path("a.kb"), "set s = {a}. slot p(s). solve.").unwrap();
    child.stdin.take().unwrap().write_all(b"reload.\n").unwrap();
    let errors = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(errors.contains("`solve` is forbidden"), "{errors}");
}

#[test]
fn a_command_is_forbidden_by_what_it_does() {
    for (word, script, printed) in [
        ("tell", "p(a).", "error[unsupported]\n"),
        ("rule", "p(?x) -> q(?x).", "error[unsupported]\n"),
        ("default", "default birds: flies(?x).", "error[unsupported]\n"),
        ("exit", "quit.", "error[unsupported]\n"),
        ("ask", "suppose p(a) ask p(a).", "error[unsupported]\n"),
        ("ask", "suppose p(a).", "not refuted\n"),
        ("solve", "solve(riddle). ask solve(riddle).", "yes\n"),
        ("suppose", "use knights. solve. ask knight(Ash).", "yes\n"),
    ] {
        assert_eq!(meno(&["run", "--forbid", word, "--format", "plain", "-e", script]).out, printed, "{script}");
    }
}

#[test]
fn why_does_not_fall_back_on_a_forbidden_decide() {
    let script = "axiom p(a) and q(a). decide q(a). why p(a).";
    let last = |options: &[&str]| {
        events(&meno(&[&["run", "--keep-going", "--format", "json", "-e", script], options].concat())).pop().unwrap()
    };
    assert_eq!(last(&[])["type"], "grounds");
    assert_eq!(last(&["--forbid", "decide"])["type"], "not_known");
}

#[test]
fn forbidding_an_unknown_word_is_a_wrong_call() {
    for call in [&[][..], &["run", "-e", "p(a)"], &["test", "."]] {
        let ran = meno(&[call, &["--forbid", "hint,slove"]].concat());
        assert!(ran.ended() == (2, "") && ran.err.contains("did you mean `solve`?"), "{ran:?}");
    }
}

#[test]
fn marks_come_as_json() {
    let folder = Folder::new()
        .with("class/ann.kb", "use knights. suppose knight(Birch).\n%= refuted: not knight(Birch)\n")
        .with("class/bob.kb", "use knights. ask 1 < 2.\n%= yes\nsolve. ask knight(Ash).\n%= yes\n");
    let ran = folder.run(&["test", "--format", "json", "--forbid", "solve", "class", "cy.kb"]);
    let [ann, bob, cy, summary] = &events(&ran)[..] else { panic!("{ran:?}") };
    assert_eq!((ran.status, ran.err.as_str()), (Some(1), ""));
    let line = "refuted: not knight(Birch)";
    assert_eq!(
        *ann,
        json!({
            "type": "file", "file": "class/ann.kb", "passed": true, "matched": 1, "missing": 0, "unexpected": 0,
            "expected": [line], "printed": [line], "errors": [],
            "lines": [{"status": "matched", "text": line, "statement": "suppose knight(Birch)."}]
        })
    );
    let fields = ["passed", "matched", "missing", "unexpected", "expected", "printed"].map(|field| &bob[field]);
    assert_eq!(json!(fields), json!([false, 1, 1, 2, ["yes", "yes"], ["yes", "error[unsupported]", "unknown"]]));
    assert_eq!(json!([bob["errors"][0]["line"], cy["passed"], cy["errors"][0]["code"]]), json!([3, false, "io"]));
    assert_eq!(*summary, json!({"type": "summary", "passed": 1, "failed": 2}));
}

const MORTALS: &str = "rule \"All men die\": mortal(?x) <- man(?x). man(Al), man(Bo). not mortal(Zeus).
    isa(Al, men), isa(Bo, men). father(Cy, Al).";

/// What the last of `statements` prints, as text.
#[track_caller]
fn last_reply(base: &str, statements: &str) -> String {
    let (before, last) = statements.trim_end_matches('.').rsplit_once(". ").unwrap_or(("", statements));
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
        assert_eq!(last_reply(MORTALS, &format!("{before}. why")), last_reply(MORTALS, &format!("why {literal}")));
    }
    let both = last_reply(MORTALS, "why father(Cy, Al)") + &last_reply(MORTALS, "why mortal(Al)");
    assert_eq!(last_reply(MORTALS, "ask mortal(father of Cy). why"), both);
    assert_eq!(last_reply(MORTALS, "ask man(Al). decide man(Bo). why"), last_reply(MORTALS, "decide man(Bo). why"));
}

#[test]
fn why_alone_says_what_to_type_where_one_proof_is_not_enough() {
    for (question, words, next) in [
        ("ask member(men, ?m), mortal(?m)", "the first of 2 answers", "mortal(Bo)  by \"All men die\""),
        ("ask mortal(Cy)", "not known", "lacks man(Cy)"),
        ("ask father(Al, ?f)", "no answer", "nothing follows"),
        ("ask father(Cy, ?f), ?f != Al", "fails at `?f != Al`", "?f = Al"),
        ("ask father(Cy, ?f), unless man(?f)", "fails at `unless man(?f)`", "man(Al)  told"),
        ("ask unless mortal(Cy)", "worked out", "lacks man(Cy)"),
        ("ask ?n = count{?m: member(men, ?m)}", "worked out", "?m = Bo"),
        ("ask every ?m in men (isa(?m, men))", "worked out", "?m = Bo"),
    ] {
        let reply = last_reply(MORTALS, &format!("{question}. why"));
        assert!(reply.contains(words), "{reply}");
        let followed = last_reply(MORTALS, to_type(&reply));
        assert!(followed.contains(next), "{reply}{followed}");
    }
    let reply = last_reply(MORTALS, "suppose man(Cy) ask mortal(Cy). why");
    assert!(meno(&["run", "-e", MORTALS, "-e", to_type(&reply)]).out.contains("mortal(Cy)  by \"All men die\""));
    assert!(last_reply(MORTALS, "whatif man(Cy) ask mortal(Cy). why").contains("`whatif` are gone"));
    let nothing = meno(&["run", "--format", "plain", "-e", "why"]);
    assert!(nothing.ended() == (1, "error[syntax]\n") && nothing.err.contains("name a literal"), "{nothing:?}");
}

#[test]
fn why_alone_gives_the_argument_of_a_hint() {
    assert_eq!(last_reply("use bank", "hint. why"), last_reply("use bank", "hint. hint. hint"));
    assert_eq!(to_type(&last_reply("use bank", "hint. rich(Al). why")), "hint.");
    let reply = last_reply("use bank", "solve. why");
    assert!(last_reply("use bank", &format!("solve. {}", to_type(&reply))).contains("Suppose"), "{reply}");
}

#[test]
fn why_alone_leaves_nothing_behind_and_asks_nothing() {
    let base = "slot cough(_): askable. isa(Al, men). ill(?x) <- cough(?x).";
    let ran = meno(&["run", "--format", "plain", "-e", base, "-e", "ask member(men, ?m), ill(?m). why"]);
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
    for base in ["knight(Ann)", "clue a(x) or b(x)", "slot knight(folk)", "set none = {}. slot knave(none)"] {
        let reply = last_reply(base, "check");
        assert!(reply.starts_with("There is no puzzle here") && !reply.contains("not needed"), "{reply}");
        assert_eq!(meno(&["run", "--format", "plain", "-e", base, "-e", "check"]).ended(), (0, "solutions: 1\n"));
    }
    assert!(last_reply(to_type(&last_reply("", "check")), "check").starts_with("There are several solutions."));
    assert!(last_reply("axiom a(x). axiom not a(x)", "check").starts_with("There is no solution."));
    for command in ["models", "grid", "solve", "hint"] {
        assert!(meno(&["run", "-e", command]).err.contains("there is no puzzle here"), "{command}");
    }
}

#[test]
fn why_alone_explains_a_refutation() {
    for refuted in ["suppose man(Zeus)", "suppose man(Zeus) ask mortal(Zeus)", "assume man(Zeus). discharge"] {
        let base = format!("{MORTALS} man(?x) -> mortal(?x). ask man(Al).");
        let [bare, named] = ["why", "why not man(Zeus)"].map(|why| last_reply(&base, &format!("{refuted}. {why}")));
        assert!(bare == named && bare.contains("Suppose"), "{bare}");
    }
}
