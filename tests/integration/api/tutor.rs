//! The tutor's moves, as a program sees them.

use meno::{Code, KnowledgeBase, Limit, MoveKind, Tutor, Value};

use crate::support::Folder;

fn bank() -> Tutor {
    Tutor::new("use bank.").unwrap()
}

fn marked(tutor: &Tutor) -> usize {
    tutor.grids().iter().flat_map(|grid| grid.cells()).flatten().count()
}

#[test]
fn each_line_has_its_kind_and_only_a_step_changes_the_board() {
    let mut tutor = bank();
    for (line, kind, marks) in [
        ("undo", MoveKind::Information, 0),
        ("what?", MoveKind::Unclear, 0),
        ("Smith is the manager", MoveKind::Wrong, 0),
        ("Brown is the manager", MoveKind::TooEarly, 0),
        ("Smith is not the manager", MoveKind::NeedsReason, 0),
        ("clue 2", MoveKind::Wrong, 0),
        ("clues 5 and 6", MoveKind::Accepted, 1),
        ("why", MoveKind::Information, 1),
        ("undo", MoveKind::Undone, 0),
        ("hint", MoveKind::Hint, 0),
        ("next", MoveKind::Shown, 1),
    ] {
        let said = tutor.reply(line);
        assert_eq!((said.kind(), marked(&tutor)), (kind, marks), "{line}: {said:?}");
        assert!(!said.text().is_empty(), "{line}");
    }
}

#[test]
fn the_words_are_those_of_the_command() {
    let mut tutor = bank();
    let mut said = vec![tutor.opening()];
    while let Some(question) = tutor.question() {
        said.extend([question, "you> next".into(), tutor.reply("next").text().into()]);
    }
    said.push(tutor.summary());
    let printed = Folder::new().feed(&["tutor", "bank"], "next\n".repeat(20)).out;
    assert_eq!(said.join("\n").replace("\n\n", "\n"), printed.trim_end().replace("\n\n", "\n"));
    assert_eq!(marked(&tutor), 9);
    assert_eq!(tutor.reply("hint").kind(), MoveKind::Finished);
}

#[test]
fn quitting_ends_the_lesson() {
    let mut tutor = bank();
    assert_eq!(tutor.reply("quit").kind(), MoveKind::Finished);
    assert_eq!((tutor.question(), tutor.reply("next").kind()), (None, MoveKind::Finished));
    assert!(tutor.summary().starts_with("Stopped with 9 cells to go."));
}

#[test]
fn a_text_that_is_no_puzzle_is_an_error() {
    assert_eq!(Tutor::new("p(a).\nq(").unwrap_err().line(), Some(2));
    assert_eq!(Tutor::new("use nosuch.").unwrap_err().code(), Code::Io);
    assert!(Tutor::new("p(a).").unwrap_err().message().contains("puzzle"));
}

#[test]
fn a_configured_base_lends_its_statements_functions_and_limits() {
    let mut base = KnowledgeBase::new();
    base.define_test("big", 1, |args| Ok(args[0] == Value::Integer(2))).unwrap();
    base.run("set people = {a}. set ages = {1, 2}. slot age(people, ages): single, total.")
        .unwrap();
    let canceller = base.canceller();
    let mut tutor = Tutor::with_base(base, "clue @big(age of a).").unwrap();
    canceller.cancel();
    assert_eq!(tutor.reply("age(a, 1)").kind(), MoveKind::Wrong);
    while tutor.question().is_some() {
        assert_eq!(tutor.reply("next").kind(), MoveKind::Shown);
    }
    assert_eq!(tutor.grids()[0].cells(), [Some(false), Some(true)]);

    let mut small = KnowledgeBase::new();
    small.set_limit(Limit::Facts, 2);
    assert_eq!(Tutor::with_base(small, "use bank.").unwrap_err().code(), Code::Limit);
}

#[test]
fn a_tutor_can_move_to_another_thread() {
    let mut tutor = bank();
    let said = std::thread::spawn(move || tutor.reply("hint")).join().unwrap();
    assert!(said.text().contains("Smith is paid better than the manager"), "{said:?}");
}
