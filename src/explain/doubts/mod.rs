//! Finds the unanswered questions on which a result rests.
//!
//! A result *rests on* a question if some reply to it could change the result. No row records
//! that, since an absence has no premises, so it is worked out afterwards from the rules. A stored
//! fact *may be lost* if each of its derivations has a premise that may, and a goal *may gain* an
//! answer if some rule would conclude one, were its failing steps to gain answers. `unless`,
//! aggregates and defaults turn each into the other. A value that nobody has given passes every
//! test, so the search may name a question too many, but a step that fails for certain clears its
//! whole rule.
//!
//! | file | job |
//! |---|---|
//! | `search` | says when a fact may be lost, and when a goal may gain an answer |
//! | `walk`, `steps` | follow a rule or a question, and go on past the steps that may change |
//! | `graph` | the and-or graph of those claims |
//! | `reach` | the slots that depend on an `askable` one at all |

mod graph;
mod reach;
mod search;
mod steps;
mod walk;

use self::search::Search;
use crate::compile::{Arg, Atom, Path, PathStep, Var};
use crate::engine::{Engine, Run, SignedTuple};
use crate::store::{RelId, Val};

/// The questions without an answer on which a result rests.
#[derive(Default)]
pub struct Doubts {
    /// Those that were answered `unknown`.
    pub unknown: Vec<SignedTuple>,
    /// Those that have not been put.
    pub unasked: Vec<SignedTuple>,
    /// The search was too much work to finish, so there may be others.
    pub is_cut: bool,
}

/// Returns the doubts about the answers of a path that has just been followed.
///
/// It may ask goals, so the caller keeps the user out of it, and rolls the world back afterwards.
pub fn doubts_of_path(engine: &mut Engine, path: &Path) -> Run<Doubts> {
    Search::new(engine).run(path)
}

/// Does the same for one goal that has just been asked.
pub fn doubts_of_goal(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Run<Doubts> {
    let arg = |val: &Val| val.as_free().map_or(Arg::Const(*val), |at| Arg::Var(Var::at(at)));
    let atom = Atom::new(rel, goal.iter().map(arg));
    let reported: Vec<_> =
        atom.args.iter().filter_map(|it| Some((String::new(), it.as_var()?))).collect();
    let moves = vec![PathStep::Ask { atom, known: false, ground: reported.is_empty() }];
    doubts_of_path(engine, &Path { moves, width: goal.len(), reported, helpers: Vec::new() })
}
