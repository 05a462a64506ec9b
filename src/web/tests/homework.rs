//! Sheets, and a student's answers to them.

use serde_json::json;

use super::{Visit, words};

const KEYED: &str = r#"exercise "1": "It rains" key R. exercise "2": "It is cold" key C."#;

fn mark(sheet: &str, answer: &str) -> (String, String) {
    let reply =
        Visit::new().call(json!({ "type": "mark", "text": sheet, "label": "1", "answer": answer }));
    (reply["verdict"].as_str().unwrap().into(), words(&reply["feedback"]))
}

#[test]
fn one_box_cannot_answer_another_exercise() {
    assert_eq!(mark(KEYED, "R").0, "right");
    for typed in ["R. answer \"2\": C", "answer \"1\": R", "R.\nanswer 2: C"] {
        assert_eq!(mark(KEYED, typed).0, "unreadable", "{typed}");
        let answers = json!([{ "label": "1", "kind": "formula", "answer": typed }]);
        let file = Visit::new().call(json!({ "type": "submission", "answers": answers }));
        assert!(file.as_str().unwrap().lines().all(|it| it.starts_with("% ")), "{file}");
    }
}

#[test]
fn an_exercise_without_a_key_points_out_a_symbol_that_it_does_not_list() {
    let sheet = r#"exercise "1": "Ann reads" using Reads(x, y), ann."#;
    assert!(!mark(sheet, "∃b Reads(ann, b)").1.contains("does not use"));
    let (verdict, feedback) = mark(sheet, "Reads(ann)");
    assert_eq!(verdict, "readable");
    assert!(feedback.contains("does not use `Reads(x)`"), "{feedback}");
}

#[test]
fn a_sheet_whose_only_exercise_is_broken_is_still_a_sheet() {
    let is_sheet = |text| {
        Visit::new().call(json!({ "type": "check", "name": "a.kb", "text": text }))["sheet"] == true
    };
    assert!(is_sheet(r#"exercise "1" "It rains" key R."#));
    assert!(!is_sheet(r#"exercise(Ann, "yoga")."#));
}

#[test]
fn a_misspelt_puzzle_gets_a_suggestion() {
    let text = r#"exercise "1": "Who?" puzzle "zebrra"."#;
    let error = Visit::new().attempt(json!({ "type": "sheet", "text": text })).unwrap_err();
    assert!(error.contains("did you mean the built-in puzzle &quot;zebra&quot;"), "{error}");
}

#[test]
fn a_puzzle_may_be_a_file_of_the_page() {
    let mut visit = Visit::new();
    visit.page.0.lock().unwrap().files.insert("mine.kb".into(), b"use race.".into());
    let text = r#"exercise "1": "Who?" puzzle "mine.kb"."#;
    let sheet = visit.call(json!({ "type": "sheet", "text": text }));
    assert_eq!(sheet["exercises"][0]["kind"], "puzzle");
}
