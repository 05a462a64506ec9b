//! The heuristics by which the planners choose the next step of a join. They consider which
//! variables are bound, and not the sizes of relations.

use super::pattern::Bound;
use super::rule::{Arg, Atom, Step};
use crate::store::Facts;

/// The score of a comparison or an assignment whose arguments are all bound.
pub(super) const COMPUTATION: u8 = 6;
/// The score of a literal whose arguments are all bound.
const MEMBERSHIP_TEST: u8 = 5;
/// The score of a literal whose frame is a bound variable.
pub(super) const JOIN_ON_FRAME: u8 = 4;
/// The score of a literal with a bound variable at another place.
pub(super) const JOIN_ON_VALUE: u8 = 3;
/// The score of a literal whose only bound arguments are constants.
const CONSTANTS_ONLY: u8 = 2;
/// The score of a literal with no bound argument.
const SCAN: u8 = 1;
/// The score of a step that should be put off for as long as possible.
pub(super) const LAST: u8 = 0;

/// Scores a step by how little work it will take with these variables bound. The step with the
/// highest score should come next.
pub(super) fn step_score(step: &Step, args: &[Arg], bound: &Bound) -> u8 {
    let all = args.iter().all(|&arg| bound.has(arg));
    let joined = |arg: &Arg| matches!(arg, Arg::Var(_)) && bound.has(*arg);
    match step {
        Step::Match { .. } if all => MEMBERSHIP_TEST,
        Step::Match { .. } if joined(&args[0]) => JOIN_ON_FRAME,
        Step::Match { .. } if args.iter().any(joined) => JOIN_ON_VALUE,
        Step::Match { .. } if args.iter().any(|&arg| bound.has(arg)) => CONSTANTS_ONLY,
        Step::Match { .. } => SCAN,
        _ if all => COMPUTATION,
        _ => LAST,
    }
}

/// Scores a step of a local rule, as a class and then the number of bound variables joined on.
/// Higher is better.
///
/// Shape literals are preferred, because a term has only one shape, and is an argument of few other
/// terms.
pub(super) fn local_step_score(facts: &Facts, atom: &Atom, bound: &Bound) -> (u8, usize) {
    let is_shape = facts[atom.rel].is_hidden() && atom.args.len() > 2;
    let is_bound = |arg: &Arg| bound.has(*arg);
    // A shape literal starts with the term and its function symbol.
    let arguments = &atom.args[if is_shape { 2 } else { 0 }..];
    let joined = arguments.iter().filter(|arg| arg.as_var().is_some() && is_bound(arg)).count();
    let class = if atom.args.iter().all(is_bound) {
        5
    } else if is_shape && (is_bound(&atom.args[0]) || atom.args[1..].iter().all(is_bound)) {
        4
    } else if joined > 0 {
        2 + u8::from(is_shape)
    } else {
        u8::from(is_shape)
    };
    (class, joined)
}
