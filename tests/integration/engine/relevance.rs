//! Query-trees at their limits, in pictures, and through a save.

use meno::{Code, KnowledgeBase};

use crate::support::{Folder, said};

#[test]
fn a_tree_that_is_too_large_is_refused_and_the_question_still_works() {
    let mut base = KnowledgeBase::new();
    base.run("p0(?x) <- e(?x). e(1).").unwrap();
    base.run("prepare top(?x).").unwrap();
    base.run(&(0..10_000).map(|at| format!("p{}(?x) <- p{at}(?x).\n", at + 1)).collect::<String>())
        .unwrap();
    base.run("top(?x) <- p10000(?x).").unwrap();
    for statement in ["relevant top(?x)", "prepare p10000(?x)"] {
        assert_eq!(base.run(statement).unwrap_err().code(), Code::Limit);
    }
    assert_eq!(said(&mut base, "ask top(1)"), "Yes.");
}

#[test]
fn many_cases_are_widened_and_a_node_in_their_gaps_is_shaken_out() {
    let mut base = KnowledgeBase::new();
    base.run(&(0..40).map(|at| format!("even(?x, {}) <- e(?x).\n", 2 * at)).collect::<String>())
        .unwrap();
    base.run("rule odd: q(?x) <- f(?x), even(?x, 7). rule plain: q(?x) <- e(?x).").unwrap();
    let report = said(&mut base, "relevant q(?x)");
    let (tree, rest) = report.split_once("Rules that no derivation can use").unwrap();
    assert!(
        tree.contains("\"plain\"") && !tree.contains("\"odd\"") && rest.contains("widened"),
        "{report}"
    );
}

#[test]
fn the_report_counts_the_facts_that_can_matter() {
    let report =
        said(&mut KnowledgeBase::new(), "use travel. relevant morning_journey(?a, ?b, ?t, ?u).");
    let row = |slot| report.lines().rfind(|line| line.trim().starts_with(slot)).unwrap();
    assert!(
        row("flight(").contains(" 5 of 20 ") && row("sleeper(").contains(" 0 of 4 "),
        "{report}"
    );
}

#[test]
fn a_picture_keeps_names_as_text_and_a_saved_base_keeps_its_preparation() {
    let folder = Folder::new();
    let [picture, saved] = ["tree.svg", "saved.kb"].map(|name| folder.path(name));
    let mut base = KnowledgeBase::new();
    base.run("rule \"<b>\": q(?x, ?y) <- p(?x, ?y), ?y < 5. p(?x, ?y) <- e(?x, ?y). constraint e(_, ?y): ?y > 0.")
        .unwrap();
    base.run(&format!(
        "relevant q(?x, ?y) as {picture:?}. prepare q(?x, ?y). e(a, 1), e(a, 9). save {saved:?}."
    ))
    .unwrap();
    let svg = folder.read("tree.svg");
    assert!(svg.contains("&lt;b&gt;") && !svg.contains("<b>"));
    let mut loaded = KnowledgeBase::new();
    assert_eq!(
        said(&mut loaded, &format!("load {saved:?}. ask q(a, ?y). ask known p(a, ?y).")),
        "?y = 1"
    );
    assert_eq!(loaded.run("e(a, 0)").unwrap_err().code(), Code::Constraint);
}

#[test]
fn an_import_is_refused_at_the_row_that_breaks_a_constraint() {
    let folder = Folder::new().with("steps.csv", "from,to\n1,2\n4,3\n");
    let table = folder.path("steps.csv");
    let mut base = KnowledgeBase::new();
    let error = base
        .run(&format!("constraint step(?x, ?y): ?x < ?y. import {table:?} as step."))
        .unwrap_err();
    assert!(error.code() == Code::Constraint && error.to_string().contains("line 3"), "{error}");
    assert_eq!(said(&mut base, "ask step(1, 2)"), "I don't know.");
}
