//! The methods of `Engine`, which are all that other modules may do with it.
//!
//! Most of them only hand the engine's parts to a function in a lower layer.
//!
//! | file | methods |
//! |---|---|
//! | `questions` | ask, tell and evaluate |
//! | `rules` | add rules, templates, clues, constraints and guides |
//! | `declarations` | declare sets, slots, partitions and unknowns |
//! | `retraction` | take back facts, rules and clues |
//! | `changes` | make the changes that draw no conclusion |
//! | `inspection` | read premises, defaults, clues and waiting rules, for explanations |
//! | `consultation` | read the answers of goals, and what the user has said of them |
//! | `control` | marks and rollback, limits, interruption and the trace |
//! | `scratch` | run Datalog on an engine of its own, for `decide` |

mod changes;
mod consultation;
mod control;
mod declarations;
mod inspection;
mod questions;
mod retraction;
mod rules;
mod scratch;

pub use declarations::LateUnknown;
