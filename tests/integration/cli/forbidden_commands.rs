//! `--forbid`, with which a teacher withholds commands from an exercise.

use std::fs;

use crate::support::{Dialogue, Folder, events, meno};

#[test]
fn a_forbidden_command_is_refused_wherever_it_stands() {
    let folder =
        Folder::new().with("cheat.kb", "solve.").with("fresh.kb", "reset. use knights. solve.");
    for before in ["", "reset. use knights.", "reload.", "p(a). undo."] {
        for cheat in ["solve.", "decide knight(Ash).", "load \"cheat.kb\".", "load \"fresh.kb\"."] {
            let script = format!("use knights. {before} {cheat} ask knight(Ash).");
            let ran = folder.run(&[
                "run",
                "--forbid",
                "solve,decide",
                "--keep-going",
                "--format",
                "plain",
                "-e",
                &script,
            ]);
            assert_eq!(ran.ended(), (1, "error[unsupported]\nunknown\n"), "{script}");
            assert!(ran.err.contains("is forbidden in this exercise"), "{}", ran.err);
        }
    }
    let ran = folder.feed(&["--forbid", "solve"], "use knights.\nsolve.\n");
    assert!(ran.status == Some(1) && ran.err.contains("`solve` is forbidden"), "{ran:?}");
}

#[test]
fn reload_refuses_a_file_that_has_gained_a_forbidden_command() {
    let folder = Folder::new().with("a.kb", "set s = {a}. slot p(s). say \"read\".");
    let mut dialogue = Dialogue::start(&folder, &["--forbid", "solve", "a.kb"]);
    dialogue.run("");
    fs::write(folder.path("a.kb"), "set s = {a}. slot p(s). solve.").unwrap();
    dialogue.run("reload.");
    let errors = dialogue.end();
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
        ("solve", "use knights. solution.", "error[unsupported]\n"),
        ("solve", "use knights. consider 1.", "error[unsupported]\n"),
        ("decide", "could p(a).", "error[unsupported]\n"),
        ("suppose", "use knights. solve. ask knight(Ash).", "yes\n"),
    ] {
        assert_eq!(
            meno(&["run", "--forbid", word, "--format", "plain", "-e", script]).out,
            printed,
            "{script}"
        );
    }
}

#[test]
fn why_does_not_fall_back_on_a_forbidden_decide() {
    let script = "axiom p(a) and q(a). decide q(a). why p(a).";
    let last = |options: &[&str]| {
        events(&meno(
            &[&["run", "--keep-going", "--format", "json", "-e", script], options].concat(),
        ))
        .pop()
        .unwrap()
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
fn quietly_does_not_lift_a_ban() {
    let ran = meno(&["run", "--forbid", "ask", "-e", "quietly ask p(a, ?x) as \"x.csv\""]);
    assert!(ran.err.contains("`ask` is forbidden"), "{ran:?}");
}
