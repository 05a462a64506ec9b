//! Shrinks a failing program by dropping lines. This suits programs whose later lines quote earlier
//! ones.

use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::prelude::*;

use super::harness::{Reached, hold};
use super::programs::{BELIEFS, Program};

/// Returns true for the lines that set a program up, which shrinking must keep.
fn is_opening(line: &str) -> bool {
    line.starts_with("unknown ")
        || BELIEFS.preamble.contains(&line)
        || line.contains("given _")
        || ["frame(all", "thing(all"].iter().any(|it| line.starts_with(it)) && !line.contains('?')
}

/// Checks a property as `hold` does, but shrinks a failure by dropping lines.
pub fn hold_by_lines(
    cases: u32,
    programs: BoxedStrategy<Program>,
    wanted: &[&str],
    property: impl Fn(Program) -> Result<Reached, String>,
) {
    let attempt = |program: &Program| {
        catch_unwind(AssertUnwindSafe(|| property(program.clone())))
            .unwrap_or_else(|_| Err("it panics".into()))
    };
    hold(cases, &programs.no_shrink().prop_map(Unshown), wanted, |Unshown(mut program)| {
        attempt(&program).map_err(|mut reason| {
            let mut length = usize::MAX;
            while std::mem::replace(&mut length, program.0.len()) > program.0.len() {
                for at in (0..program.0.len()).rev() {
                    let mut shorter = program.clone();
                    if !is_opening(&shorter.0.remove(at))
                        && let Err(its_reason) = attempt(&shorter)
                    {
                        (program, reason) = (shorter, its_reason);
                    }
                }
            }
            format!("{program:?}\n\n{reason}")
        })
    });
}

/// A program that prints only its length, since the shrunk program is printed instead.
struct Unshown(Program);

impl std::fmt::Debug for Unshown {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} lines shrink to", self.0.0.len())
    }
}
