//! Proofs and tables whose facts have phrases show none of the language's own words.

use crate::support::meno;

const SEATS: &str = "set guests = {a1, b2}. set arm_chairs = {left, right}.
slot sits_in(guests, arm_chairs): one_to_one, inverse taken_by.
phrase sits_in(?g, ?c): \"{?g} sits {?c}\" else \"{?g} does not sit {?c}\".
sits_in(a1, left).";

fn run(format: &str, script: &str) -> String {
    meno(&["run", "--format", format, "-e", script]).out
}

#[test]
fn an_inverse_borrows_its_phrase_and_a_name_keeps_its_case() {
    let script = format!("{SEATS} why taken_by(right, b2).");
    let proof = run("text", &script);
    assert!(proof.starts_with("b2 sits right  "), "{proof}");
    assert_eq!(proof.matches("b2 sits right").count(), 1, "{proof}");
    assert!(!proof.contains(['`', '_']), "{proof}");

    let json = run("json", &script);
    assert!(json.contains("\"text\":\"taken_by(right, b2)\",\"phrase\":null"), "{json}");
    assert!(json.contains("`sits_in` is one_to_one"), "{json}");
}

#[test]
fn a_column_is_headed_by_its_values() {
    let table = run("text", &format!("{SEATS} models."));
    assert!(table.contains("guests  arm chairs\n"), "{table}");
}

#[test]
fn an_unknown_is_introduced() {
    let script = "set people = {Ann, Bob}. set jobs = {cook, maid}.
slot does(people, jobs): one_to_one. phrase does(?p, ?j): \"{?p} is the {?j}\".
unknown Cook. does(Cook, cook), tall(Cook), does(Ann, cook). why tall(Ann).";
    let proof = run("text", script);
    assert!(proof.contains("Cook stands for whoever is the cook"), "{proof}");
}
