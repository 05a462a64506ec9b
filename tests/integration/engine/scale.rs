//! Long chains of inference use no stack, and the engine does not store facts that it can work out
//! on look-up.

use meno::{KnowledgeBase, Outcome, Truth};

use crate::support::{last, on_a_small_stack};

/// A recursion over this many steps would overflow the small stack.
const STEPS: usize = 30_000;

fn proves(rules: &'static str, literal: String, steps: usize) {
    on_a_small_stack(move || {
        let mut base = KnowledgeBase::new();
        base.run(&(0..STEPS).map(|at| format!("next({at}, {}).\n", at + 1)).collect::<String>())
            .unwrap();
        base.run(rules).unwrap();
        assert!(matches!(last(&mut base, &format!("ask {literal}")), Outcome::Truth(Truth::Yes)));
        let proof = last(&mut base, &format!("why {literal}")).to_string();
        let last_number = proof.lines().last().unwrap().split('.').next().unwrap().trim();
        assert_eq!(last_number.parse(), Ok(steps), "{proof}");
    });
}

#[test]
fn an_if_added_chain() {
    proves("on(?x), next(?x, ?y) -> on(?y). on(0).", format!("on({STEPS})"), 2 * STEPS + 1);
}

#[test]
fn a_left_recursive_chain() {
    let rules = "to(?x, ?y) <- next(?x, ?y). to(?x, ?z) <- to(?x, ?y), next(?y, ?z).";
    proves(rules, format!("to(0, {STEPS})"), 2 * STEPS);
}

#[test]
fn a_right_recursive_chain() {
    let rules = "to(?x, ?y) <- next(?x, ?y). to(?x, ?z) <- next(?x, ?y), to(?y, ?z).";
    proves(rules, format!("to(0, {STEPS})"), 2 * STEPS);
}

#[test]
fn a_chain_of_sums() {
    let rules = "total(0, 0). total(?n, ?t + ?n) <- ?n > 0, total(?n - 1, ?t).";
    proves(rules, format!("total({STEPS}, {})", STEPS * (STEPS + 1) / 2), STEPS + 1);
}

fn stored_facts(base: &mut KnowledgeBase) -> usize {
    let stats = last(base, "stats").to_string();
    let line = stats.lines().find(|line| line.trim_start().starts_with("facts")).unwrap();
    line.chars().filter(char::is_ascii_digit).collect::<String>().parse().unwrap()
}

#[test]
fn one_to_one_stores_no_square_of_denials() {
    let mut base = KnowledgeBase::new();
    base.run("set a = {1..300}. set b = {1001..1300}. slot f(a, b): one_to_one, inverse g.")
        .unwrap();
    base.run(&(1..300).map(|at| format!("f({at}, {}).\n", at + 1000)).collect::<String>()).unwrap();
    assert!(matches!(
        last(&mut base, "ask f(300, 1300), not g(1007, 8)"),
        Outcome::Truth(Truth::Yes)
    ));
    assert!(stored_facts(&mut base) < 10 * 300);
}

#[test]
fn a_deep_taxonomy_stores_no_square_of_subsets() {
    let mut base = KnowledgeBase::new();
    base.run("rule for s3000: top(?x) <- isa(?x, s0).").unwrap();
    base.run(&(0..3000).map(|at| format!("subset(s{at}, s{}).\n", at + 1)).collect::<String>())
        .unwrap();
    assert!(matches!(
        last(&mut base, "isa(x, s0). ask top(x), subset(s5, s2500)"),
        Outcome::Truth(Truth::Yes)
    ));
    assert!(stored_facts(&mut base) < 5 * 3000);
}

fn truth(base: &mut KnowledgeBase, text: &str) -> Truth {
    let Outcome::Truth(truth) = last(base, text) else { panic!("{text} has variables") };
    truth
}

#[test]
fn a_game_is_decided_again_from_its_far_end() {
    on_a_small_stack(|| {
        let mut base = KnowledgeBase::new();
        base.run("win(?x) <- move(?x, ?y), unless win(?y).").unwrap();
        base.run(&(0..2000).map(|at| format!("move({at}, {}).\n", at + 1)).collect::<String>())
            .unwrap();
        assert_eq!(truth(&mut base, "ask win(1)"), Truth::Yes);
        assert_eq!(truth(&mut base, "move(2000, 2001). ask known win(1)"), Truth::Unknown);
        assert_eq!(truth(&mut base, "ask win(0)"), Truth::Yes);
    });
}

#[test]
fn a_long_chain_is_withdrawn_and_comes_back() {
    on_a_small_stack(|| {
        let mut base = KnowledgeBase::new();
        base.run(&format!("n(?i), ?i < {STEPS} -> n(?i + 1). n(0). n(10).")).unwrap();
        assert_eq!(truth(&mut base, &format!("retract n(10). ask n({STEPS})")), Truth::Yes);
        assert_eq!(truth(&mut base, &format!("retract n(0). ask n({STEPS})")), Truth::Unknown);
        assert_eq!(truth(&mut base, &format!("undo. ask n({STEPS})")), Truth::Yes);
    });
}

#[test]
fn a_hundred_changes_can_be_undone_however_many_came_before() {
    let mut base = KnowledgeBase::new();
    base.run("p(?x) -> q(?x).").unwrap();
    base.run(&(0..700).map(|at| format!("p({at}).\n")).collect::<String>()).unwrap();
    base.run(&"undo.".repeat(100)).unwrap();
    assert_eq!(truth(&mut base, "ask q(599)"), Truth::Yes);
    assert_eq!(truth(&mut base, "ask q(600)"), Truth::Unknown);
}
