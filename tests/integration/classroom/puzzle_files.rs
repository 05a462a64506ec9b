//! Which statements of a file make up the puzzle that the tutor and a lesson set.

use super::{PETS, pets};
use crate::support::Folder;

/// Checks that `text` and `expected` set the same puzzle, both in the tutor and in a lesson.
#[track_caller]
fn sets_the_same_puzzle(folder: Folder, text: &str, expected: &str) {
    let folder = folder.with("a/pets.kb", text).with("b/pets.kb", expected);
    assert_eq!(folder.run(&["run", "a/pets.kb"]).status, Some(0), "{text}");
    for command in ["tutor", "lesson"] {
        let [found, expected] =
            ["a/pets.kb", "b/pets.kb"].map(|file| folder.feed(&[command, file], "clues\nnext\n"));
        assert!(
            found.status == Some(0) && found.out == expected.out,
            "{command} of {text}: {}",
            found.err
        );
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
    sets_the_same_puzzle(
        Folder::new().with("a/more.kb", more),
        &format!("{PETS} load \"more.kb\". undo."),
        PETS,
    );
}

#[test]
fn a_puzzles_own_questions_do_not_spoil_it() {
    let ending = "check. solve. undo. ask has(Ann, ?p). why has(Ann, dog) as \"p.svg\". say \"So Ann has the dog.\".\n";
    let folder = pets()
        .with("whole.kb", [PETS, ending].concat())
        .with("outer.kb", "load \"whole.kb\". grid.");
    let bare = folder.run(&["tutor", "pets.kb"]);
    assert!(
        bare.out.starts_with("Three children") && bare.out.contains("Stopped with 9 cells to go."),
        "{bare:?}"
    );
    for file in ["whole.kb", "outer.kb"] {
        assert_eq!(folder.run(&["tutor", file]).ended(), bare.ended());
    }
    assert!(!folder.path("p.svg").exists());
}

#[test]
fn a_library_is_named_like_a_file() {
    let ran = Folder::new().feed(&["tutor", "bank"], "next\n".repeat(20));
    assert!(ran.out.contains("Solved."), "{ran:?}");
    let ran = Folder::new().run(&["tutor", "bnak"]);
    assert!(ran.ended() == (1, "") && ran.err.contains("the library `bank`"), "{ran:?}");
}

#[test]
fn no_solution_and_several_get_a_clear_word() {
    let none =
        [PETS, "clue \"Ben has the dog, or else Cy\": has(Ben, dog) or has(Cy, dog)."].concat();
    let several = &PETS[..PETS.rfind("clue").unwrap()];
    let large = "set n = {1..80}. slot p(n, n).";
    let folder = Folder::new()
        .with("none.kb", none)
        .with("several.kb", several)
        .with("large.kb", large)
        .with("a.kb", "p(a).");
    for (file, words) in [
        ("none.kb", "Ben has the dog, or else Cy"),
        ("large.kb", "5000 cells"),
        ("a.kb", "no puzzle"),
    ] {
        let ran = folder.run(&["lesson", file, "-o", "page.html"]);
        assert!(
            ran.ended() == (1, "") && ran.err.contains(words) && !folder.path("page.html").exists(),
            "{ran:?}"
        );
    }
    let ran = folder.feed(&["tutor", "several.kb"], "has(Ben, cat)\nnext\nnext\nnext\n");
    for words in
        ["several solutions: 4 cells stay open", "Not determined", "as far as the lesson goes"]
    {
        assert!(ran.out.contains(words), "{ran:?}");
    }
}
