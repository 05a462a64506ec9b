//! Depth costs no stack, and what need not be stored is not.

use meno::{KnowledgeBase, Outcome, Truth};

/// Far more steps than the stack below has room for frames.
const STEPS: usize = 30_000;

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

fn last(base: &mut KnowledgeBase, text: &str) -> Outcome {
    base.run(text).unwrap_or_else(|error| panic!("{error}")).pop().unwrap()
}

fn proves(rules: &'static str, literal: String, steps: usize) {
    on_a_small_stack(move || {
        let mut base = KnowledgeBase::new();
        base.run(&(0..STEPS).map(|at| format!("next({at}, {}).\n", at + 1)).collect::<String>()).unwrap();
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
    base.run("set a = {1..300}. set b = {1001..1300}. slot f(a, b): one_to_one, inverse g.").unwrap();
    base.run(&(1..300).map(|at| format!("f({at}, {}).\n", at + 1000)).collect::<String>()).unwrap();
    assert!(matches!(last(&mut base, "ask f(300, 1300), not g(1007, 8)"), Outcome::Truth(Truth::Yes)));
    assert!(stored_facts(&mut base) < 10 * 300);
}

#[test]
fn a_deep_taxonomy_stores_no_square_of_subsets() {
    let mut base = KnowledgeBase::new();
    base.run("rule for s3000: top(?x) <- isa(?x, s0).").unwrap();
    base.run(&(0..3000).map(|at| format!("subset(s{at}, s{}).\n", at + 1)).collect::<String>()).unwrap();
    assert!(matches!(last(&mut base, "isa(x, s0). ask top(x), subset(s5, s2500)"), Outcome::Truth(Truth::Yes)));
    assert!(stored_facts(&mut base) < 5 * 3000);
}
