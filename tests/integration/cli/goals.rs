//! `goal`, `could` and the numbered list of clues.

use serde_json::json;

use crate::support::{Folder, events, meno};

const CRIME: &str = "set people = {Ann, Bob}. slot guilty(people). slot lies(people).
clue \"Just one did it\": exactly 1 ?p in people: guilty(?p).
tell \"Bob was away\": not guilty(Bob).
";

fn text(script: &str) -> String {
    meno(&["run", "-e", script]).out
}

fn last_event(script: &str) -> serde_json::Value {
    events(&meno(&["run", "--format", "json", "-e", script])).pop().unwrap()
}

#[test]
fn a_goal_is_saved_and_chooses_the_grids() {
    let folder = Folder::new();
    let goal = "goal guilty. goal \"Who?\": member(people, ?p), guilty(?p).";
    folder.run_plain(&format!("{CRIME} {goal} could lies(Ann). save \"crime.kb\"."));
    let saved = folder.read("crime.kb");
    assert!(saved.contains("goal \"Who?\"") && !saved.contains("could"), "{saved}");
    assert_eq!(folder.run_plain("load \"crime.kb\". check.").out, "solutions: 1\n");
    for statement in ["grid", "models", "could true"] {
        let shown = text(&format!("{CRIME} {goal} {statement}."));
        assert!(shown.contains("guilty") && !shown.contains("lies"), "{shown}");
    }
    assert!(text(&format!("{CRIME} {goal} grid lies.")).contains("lies"));
}

#[test]
fn could_gives_its_evidence_in_json() {
    let yes = last_event(&format!("{CRIME} goal guilty. could guilty(?who)."));
    assert_eq!((&yes["type"], &yes["value"]), (&json!("could"), &json!("yes")));
    assert_eq!(yes["instance"], json!([["who", "Ann"]]));
    assert_eq!(yes["grids"][0]["cells"], json!([true, false]));

    let no = last_event(&format!("{CRIME} could guilty(Ann) and guilty(Bob)."));
    assert_eq!((&no["value"], &no["minimal"]), (&json!("no"), &json!(true)));
    assert_eq!(no["needed"]["statements"].as_array().unwrap().len(), 1);

    let model = last_event("axiom p(a) or q(a). could not p(a).");
    assert_eq!(model["facts"][0]["text"], "q(a)");
}

#[test]
fn clues_are_numbered_in_text_and_keep_their_json() {
    let listed = text(&format!("{CRIME} clues."));
    assert!(listed.ends_with("2. \"Bob was away\"  not guilty(Bob)\n"), "{listed}");
    let event = last_event(&format!("{CRIME} clues."));
    assert_eq!(event["text"], "\"Just one did it\"  clue exactly 1 ?p in people: guilty(?p)");
    assert_eq!(event["clues"]["statements"][1]["label"], "Bob was away");
}

#[test]
fn a_loaded_puzzle_shows_its_clues_in_text_alone() {
    let many: String = (0..40).map(|at| format!("tell \"Fact {at}\": p({at}). ")).collect();
    let folder = Folder::new().with("crime.kb", CRIME).with("more.kb", "p(a).");
    let folder = folder.with("many.kb", format!("{CRIME} {many}"));
    let script = "load \"crime.kb\". load \"more.kb\".";
    assert_eq!(folder.run(&["run", "-e", script]).out, "1. Just one did it\n2. Bob was away\n");
    assert_eq!(folder.run(&["run", "--forbid", "clues", "-e", script]).out, "");
    assert_eq!(folder.run_plain(script).out, "");
    let cut = folder.run(&["run", "-e", "load \"many.kb\"."]).out;
    assert!(cut.ends_with("30. Fact 27\n... and 12 more; `clues.` lists them\n"), "{cut}");
}

#[test]
fn consider_says_which_clues_there_are() {
    for (named, help) in [
        ("3", "there are 2, numbered from 1"),
        ("0", "there is no clue 0"),
        ("\"Bob was awy\"", "did you mean \"Bob was away\"?"),
    ] {
        let ran = meno(&["run", "-e", &format!("{CRIME} consider {named}.")]);
        assert!(ran.err.contains(help), "{ran:?}");
    }
}
