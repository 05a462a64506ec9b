//! The engine gives what the naive interpreter gives, statement by statement.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::forms::{OF_QUESTIONS, answered};
use super::harness::{Reached, hold, parse, run};
use super::naive::Naive;
use super::programs::{DATED_FRAMES, DATED_RULES, FRAMES, Partitions, Program, RULES, programs};
use crate::KnowledgeBase;
use crate::store::Optimisation;

/// The prefixes of output lines that every kind of program should often produce.
const OUTPUTS: [&str; 8] = [
    "?",
    "yes",
    "no",
    "contradiction",
    "refuted",
    "error[contradiction]",
    "error[arithmetic]",
    "error[assuming]",
];

fn agree(program: Program) -> Result<Reached, String> {
    let mut engine = KnowledgeBase::new();
    let mut naive = Naive::default();
    let mut reached = Reached::new();
    for (index, line) in program.0.iter().enumerate() {
        let facts = naive.facts().len();
        let expected = naive.run(&parse(line));
        let got = run(&mut engine, line);
        if got != expected {
            return Err(format!(
                "line {}: {line}\n  naive:  {expected:?}\n  engine: {got:?}",
                index + 1
            ));
        }
        let printed = |start: &&str| {
            expected.iter().any(|line| line.starts_with(start) && line != "not refuted")
        };
        reached.extend(OUTPUTS.into_iter().filter(printed));
        reached.extend(answered(&parse(line), &expected));
        reached.extend(naive.has_merged().then_some("a merge"));
        reached.extend(naive.has_queued().then_some("a fact left queued"));
        reached.extend(
            (line.starts_with("ask") && naive.facts().len() > facts)
                .then_some("a question that concludes"),
        );
    }
    reached.extend(Optimisation::taken());
    Ok(reached)
}

fn wanted(more: &[&'static str]) -> Vec<&'static str> {
    [&OUTPUTS[..], &["a question that concludes"], more].concat()
}

#[test]
fn on_rules_and_partitions() {
    hold(
        100,
        &programs(&RULES, Partitions::Some),
        &wanted(&["a fact left queued", "listeners by frame"]),
        agree,
    );
}

#[test]
fn on_sets_facets_and_unknowns() {
    hold(60, &programs(&FRAMES, Partitions::None), &wanted(&["a merge"]), agree);
}

#[test]
fn on_sets_facets_and_unknowns_in_partitions() {
    hold(
        60,
        &programs(&FRAMES, Partitions::Some),
        &wanted(&["a merge", "a fact left queued"]),
        agree,
    );
}

#[test]
fn on_fuller_forms_and_partitions() {
    let states = [&OF_QUESTIONS[..], &["a fact left queued"]].concat();
    hold(30, &programs(&DATED_RULES, Partitions::Some), &wanted(&states), agree);
}

#[test]
fn on_fuller_forms_and_unknowns() {
    let states = [&OF_QUESTIONS[..], &["a merge"]].concat();
    hold(30, &programs(&DATED_FRAMES, Partitions::None), &wanted(&states), agree);
}

#[test]
fn on_fuller_forms_and_unknowns_in_partitions() {
    let states = wanted(&["a merge", "a fact left queued"]);
    hold(10, &programs(&DATED_FRAMES, Partitions::Some), &states, agree);
}

const WIDE_RULES: [&str; 7] = [
    "t(?c, ?x, ?y), t(?c, ?y, ?z) -> t(?c, ?x, ?z).",
    "t(?c, ?x, ?y), t(?y, ?c, ?z) -> u(?x, ?z, ?c).",
    "t(?c, ?x, ?y), u(?y, ?z, ?z) -> t(?c, ?x, ?z).",
    "u(?c, ?x, ?y), t(?c, ?z, ?y) -> u(?z, ?x, a).",
    "n(?c, ?x, ?y) <- t(?c, ?x, ?y).",
    "n(?c, ?x, ?z) <- n(?c, ?x, ?y), n(?c, ?y, ?z).",
    "n(?c, ?x, ?z) <- u(?c, ?x, ?y), t(?y, ?x, ?z).",
];

fn wide_programs(retracts: bool) -> impl Strategy<Value = Program> {
    let frame = || select(&["a", "b", "c", "d", "U"][..]);
    let line = (0..16, select(&["t", "t", "u"][..]), select(&["a", "b"][..]), frame(), frame());
    let line = line.prop_map(move |(kind, slot, c, x, y)| match kind {
        0 if !retracts => format!("same(U, {x})."),
        5..10 if retracts => format!("retract {slot}({c}, {x}, {y})."),
        1 | 2 => format!("ask n({c}, {x}, ?y)."),
        3 => format!("ask {slot}({c}, ?x, ?y)."),
        _ => format!("{slot}({c}, {x}, {y})."),
    });
    (subsequence(WIDE_RULES.to_vec(), 2..6), vec(line, 15..40)).prop_map(|(rules, lines)| {
        let start = ["unknown U."].into_iter().chain(rules).map(String::from);
        let end = ["t", "u", "n"]
            .into_iter()
            .flat_map(|slot| ["a", "b"].map(|c| format!("ask {slot}({c}, ?x, ?y).")));
        Program(start.chain(lines).chain(end).collect())
    })
}

#[test]
fn on_closures_of_wide_slots() {
    hold(30, &wide_programs(false), &["conclusions marked", "a merge"], agree);
}

#[test]
fn on_what_retractions_leave_of_wide_slots() {
    hold(30, &wide_programs(true), &["conclusions marked", "a retraction"], |Program(lines)| {
        let mut naive = Naive::default();
        let mut engine = KnowledgeBase::new();
        let mut reached = Reached::new();
        let mut left: Vec<&String> = Vec::new();
        for line in &lines {
            let is_done = run(&mut engine, line).is_empty();
            if let Some(fact) = line.strip_prefix("retract ") {
                left.retain(|told| *told != fact);
                reached.extend(is_done.then_some("a retraction"));
            } else {
                left.push(line);
            }
        }
        let (questions, told): (Vec<_>, Vec<_>) =
            left.into_iter().partition(|line| line.starts_with("ask"));
        told.into_iter().for_each(|line| drop(naive.run(&parse(line))));
        let differs =
            questions.into_iter().find(|line| naive.run(&parse(line)) != run(&mut engine, line));
        reached.extend(Optimisation::taken());
        differs.map_or(Ok(reached), |line| Err(format!("the answers to {line} differ")))
    });
}
