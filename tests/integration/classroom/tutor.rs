//! `meno tutor`, which checks a student's steps in a dialogue.

use super::pets;
#[cfg(unix)]
use crate::support::pty;
use crate::support::{Folder, repository_text};

#[test]
fn a_dialogue_with_every_kind_of_reply() {
    let lines = [
        "why\nundo\nwhat?\nclue 1\ncat\nFish\n2\nall\n9\n1\nCy has the cat.\nhas(Cy, dog)\nwhy",
        "ask has(Cy, cat)\nhint\nhint\nann not cat because 2\nundo\nsuppose Ann has the cat\n3\n2",
        "Ann has the fish\nwhy not has(Ann, fish)\ngrid\nhelp\nask Ben fish\nask ann dog\nlast one left\nnext\n",
    ]
    .join("\n");
    insta::assert_snapshot!(pets().merged(&["tutor", "pets.kb"], &lines));
}

#[test]
fn the_dialogue_in_the_manual_is_real() {
    let manual = repository_text("docs/guide/teaching.md");
    let block = |kind: &str| {
        manual.split(&format!("```{kind}\n")).nth(1).unwrap().split("```").next().unwrap()
    };
    let typed: Vec<_> =
        block("text").lines().filter_map(|line| line.strip_prefix("you> ")).collect();
    let ran =
        Folder::new().with("pets.kb", block("meno")).feed(&["tutor", "pets.kb"], typed.join("\n"));
    assert!(typed.len() > 3 && ran.out.contains(block("text")), "{}", ran.out);
}

#[cfg(unix)]
#[test]
fn at_a_terminal_lines_can_be_edited_and_ctrl_d_ends_with_the_summary() {
    let folder = pets();
    let mut session = pty::spawn(pty::colourless(&folder, &["tutor", "pets.kb"]));
    for (keys, shown) in [("fisj\x7fh by 1\r", "Right."), ("\x04", "1 step: 1 on your own")] {
        session.exp_string("you> ").unwrap();
        pty::until(&mut session, keys, shown);
    }
}

#[test]
fn the_tutor_says_the_words_of_solution_and_ends_with_the_answer() {
    let flat = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let solution = pets().run(&["run", "--format", "json", "pets.kb", "-e", "solution."]).out;
    let solution: serde_json::Value =
        serde_json::from_str(solution.lines().last().unwrap()).unwrap();
    let said = flat(&pets().feed(&["tutor", "pets.kb"], "next\n".repeat(9)).out);
    for step in solution["steps"].as_array().unwrap() {
        assert!(said.contains(&flat(step["words"].as_str().unwrap())), "{step} in {said}");
    }
    assert!(said.contains("Who has the cat? Answer: Cy has the cat."), "{said}");
}

#[test]
fn a_comparison_is_not_taken_for_the_value_in_it() {
    let said = Folder::new().feed(&["tutor", "money"], "S > 0 by 1\nM >= 1\nO < 0 by 5\n").out;
    assert_eq!(said.matches("I did not follow that.").count(), 3, "{said}");
    assert!(said.contains("0 wrong answers"), "{said}");
}

#[test]
fn a_step_recalls_the_facts_that_it_needs_from_outside_the_grids() {
    let puzzle = "set people = {Al, Bo}. slot guilty(people). slot honest(people). goal guilty.
        phrase honest(?p): \"{?p} tells the truth\" else \"{?p} lies\".
        clue not honest(Al). clue honest(Al) or guilty(Bo).";
    let said = Folder::new().with("case.kb", puzzle).feed(&["tutor", "case.kb"], "next\n").out;
    assert!(said.contains("Remember that Al lies."), "{said}");
}

const VANS: &str = "set people = {Ann, Bo, Cy, Di, Ed, Flo}. set vans = {red, blue, green}.
    slot van(people, vans): single, total.
    phrase van(?p, ?v): \"{?p} is in {?v}\" else \"{?p} is not in {?v}\".
    clue forall ?v in vans: exactly 2 ?p in people: van(?p, ?v).
    clue van of Ann = van of Bo. clue van(Di, red).";

fn about_vans(lines: &str) -> String {
    Folder::new().with("vans.kb", VANS).feed(&["tutor", "vans.kb"], lines).out
}

#[test]
fn the_students_own_consequence_counts_towards_the_contradiction() {
    for (consequence, broken) in [("Bo red by 2", 1), ("Bo not red by 1", 2)] {
        let said = about_vans(&format!("Di red by 3\nsuppose Ann red\n{consequence}\n{broken}\n"));
        assert!(said.contains("2 steps: 2 on your own"), "{said}");
    }
}

#[test]
fn why_explains_that_a_fact_is_not_determined() {
    let said = about_vans("Di red by 3\nAnn blue\nwhy\n");
    assert!(said.contains("In one solution Ann is in blue, but in another"), "{said}");
}
