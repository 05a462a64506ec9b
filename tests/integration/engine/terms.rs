//! Compound terms at their limits, and local rules through a save.

use meno::{Code, KnowledgeBase, Outcome, Value};

use crate::support::{Folder, on_a_small_stack, said};

fn nested(depth: usize, leaf: &str) -> String {
    format!("{}{leaf}{}", "f(".repeat(depth), ")".repeat(depth))
}

#[test]
fn the_deepest_terms_are_read_sorted_and_printed_on_a_small_stack() {
    on_a_small_stack(|| {
        let mut base = KnowledgeBase::new();
        let [a, b] = ["a", "b"].map(|leaf| nested(10_000, leaf));
        base.run(&format!("local s: has(?x, ?y) -> held(?y). has(x, {b}), has(x, {a}).")).unwrap();
        let [Outcome::Answers(answers)] = &base.run("ask has(x, ?t)").unwrap()[..] else {
            panic!()
        };
        assert!(
            answers.rows().eq([[Value::Term(a.clone())], [Value::Term(b.clone())]]
                .iter()
                .map(|row| &row[..]))
        );
        assert_eq!(said(&mut base, &format!("ask {a} != {b}")), "Yes.");
        assert!(said(&mut base, &format!("why held({a})")).contains("told"));
        assert_eq!(
            base.run(&format!("has(x, {})", nested(10_001, "a"))).unwrap_err().code(),
            Code::Limit
        );
        assert_eq!(base.run("has(x, ?t), has(y, g(?t))").unwrap_err().code(), Code::Limit);
    });
}

#[test]
fn a_saved_base_remembers_what_a_question_mentioned() {
    let folder = Folder::new();
    let file = folder.path("saved.kb");
    let rules = "local s: p(?x) -> r(f(?x)). local s: r(f(?x)) -> q(?x).";
    KnowledgeBase::new().run(&format!("{rules} ask seen(f(a)). p(b). save {file:?}.")).unwrap();
    let mut base = KnowledgeBase::new();
    assert_eq!(said(&mut base, &format!("load {file:?}. p(a). ask q(a).")), "Yes.");
    assert_eq!(said(&mut base, "ask q(b)"), "I don't know.");
}

#[test]
fn a_search_that_reaches_a_bound_names_it() {
    let verdict = said(
        &mut KnowledgeBase::new(),
        &format!("local s: p(?x) -> q(?x, {}). locality s.", nested(300, "a")),
    );
    assert!(verdict.starts_with("Undecided") && verdict.contains("200 symbols"), "{verdict}");
}

#[test]
fn a_counterexample_shows_its_premises_conclusion_and_terms() {
    let verdict = said(
        &mut KnowledgeBase::new(),
        "local s: p(?x) -> r(f(?x)). local s: r(f(?x)) -> q(?x). locality s.",
    );
    let lines: Vec<_> =
        verdict.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        lines[1..4],
        ["From p(a)", "follows q(a)", "by way of f(a), which neither mentions:"]
    );
}

#[test]
fn commands_that_only_look_work_beside_terms_and_change_no_answer() {
    let base = "local s: p(?x) -> r(f(?x)). local s: r(f(?x)), not gone(?x) -> q(?x). local s: alike(?f(?x), ?f(?y)).
        owns(?p, pair(?a, g(?b))), near(?b, ?c), at(?c, h(?d)) -> likes(?p, box(?a, ?d)).
        p(a). not gone(a). owns(Ann, pair(1, g(b))). near(b, c).";
    for look in [
        "queue",
        "rules",
        "rules q",
        "show a",
        "show g(b)",
        "stats",
        "whynot q(a)",
        "whynot likes(Ann, box(1, d))",
        "questions q(a)",
        "relevant q(?x)",
        "slot gone(_): complete",
        "slot gone(people)",
        "whatif r(f(a)) ask q(a)",
    ] {
        let mut meno = KnowledgeBase::new();
        meno.run(base).unwrap();
        let shown = said(&mut meno, look);
        assert!(!shown.contains("shape") && !shown.contains("mentioned("), "{look}: {shown}");
        assert_eq!(said(&mut meno, "ask q(a)"), "I don't know.", "{look}");
        assert_eq!(said(&mut meno, "ask r(f(a)). ask q(a)"), "Yes.", "{look}");
    }
}

#[test]
fn whynot_matches_the_terms_of_a_conclusion() {
    let mut base = KnowledgeBase::new();
    base.run("likes(?p, ?c) -> wants(?p, paint(?c)). local s: p(?x) -> q(f(?x)).").unwrap();
    assert!(said(&mut base, "whynot wants(Ann, paint(blue))").contains("likes(Ann, blue)"));
    assert!(said(&mut base, "whynot wants(Ann, tea)").contains("No rule or clue could give it"));
    assert!(said(&mut base, "whynot q(f(a))").contains("Nobody told me that p(a)"));
    base.run("owns(?p, car(?c)) -> needs(?p, paint(?c)). owns(Ann, car(red)).").unwrap();
    let reply = said(&mut base, "whynot needs(Ann, paint(blue))");
    assert!(reply.contains("Nobody told me that owns(Ann, car(blue))"), "{reply}");
}
