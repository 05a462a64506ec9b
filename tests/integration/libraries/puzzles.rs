//! Each built-in puzzle has a worked solution of the stated depth, which finds all that follows.

use serde_json::Value;

use crate::support::{events, meno, repository_text};

/// Each puzzle, with how deep the suppositions of its solution nest and whether it has clues to
/// spare.
const PUZZLES: [(&str, u64, bool); 19] = [
    ("pets", 0, false),
    ("sudoku4", 0, false),
    ("jobs", 0, false),
    ("race", 0, false),
    ("knights", 0, false),
    ("caskets", 1, false),
    ("togo", 0, false),
    ("recital", 0, false),
    ("cheryl", 0, false),
    ("kenken", 0, true),
    ("magic", 0, true),
    ("mystery", 0, false),
    ("quiz", 1, false),
    ("bank", 1, false),
    ("money", 0, false),
    ("zebra", 1, false),
    ("sudoku", 0, false),
    ("queens", 1, false),
    ("sudoku9", 2, false),
];
/// Solving this takes too long without optimisation.
const HARD: &str = "sudoku9";
/// This is the one puzzle that has several solutions.
const OPEN: &str = "recital";

pub fn is_puzzle(name: &str) -> bool {
    PUZZLES.iter().any(|(puzzle, ..)| *puzzle == name)
}

fn replies(name: &str, statements: &str) -> Vec<Value> {
    events(&meno(&["run", "--format", "json", "-e", &format!("use {name}. {statements}")]))
}

fn steps(solution: &Value) -> &[Value] {
    solution["steps"].as_array().unwrap()
}

#[test]
fn each_puzzle_has_a_story_its_solutions_and_its_row_in_the_guide() {
    let guide = repository_text("docs/guide/puzzles.md");
    for (name, depth, has_spare) in PUZZLES {
        let events = replies(name, "check.");
        let [story @ .., _loaded, checked] = &events[..] else { panic!("{name}: {events:?}") };
        assert!(
            !story.is_empty() && story.iter().all(|it| it["type"] == "said"),
            "{name}: {story:?}"
        );
        assert_eq!(checked["solutions"], if name == OPEN { "several" } else { "1" }, "{name}");
        assert_eq!(
            !checked["spare"]["statements"].as_array().unwrap().is_empty(),
            has_spare,
            "{name}"
        );
        assert!(guide.contains(&format!("(../../kbs/{name}.kb) | {depth} |")), "{name}");
    }
}

fn assert_solved(hard: bool) {
    for (name, depth, _) in PUZZLES.into_iter().filter(|(name, ..)| (*name == HARD) == hard) {
        let events = replies(name, "models 1. solution. solve.");
        let [.., models, solution, solved] = &events[..] else { panic!("{name}: {events:?}") };
        let deepest = steps(solution).iter().filter_map(|it| it["depth"].as_u64()).max();
        assert_eq!((&solution["grids"], deepest), (&solved["grids"], Some(depth)), "{name}");
        assert_eq!(solved["grids"] == models["models"][0], name != OPEN, "{name}");
    }
}

#[test]
fn steps_of_the_stated_depth_solve_each_puzzle() {
    assert_solved(false);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow without --release")]
fn steps_of_the_stated_depth_solve_the_hard_puzzle() {
    assert_solved(true);
}

#[test]
fn the_sudoku_needs_pairs_and_pointing_but_no_supposition() {
    let events = replies("sudoku", "grid. solution.");
    let [.., known, solution] = &events[..] else { panic!("{events:?}") };
    assert_ne!(known["grids"], solution["grids"], "crossing out is enough");
    assert!(steps(solution).iter().all(|it| it["suppositions"] == 0));
    let says =
        |words| steps(solution).iter().any(|it| it["words"].as_str().unwrap().contains(words));
    assert!(says("Between them they use up"), "no step has a pair");
    assert!(says("Either way") || says("Whichever it is"), "no step has pointing");
}

#[test]
fn a_solution_ends_by_answering_the_question_of_the_story() {
    for (name, answers) in [
        ("knights", &["Ash"][..]),
        ("caskets", &["silver"]),
        ("cheryl", &["July 16"]),
        ("mystery", &["dagger"]),
        ("zebra", &["Norway", "Japan"]),
    ] {
        let events = replies(name, "solution.");
        let goals = events.last().unwrap()["goals"].as_array().unwrap();
        assert_eq!(goals.len(), answers.len(), "{name}");
        for (goal, answer) in goals.iter().zip(answers) {
            assert!(goal.to_string().contains(answer), "{name}: {goal}");
        }
    }
}

#[test]
fn a_clue_that_is_stated_once_propagates_in_both_directions() {
    for (name, cell) in [
        ("race", "finished(Dara, 4)"),
        ("race", "finished(Fay, 1)"),
        ("zebra", "painted(1, green)"),
        ("zebra", "painted(5, ivory)"),
        ("togo", "digit(O, 2)"),
        ("money", "carry(thousands, 0)"),
    ] {
        let ran = meno(&["run", "--format", "plain", "-e", &format!("use {name}. ask {cell}.")]);
        assert_eq!(ran.out.lines().last(), Some("no"), "{name}: {cell}");
    }
}
