//! What axioms define, as views that hold the answers of `decide`.

use meno::{Code, KnowledgeBase};

use super::databases::{Rows, answers, base, export, query, select_all, view};
use super::random::{Dice, seeds};
use crate::support::Folder;

type Slots<'a> = &'a [(&'a str, usize)];

fn decided(base: &mut KnowledgeBase, slots: Slots<'_>) -> Vec<Rows> {
    let rows = |&(slot, arity): &(&str, usize)| {
        let args = (0..arity).map(|at| format!("?v{at}")).collect::<Vec<_>>().join(", ");
        let question = format!("decide {slot}({args}).");
        let start: &[&str] = if arity == 0 { &["yes"] } else { &[] };
        answers(base, &question, start)
            .unwrap_or_else(|error| panic!("{error}"))
            .into_iter()
            .collect()
    };
    slots.iter().map(rows).collect()
}

fn views(script: &str, slots: Slots<'_>) -> Vec<Rows> {
    query(script, &slots.iter().map(|(slot, _)| select_all(slot)).collect::<Vec<_>>())
}

/// The views are not empty, and hold what `decide` finds: each alone, and the positive ones in the
/// whole file too.
fn agree(program: &str, slots: Slots<'_>) {
    let mut base = base(program);
    let whole = export(&mut base, "").unwrap_or_else(|error| panic!("{error}"));
    for (&slot, wanted) in slots.iter().zip(decided(&mut base, slots)) {
        assert!(!wanted.is_empty(), "nothing tests {slot:?}");
        let alone = export(&mut base, &format!("for {}", slot.0)).unwrap();
        for script in [&alone].into_iter().chain((!slot.0.starts_with("not ")).then_some(&whole)) {
            assert_eq!(views(script, &[slot])[0], wanted, "{slot:?} in\n{script}");
        }
    }
}

const GRAPH: &str = "slot e(_, _): complete. e(a, b). e(a, c). e(b, c). e(c, d).";

#[test]
fn the_gridworld() {
    agree(
        "use gridworld.",
        &["west", "duewest", "vert", "westof", "not westof"].map(|slot| (slot, 2)),
    );
}

#[test]
fn each_connective_and_quantifier() {
    let axioms = "set ends = {a, d}.
        axiom forall ?x: sink(?x) <=> not exists ?y: e(?x, ?y).
        axiom forall ?x, ?y: covers(?x, ?y) <=> ?x != ?y and forall ?z: e(?y, ?z) => e(?x, ?z).
        axiom forall ?x: forks(?x) <=> atleast 2 ?y: e(?x, ?y).
        axiom forall ?x: not busy(?x) <=> atmost 1 ?y: e(?x, ?y) or e(?y, ?x).
        axiom forall ?x, ?y: loose(?x, ?y) <=> ?x = a or sink(?y).
        axiom forall ?x: feeds(?x) <=> exists ?y in ends: e(?x, ?y).
        axiom square() <=> exactly 4 ?x, ?y: e(?x, ?y).";
    let unary = ["sink", "forks", "busy", "feeds", "not sink"].map(|slot| (slot, 1));
    agree(
        &format!("{GRAPH} {axioms}"),
        &[&unary[..], &[("covers", 2), ("loose", 2), ("e", 2), ("square", 0)]].concat(),
    );
}

#[test]
fn clauses_that_add_up_and_recursion_on_either_side() {
    let program = "axiom forall ?x, ?y: e(?x, ?y) => near(?x, ?y).
        axiom forall ?x, ?y: e(?y, ?x) => near(?x, ?y).
        axiom forall ?x, ?y: not near(?x, ?y) or e(?x, ?y) or e(?y, ?x).
        slot up(_, _): complete, transitive, inverse down. up(?x, ?y) <- e(?x, ?y).
        axiom forall ?x, ?y: far(?x, ?y) <=> up(?x, ?y) and not near(?x, ?y).
        slot far(_, _): inverse behind. slot tour(_, _): complete.
        tour(?x, ?y) <- far(?x, ?y). tour(?x, ?z) <- tour(?x, ?y), near(?y, ?z).";
    agree(
        &format!("{GRAPH} {program}"),
        &["near", "up", "down", "far", "behind", "tour"].map(|slot| (slot, 2)),
    );
}

#[test]
fn formulas_too_large_to_multiply_out() {
    let clauses: Vec<_> = (0..8).map(|at| format!("(not e(?x, k{at}) or e(?y, k{at}))")).collect();
    let choices: Vec<_> = (0..60).map(|at| format!("e(?x, k{at})")).collect();
    let program = format!(
        "{GRAPH} e(a, k7). e(b, k7). e(c, k6).
        axiom forall ?x, ?y: kept(?x, ?y) <=> e(?x, ?y) and {}. axiom forall ?x: keyed(?x) <=> {}.",
        clauses.join(" and "),
        choices.join(" or ")
    );
    agree(&program, &[("kept", 2), ("keyed", 1)]);
}

#[test]
fn a_sum_counts_only_within_the_domain() {
    let program = "slot n(_): complete. n(1). n(2). n(4). n(a).
        axiom forall ?x, ?y: next(?x, ?y) <=> ?y = ?x + 1.
        axiom forall ?x: last(?x) <=> not n(?x * 2).
        axiom forall ?x: big(?x) <=> not ?x < 2.";
    agree(program, &[("next", 2), ("last", 1), ("big", 1)]);
}

#[test]
fn nameless_individuals_count_but_are_not_listed() {
    let axioms = "axiom forall ?x: sink(?x) <=> not exists ?y: e(?x, ?y). axiom many() <=> atleast 3 ?x: sink(?x).";
    agree(
        &format!("{GRAPH} domain open 2. {axioms}"),
        &[("sink", 1), ("not sink", 1), ("many", 0)],
    );
}

#[test]
fn views_follow_the_rows_that_are_loaded_later() {
    let axioms = "axiom forall ?x: sink(?x) <=> not exists ?y: e(?x, ?y). axiom lone() <=> exactly 1 ?x: sink(?x).";
    for start in [GRAPH, "slot e(_, _): complete."] {
        let script = export(&mut base(&format!("{start} {axioms}")), "").unwrap();
        let script = script + "INSERT INTO told_e VALUES ('d', 'z');\n";
        assert_eq!([view(&script, "sink"), view(&script, "lone")], ["z", "yes"]);
    }
}

#[test]
fn names_with_quotes_stay_data() {
    let program = r#"axiom forall ?x: "it's \"p\""(?x) <=> ?x = "O'Brien" or ?x = "'); DROP TABLE names; --".
        axiom forall ?x: domain(?x) <=> not "it's \"p\""(?x) and ?x != "a'b". other("x'y").
        axiom "open\nDROP VIEW domain;"("x'y") or other("a'b")."#;
    let script = export(&mut base(program), "").unwrap();
    assert_eq!(view(&script, r#"it's ""p"""#), "'); DROP TABLE names; --, O'Brien");
    assert_eq!(view(&script, "domain"), "x'y");
}

#[test]
fn a_slot_that_is_not_defined_is_refused_or_named_as_left_out() {
    let program = "axiom guilty(Ann) or guilty(Bob). guilty(Cy). jailed(?x) <- guilty(?x).
        axiom forall ?x: free(?x) <=> not guilty(?x).";
    let mut base = base(program);
    for slot in ["guilty", "not guilty", "free"] {
        let error = export(&mut base, &format!("for {slot}")).unwrap_err();
        assert_eq!(error.code(), Code::Unsupported);
        assert!(
            error.to_string().contains(&format!("`{}`", slot.trim_start_matches("not "))),
            "{error}"
        );
    }
    let script = export(&mut base, "").unwrap();
    assert!(
        !script.contains("VIEW \"guilty\"") && script.contains("-- The slot free is left out"),
        "{script}"
    );
    assert_eq!(view(&script, "jailed"), "Cy");
    let said = Folder::new().run(&["run", "-e", &format!("{program} export \"o.sql\".")]).err;
    assert!(said.contains("left out: `guilty`, `free`"));
}

#[test]
fn what_decide_or_sql_cannot_answer_is_refused() {
    for (program, words) in [
        ("axiom forall ?x: p(?x) <=> e(?x, c). p(d).", "has no model"),
        ("axiom forall ?x: p(?x) <=> e(?x, c). e(?x, ?x) <- f(?x), unless g(?x).", "first-order"),
        ("axiom forall ?x: p(?x) <=> ?x / 2 = 1.", "the definition of `p`"),
        (
            "axiom forall ?x: p(?x) <=> e(?x, c). e(?x, ?z) <- e(?x, ?y), e(?y, ?z), ?x != ?z.",
            "not linear",
        ),
    ] {
        let error = export(&mut base(&format!("{GRAPH} {program}")), "for p").unwrap_err();
        assert!(
            error.code() == Code::Unsupported && error.to_string().contains(words),
            "{program}: {error}"
        );
    }
}

fn formula(dice: &mut Dice, slots: Slots<'_>, scope: &[String], depth: usize) -> String {
    let term = |dice: &mut Dice| match dice.roll(scope.len() * 4 + 1).checked_sub(1) {
        Some(at) => scope[at % scope.len()].clone(),
        None => dice.pick(&["a", "b", "2", "\"2\""]).into(),
    };
    match if depth == 0 { dice.roll(3) } else { 1 + dice.roll(11) } {
        0 => {
            let left = term(dice);
            let sign = dice.pick(&["=", "=", "!=", "<", ">="]);
            let can_add = scope.contains(&left) && dice.roll(4) == 0;
            format!("{left}{} {sign} {}", if can_add { " + 1" } else { "" }, term(dice))
        }
        1 | 2 => {
            let (slot, arity) = dice.pick(slots);
            format!("{slot}({})", (0..arity).map(|_| term(dice)).collect::<Vec<_>>().join(", "))
        }
        3 => format!("not ({})", formula(dice, slots, scope, depth - 1)),
        4..=8 => {
            let [left, right] = [(); 2].map(|()| formula(dice, slots, scope, depth - 1));
            format!("({left}) {} ({right})", dice.pick(&["and", "and", "or", "or", "=>", "<=>"]))
        }
        _ => {
            let fresh: Vec<_> =
                (0..=dice.roll(4) / 3).map(|at| format!("?v{}", scope.len() + at)).collect();
            let quantifier = dice.pick(&[
                "exists",
                "exists",
                "forall",
                "forall",
                "atleast 2",
                "atmost 1",
                "exactly 2",
            ]);
            let set = dice.pick(&["", "", " in s"]);
            let body = formula(dice, slots, &[scope, &fresh].concat(), depth - 1);
            format!("{quantifier} {}{set}: {body}", fresh.join(", "))
        }
    }
}

/// Declarations and axioms, with the slots that they define.
fn theory(dice: &mut Dice) -> (String, Vec<(&'static str, usize)>) {
    let facet = dice.pick(&["", "", ", transitive", ", symmetric"]);
    let mut program =
        format!("set s = {{a, 2, 3}}. slot e(_, _): complete{facet}. slot m(_): complete.\n");
    program += dice.pick(&["", "", "", "domain open 1.\n"]);
    let mut slots = vec![("e", 2), ("m", 1)];
    for slot in ["p", "q", "r"] {
        let scope: Vec<_> = (0..=dice.roll(2)).map(|at| format!("?v{at}")).collect();
        let args = scope.join(", ");
        let body = formula(dice, &slots, &scope, 3);
        let ways: &[&str] =
            dice.pick(&[&["{a} <=> {b}"][..], &["{b} <=> {a}"], &["{a} => {b}", "{b} => {a}"]]);
        for way in ways {
            let sentence =
                way.replace("{a}", &format!("{slot}({args})")).replace("{b}", &format!("({body})"));
            program += &format!("axiom forall {args}: {sentence}.\n");
        }
        slots.push((slot, scope.len()));
    }
    (program, slots)
}

#[test]
fn random_definitions_agree_with_decide() {
    let mut partial = 0;
    for seed in 0..seeds() / 2 {
        let mut dice = Dice(seed);
        let (mut program, slots) = theory(&mut dice);
        for _ in 0..6 {
            let [x, y] = [(); 2].map(|()| dice.pick(&["a", "b", "2", "3", "\"2\""]));
            program +=
                &if dice.roll(3) == 0 { format!("m({x}). ") } else { format!("e({x}, {y}). ") };
        }
        let mut base = base(&program);
        let script = export(&mut base, "").unwrap_or_else(|error| panic!("{error}\n{program}"));
        let slots = &slots[2..];
        let wanted = decided(&mut base, slots);
        assert_eq!(views(&script, slots), wanted, "seed {seed}:\n{program}");
        let denied = [("not r", slots[2].1)];
        let denials = decided(&mut base, &denied);
        assert_eq!(
            views(&export(&mut base, "for not r").unwrap(), &denied),
            denials,
            "seed {seed}:\n{program}"
        );
        partial += u64::from(!wanted[2].is_empty() && !denials[0].is_empty());
    }
    assert!(partial > seeds() / 8, "only {partial} hold of some tuples and not of others");
}
