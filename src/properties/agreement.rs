//! The engine gives what the naive interpreter gives, statement by statement.

use super::harness::{Reached, hold, parse, run};
use super::naive::Naive;
use super::programs::{FRAMES, Partitions, Program, RULES, programs};
use crate::KnowledgeBase;
use crate::store::Shortcut;

/// Beginnings of output lines that each kind of program should often give.
const OUTPUTS: [&str; 8] =
    ["?", "yes", "no", "contradiction", "refuted", "error[contradiction]", "error[arithmetic]", "error[assuming]"];

fn agree(program: Program) -> Result<Reached, String> {
    let (mut engine, mut naive) = (KnowledgeBase::new(), Naive::default());
    let mut reached = Reached::new();
    for (index, line) in program.0.iter().enumerate() {
        let facts = naive.facts().len();
        let (expected, got) = (naive.run(&parse(line)), run(&mut engine, line));
        if got != expected {
            return Err(format!("line {}: {line}\n  naive:  {expected:?}\n  engine: {got:?}", index + 1));
        }
        let printed = |start: &&str| expected.iter().any(|line| line.starts_with(start) && line != "not refuted");
        reached.extend(OUTPUTS.into_iter().filter(printed));
        reached.extend(naive.has_merged().then_some("a merge"));
        reached.extend(naive.has_queued().then_some("a fact left queued"));
        reached.extend((line.starts_with("ask") && naive.facts().len() > facts).then_some("a question that concludes"));
    }
    reached.extend(Shortcut::taken());
    Ok(reached)
}

fn wanted(more: &[&'static str]) -> Vec<&'static str> {
    [&OUTPUTS[..], &["a question that concludes"], more].concat()
}

#[test]
fn on_rules_and_partitions() {
    hold(100, &programs(&RULES, Partitions::Some), &wanted(&["a fact left queued", "listeners by frame"]), agree);
}

#[test]
fn on_sets_facets_and_unknowns() {
    hold(60, &programs(&FRAMES, Partitions::None), &wanted(&["a merge"]), agree);
}

#[test]
fn on_sets_facets_and_unknowns_in_partitions() {
    hold(60, &programs(&FRAMES, Partitions::Some), &wanted(&["a merge", "a fact left queued"]), agree);
}
