//! A prepared question has the same answers as an unprepared one, however the knowledge base
//! changes.

use proptest::prelude::*;

use super::harness::{Reached, hold, run};
use super::programs::{Dice, Program};
use crate::KnowledgeBase;

const STORED: [&str; 3] = ["e", "f", "g"];
const DERIVED: [&str; 3] = ["p", "q", "r"];
const SETS: [&str; 3] = ["meat", "beef", "sweet"];
const COMPARATORS: [&str; 7] = ["<", "<", "<=", ">", ">=", "!=", "="];

/// Statements that can observe what a question has stored, and so must be stated before any
/// question.
const WATCHERS: [&str; 12] = [
    "p(?x, ?y), ?x > 3 -> e(?y, ?x).",
    "q(?x, ?y) -> seen(?x, ?y).",
    "f(?x, ?y), p(?y, ?z) -> g(?x, ?z).",
    "r(?x, ?y) <- f(?x, ?z), known p(?z, ?y).",
    "slot q(_, _): inverse g.",
    "not p(1, 6).",
    "isa(?x, beef) <- q(?x, 5).",
    "partition apart: p(_), e(_).",
    "partition both: p(_), q(_), r(_).",
    "constraint p(?x, ?y): ?x != 2 or ?y < 7.",
    "default meat: q(?x, 4).",
    "slot f(meat, _).",
];

fn value(dice: &mut Dice) -> String {
    if dice.one_in(12) { dice.pick(&["a", "2.5", "-1"]).into() } else { dice.below(9).to_string() }
}

fn comparison(dice: &mut Dice, vars: &[&str]) -> String {
    let other = if dice.one_in(3) { dice.pick(vars).into() } else { value(dice) };
    format!("{} {} {other}", dice.pick(vars), dice.pick(&COMPARATORS))
}

fn rule(dice: &mut Dice) -> String {
    let head = dice.below(3);
    let slot = |dice: &mut Dice| dice.pick(&["e", "f", "g", "e", "p", "q", "r"]);
    let (mut steps, vars) = match dice.below(7) {
        0 | 1 => (vec![format!("{}(?x, ?y)", slot(dice))], &["?x", "?y"][..]),
        2 => (
            vec![format!("{}(?x, ?z)", DERIVED[head]), format!("{}(?z, ?y)", dice.pick(&STORED))],
            &["?x", "?y", "?z"][..],
        ),
        3 => (
            vec![format!("{}(?x, ?z)", slot(dice)), format!("{}(?x, ?y)", slot(dice))],
            &["?x", "?y", "?z"][..],
        ),
        _ => (
            vec![format!("{}(?x, ?z)", slot(dice)), format!("{}(?z, ?y)", slot(dice))],
            &["?x", "?y", "?z"][..],
        ),
    };
    for _ in 0..dice.below(3) {
        let var = dice.pick(vars);
        steps.push(match dice.below(16) {
            0 | 1 => format!("isa({var}, {})", dice.pick(&SETS)),
            2 => format!(
                "unless {}({var}, {})",
                dice.pick(&["e", "f", "p"][..2 + usize::from(head > 0)]),
                dice.pick(vars)
            ),
            3 => format!("count{{?v: {}({var}, ?v)}} < 3", dice.pick(&STORED)),
            4 => format!("{var} >= -1, {var} + 1 < {}", dice.below(9)),
            5 => format!("{}({var}, _)", slot(dice)),
            _ => comparison(dice, vars),
        });
    }
    let value = if dice.one_in(12) {
        value(dice)
    } else {
        dice.pick(&["?y", "?y", "?y", "?y", "?y", "?x"]).into()
    };
    format!("{}(?x, {value}) <- {}.", DERIVED[head], steps.join(", "))
}

fn program(seed: u64) -> Program {
    let dice = &mut Dice::many_from_seed(seed, 4000);
    let mut lines = vec!["subset(beef, meat), disjoint(meat, sweet).".to_owned()];
    for slot in STORED.into_iter().take(dice.below(4)) {
        let condition = dice.pick(&[
            "?x < ?y",
            "?x > ?y",
            "?x < 3 or ?y >= 6",
            "?x != ?y",
            "isa(?y, meat) or ?y > 4",
        ]);
        lines.push(format!("constraint {slot}(?x, ?y): {condition}."));
    }
    lines.extend((0..dice.below(3)).map(|_| dice.pick(&WATCHERS).to_owned()).collect::<Vec<_>>());
    lines.extend((0..5 + dice.below(5)).map(|_| rule(dice)).collect::<Vec<_>>());
    let fact = |dice: &mut Dice| match dice.below(30) {
        0 => format!("{}({}, {})", dice.pick(&DERIVED), value(dice), value(dice)),
        1..=3 => format!("isa({}, {})", value(dice), dice.pick(&SETS)),
        _ => format!("{}({}, {})", dice.pick(&STORED), value(dice), value(dice)),
    };
    let mut told: Vec<_> = (0..50).map(|_| fact(dice)).collect();
    lines.extend(told.iter().map(|fact| format!("{fact}.")));
    let bound = dice.pick(&["", ", ?y > 4", ", ?y <= 3", ", ?y != 5", ", ?y = 6"]);
    let slot = dice.pick(&DERIVED);
    let prepare = format!(
        "prepare {slot}(?x, ?y){bound}{}.",
        dice.pick(&["", "", "", ", ?x < 5", " as indexes"])
    );
    for at in 0..60 {
        let question = match dice.below(10) {
            0 => format!("{}({}, ?y)", dice.pick(&DERIVED), value(dice)),
            1 => format!("{slot}({}, {})", value(dice), value(dice)),
            2 => format!("?n = count{{?x, ?y: e({}, ?x), {slot}(?x, ?y){bound}}}", value(dice)),
            3 => format!(
                "{slot}({}, ?y){}",
                value(dice),
                dice.pick(&[", ?y > 5", ", ?y < 2", ", 4 < ?y, ?y < 8"])
            ),
            _ => format!("{slot}({}, ?y){bound}", value(dice)),
        };
        lines.push(match dice.below(24) {
            _ if at % 15 == 0 => prepare.clone(),
            0..=2 => {
                told.push(fact(dice));
                format!("{}.", told[told.len() - 1])
            }
            3 | 4 => format!("retract {}.", told[dice.below(told.len())]),
            5 => rule(dice),
            6 => "undo.".into(),
            7 => format!("suppose {} ask {question}.", fact(dice)),
            8 => format!(
                "whatif retract {}, {} ask {question}.",
                told[dice.below(told.len())],
                fact(dice)
            ),
            _ => format!("ask {question}."),
        });
    }
    Program(lines)
}

fn stored(base: &mut KnowledgeBase) -> Option<u64> {
    let stats = base.run("stats").ok()?[0].to_string();
    stats.lines().find_map(|line| line.strip_prefix("facts"))?.trim().parse().ok()
}

#[test]
fn prepared_questions_keep_their_answers() {
    hold(
        25,
        &any::<u64>().prop_map(program),
        &["an answer", "less stored", "a constraint broken"],
        |Program(lines)| {
            let mut prepared = KnowledgeBase::new();
            let mut plain = KnowledgeBase::new();
            let mut reached = Reached::new();
            for (at, line) in lines.iter().enumerate() {
                let got = run(&mut prepared, line);
                let expected =
                    if line.starts_with("prepare") { Vec::new() } else { run(&mut plain, line) };
                // A cycle through `unless` is an error only if it is met, and a prepared question
                // may avoid it.
                if expected == ["error[unstratified]"] {
                    break;
                }
                if got != expected {
                    return Err(format!(
                        "line {}: {line}\n  unprepared: {expected:?}\n  prepared: {got:?}",
                        at + 1
                    ));
                }
                reached
                    .extend(got.iter().any(|line| line.starts_with("?y")).then_some("an answer"));
                reached.extend((got == ["error[constraint]"]).then_some("a constraint broken"));
                reached
                    .extend((stored(&mut prepared) < stored(&mut plain)).then_some("less stored"));
            }
            Ok(reached)
        },
    );
}
