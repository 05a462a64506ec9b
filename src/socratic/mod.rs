//! Finds the leading questions whose existence Crawford and Kuipers prove (Socratic completeness, sections 3.6 and 6.1).
//!
//! `decide` says what follows. A search then looks for suppositions that make `ask` agree, in worlds that have
//! concluded all that any question could make them conclude. Last, the questions that those conclusions need are put in.
//!
//! | file | job |
//! |---|---|
//! | `puzzle`, `aim` | what is to be shown: the cells of the puzzle slots, or the answers of a path |
//! | `region` | the slots that bear on it, and the literals that may be supposed |
//! | `search` | the shallowest and shortest refutations, with none to spare |
//! | `network`, `saturation` | the two kinds of world that it searches: a fast copy of a puzzle, and the engine itself |
//! | `asks`, `plan` | from refutations to statements |
//! | `missing` | what a literal that does not follow would need |

mod aim;
mod asks;
mod mentioning;
mod missing;
mod network;
mod plan;
mod puzzle;
mod region;
mod saturation;
mod search;

pub use aim::Aim;
pub use missing::{Gap, gaps};
pub use plan::{Lead, Plan, Shortfall, has_leads, plan};
pub use puzzle::{PuzzleSlot, cells};
