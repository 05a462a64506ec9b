//! Each built-in puzzle has one solution, which leading questions of the stated depth find.

use crate::support::{deepest, events, meno, repository_text};

/// Each puzzle, with how deep its suppositions nest and whether it has clues to spare.
const PUZZLES: [(&str, u64, bool); 15] = [
    ("pets", 0, false),
    ("sudoku4", 0, false),
    ("jobs", 0, false),
    ("knights", 1, false),
    ("caskets", 1, false),
    ("race", 1, false),
    ("quiz", 1, false),
    ("bank", 1, false),
    ("mystery", 1, false),
    ("zebra", 1, false),
    ("queens", 1, false),
    ("magic", 1, true),
    ("togo", 2, false),
    ("money", 3, false),
    ("sudoku9", 2, false),
];
/// Solving these takes too long without optimisation.
const HARD: [&str; 2] = ["money", "sudoku9"];

pub fn is_puzzle(name: &str) -> bool {
    PUZZLES.iter().any(|(puzzle, ..)| *puzzle == name)
}

#[test]
fn each_puzzle_has_a_story_one_solution_and_its_row_in_the_guide() {
    let guide = repository_text("docs/guide/puzzles.md");
    for (name, depth, has_spare) in PUZZLES {
        let events =
            events(&meno(&["run", "--format", "json", "-e", &format!("use {name}. check.")]));
        let [story @ .., _loaded, checked] = &events[..] else { panic!("{name}: {events:?}") };
        assert!(
            !story.is_empty() && story.iter().all(|it| it["type"] == "said"),
            "{name}: {story:?}"
        );
        assert_eq!(checked["solutions"], "1", "{name}");
        assert_eq!(
            !checked["spare"]["statements"].as_array().unwrap().is_empty(),
            has_spare,
            "{name}"
        );
        assert!(guide.contains(&format!("(../../kbs/{name}.kb) | {depth} |")), "{name}");
    }
}

fn assert_solved(hard: bool) {
    for (name, depth, _) in PUZZLES.into_iter().filter(|(name, ..)| HARD.contains(name) == hard) {
        let events = events(&meno(&[
            "run",
            "--format",
            "json",
            "-e",
            &format!("use {name}. models 1. solve."),
        ]));
        let [.., models, solved] = &events[..] else { panic!("{name}: {events:?}") };
        assert_eq!((&solved["grids"], deepest(solved)), (&models["models"][0], depth), "{name}");
    }
}

#[test]
fn questions_of_the_stated_depth_solve_each_puzzle() {
    assert_solved(false);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow without --release")]
fn questions_of_the_stated_depth_solve_the_hard_puzzles() {
    assert_solved(true);
}
