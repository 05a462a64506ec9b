//! After any retractions and `undo`s, the answers are those of a fresh base that is told only what
//! remains.
//!
//! Both bases are first asked every literal and every supposition, since what is stored depends on
//! what was asked.

use std::collections::BTreeSet;

use super::harness::{Reached, is_error, run};
use super::ledger::Ledger;
use super::programs::{Forms, LAYERS, Partitions, Program, layer_of, layered_programs};
use super::shrinking::hold_by_lines;
use crate::KnowledgeBase;

type Answers = BTreeSet<String>;

/// Returns questions for each literal of these layers, with its value both free and bound, since
/// some facts hold only when they are looked up.
fn questions(layers: usize, remaining: &[String]) -> Vec<String> {
    let mut questions = Vec::new();
    for (_, slot) in LAYERS[..layers].iter().flat_map(|layer| layer.slots) {
        for literal in ["", "not "].map(|sign| format!("{sign}{}", slot.name)) {
            if slot.sorts.len() == 1 {
                questions.push(format!("ask frame(all, ?x), {literal}(?x)."));
            } else {
                questions.push(format!("ask frame(all, ?x), {literal}(?x, ?y)."));
            }
            let is_head = |line: &String| {
                line.split_once("<-").is_some_and(|(head, _)| head.contains(&format!("{literal}(")))
            };
            if slot.sorts.len() == 2 && remaining.iter().any(is_head) {
                questions.push(format!(
                    "ask ?n = count{{?x, ?y: frame(all, ?x), frame(all, ?y), {literal}(?x, ?y)}}."
                ));
            }
        }
    }
    questions
}

/// Asks the questions repeatedly until the answers stop changing. Fails if any question does.
fn saturate(kb: &mut KnowledgeBase, questions: &[String]) -> Result<Answers, String> {
    let mut last = Answers::new();
    for _ in 0..12 {
        let mut answers = Answers::new();
        for question in questions {
            let lines = run(kb, question);
            if is_error(&lines) {
                return Err(format!("{question} {}", lines[0]));
            }
            answers.extend(
                lines
                    .iter()
                    .filter(|&line| line != "unknown")
                    .map(|line| format!("{question} {line}")),
            );
        }
        if answers == last {
            return Ok(answers);
        }
        last = answers;
    }
    Err("the answers never come to rest".into())
}

/// Builds a base one layer at a time, so that no rule acts on an absence that is about to be
/// filled.
fn fresh_base(remaining: &[String]) -> Result<KnowledgeBase, String> {
    let mut kb = KnowledgeBase::new();
    let stage = |line: &str| if line.contains('?') { layer_of(line) } else { 0 };
    for layer in 0..LAYERS.len() {
        for line in remaining.iter().filter(|line| stage(line) == layer) {
            // A constant outside a closed set is refused only after the set is declared, so the
            // order is kept.
            let lines = run(&mut kb, line);
            if is_error(&lines) {
                return Err(format!("{line} {}", lines[0]));
            }
        }
        if layer + 1 < LAYERS.len() {
            saturate(&mut kb, &questions(layer + 1, remaining))?;
        }
    }
    Ok(kb)
}

/// Returns true for the errors that these programs may cause: a contradiction, arithmetic on a
/// name, or a name outside a closed set. Any other error is a bug.
fn is_expected(error: &str) -> bool {
    ["[contradiction]", "[arithmetic]", "[not-a-member]"].iter().any(|code| error.ends_with(code))
}

fn same_as_fresh(program: Program) -> Result<Reached, String> {
    let mut changed = Ledger::default();
    let mut reached = Reached::new();
    let mut suppositions = Vec::new();
    for line in &program.0 {
        let lines = changed.run(line)?;
        if is_error(&lines) && !is_expected(&lines[0]) && lines != ["error[not-told]"] {
            return Err(format!("{line} gives {lines:?}"));
        }
        let kinds = [
            ("retract same", "a retracted merge"),
            ("retract ", "a retraction"),
            ("retract _(", "a retracted frame"),
            ("now ", "a `now`"),
            ("undo", "an undo"),
        ];
        let done =
            kinds.into_iter().filter(|(start, _)| line.starts_with(start) && !is_error(&lines));
        reached.extend(done.map(|(_, state)| state));
        if lines.iter().any(|line| line.starts_with("refuted")) {
            reached.insert("a refutation");
            suppositions.push(line.clone());
        }
    }
    let questions = questions(LAYERS.len(), &changed.remaining);
    let finish = |kb: &mut KnowledgeBase| {
        saturate(kb, &questions).and_then(|answers| {
            if suppositions.is_empty() {
                Ok(answers)
            } else {
                saturate(kb, &[&suppositions[..], &questions].concat())
            }
        })
    };
    let fresh = fresh_base(&changed.remaining).and_then(|mut kb| finish(&mut kb));
    match (finish(&mut changed.kb), fresh) {
        (Ok(ours), Ok(theirs)) if ours == theirs => {
            let is_upper = |layer| {
                ours.iter().any(|answer| layer_of(answer) == layer && answer.contains("?x ="))
            };
            reached.extend((1..LAYERS.len()).all(is_upper).then_some("answers in every layer"));
            Ok(reached)
        }
        (Ok(ours), Ok(theirs)) => {
            let only =
                |one: &Answers, other| one.difference(other).take(6).cloned().collect::<Vec<_>>();
            Err(format!(
                "changed only: {:#?}\nfresh only: {:#?}",
                only(&ours, &theirs),
                only(&theirs, &ours)
            ))
        }
        (Err(error), _) | (_, Err(error)) if !is_expected(&error) => Err(error),
        // Both fail, because what remains is inconsistent or does arithmetic on a name.
        (Err(_), Err(_)) => Ok(Reached::new()),
        // Before everything is asked, a rule may rightly act on an absence, and a question that
        // would end that absence is then refused.
        (Err(_), _) if layer_of(&changed.remaining.concat()) > 0 => Ok(Reached::new()),
        // The fresh base takes the lines in another order, so a set may be closed before a constant
        // is written.
        (_, Err(error)) if error.ends_with("[not-a-member]") => Ok(Reached::new()),
        // A rule that stops at the first match may or may not have met a name in a sum.
        (_, Err(error)) | (Err(error), _) if error.ends_with("[arithmetic]") => Ok(Reached::new()),
        (Err(error), _) => Err(format!("only the changed base fails: {error}")),
        (_, Err(error)) => Err(format!("only the fresh base fails: {error}")),
    }
}

const WANTED: [&str; 5] =
    ["a retraction", "a retracted merge", "an undo", "a refutation", "answers in every layer"];

#[test]
fn without_partitions() {
    hold_by_lines(20, layered_programs(Partitions::None, Forms::Core), &WANTED, same_as_fresh);
}

#[test]
fn with_partitions() {
    hold_by_lines(20, layered_programs(Partitions::Some, Forms::Core), &WANTED, same_as_fresh);
}

#[test]
fn with_fuller_forms() {
    let wanted = ["a retraction", "a retracted frame", "a `now`", "answers in every layer"];
    hold_by_lines(12, layered_programs(Partitions::None, Forms::All), &wanted, same_as_fresh);
    hold_by_lines(12, layered_programs(Partitions::Some, Forms::All), &wanted, same_as_fresh);
}
