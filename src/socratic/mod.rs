//! Finds the leading questions whose existence Crawford and Kuipers prove (Socratic completeness,
//! sections 3.6 and 6.1).
//!
//! First `decide`, the *oracle*, says what follows. A search then looks for suppositions that make
//! `ask` agree. It works in *saturated* worlds, which have concluded all that any question could
//! make them conclude. Last, the questions that those conclusions need are put in.
//!
//! | files | their job |
//! |---|---|
//! | `puzzle`, `aim` | what is to be shown: the cells of a puzzle, or the answers of a path |
//! | `clues` | the clues, labelled facts and rules, as they are numbered for the user |
//! | `region`, `atoms` | the slots that bear on the aim, and the literals that may be supposed |
//! | `search` | the shallowest and shortest refutations, with none to spare |
//! | `network`, `saturation` | the worlds that are searched: a copy of a puzzle, or the engine |
//! | `refutations` | the choice of world and of hypotheses for one search |
//! | `lead`, `asks`, `plan` | the leading questions, and how refutations become them |
//! | `mentions` | leading questions that mention a term, for local rules |
//! | `worked/` | worked solutions, which argue as a person would |
//! | `causes/`, `gaps` | why no rule gives a literal; what the clues leave open about it |

mod aim;
mod asks;
mod atoms;
mod causes;
mod clues;
mod gaps;
mod lead;
mod mentions;
mod network;
mod plan;
mod puzzle;
mod refutations;
mod region;
mod saturation;
mod search;
pub mod worked;

pub use aim::Aim;
pub use atoms::Lit;
pub use causes::{Cause, CauseKind, cause};
pub use clues::{Clue, ClueId, Content, clues};
pub use gaps::{Gap, gaps};
pub use lead::Lead;
pub use plan::{Plan, Shortfall, has_leads, plan};
pub use puzzle::{PuzzleSlot, cells};
