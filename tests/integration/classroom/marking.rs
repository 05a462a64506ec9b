//! `meno mark`: its verdicts, its feedback, and what a hostile submission can do.

use std::fs;

use crate::support::{Folder, events, repository_text};

const SHEET: &str = r#"
phrase R(): "it rains" else "it is dry".
phrase W(): "the lawn is wet" else "the lawn is not wet".
exercise "1": "Every student reads some book" key ∀x (Student(x) → ∃y (Book(y) ∧ Reads(x, y))).
exercise "2": "If it rains, the lawn is wet" key R → W.
exercise "3": "Who has which pet?" puzzle "pets.kb".
"#;
const FIRST: &str = "answer \"1\": ¬∃s (Student(s) ∧ ∀b (Book(b) → ¬Reads(s, b))).\n";
const SECOND: &str = "answer \"2\": ~R | W.\n";
const THIRD: &str = "answer \"3\".\nsuppose has(Ann, cat).\n";

fn class() -> Folder {
    Folder::new().with("sheet.kb", SHEET).with("pets.kb", super::PETS)
}

/// Returns the verdict and the feedback for each exercise.
fn marks(folder: Folder, submission: impl AsRef<[u8]>) -> Vec<(String, String)> {
    let ran =
        folder.with("a.kb", submission).run(&["mark", "sheet.kb", "a.kb", "--format", "json"]);
    assert_eq!(ran.status, Some(0), "{}", ran.err);
    let field = |event: &serde_json::Value, name| event[name].as_str().unwrap().to_owned();
    events(&ran).iter().map(|it| (field(it, "verdict"), field(it, "feedback"))).collect()
}

fn verdicts(submission: impl AsRef<[u8]>) -> String {
    marks(class(), submission).into_iter().map(|it| it.0).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_class_gets_feedback_a_table_and_its_commonest_mistakes() {
    let folder = class()
        .with("class/ann.kb", [FIRST, SECOND, THIRD, "consider 1.\n"].concat())
        .with("class/ben.kb", "answer 1: ∀x (Student(x) → ∃y Reads(x, y)).\nanswer 2: W → R.")
        .with("class/cy.kb", "answer 1: ∀x Student(x) → Book(x).\nanswer 2: W -> R.\nanswer 3.");
    insta::assert_snapshot!(folder.run(&["mark", "sheet.kb", "class", "--feedback"]).out);
}

#[test]
fn each_usual_slip_is_named_and_the_key_is_not_shown() {
    for (formula, verdict, words) in [
        ("∀x (Studnet(x) → ∃y (Book(y) ∧ Reads(x, y)))", "different", "did you mean `Student`"),
        ("∀x (Student(x) → ∃y (Novel(y) ∧ Reads(x, y)))", "different", "unknown predicate"),
        ("∀x (Student(x) → ∃y (Book(y) ∧ Reads(x)))", "different", "number of arguments"),
        ("∀x (Student(x) ∧ ∃y (Book(y) ∧ Reads(x, y)))", "too strong", "∧ under ∀"),
        ("∀x (Student(x) → ∃y (Book(y) → Reads(x, y)))", "too weak", "→ under ∃"),
        ("∀x (Student(x) ∧ ∃y (Book(y) → Reads(x, y)))", "different", "∧ under ∀"),
        ("∀x (Student(x) ∧ ∃y (Book(y) → Reads(x, y)))", "different", "→ under ∃"),
        ("∃y (Book(y) ∧ ∀x (Student(x) → Reads(x, y)))", "too strong", "swapped"),
        ("∃y ∀x (Student(x) → Book(y) ∧ Reads(x, y))", "too strong", "swapped"),
        ("∃x (Student(x) ∧ ∀y (Book(y) → Reads(x, y)))", "different", "swapped"),
        ("∀x (Student(x) → ∀y (Book(y) → Reads(x, y)))", "different", "the wrong one"),
        ("∀x (∃y (Book(y) ∧ Reads(x, y)) → Student(x))", "different", "converse"),
        ("∀x (Student(x) → ∃y (Book(y) ∧ Reads(y, x)))", "different", "wrong way round"),
        ("Student(x) → ∃y (Book(y) ∧ Reads(x, y))", "too weak", "needs a quantifier"),
    ] {
        let (found, feedback) = marks(class(), format!("answer \"1\": {formula}.")).remove(0);
        assert_eq!(found, verdict, "{formula}");
        assert!(feedback.contains(words), "{formula}: {feedback}");
        assert!(feedback.contains("“Every student reads some book”"), "{feedback}");
        let is_clerical = words.contains("did you mean") || words.contains("number");
        assert!(
            feedback.contains("Suppose") != is_clerical && !feedback.contains("Book("),
            "{feedback}"
        );
    }
}

#[test]
fn a_broken_answer_costs_only_itself() {
    let deep = format!("answer \"1\": {}P.\n", "¬(".repeat(5000));
    for broken in [
        "answer \"1\": ∀x (Student(x).\n",
        "answer \"1\": P\n",
        "answer \"1: P.\n",
        "answer “1”: P.\n",
        "Answer \"1\": P.\n",
        "answer \"1\": \"P /* {\n",
        "answer \"1\": ∀x. P(x).\n",
        "answer \"1\".\n",
        "answer (1): P.\n",
        "answer 1: ∀x, P(x).\n",
        "answer 1: P . ~Q.\n",
        &format!("answer 1: P{}.\n", format!(" & different{{a{}}}", ", a".repeat(99)).repeat(2000)),
        &deep,
    ] {
        assert_eq!(verdicts([broken, SECOND, THIRD].concat()), "unreadable, right, right");
        assert_eq!(verdicts([THIRD, broken, SECOND].concat()), "unreadable, right, right");
    }
}

#[test]
fn a_later_line_that_is_no_answer_spoils_none() {
    for stray in
        ["Answer 1 was hard", "answers 2 and 3 were easy.", "answer 1.5: (P.", "answer: P."]
    {
        assert_eq!(verdicts([THIRD, FIRST, SECOND, stray].concat()), "right, right, right");
    }
    assert_eq!(verdicts([THIRD, "answer: P."].concat()), "missing, missing, right");
}

#[test]
fn a_puzzle_is_solved_only_by_questions() {
    for (statements, verdict) in [
        ("has(Ann, dog). has(Ben, fish).", "unreadable"),
        ("solve.", "unreadable"),
        ("consider 1, 2, 3.", "unreadable"),
        ("consider 9.", "unreadable"),
        ("quietly consider 1, 2, 3.", "unreadable"),
        ("ask some ?x (has(Ann, dog), p(?x)).", "unreadable"),
        ("load \"sheet.kb\".", "unreadable"),
        ("ask has(Ann, ?x) as \"stolen.csv\".", "unreadable"),
        ("discharge.", "unreadable"),
        ("assume has(Ann, dog).", "unfinished"),
        ("assume has(Ann, dog). discharge.", "unfinished"),
        ("assume has(Ann, cat). discharge.", "right"),
        ("consider 2.", "right"),
    ] {
        let submission = format!("answer \"3\".\n{statements}\n{SECOND}");
        assert_eq!(verdicts(submission), format!("missing, right, {verdict}"), "{statements}");
    }
}

#[test]
fn what_one_student_has_shown_is_not_known_to_the_next() {
    let open = "answer \"3\". assume has(Ann, dog).";
    let folder = class().with("a.kb", THIRD).with("b.kb", open).with("c.kb", "answer \"3\".");
    let ran = folder.run(&["mark", "sheet.kb", ".", "--format", "csv"]);
    let lines: Vec<_> = ran.out.lines().filter_map(|it| it.split_once(",3,")).collect();
    assert_eq!(lines, [("./a.kb", "right"), ("./b.kb", "unfinished"), ("./c.kb", "unfinished")]);
}

#[test]
fn a_question_that_runs_away_is_stopped() {
    let runaway = [super::PETS, "next(?n, ?m) <- ?k = ?n + 1, next(?k, ?m)."].concat();
    let folder = class().with("pets.kb", runaway).with("b.kb", THIRD);
    let folder = folder.with("a.kb", ["answer \"3\".\nask next(0, ?m).\n", SECOND].concat());
    let ran = folder.run(&["mark", "sheet.kb", "a.kb", "b.kb", "--feedback", "--timeout", "2"]);
    assert!(ran.out.contains("The question on line 2 needed too much"), "{}", ran.out);
    assert!(ran.out.contains("a.kb   -    ok   part") && ran.out.contains("b.kb   -    -    ok"));
}

#[test]
fn a_file_that_is_huge_or_no_text_is_unreadable() {
    let noise: Vec<u8> = (0..4000_u32).map(|at| (at * at % 251) as u8).collect();
    let huge = [FIRST, &" ".repeat(1 << 20)].concat();
    for file in [&noise[..], huge.as_bytes(), b"%PDF-1.4\n", b"Dear teacher, I was ill."] {
        assert_eq!(verdicts(file), "unreadable, unreadable, unreadable");
    }
    assert_eq!(verdicts("% Nothing yet.\n"), "missing, missing, missing");
}

#[test]
fn a_file_may_be_saved_in_any_usual_way() {
    let text = [FIRST, SECOND, THIRD].concat();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [text.replace('\n', "\r\n").into_bytes(), text.replace('\n', "\r").into(), utf16] {
        assert_eq!(verdicts(file), "right, right, right");
    }
    assert_eq!(verdicts(b"% Ren\xe9e\nanswer 2: \xacR | W."), "missing, right, missing");
}

#[cfg(unix)]
#[test]
fn a_link_or_a_pipe_is_not_read() {
    let folder = class().with("class/a.kb", SECOND);
    std::os::unix::fs::symlink("../sheet.kb", folder.path("class/b.kb")).unwrap();
    std::os::unix::fs::symlink("a.kb", folder.path("class/c.kb")).unwrap();
    assert_eq!(folder.run_shell("mkfifo class/d.kb").status, Some(0));
    let ran = folder.run(&["mark", "sheet.kb", "class", "--format", "json"]);
    assert!(events(&ran)[3..].iter().all(|it| it["verdict"] == "unreadable"), "{}", ran.out);
    assert!(events(&ran).len() == 12 && !ran.out.contains("Book") && !ran.err.contains("Book"));
}

#[cfg(unix)]
#[test]
fn a_name_stays_text_in_the_gradebook() {
    let name = "=1+1,\"\u{1b}[2J;@x.kb";
    let ran = class().with(name, SECOND).run(&["mark", "sheet.kb", name, "--format", "csv"]);
    let cell = r#""'=1+1,""\u{1b}[2J;'@x.kb""#;
    assert_eq!(ran.out.lines().nth(2), Some(&*format!("{cell},2,right")));
}

#[test]
fn what_is_passed_over_is_reported() {
    let submission = ["load \"sheet.kb\".\nanswer 2: R.\nanswer 7: P.\n", SECOND].concat();
    let folder = class().with("class/a.kb", submission).with("class/b.kb.txt", SECOND);
    let ran = folder.run(&["mark", "sheet.kb", "class", "nobody.kb", "--format", "csv"]);
    assert!(ran.out.contains("class/a.kb,2,right") && ran.status == Some(1));
    for words in ["no part of an answer", "a later answer", "this label", "b.kb.txt", "nobody.kb"] {
        assert!(ran.err.contains(words), "{words}: {}", ran.err);
    }
}

#[test]
fn a_faulty_sheet_marks_nobody() {
    for (sheet, words) in [
        ("exercise 1: \"A\" key ∀x P(x) → Q(x).", "`x` is a free variable"),
        ("exercise 1: \"A\" key P. exercise 1: \"B\" key Q.", "has this label"),
        ("exercise 1: \"A\" puzzle \"pest.kb\".", "sheet.kb:1:24"),
        ("exercise 1: \"A\" using P.", "has no key"),
        ("axiom p(a).", "holds only"),
        ("", "no exercise"),
    ] {
        let ran =
            class().with("sheet.kb", sheet).with("a.kb", SECOND).run(&["mark", "sheet.kb", "a.kb"]);
        assert!(ran.ended() == (1, "") && ran.err.contains(words), "{sheet}: {ran:?}");
    }
}

#[test]
fn the_built_in_sheets_can_be_done() {
    let puzzles = "answer 1. suppose finished(Gus, 4). answer 2. suppose knight(Birch).
        answer 3. suppose has_portrait(gold).
        answer 4. suppose holds(Brown, teller) ask has_sister(Brown).
        suppose holds(Smith, teller) ask earns_more(Smith, Manager).
        suppose holds(Smith, manager) ask earns_more(Smith, Smith).";
    let from_keys = |name: &str| {
        let sheet = repository_text(&format!("kbs/sheet-{name}.kb"));
        let keys = sheet.split(" key ").skip(1).map(|it| it.lines().next().unwrap());
        (1..).zip(keys).map(|(at, key)| format!("answer {at}: {key}\n")).collect::<String>()
    };
    for (name, answers, total) in [
        ("sentences", from_keys("sentences"), "10/10"),
        ("quantifiers", from_keys("quantifiers"), "10/10"),
        ("puzzles", puzzles.into(), "4/4"),
    ] {
        let ran = Folder::new().with("a.kb", answers).run(&["mark", name, "a.kb"]);
        assert!(ran.out.contains(total) && ran.err.is_empty(), "{name}: {ran:?}");
    }
}

/// A block of the guide that starts with a file's name is that file. One that starts with a command
/// shows what it prints.
#[test]
fn the_guide_prints_what_it_shows() {
    let guide = repository_text("docs/guide/homework.md");
    let (mut folder, mut commands) = (Folder::new(), 0);
    for block in guide.split("```").skip(1).step_by(2) {
        let (first, rest) = block.split_once('\n').unwrap().1.split_once('\n').unwrap();
        if let Some(name) = first.strip_prefix("% ") {
            folder = folder.with(name, format!("{first}\n{rest}"));
        } else if let Some(command) = first.strip_prefix("$ meno ") {
            let ran = folder.run(&Vec::from_iter(command.split(' ')));
            assert!(ran.out.contains(rest.trim_end_matches("...\n")), "{command}: {}", ran.out);
            commands += 1;
        }
    }
    assert!(commands >= 3 && fs::exists(folder.path("sheet.kb")).unwrap());
}
