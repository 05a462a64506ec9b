//! The sentences of a worked solution say what its steps do, and no more.

use crate::support::meno;

/// Runs a script, and returns its text on one line.
fn said(script: &str) -> String {
    meno(&["run", "-e", script]).out.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Declares the slot `n`, which gives each of A, B and C a number, and states some clues.
fn sums(numbers: &str, facets: &str, phrase: &str, clues: &[&str]) -> String {
    let clues: String = clues.iter().map(|it| format!("clue {it}. ")).collect();
    let [positive, negative] = ["", " not"].map(|not| format!("\"{{?x}} is{not} {phrase}{{?n}}\""));
    said(&format!(
        "set things = {{A, B, C}}. set numbers = {{{numbers}}}.
        slot n(things, numbers): single, total{facets}.
        phrase n(?x, ?n): {positive} else {negative}. {clues} solution."
    ))
}

#[test]
fn a_list_of_ways_keeps_to_every_part_of_its_clues() {
    let product = "n of A * n of B * n of C = 36";
    let clues = [product, "n of A + n of B + n of C = 13", "n of A > n of B and n of A > n of C"];
    let text = sums("1..12", "", "", &clues);
    assert!(text.contains("clues 1 and 3 together leave just one way: A is 9"), "{text}");
    assert_eq!(text.matches("clues 1 and 3").count(), 1, "{text}");
}

#[test]
fn a_derived_equation_rules_out_all_that_its_words_do() {
    let worth = "10 * n of A + 5 * n of B + 25 * n of C = 155";
    let text =
        sums("0..9", "", "", &[worth, "n of A + n of B + n of C = 13", "n of A - n of B = 2"]);
    assert!(text.contains("B is 1, 4 or 7, and C is 2, 3 or 4. 2."), "{text}");
}

#[test]
fn terms_are_collected_and_bounded_before_a_long_search() {
    let clue = "3 * (100 * n of A + 10 * n of B + n of C) = 111 * n of C";
    let text = sums("0..9", ", distinct", "", &[clue]);
    assert!(text.contains("That comes to 300 × A + 30 × B = 108 × C."), "{text}");
    assert!(text.contains("108 × C is a multiple of 30. So C is 0 or 5."), "{text}");
}

#[test]
fn a_formula_names_a_value_by_the_noun_of_its_phrase() {
    let text = sums("1..3", ", distinct", "in room ", &["abs(n of A - n of B) > 1"]);
    assert!(text.contains("|A's room - B's room| > 1"), "{text}");
}

#[test]
fn why_argues_a_cell_that_is_named_by_its_inverse() {
    let argument = |literal: &str| {
        let text = said(&format!("use bank. solve. say \"Why?\". why {literal}."));
        text.split("Why?").nth(1).unwrap().to_owned()
    };
    assert!(argument("holds(Jones, teller)").contains("Suppose Smith is the teller."));
    assert_eq!(argument("held_by(teller, Jones)"), argument("holds(Jones, teller)"));
}

const TEAM: &str = "set players = {Fay, Gus, Hal}. slot picked(players).
phrase picked(?p): \"{?p} is picked\" else \"{?p} is not picked\".
clue exactly 2 ?p in players: picked(?p). clue picked(Fay).";

#[test]
fn an_answer_says_whether_open_cells_could_change_it() {
    let answer = |assumed: &str, path: &str| {
        let text = said(&format!("{TEAM} goal \"Well?\": {path}. {assumed} solution."));
        text.split("Answer: ").nth(1).unwrap().to_owned()
    };
    let (who, gus) = ("member(players, ?p), picked(?p)", "assume picked(Gus).");
    assert_eq!(answer("", who), "Fay is picked. The cells that stay open may give more.");
    assert_eq!(answer("", "picked(Fay)"), "Fay is picked.");
    assert_eq!(answer("", "picked(Gus)"), "the steps do not settle it.");
    let (count, rest) =
        (format!("?n = count{{?p: {who}}}"), "member(players, ?p), unless picked(?p)");
    assert_eq!(answer("", &count), "the steps do not settle it.");
    assert_eq!(answer(gus, &count), "n is 2.");
    assert_eq!(answer("", rest), "the steps do not settle it.");
    assert_eq!(answer(gus, who), "Fay is picked; Gus is picked.");
    assert_eq!(answer(gus, "picked(Gus), picked(Hal)"), "no.");
    assert_eq!(answer(gus, &format!("{who}, not picked(?p)")), "there is none.");
    assert_eq!(answer(gus, &format!("{who}, tall(?p)")), "the steps do not settle it.");
}

#[test]
fn a_solution_names_the_assumptions_that_it_starts_from() {
    let text = said(&format!("{TEAM} assume picked(Gus). solution."));
    assert!(text.contains("Assumed: Gus is picked 1."), "{text}");
}

#[test]
fn cells_that_the_steps_miss_are_not_put_down_to_several_solutions() {
    let text = said(
        "unknown U. set all = {1, 2, 3}. set high = {2, 3}. slot e(high, all): single, total.
        tell \"told\": e(3, U). clue forall ?n in all: U >= ?n. solution.",
    );
    assert!(text.contains("More may follow") && !text.contains("several solutions"), "{text}");
}

#[test]
fn an_equation_is_taken_with_the_rest_of_its_clue() {
    let text = sums("1..9", "", "", &["n of A + n of B = 16 and n of A != n of B"]);
    let step = "Given all that the clue says, A and B can only be 7 and 9, in some order.";
    assert!(text.contains(step) && !text.contains(" 2. "), "{text}");
}

#[test]
fn a_stated_cell_is_not_worked_out_from_a_harder_clue() {
    let text = sums("0..9", "", "", &["n of A = 9", "100 * n of A + 10 * n of B + n of C = 975"]);
    assert!(text.contains("1. By clue 1, A is 9."), "{text}");
}

#[test]
fn a_contradiction_that_is_considered_does_not_rest_on_its_opposite() {
    let text = said(
        "set lessons = {A, B, C, D}. set hours = {1..4}. slot at(lessons, hours): one_to_one.
        clue at of D = at of C + 1. clue at of B > at of A. assume at(A, 2). consider 1, 2.",
    );
    assert!(text.contains("at(B, 1) by considering") && !text.contains("not at(A, 2)"), "{text}");
}
