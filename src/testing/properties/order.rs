//! With one partition and only if-added rules, the order of telling does not matter.

use proptest::prelude::*;

use super::harness::{Reached, hold, is_error, run};
use super::naive::Lines;
use super::programs::{FRAMES, Kind, Program, RULES, Vocabulary, passages, program};
use crate::KnowledgeBase;

/// Generates two programs with the same declarations, followed by the same facts and rules in
/// different orders.
fn two_orders(
    vocabulary: &'static Vocabulary,
    declarations: usize,
    most: usize,
) -> impl Strategy<Value = [Program; 2]> {
    let declarations = passages(vocabulary, &[(1, Kind::Declaration)], declarations);
    let told = passages(vocabulary, &[(2, Kind::Fact), (1, Kind::IfAdded)], most);
    (declarations, told, any::<u64>().no_shrink()).prop_map(move |(declarations, told, salt)| {
        // The order depends only on the text, so it survives when shrinking drops other statements.
        let mut shuffled = told.clone();
        shuffled.sort_by_cached_key(|passage| {
            passage.lines[0].bytes().fold(salt, |hash, byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3).rotate_left(29)
            })
        });
        [told, shuffled].map(|told| program(vocabulary, [declarations.clone(), told].concat()))
    })
}

/// Returns the program's answers, or `None` if a fact or a rule failed, since which of them is
/// refused does depend on the order.
fn answers(program: &Program) -> Option<Lines> {
    let mut kb = KnowledgeBase::new();
    let mut answers = Lines::new();
    for line in &program.0 {
        let lines = run(&mut kb, line);
        let fails_in_any_order = line.starts_with("set ")
            || line.starts_with("slot ")
            || lines == ["error[not-a-member]"];
        if !is_error(&lines) {
            answers.extend(lines.iter().map(|answer| format!("{line} {answer}")));
        } else if !fails_in_any_order {
            return None;
        }
    }
    Some(answers)
}

fn same_answers([first, second]: [Program; 2]) -> Result<Reached, String> {
    match (answers(&first), answers(&second)) {
        (None, None) => Ok(["a refusal"].into()),
        (Some(ours), Some(theirs)) if ours == theirs => {
            let told = first.0.iter().filter(|line| !line.contains(['?', ':', '='])).count();
            let known = ours.iter().filter(|line| !line.ends_with("unknown")).count();
            Ok((known > told).then_some("more known than told").into_iter().collect())
        }
        (Some(ours), Some(theirs)) => {
            let apart = ours
                .iter()
                .chain(&theirs)
                .filter(|line| !(ours.contains(line) && theirs.contains(line)));
            Err(format!("in one order only: {:#?}", apart.collect::<Vec<_>>()))
        }
        _ => Err("a statement fails in one order only".into()),
    }
}

#[test]
fn of_facts_and_rules() {
    hold(80, &two_orders(&RULES, 0, 40), &["a refusal", "more known than told"], same_answers);
}

#[test]
fn under_sets_facets_and_unknowns() {
    hold(80, &two_orders(&FRAMES, 10, 20), &["a refusal", "more known than told"], same_answers);
}
