//! A statement that fails leaves the knowledge base exactly as it was.

use proptest::prelude::*;
use proptest::sample::select;

use super::harness::{Reached, hold, is_error, run};
use super::naive::Lines;
use super::programs::{FRAMES, Partitions, Program, RULES, programs};
use crate::{KnowledgeBase, Limit};

fn any_program() -> impl Strategy<Value = Program> {
    prop_oneof![
        programs(&RULES, Partitions::Some),
        programs(&FRAMES, Partitions::None),
        programs(&FRAMES, Partitions::Some)
    ]
}

fn same_output(line: &str, spared: &Lines, troubled: &Lines) -> Result<(), String> {
    if spared == troubled {
        return Ok(());
    }
    Err(format!("{line}\n  without the failures: {spared:?}\n  after them: {troubled:?}"))
}

#[test]
fn when_it_is_refused() {
    hold(40, &any_program(), &["a contradiction", "another error"], |program| {
        let mut troubled = KnowledgeBase::new();
        let mut spared = KnowledgeBase::new();
        let mut reached = Reached::new();
        for line in &program.0 {
            let lines = run(&mut troubled, line);
            let contradiction = lines == ["error[contradiction]"];
            // A `discharge` that finds the base inconsistent still closes its assumption, so both
            // bases must run it.
            if !is_error(&lines) || (contradiction && line == "discharge.") {
                same_output(line, &run(&mut spared, line), &lines)?;
            } else {
                reached.insert(if contradiction { "a contradiction" } else { "another error" });
            }
        }
        Ok(reached)
    });
}

/// Raises the limit in small steps until the statement succeeds, so that it is cut off at every
/// point where it can be.
#[test]
fn when_it_passes_a_limit() {
    let cases = (select(Limit::ALL.to_vec()).no_shrink(), any_program());
    hold(40, &cases, &["facts", "frames", "goals", "answers"], |(limit, program)| {
        let mut troubled = KnowledgeBase::new();
        let mut spared = KnowledgeBase::new();
        let mut reached = Reached::new();
        let mut value = 0_u64;
        for line in &program.0 {
            // The limits on facts and frames count the whole knowledge base, which shrinks only a
            // little between statements, so the search for them resumes near its last value.
            value = if matches!(limit, Limit::Facts | Limit::Frames) {
                value.saturating_sub(8)
            } else {
                0
            };
            let lines = loop {
                troubled.set_limit(limit, value);
                let lines = run(&mut troubled, line);
                if lines != ["error[limit]"] || value > 10_000 {
                    break lines;
                }
                reached.insert(limit.name());
                value += 1 + value / 256;
            };
            same_output(line, &run(&mut spared, line), &lines)?;
        }
        Ok(reached)
    });
}
