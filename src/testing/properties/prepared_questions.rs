//! A prepared question has the same answers as an unprepared one, however the knowledge base
//! changes.

use proptest::prelude::*;

use super::harness::{Reached, hold, run};
use super::programs::{Dice, Forms, Program};
use super::shrinking::hold_by_lines;
use crate::KnowledgeBase;
use crate::syntax::tokens;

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

/// Writes steps that the core forms lack. A test guards each call, since a prepared question may
/// avoid an error that an unprepared one meets.
fn fuller_steps(dice: &mut Dice, vars: &[&str]) -> String {
    let (var, other, slot) = (dice.pick(vars), dice.pick(vars), dice.pick(&STORED));
    let [first, second] = [(); 2].map(|()| comparison(dice, vars));
    let (not, comparator) = (dice.pick(&["", "not "]), dice.pick(&COMPARATORS));
    let [a, b, c] = [(); 3].map(|()| value(dice));
    match dice.below(12) {
        0 | 1 => format!("({first} or {second})"),
        2 => format!("({slot}({var}, ?w), ?w {comparator} {other} or {first})"),
        3 => format!("{var} {not}in {{{a}, {b}, {c}}}"),
        4 => format!("{not}@{}({var})", dice.pick(&["is_date", "is_number", "is_name"])),
        5 => format!("{not}@precedes({var}, {})", dice.pick(&[other, &a])),
        6 => format!("@is_date({var}), @day({var}) {comparator} 10 / 2"),
        7 => format!("@is_date({var}), @add_days({var}, 10 / 5) {comparator} {other}"),
        8 => format!("{var} <= {other}, @max({var}, {other}) {comparator} {a}"),
        9 => format!("@length(@concat({var}, {other})) {comparator} 11"),
        10 => format!("unless ({slot}({var}, ?u), ?u {comparator} {other})"),
        _ => format!("max{{?v: {slot}({var}, ?v), @is_date(?v)}} {comparator} {a}"),
    }
}

/// Puts a date in the place of each number of one digit from some bound on, so that a program has
/// either dates alone or both kinds of value.
fn with_dates(Program(lines): Program, seed: u64) -> Program {
    let least = Dice::from_seed(seed).pick(&[0, 3, 5]);
    let rewrite = |line: String| {
        let mut text = line.clone();
        for (_, span) in tokens(&line).into_iter().rev() {
            let is_a_count = ["+ ", "/ ", "-"].iter().any(|it| line[..span.start].ends_with(it));
            if let Ok(digit @ 0..9) = line[span.start..span.end].parse::<u32>()
                && digit >= least
                && !is_a_count
            {
                text.replace_range(span.start..span.end, &format!("2000-01-0{}", digit + 1));
            }
        }
        text
    };
    Program(lines.into_iter().map(rewrite).collect())
}

fn rule(dice: &mut Dice, forms: Forms) -> String {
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
            3..=11 if forms != Forms::Core => fuller_steps(dice, vars),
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

fn program(seed: u64, forms: Forms) -> Program {
    let dice = &mut Dice::many_from_seed(seed, 4000);
    let mut lines = vec!["subset(beef, meat), disjoint(meat, sweet).".to_owned()];
    for slot in STORED.into_iter().take(dice.below(4)) {
        let conditions = [
            "?x < ?y",
            "?x > ?y",
            "?x < 3 or ?y >= 6",
            "?x != ?y",
            "isa(?y, meat) or ?y > 4",
            "not @is_number(?x) or ?y > 4",
            "@precedes(?x, ?y)",
        ];
        let condition = dice.pick(&conditions[..if forms == Forms::Core { 5 } else { 7 }]);
        lines.push(format!("constraint {slot}(?x, ?y): {condition}."));
    }
    lines.extend((0..dice.below(3)).map(|_| dice.pick(&WATCHERS).to_owned()).collect::<Vec<_>>());
    lines.extend((0..5 + dice.below(5)).map(|_| rule(dice, forms)).collect::<Vec<_>>());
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
            5 => rule(dice, forms),
            9 if forms != Forms::Core => format!("now {}.", fact(dice)),
            10 if forms != Forms::Core => {
                let either =
                    format!("({slot}({}, ?y){bound} or {slot}({}, ?y))", value(dice), value(dice));
                format!("ask {either} by ?y descending first 10.")
            }
            11 if forms != Forms::Core => {
                format!(
                    "ask ?x in {{{}, {}}}, optional ({slot}(?x, ?y){bound}).",
                    value(dice),
                    value(dice)
                )
            }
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

fn keeps_its_answers(Program(lines): Program) -> Result<Reached, String> {
    let mut prepared = KnowledgeBase::new();
    let mut plain = KnowledgeBase::new();
    let mut reached = Reached::new();
    for (at, line) in lines.iter().enumerate() {
        let got = run(&mut prepared, line);
        let expected = if line.starts_with("prepare") { Vec::new() } else { run(&mut plain, line) };
        // A cycle through `unless` is an error only if it is met, and a prepared question may avoid
        // it.
        if expected == ["error[unstratified]"] {
            break;
        }
        if got != expected {
            return Err(format!(
                "line {}: {line}\n  unprepared: {expected:?}\n  prepared: {got:?}",
                at + 1
            ));
        }
        reached.extend(got.iter().any(|line| line.starts_with("?y")).then_some("an answer"));
        reached.extend(got.iter().any(|line| line.starts_with("?y = \"")).then_some("a date"));
        reached.extend((got == ["error[constraint]"]).then_some("a constraint broken"));
        if !reached.contains("less stored") && stored(&mut prepared) < stored(&mut plain) {
            reached.insert("less stored");
        }
    }
    Ok(reached)
}

const WANTED: [&str; 4] = ["an answer", "less stored", "a constraint broken", "a date"];

#[test]
fn prepared_questions_keep_their_answers() {
    let programs = any::<u64>().prop_map(|seed| program(seed, Forms::Core));
    hold(25, &programs, &WANTED[..3], keeps_its_answers);
}

#[test]
fn with_dates_tests_and_functions() {
    let programs = any::<u64>().prop_map(|seed| with_dates(program(seed, Forms::All), seed));
    hold_by_lines(20, programs.boxed(), &WANTED, keeps_its_answers);
}
