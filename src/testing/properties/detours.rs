//! Statements that are undone, or only tried by `whatif`, change no later output.

use super::harness::{Reached, is_error, parse, run};
use super::programs::{Forms, Partitions, Program, Rules, layered_programs, looping_programs};
use super::shrinking::hold_by_lines;
use crate::KnowledgeBase;

/// Compares two bases. One runs the program without its `whatif`s. The other runs them, and after
/// each also runs some later statements and undoes them.
fn leave_no_trace(program: Program) -> Result<Reached, String> {
    let mut straight = KnowledgeBase::new();
    let mut wandering = KnowledgeBase::new();
    let mut reached = Reached::new();
    for (at, line) in program.0.iter().enumerate() {
        if !line.starts_with("whatif ") {
            let expected = run(&mut straight, line);
            let got = run(&mut wandering, line);
            if expected != got {
                return Err(format!(
                    "line {}: {line}\n  straight: {expected:?}\n  after detours: {got:?}",
                    at + 1
                ));
            }
            continue;
        }
        reached.extend((!is_error(&run(&mut wandering, line))).then_some("a whatif"));
        let mut changes = 0;
        for line in program.0[at..].iter().rev().filter(|&line| line != "undo.").take(15) {
            let is_change = parse(line).changes_the_base();
            // A question before the first change would not be undone, so it is skipped.
            if is_change || changes > 0 {
                let lines = run(&mut wandering, line);
                changes += usize::from(
                    is_change && !is_error(&lines) || lines.concat().starts_with("refuted"),
                );
                reached.extend(
                    (line.starts_with("retract") && !is_error(&lines))
                        .then_some("an undone retraction"),
                );
            }
        }
        if (0..changes).any(|_| is_error(&run(&mut wandering, "undo."))) {
            return Err(format!("line {}: fewer than {changes} changes can be undone", at + 1));
        }
    }
    Ok(reached)
}

const WANTED: [&str; 2] = ["a whatif", "an undone retraction"];

#[test]
fn in_layers() {
    hold_by_lines(15, layered_programs(Partitions::None, Forms::Core), &WANTED, leave_no_trace);
    hold_by_lines(15, layered_programs(Partitions::Some, Forms::Core), &WANTED, leave_no_trace);
}

#[test]
fn in_loops() {
    hold_by_lines(10, looping_programs(Rules::Mixed), &WANTED, leave_no_trace);
}

#[test]
fn in_fuller_forms() {
    hold_by_lines(10, layered_programs(Partitions::Some, Forms::All), &WANTED, leave_no_trace);
}
