//! The heuristics by which the planners choose the next step of a join. They consider which
//! variables are bound, and not the sizes of relations.

use super::pattern::Bound;
use super::rule::{Arg, Atom, Step};
use crate::store::Facts;

/// How little work a step will take with these variables bound; higher is better.
pub(super) fn step_score(step: &Step, args: &[Arg], bound: &Bound) -> u8 {
    let all = args.iter().all(|&arg| bound.has(arg));
    let joined = |arg: &Arg| matches!(arg, Arg::Var(_)) && bound.has(*arg);
    match step {
        Step::Match { .. } if all => 5,
        Step::Match { .. } if joined(&args[0]) => 4,
        Step::Match { .. } if args.iter().any(joined) => 3,
        Step::Match { .. } if args.iter().any(|&arg| bound.has(arg)) => 2,
        Step::Match { .. } => 1,
        _ if all => 6,
        _ => 0,
    }
}

/// The same for a step of a local rule. A term has one shape, and is an argument of few others.
pub(super) fn local_step_score(facts: &Facts, atom: &Atom, bound: &Bound) -> (u8, usize) {
    let (is_shape, has) = (facts[atom.rel].is_hidden() && atom.args.len() > 2, |arg: &Arg| bound.has(*arg));
    let joined =
        atom.args.iter().skip(if is_shape { 2 } else { 0 }).filter(|arg| arg.as_var().is_some() && has(arg)).count();
    let kind = match () {
        () if atom.args.iter().all(has) => 5,
        () if is_shape && (has(&atom.args[0]) || atom.args[1..].iter().all(has)) => 4,
        () if joined > 0 => 2 + u8::from(is_shape),
        () => u8::from(is_shape),
    };
    (kind, joined)
}
