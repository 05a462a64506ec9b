//! `meno tutor`, `meno lesson` and `why ... as`. The page itself is tested in `tests/browser/`.

use std::fs;

use crate::support::Folder;

const PETS: &str = r#"
say "Three children have a pet each.".
set children = {Ann, Ben, Cy}.
set pets = {cat, dog, fish}.
slot has(children, pets): one_to_one.
phrase has(?c, ?p): "{?c} has the {?p}" else "{?c} does not have the {?p}".
clue "Ann's pet has fur": not has(Ann, fish).
clue "If Ann has the cat, so has Ben": has(Ann, cat) => has(Ben, cat).
clue "If Ann has the dog, Ben has the fish": has(Ann, dog) => has(Ben, fish).
"#;

fn pets() -> Folder {
    Folder::new().with("pets.kb", PETS)
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

#[test]
fn a_dialogue_with_every_kind_of_reply() {
    let lines = "why\nundo\nwhat?\nhas(Ann, fsh)\nhas(Ann\ncat\nFish\nCy has the cat.\nhas(Cy, dog)\nask has(Cy, cat)\n\
                 3\nhint\n2\nwhy\nundo\nsuppose Ann has the cat\nAnn has the fish\nwhy not has(Ann, fish)\ngrid\n\
                 next\nCy has the dog\nhint\nhint\nfish\nhelp\ncat\n";
    insta::assert_snapshot!(pets().merged(&["tutor", "pets.kb"], lines));
}

#[test]
fn the_dialogue_in_the_manual_is_real() {
    let manual = include_str!("../../../docs/classroom.md");
    let block = |kind: &str| manual.split(&format!("```{kind}\n")).nth(1).unwrap().split("```").next().unwrap();
    let typed: Vec<_> = block("text").lines().filter_map(|line| line.strip_prefix("you> ")).collect();
    let ran = Folder::new().with("pets.kb", block("meno")).feed(&["tutor", "pets.kb"], typed.join("\n"));
    assert!(typed.len() > 3 && ran.out.contains(block("text")), "{}", ran.out);
}

#[test]
fn a_puzzles_own_questions_do_not_spoil_it() {
    let ending = "check. solve. undo. ask has(Ann, ?p). why has(Ann, dog) as \"p.svg\". say \"So Ann has the dog.\".\n";
    let folder = pets().with("whole.kb", [PETS, ending].concat()).with("outer.kb", "load \"whole.kb\". grid.");
    let bare = folder.run(&["tutor", "pets.kb"]);
    assert!(bare.out.starts_with("Three children") && bare.out.contains("Stopped with 9 cells to go."), "{bare:?}");
    for file in ["whole.kb", "outer.kb"] {
        assert_eq!(folder.run(&["tutor", file]).ended(), bare.ended());
    }
    assert!(!folder.path("p.svg").exists());
}

#[test]
fn a_library_is_named_like_a_file() {
    let ran = Folder::new().feed(&["tutor", "bank"], ["has_sister(Brown)\n", &"next\n".repeat(9)].concat());
    for words in ["Right. Brown has a sister. It fills no cell.", "Solved.", "Smith is the cashier."] {
        assert!(ran.out.contains(words), "{ran:?}");
    }
    let ran = Folder::new().run(&["tutor", "bnak"]);
    assert!(ran.ended() == (1, "") && ran.err.contains("the library `bank`"), "{ran:?}");
}

#[test]
fn no_solution_and_several_get_a_clear_word() {
    let none = [PETS, "clue \"Ben has the dog, or else Cy\": has(Ben, dog) or has(Cy, dog)."].concat();
    let several = &PETS[..PETS.rfind("clue").unwrap()];
    let large = "set n = {1..80}. slot p(n, n).";
    let folder =
        Folder::new().with("none.kb", none).with("several.kb", several).with("large.kb", large).with("a.kb", "p(a).");
    for (file, words) in [("none.kb", "Ben has the dog, or else Cy"), ("large.kb", "5000 cells"), ("a.kb", "no puzzle")]
    {
        let ran = folder.run(&["lesson", file, "-o", "page.html"]);
        assert!(ran.ended() == (1, "") && ran.err.contains(words) && !folder.path("page.html").exists(), "{ran:?}");
    }
    let ran = folder.feed(&["tutor", "several.kb"], "has(Ben, cat)\nnext\nnext\nnext\n");
    for words in ["several solutions: 4 cells stay open", "Not determined", "as far as the lesson goes"] {
        assert!(ran.out.contains(words), "{ran:?}");
    }
}

#[test]
fn a_sudoku_takes_one_step_for_each_empty_square() {
    let rows = "53..7.... 6..195... .98....6. 8...6...3 4..8.3..1 7...2...6 .6....28. ...419..5 ....8..79";
    let squares =
        rows.split(' ').zip(1..).flat_map(|(row, r)| row.chars().zip(1..).map(move |(digit, c)| (r, c, digit)));
    let givens: String =
        squares.filter(|it| it.2 != '.').map(|(r, c, digit)| format!("at({r}, {c}, {digit}).\n")).collect();
    let rules = "set n = {1..9}. set corners = {1, 4, 7}. set near = {0..2}. slot at(n, n, n).
        clue forall ?r in n, ?c in n: exactly 1 ?d in n: at(?r, ?c, ?d).
        clue forall ?r in n, ?d in n: exactly 1 ?c in n: at(?r, ?c, ?d).
        clue forall ?c in n, ?d in n: exactly 1 ?r in n: at(?r, ?c, ?d).
        clue forall ?r in corners, ?c in corners, ?d in n: exactly 1 ?i in near, ?j in near: at(?r + ?i, ?c + ?j, ?d).\n";
    let ran = Folder::new().with("s.kb", [rules, &givens].concat()).run(&["lesson", "s.kb", "-o", "s.html"]);
    assert_eq!(ran.ended(), (0, &*format!("Wrote s.html: {} steps.\n", rows.matches('.').count())));
}

#[test]
fn a_page_goes_to_a_file_or_to_standard_output_but_never_over_its_puzzle() {
    let folder = pets();
    assert_eq!(folder.run(&["lesson", "pets.kb", "-o", "a.html"]).ended(), (0, "Wrote a.html: 5 steps.\n"));
    assert_eq!(folder.run(&["lesson", "pets.kb"]).out, read(&folder, "a.html"));
    for place in ["./pets.kb", "missing/a.html"] {
        let ran = folder.run(&["lesson", "pets.kb", "-o", place]);
        assert!(ran.ended() == (1, "") && ran.err.contains("error[io]: cannot write"), "{ran:?}");
    }
    assert_eq!(read(&folder, "pets.kb"), PETS);
}

#[test]
fn a_proof_is_drawn_beside_the_file_that_asks_and_its_labels_stay_text() {
    let script = r#"rule "<b>&lt; \"\\N": q(?x) <- p(?x). p(a). why q(a) as "q.svg". why q(a) as "q.DOT"."#;
    let folder = Folder::new().with("in/a.kb", script);
    assert_eq!(folder.run(&["run", "in/a.kb"]).status, Some(0));
    assert!(read(&folder, "in/q.svg").contains(r">by &quot;&lt;b&gt;&amp;lt; &quot;\N&quot;</text>"));
    let dot = read(&folder, "in/q.DOT");
    assert!(dot.contains(r#"label="q(a)\n(by \"<b>&amp;lt; \"\\N\")""#) && dot.contains("n1 -> n0;"), "{dot}");
}

#[test]
fn without_a_proof_or_a_format_nothing_is_written() {
    let folder = Folder::new().with("p.svg", "old");
    for (statement, status, words) in [
        ("why p(b) as \"p.svg\"", 0, "no file was written"),
        ("why p(a) as \"p.png\"", 1, "error[unsupported]"),
        ("why p(a) as \"missing/p.svg\"", 1, "error[io]"),
        ("why p(a) as", 1, "a file name"),
    ] {
        let ran = folder.run(&["run", "-e", "p(a). q(b)", "-e", statement]);
        assert!(ran.status == Some(status) && ran.err.contains(words), "{ran:?}");
    }
    assert!(read(&folder, "p.svg") == "old" && !folder.path("p.png").exists());
}

#[test]
fn a_long_proof_is_folded() {
    let facts: String = (0..2000).map(|at| format!("next(n{at}, n{}).\n", at + 1)).collect();
    let script = facts + "on(?a), next(?a, ?b) -> on(?b). on(n0). why on(n2000) as \"p.svg\".";
    let folder = Folder::new();
    let ran = folder.feed(&[], script);
    let boxes = read(&folder, "p.svg").matches("<g>").count();
    assert!(
        boxes < 70 && ran.out.contains(&format!("leaves out 3,{} steps", 4001 - boxes - 3000)),
        "{boxes} {}",
        ran.err
    );
}

#[cfg(unix)]
#[test]
fn at_a_terminal_lines_can_be_edited_and_ctrl_d_ends_with_the_summary() {
    let folder = pets();
    let mut command = folder.command(&["tutor", "pets.kb"]);
    command.env("TERM", "xterm").env("NO_COLOR", "1");
    let mut session = rexpect::session::spawn_command(command, Some(120_000)).unwrap();
    for (keys, shown) in [("fisj\x7fh\r", "Right. Ann does not have the fish."), ("\x04", "1 step: 1 on your own")] {
        session.exp_string("you> ").unwrap();
        session.send(keys).unwrap();
        session.flush().unwrap();
        session.exp_string(shown).unwrap();
    }
}

/// The tutor and the lesson both take `text` for the same puzzle as `expected`.
#[track_caller]
fn sets_the_same_puzzle(folder: Folder, text: &str, expected: &str) {
    let folder = folder.with("a/pets.kb", text).with("b/pets.kb", expected);
    assert_eq!(folder.run(&["run", "a/pets.kb"]).status, Some(0), "{text}");
    for command in ["tutor", "lesson"] {
        let [found, expected] = ["a/pets.kb", "b/pets.kb"].map(|file| folder.feed(&[command, file], "clues\nnext\n"));
        assert!(found.status == Some(0) && found.out == expected.out, "{command} of {text}: {}", found.err);
    }
}

#[test]
fn undo_takes_back_what_it_would_in_a_run() {
    let puzzle = format!("{PETS} tell \"Ben is fond of fish\": fond(Ben, fish).");
    for undone in [
        "rdf Ann = \"<urn:x:Ann>\".",
        "retract fond(Ben, fish).",
        "retract clue \"Ann's pet has fur\".",
        "quietly suppose has(Ann, cat).",
        "assume has(Ann, cat). assume has(Cy, dog). discharge. discharge.",
    ] {
        sets_the_same_puzzle(Folder::new(), &format!("{puzzle} {undone} undo."), &puzzle);
        sets_the_same_puzzle(Folder::new(), &format!("{puzzle} {undone} undo. undo."), PETS);
    }
}

#[test]
fn only_a_question_ends_the_story() {
    let prelude = "format 1. rdf Ann = \"<urn:x:Ann>\".";
    sets_the_same_puzzle(Folder::new(), &format!("{prelude} {PETS}"), PETS);
}

#[test]
fn one_undo_takes_back_a_whole_load() {
    let more = "tell \"Ben is fond of fish\": fond(Ben, fish). clue not has(Cy, dog). solve.";
    sets_the_same_puzzle(Folder::new().with("a/more.kb", more), &format!("{PETS} load \"more.kb\". undo."), PETS);
}
