//! `meno read`, and lessons from a puzzle in English.

use std::fs;

use serde_json::{Value, json};

use crate::support::Folder;

const PUZZLE: &str = include_str!("../../../docs/guide/cakes.txt");

fn cakes(puzzle: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("cakes.txt", puzzle)
}

/// Returns the exit status, and both streams with single spaces.
fn meno(folder: &Folder, arguments: &[&str]) -> (i32, String) {
    let ran = folder.run(arguments);
    (ran.status.unwrap(), squeezed(&(ran.out + &ran.err)))
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn as_json(folder: &Folder) -> (i32, Value) {
    let (status, printed) =
        meno(folder, &["read", "cakes.txt", "-o", "cakes.kb", "--format", "json"]);
    (status, serde_json::from_str(&printed).unwrap())
}

#[track_caller]
fn assert_says((status, printed): (i32, String), expected: i32, parts: &[&str]) {
    assert!(
        status == expected && parts.iter().all(|it| printed.contains(it)),
        "{status}: {printed}"
    );
}

#[test]
fn the_guide_shows_what_is_printed_and_written() {
    let (folder, guide) = (cakes(PUZZLE), include_str!("../../../docs/guide/english.md"));
    let (status, printed) = meno(&folder, &["read", "cakes.txt", "-o", "cakes.kb"]);
    let shown = [PUZZLE, &printed, &folder.read("cakes.kb")].join(" ");
    let blocks: Vec<_> =
        guide.split("```text\n").skip(1).map(|it| it.split("```").next().unwrap()).collect();
    assert!(status == 0 && blocks.len() == 3);
    blocks.iter().for_each(|it| assert!(squeezed(&shown).contains(&squeezed(it)), "{it}\n{shown}"));
    assert_says(
        meno(&folder, &["run", "cakes.kb", "--format", "plain", "-e", "check"]),
        0,
        &["solutions: 1"],
    );
    assert_says(meno(&folder, &["lint", "cakes.kb"]), 0, &["0 findings"]);
}

#[test]
fn a_file_from_a_word_processor_gives_the_same_table() {
    let (_, clean) = as_json(&cakes(PUZZLE));
    assert_eq!(clean["table"][0], json!(["$4", "Joel", "ginger"]));
    let windows = PUZZLE.replace('\n', "\r\n").replace('\'', "’");
    let utf16: Vec<_> =
        format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [encoding_rs::WINDOWS_1252.encode(&windows).0.into(), utf16] {
        assert_eq!(as_json(&cakes(bytes)).1["table"], clean["table"]);
    }
    assert_says(meno(&cakes("{\\rtf1 Names}"), &["read", "cakes.txt"]), 1, &["rich text"]);
}

#[test]
fn an_unread_clue_is_left_as_a_comment_until_a_vocabulary_has_its_word() {
    let folder = cakes(PUZZLE.replace("cost more than", "was posher than"));
    let (status, read) = as_json(&folder);
    let sentence = "The carrot cake was posher than the ginger cake.";
    assert_eq!((status, &read["unread"], &read["table"]), (1, &json!([sentence]), &json!([])));
    assert!(folder.read("cakes.kb").contains(&format!("% clue \"{sentence}\":")));
    assert_says(meno(&folder, &["run", "cakes.kb", "-e", "check"]), 0, &["several solutions"]);
    assert_says(
        meno(&folder, &["tutor", "cakes.txt"]),
        1,
        &["\"posher than\"", "cakes.txt:10:", "meno read"],
    );

    let extended = || meno(&folder, &["read", "cakes.txt", "--vocabulary", "words.txt"]);
    fs::write(folder.path("words.txt"), "comparative posher: up for amount\n").unwrap();
    assert_says(extended(), 0, &["exactly one solution"]);
    fs::write(folder.path("words.txt"), "# Mine\ncomparative posher: upwards\n").unwrap();
    assert_says(extended(), 1, &["words.txt:2:1", "the kinds are"]);
}

#[test]
fn the_single_solution_chooses_between_readings_only_if_they_leave_no_doubt() {
    let read = |clue| {
        meno(&cakes(PUZZLE.replace("cost 2 dollars more than", clue)), &["read", "cakes.txt"])
    };
    assert_says(read("was 2 dollars north of"), 0, &["I chose the reading"]);
    let mirrored = cakes("Huts: 1, 2\nNames: Ida, Joel\n1. Ida is north of Joel.");
    assert_says(
        meno(&mirrored, &["read", "cakes.txt"]),
        1,
        &["may mean that in huts, Ida is", "; or that"],
    );
    let row = "Houses: 1, 2, 3\nNames: Ida, Joel, Kiran\n1. Ida lives to the left of Joel.\n2. Ida is in house 1.";
    let chosen = meno(&cakes(row), &["read", "cakes.txt"]);
    assert_says(
        chosen,
        0,
        &["Joel is exactly 1 place after Ida", "It could also mean", "I chose the reading"],
    );
}

#[test]
fn no_solution_names_the_clues_and_several_name_the_cells() {
    let folder = cakes(format!("{PUZZLE}5. Ida baked the lemon cake.\n"));
    let named = "cannot all be true: 1. The lemon cake cost 2 dollars more than Ida's. 5. Ida baked the lemon cake. `";
    assert_says(meno(&folder, &["read", "cakes.txt"]), 1, &[named]);
    assert_says(
        meno(&folder, &["lesson", "cakes.txt"]),
        1,
        &["error[contradiction]", "5. Ida baked"],
    );
    fs::write(folder.path("cakes.txt"), PUZZLE.split("4. ").next().unwrap()).unwrap();
    assert_says(
        meno(&folder, &["read", "cakes.txt"]),
        1,
        &["They differ on whether: carrot goes with $4"],
    );
}

#[test]
fn load_takes_a_puzzle_in_english_and_still_takes_statements_from_a_txt_file() {
    let folder = cakes(PUZZLE);
    let solved = meno(&folder, &["run", "-e", "load \"cakes.txt\". solution. save \"saved.kb\""]);
    assert!(!solved.1.contains("_above("), "{}", solved.1);
    assert_says(solved, 0, &["$10 Lotte walnut"]);
    fs::write(folder.path("cakes.txt"), "p(a).\n% Names: Ida, Joel\n% Pets: cat, dog\n").unwrap();
    assert_says(meno(&folder, &["run", "-e", "load \"cakes.txt\". ask p(a)"]), 0, &["Yes."]);
    assert_says(meno(&folder, &["run", "saved.kb", "-e", "check"]), 0, &["exactly one solution"]);
    assert_says(
        meno(&cakes(PUZZLE), &["read", "cakes.txt", "-o", "cakes.txt"]),
        1,
        &["the puzzle itself"],
    );
}

#[test]
fn a_lesson_has_a_staircase_if_it_is_in_english_or_asks_for_one() {
    let folder = cakes(PUZZLE);
    let cells = |arguments: &[&str]| meno(&folder, arguments).1.matches("<td data-cell").count();
    assert_eq!(cells(&["lesson", "cakes.txt"]), 3 * 16);
    assert_eq!(cells(&["lesson", "zebra", "--staircase"]), 15 * 25);
    assert_says(
        meno(&folder, &["tutor", "knights", "--staircase"]),
        0,
        &["a staircase needs slots"],
    );
}
